//! The cases of X.5 with the results that the text gives, and the rules of inheritance in X.3.

use fieldbind::csml::{Kind, Model, Origin};
use fieldbind::{ErrorKind, Options};

use crate::{all_facts, document, facts, model_with, sound};

const PAIR: &str = r#"<Sequence name="one"><Real name="a" minimum="1"/></Sequence>
    <Sequence name="two" extends="one"><Real name="b"/><Real name="a" maximum="9"/></Sequence>"#;

#[test]
fn x5_attributes_cascade_and_say_where_they_come_from() {
    let model = sound(
        r#"<Real name="narrow" type="share" minimum="10" maximum="90"/>
           <Real name="share" value="50" minimum="0" maximum="100" units="percent"/>"#,
        r#"<Real type="share"/><Real type="share" value="25" maximum="50"/><Real type="narrow " value="75"/>"#,
    );
    let resolved = model.resolve();
    let names = "value minimum maximum units";
    assert_eq!(facts(&resolved.definition("narrow").unwrap(), names), "50|10|90|percent");
    assert_eq!(
        all_facts(resolved.data(), names),
        ["50|0|100|percent", "25|0|50|percent", "75|10|90|percent"]
    );
    let last = resolved.data().last().unwrap();
    let origins =
        ["value", "minimum", "units", "writable"].map(|name| last.attribute(name).unwrap().origin);
    assert_eq!(
        origins,
        [
            Origin::Instance,
            Origin::Definition("narrow"),
            Origin::Definition("share"),
            Origin::Default
        ]
    );
}

