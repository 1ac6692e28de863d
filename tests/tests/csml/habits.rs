//! Spellings that vendors' tools write against the standard. Those with one clear meaning are read.

use fieldbind::Options;
use fieldbind_tests::command::TempFile;
use fieldbind_tests::{corpus, fieldbind};
use serde_json::{Value, json};

use crate::{all_facts, codes, flattened, model_with};

/// The codes of the findings, and the value with `unspecifiedValue`, where the type would give `inherited`.
fn reading(kind: &str, inherited: &str, text: &str) -> (Vec<&'static str>, String) {
    let model = model_with(
        &format!(r#"<{kind} name="t" value="{inherited}"/>"#),
        &format!(r#"<{kind} type="t" value="{text}"/>"#),
        &Options::new(),
    );
    (codes(&model), all_facts(model.resolve().data(), "value unspecifiedValue").remove(0))
}

#[test]
fn a_clear_spelling_is_read_with_a_warning_and_displaces_the_inherited_value() {
    let (day, moment) = ("2001-01-01", "2001-01-01T01:00:00");
    for (kind, inherited, text, expected) in [
        ("Boolean", "true", "", "-|-"),
        ("Unsigned", "1", "", "-|-"),
        ("Integer", "1", "", "-|-"),
        ("Real", "1", "", "-|-"),
        ("Double", "1", "", "-|-"),
        ("TimePattern", "07:*:*.*", "", "-|-"),
        ("ObjectIdentifierPattern", "file,*", "", "-|-"),
        ("ObjectIdentifier", "file,1", "", "-|true"),
        ("ObjectIdentifier", "file,1", "*", "-|true"),
        ("ObjectIdentifier", "file,1", "*,*", "-|true"),
        ("Date", day, "", "-|true"),
        ("Date", day, "*-*-* *", "-|true"),
        ("Time", "01:00:00", "*:*:*.*", "-|true"),
        ("DateTime", moment, "*", "-|true"),
        ("DateTime", moment, "*-*-* * *:*:*.*", "-|true"),
        ("ObjectIdentifierPattern", "file,*", "*", "*,*|-"),
        ("DatePattern", day, "*", "*-*-* *|-"),
        ("DateTimePattern", "*-01-* * *:*:*.*", "*", "*-*-* * *:*:*.*|-"),
        ("WeekNDay", "1,1,1", "*", "*,*,*|-"),
        // 15 June 2008 was a Sunday.
        ("Date", day, "2008-06-15 7", "2008-06-15|false"),
        ("DateTime", moment, "2008-06-15 08:30:05.25", "2008-06-15T08:30:05.25|false"),
        ("DateTime", moment, "2008-06-15 7 08:30:05.25", "2008-06-15T08:30:05.25|false"),
    ] {
        let expected = (vec!["irregular-value"], expected.to_owned());
        assert_eq!(reading(kind, inherited, text), expected, "{kind} {text}");
    }
}

#[test]
fn an_unclear_spelling_stays_an_error() {
    let moment = "2001-01-01T01:00:00";
    for (kind, inherited, text) in [
        ("Real", "1", "*"),
        ("ObjectIdentifier", "file,1", "*,3"),
        ("Date", "2001-01-01", "2008-06-15 1"),
        ("Date", "2001-01-01", "2008-*-15 *"),
        ("DateTime", moment, "2008-02-30 08:30:05.25"),
        ("DateTime", moment, "2008-06-15 08:*:05.25"),
    ] {
        assert_eq!(reading(kind, inherited, text).0, ["invalid-value"], "{kind} {text}");
    }
    let named = r#"<Enumerated name="e"><NamedValues><Unsigned name="a" value=""/></NamedValues></Enumerated>"#;
    assert_eq!(codes(&model_with(named, "", &Options::new())), ["invalid-value"]);
}

#[test]
fn a_mistake_beside_a_clear_spelling_is_still_found() {
    let data = r#"<Real value="" minimum="" writable="yes"/><Real value="x"/><Real value=""/>"#;
    let mut found = codes(&model_with("", data, &Options::new()));
    found.retain(|&code| code != "irregular-value");
    assert_eq!(found, ["invalid-value"; 3]);
}

#[test]
fn a_limit_with_a_space_applies_and_is_flattened_in_the_regular_form() {
    let data = r#"<DateTime maximum="2008-06-15 08:00:00" value="2008-06-15 09:00:00"/>"#;
    let model = model_with("", data, &Options::new());
    assert!(codes(&model).contains(&"out-of-range"));
    let flat = flattened(&model, &Options::new());
    assert_eq!(codes(&flat), ["out-of-range"]);
    assert_eq!(all_facts(flat.resolve().data(), "maximum"), ["2008-06-15T08:00:00"]);
}

#[test]
fn the_command_shows_exports_and_rewrites_them() {
    let text = r#"<Object name="Fan"><Real name="Forced" value=""/><Enumerated name="Mode" value=""/>
        <ObjectIdentifier name="Source" value="*"/><String name="Note" value=""/></Object>"#;
    let (file, copy) = (TempFile::new("fan.csml", text), TempFile::new("copy.csml", ""));
    assert_eq!(fieldbind!("check", file).code, 0);
    let shown = fieldbind!("show", file).text();
    for line in ["Forced (Real)\n", "Mode (Enumerated)\n", "(ObjectIdentifier) = unspecified\n"] {
        assert!(shown.contains(line), "{shown}");
    }
    let members = fieldbind!("export", file).json()["data"][0]["members"].take();
    let values: Vec<_> = (0..4).map(|index| members[index]["value"].clone()).collect();
    assert_eq!(values, [Value::Null, Value::Null, Value::Null, json!("")]);
    assert_eq!(members[2]["unspecifiedValue"], true);
    let rewritten = fieldbind!("rewrite", file, "-o", copy);
    assert_eq!((&*rewritten.errors, copy.bytes()), ("", file.bytes()));
}

/// Compares an exported node with the element that roxmltree read.
fn compare(element: roxmltree::Node<'_, '_>, node: &Value) {
    let (kind, found) = (element.tag_name().name(), &node["value"]);
    assert_eq!([&node["kind"], &node["name"]], [kind, element.attribute("name").unwrap()]);
    match (kind, element.attribute("value")) {
        (_, None) => {}
        ("String" | "BitString", Some(text)) => assert_eq!(found, text),
        (_, Some("")) => assert_eq!(found, &Value::Null),
        ("ObjectIdentifier", Some("*")) => assert_eq!(node["unspecifiedValue"], true),
        ("ObjectIdentifierPattern", Some("*")) => assert_eq!(found, "*,*"),
        ("Boolean", Some(text)) => assert_eq!(found, text == "1"),
        ("OctetString", Some(text)) => assert_eq!(found, &*text.to_uppercase()),
        ("DateTime", Some(text)) => {
            let digits = |text: &str| text.trim_end_matches('0').replace(' ', "T");
            assert_eq!(digits(found.as_str().unwrap()), digits(text));
        }
        (_, Some(text)) => match text.parse::<f64>() {
            Ok(number) => assert_eq!(found.as_f64(), Some(number)),
            Err(_) => assert_eq!(found, text),
        },
    }
    let children: Vec<_> = element.children().filter(roxmltree::Node::is_element).collect();
    let members = node["members"].as_array().unwrap();
    assert_eq!(children.len(), members.len());
    children.into_iter().zip(members).for_each(|(child, member)| compare(child, member));
}

#[test]
#[ignore = "needs the corpus"]
fn the_files_of_delta_controls_are_sound_and_keep_every_value() {
    fieldbind_tests::needs_corpus!();
    for corpus::Entry { path, .. } in corpus::manifest("csml-delta", &[".csml"]) {
        let (text, copy) = (std::fs::read_to_string(&path).unwrap(), TempFile::new("copy", ""));
        fieldbind!("check", path).text();
        let original = roxmltree::Document::parse(&text).unwrap();
        compare(original.root_element(), &fieldbind!("export", path).json()["data"][0]);
        fieldbind!("rewrite", path, "-o", copy).text();
        assert_eq!(copy.bytes(), text.as_bytes());
    }
}
