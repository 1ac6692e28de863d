//! CSML through the command: several files, the exports, and the real libraries.

use std::path::PathBuf;

use fieldbind_tests::command::TempFile;
use fieldbind_tests::{corpus, fieldbind, lossless, sample};
use serde_json::{Value, json};

fn house() -> PathBuf {
    sample("csml/boiler-house.xml")
}

#[test]
fn json_follows_includes_and_language_packs() {
    assert_eq!(fieldbind!("check", "--strict", house()).code, 0);
    let flow = |more: &str| {
        let export =
            fieldbind!("export", house(), "--with", sample("csml/german.xml"), "--language", more)
                .json();
        export["data"][0]["members"][0]["members"][1].clone()
    };
    assert_eq!(
        [&flow("de")["displayName"], &flow("fr")["displayName"]],
        ["Vorlauftemperatur", "Flow temperature"]
    );
    assert_eq!([&flow("de")["value"], &flow("de")["maximumForWriting"]], [71.5, 80.0]);
    let export = fieldbind!("export", house()).json();
    let state = &export["definitions"]["555-Boiler"]["members"][3];
    assert_eq!([&state["type"], &state["namedValues"]], [&json!("555-BurnerState"), &json!([])]);
    let state = &export["data"][0]["members"][1]["members"][3];
    assert_eq!(
        [&state["value"], &state["number"], &state["valueAge"]],
        [&json!("locked-out"), &json!(6), &json!(40)]
    );
}

/// Drops what only says where something came from.
fn without_types(node: &mut Value) {
    match node {
        Value::Object(members) => {
            members.retain(|key, _| !matches!(&**key, "type" | "memberType" | "optional"));
            members.values_mut().for_each(without_types);
        }
        Value::Array(items) => items.iter_mut().for_each(without_types),
        _ => {}
    }
}

#[test]
fn the_flattened_export_says_the_same_without_definitions() {
    let text = fieldbind!("export", house(), "--format", "csml").text();
    assert!(!text.contains("555-") && text.contains(">one</b>"), "{text}");
    let flat = TempFile::new("flat.xml", text);
    assert_eq!(fieldbind!("check", "--strict", flat).code, 0);
    let [mut before, mut after] =
        [&*house(), &*flat].map(|path| fieldbind!("export", path).json()["data"].take());
    without_types(&mut before);
    without_types(&mut after);
    assert_eq!(before, after);
}

#[test]
fn csv_has_one_row_for_each_value() {
    let text = fieldbind!("export", house(), "--format", "csv").text();
    assert!(
        text.contains(
            "/boiler-house/east/setpoint,Real,555-WaterTemperature,60,°C,setpoint,true,\r\n"
        ),
        "{text}"
    );
    assert!(
        text.contains("/boiler-house/west/night-setback/2,Real,555-WaterTemperature,45,"),
        "{text}"
    );
}

#[test]
fn an_include_stays_under_the_root_and_a_loop_ends() {
    let include = |path: &str| {
        format!(r#"<CSML><Includes><Link value="{path}"/></Includes><Null name="here"/></CSML>"#)
    };
    let outer = TempFile::new("Outer File.xml", include("inner/a.xml"));
    let (root, inner) = (outer.parent().unwrap(), outer.with_file_name("inner/a.xml"));
    std::fs::create_dir(root.join("inner")).unwrap();
    std::fs::write(&inner, include(r"..\outer file.XML")).unwrap();
    let confined = fieldbind!("export", inner);
    assert!(confined.errors.contains("refused-path"));
    assert_eq!(confined.json()["data"].as_array().unwrap().len(), 1);
    let widened = fieldbind!("export", inner, "--root", root);
    assert!(widened.errors.contains("circular-include"));
    assert_eq!(widened.json()["data"].as_array().unwrap().len(), 2);
    let absolute = TempFile::new("b.xml", include(&outer.display().to_string()));
    assert!(fieldbind!("check", absolute).text().contains("refused-path"));
}

#[test]
#[ignore = "needs the corpus"]
fn the_real_libraries_resolve_and_every_file_is_written_back_whole() {
    fieldbind_tests::needs_corpus!();
    let library = |path: &str| corpus::path("csml/ampii").join(path);
    let types = library("bacnet/BACnet Type Definitions.xml");
    let services = library("bacnet/BACnet WS Definitions.xml");
    let bacnet = fieldbind!(
        "export",
        library("bacnet/BACnet Object Definitions.xml"),
        "--with",
        types,
        "--with",
        services
    );
    let fsgim = fieldbind!("export", library("fsgim/fsgim-all.xml"));
    assert!(!bacnet.errors.contains("undefined-type") && fsgim.errors.contains("error["));
    assert_eq!(
        [bacnet, fsgim].map(|it| it.json()["definitions"].as_object().unwrap().len()),
        [261, 549]
    );
    for entry in corpus::manifest("csml", &[".xml"]) {
        let copy = TempFile::new("copy.xml", "");
        fieldbind!("rewrite", entry.path, "-o", copy).text();
        assert_eq!(lossless::difference(&std::fs::read(&entry.path).unwrap(), &copy.bytes()), None);
    }
}