#[test]
fn x5_members_merge_by_name_and_keep_their_order() {
    let outer = r#"<Sequence name="outer"><Sequence name="typed" type="two"/>
        <Sequence name="inline"><Real name="a"/><Real name="b"/></Sequence>
        <Sequence name="extended" extends="one"><Real name="b"/></Sequence></Sequence>"#;
    let both = r#"<Real name="b" value="2"/><Real name="a" value="1"/>"#;
    let members = ["extended", "typed", "inline"]
        .map(|name| format!(r#"<Sequence name="{name}">{both}</Sequence>"#));
    let model = sound(
        &[PAIR, outer].concat(),
        &format!(r#"<Sequence type="outer">{}</Sequence>"#, members.concat()),
    );
    let resolved = model.resolve();
    assert_eq!(
        all_facts(resolved.definition("two").unwrap().members(), "name minimum maximum"),
        ["a|1|9", "b|-|-"]
    );
    let members: Vec<_> = resolved.data().next().unwrap().members().collect();
    assert_eq!(all_facts(members.clone(), "name type"), ["typed|two", "inline|-", "extended|-"]);
    for member in members {
        assert_eq!(all_facts(member.members(), "name value"), ["a|1", "b|2"]);
    }
}

#[test]
fn x5_named_values_merge_and_are_numbered() {
    let model = sound(
        r#"<Enumerated name="few"><NamedValues><Unsigned name="oak"/><Unsigned name="ash"/><Unsigned name="elm" value="6"/></NamedValues></Enumerated>
           <Enumerated name="more" extends="few"><NamedValues><Unsigned name="ash" displayName="Ash"/><Unsigned name="yew"/>
           <Unsigned name="elm" displayName="Elm"/><Unsigned name="fir"/></NamedValues></Enumerated>"#,
        r#"<Enumerated type="more" value="8"/>"#,
    );
    let resolved = model.resolve();
    let named = resolved.definition("more").unwrap().named_values();
    assert_eq!(
        all_facts(named, "displayName value"),
        ["oak|0", "Ash|1", "Elm|6", "yew|7", "fir|8"]
    );
    assert_eq!(all_facts(resolved.data(), "value"), ["fir"]);
}

#[test]
fn x5_choices_merge_and_the_chosen_member_replaces_the_default() {
    let model = sound(
        r#"<Choice name="few"><Choices><Unsigned name="count"/><Real name="weight" units="kilograms"/></Choices><Real name="weight"/></Choice>
           <Choice name="more" extends="few"><Choices><String name="note"/><Unsigned name="count" displayName="Count"/></Choices><String name="note"/></Choice>"#,
        r#"<Choice type="few"/><Choice type="more"/><Choice type="more"><Unsigned name="count" value="3"/></Choice>"#,
    );
    let resolved = model.resolve();
    assert_eq!(
        all_facts(resolved.definition("more").unwrap().choices(), "displayName"),
        ["Count", "weight", "note"]
    );
    let chosen = resolved.data().flat_map(|choice| choice.members());
    assert_eq!(
        all_facts(chosen, "displayName units"),
        ["weight|kilograms", "note|-", "Count|no-units"]
    );
}

#[test]
fn x5_the_first_definition_of_a_name_wins() {
    let model =
        model_with(r#"<Real name="n" value="1"/><Real name="n" value="2"/>"#, "", &Options::new());
    assert_eq!(all_facts(model.resolve().definitions(), "value"), ["1"]);
}

#[test]
fn x3_1_4_an_overlay_reaches_derived_types_and_instances() {
    let overlay = r#"<Sequence overlays="one"><Real name="a" comment="new"><DisplayName locale="es">Primero</DisplayName></Real></Sequence>"#;
    let data =
        r#"<Sequence type="two"><Real name="a" value="2"/><Real name="b" value="2"/></Sequence>"#;
    for (language, name) in [("es-MX", "Primero"), ("fr", "a")] {
        let model = model_with(&[overlay, PAIR].concat(), data, &Options::new().language(language));
        let resolved = model.resolve();
        let member = resolved.data().next().unwrap().member("a").unwrap();
        assert_eq!(
            (&*member.display_name(), member.attribute("comment").unwrap().origin),
            (name, Origin::Overlay("one"))
        );
        assert_eq!((resolved.definitions().len(), resolved.diagnostics()), (2, vec![]));
    }
}

#[test]
fn x3_every_stated_default() {
    let model = sound(
        r#"<Unsigned name="n" maximum="150" minimum="2" maximumForWriting="100"><NamedValues><Unsigned name="off" value="0" displayName="Off"/></NamedValues></Unsigned>
           <String name="s" minimumLength="1" maximumEncodedLength="8" description="  two&#10; words"/><List name="l"/><Date name="d"/>"#,
        "<Null/>",
    );
    let resolved = model.resolve();
    let of = |name, attributes| facts(&resolved.definition(name).unwrap(), attributes);
    assert_eq!(
        of("n", "displayName description comment writable readable commandable optional absent"),
        "n|||false|true|false|false|false"
    );
    assert_eq!(
        of("n", "writeEffective variability volatility units contextTag requiredWith"),
        "immediately|-|-|no-units|-|"
    );
    assert_eq!(of("n", "minimumForWriting maximumForWriting resolution"), "2|100|-");
    assert_eq!(
        of("s", "minimumLengthForWriting maximumEncodedLengthForWriting description"),
        "1|8|two words"
    );
    assert_eq!(of("l", "minimumSize maximumSize memberType"), "0|-|Any");
    assert_eq!(of("d", "unspecifiedValue"), "true");
    let named = resolved.definition("n").unwrap().named_values();
    assert_eq!(
        all_facts(named, "displayNameForWriting notForWriting notForReading"),
        ["Off|false|false"]
    );
    assert_eq!(all_facts(resolved.data(), "displayName"), [""]);
}

#[test]
fn x3_1_15_conditions_and_their_texts_displace_one_another() {
    for (attribute, element, code) in [
        ("writableWhen", "WritableWhen", "commandable"),
        ("requiredWhen", "RequiredWhen", "time-master"),
    ] {
        let model = sound(
            &format!(
                r#"<Real name="told"><{element}>On Sundays</{element}></Real><Real name="coded" type="told" {attribute}="{code}"/>"#
            ),
            &format!(
                r#"<Real type="told"/><Real type="coded"/><Real type="coded"><{element}>Never</{element}></Real>"#
            ),
        );
        let resolved = model.resolve();
        assert_eq!(all_facts(resolved.data(), attribute), ["other", code, "other"]);
        let texts: Vec<_> = resolved.data().map(|node| node.text_for(attribute)).collect();
        assert_eq!(texts, [Some("On Sundays".into()), None, Some("Never".into())]);
    }
}

#[test]
fn x3_1_18_an_instance_has_its_stated_and_its_required_members() {
    let model = sound(
        r#"<Sequence name="wide"><Real name="a" optional="true"/><Real name="b" optional="true"/><Real name="c" optional="true"/><Real name="d" optional="true"/></Sequence>
           <Sequence name="fixed" extends="wide"><Real name="a" absent="true"/><Real name="b" optional="false" value="4"/></Sequence>"#,
        r#"<Sequence type="fixed"><Real name="d" value="1"/></Sequence>"#,
    );
    assert_eq!(
        all_facts(model.resolve().data().next().unwrap().members(), "name value"),
        ["b|4", "d|1"]
    );
}

#[test]
fn x3_5_the_forms_of_a_value_displace_one_another() {
    let definitions = r#"<String name="s" value="old" charset="dbcs" codepage="932"><Value locale="de">alt</Value></String>
        <Date name="d" value="2031-05-06"/><OctetString name="o"><Value>AQI=</Value></OctetString>"#;
    let data = r#"<String type="s"/><String type="s"><Value>new</Value></String><Date type="d"/><Date type="d" unspecifiedValue="true"/>
        <OctetString type="o"/><OctetString type="o" value="FF"/>"#;
    let found = all_facts(
        sound(definitions, data).resolve().data(),
        "value charset codepage unspecifiedValue",
    );
    assert_eq!(
        found,
        [
            "old|dbcs|932|-",
            "new|-|-|-",
            "2031-05-06|-|-|false",
            "-|-|-|true",
            "0102|-|-|-",
            "FF|-|-|-"
        ]
    );
    let german = model_with(definitions, data, &Options::new().language("de"));
    assert_eq!(all_facts(german.resolve().data().take(2), "value"), ["alt", "new"]);
}

#[test]
fn x3_8_validity_passes_down_a_construct_but_not_from_a_definition() {
    let model = sound(
        r#"<Sequence name="s" error="3"><Real name="a" value="1" valueAge="9"/><Real name="b" value="1"/></Sequence>"#,
        r#"<Sequence type="s"/><Sequence type="s" valueAge="5"><Error>Cable cut</Error><Real name="b" error="7"/></Sequence>"#,
    );
    let resolved = model.resolve();
    let members: Vec<_> = resolved.data().flat_map(|it| it.members()).collect();
    assert_eq!(all_facts(members.clone(), "valueAge error"), ["-|-", "-|-", "5|0", "5|7"]);
    assert_eq!(
        [members[2].text_for("error"), members[3].text_for("error")],
        [Some("Cable cut".into()), None]
    );
}

#[test]
fn x3_12_collections_are_replaced_and_arrays_may_be_sparse() {
    let model = sound(
        r#"<Real name="level" value="7"/><Array name="a" memberType="level"><Real value="1"/><Real value="2"/></Array>
           <List name="l"><MemberTypeDefinition><Real extends="level" units="percent"/></MemberTypeDefinition><Real value="1"/></List>"#,
        r#"<Array type="a"/><Array type="a"><Real name="3" value="30"/><Real value="40"/><Real name="1" value="10"/></Array>
           <List type="l"><Real/><Real value="5"/></List>"#,
    );
    let resolved = model.resolve();
    let found: Vec<_> =
        resolved.data().map(|it| all_facts(it.members(), "name value").join(" ")).collect();
    assert_eq!(found, ["1|1 2|2", "1|10 2|7 3|30 4|40", "-|7 -|5"]);
    assert_eq!(
        facts(&resolved.data().last().unwrap().members().next().unwrap(), "units"),
        "percent"
    );
}

#[test]
fn x3_13_what_replaces_any_keeps_its_place() {
    let model = sound(
        r#"<Sequence name="s"><Any name="a" contextTag="2" allowedTypes="Real;Null"/></Sequence><Any name="open" writable="true"/><Real name="r" extends="open"/>"#,
        r#"<Sequence type="s"><Real name="a" value="1"/></Sequence>"#,
    );
    let resolved = model.resolve();
    let member = resolved.data().next().unwrap().member("a").unwrap();
    assert_eq!((member.kind(), &*facts(&member, "contextTag allowedTypes")), (Kind::Real, "2|-"));
    assert_eq!(facts(&resolved.definition("r").unwrap(), "writable"), "true");
}

#[test]
fn x7_standard_attributes_have_extensions_and_foreign_content_is_kept() {
    let model = sound(
        r#"<String name="s" maximumLength="50" xmlns:v="urn:v" v:shade="teal"><v:note/><Extensions>
           <Unsigned name="MaximumLength" writable="true"/><Integer name=".555-Level" value="6"/></Extensions>
           <Documentation>Some <b>bold</b>
           words</Documentation></String>"#,
        r#"<String type="s" maximumLength="20"/>"#,
    );
    let resolved = model.resolve();
    let instance = resolved.data().next().unwrap();
    assert_eq!(facts(&instance.extension("maximumLength").unwrap(), "value writable"), "20|true");
    assert_eq!(facts(&instance.extension(".555-Level").unwrap(), "value"), "6");
    assert_eq!(facts(&instance, "documentation"), "Some bold words");
    let written = String::from_utf8(model.document().to_bytes().unwrap()).unwrap();
    assert!(written.contains("v:shade") && written.contains("<v:note"));
}

#[test]
fn a_recursive_type_is_expanded_only_as_far_as_it_is_stated() {
    let definitions = r#"<Sequence name="chain"><Sequence name="next" type="chain"/></Sequence>"#;
    let model = model_with(
        definitions,
        r#"<Sequence type="chain"><Sequence name="next"/></Sequence>"#,
        &Options::new(),
    );
    let resolved = model.resolve();
    let second = resolved.data().next().unwrap().member("next").unwrap();
    assert!(second.is_expanded() && !second.member("next").unwrap().is_expanded());
    assert!(resolved.check_expansion().is_ok());
}

#[test]
fn a_type_that_doubles_at_each_level_meets_a_limit() {
    let level = |n: usize| {
        format!(
            r#"<Sequence name="t{}"><Sequence name="a" type="t{n}"/><Sequence name="b" type="t{n}"/></Sequence>"#,
            n + 1
        )
    };
    let definitions = (0..40).map(level).collect::<String>() + r#"<Sequence name="t0"/>"#;
    let mut limits = fieldbind::Limits::default();
    limits.expanded_nodes = 5000;
    let model = Model::from_bytes(
        document(&definitions, r#"<Sequence type="t40"/>"#),
        &Options::new().limits(limits),
    );
    assert_eq!(model.unwrap().resolve().flatten().unwrap_err().kind(), ErrorKind::Limit);
}
