//! The comparison of two files: one edit is one change, and saving again is none.

use std::path::Path;
use std::process::Command;

use fieldbind_tests::archive::Files;
use fieldbind_tests::command::{self, TempFile};
use fieldbind_tests::{corpus, fieldbind, sample};
use serde_json::{Value, json};

use crate::{cottage, list, orchard_with};

#[track_caller]
fn lines(old: &Path, new: &Path) -> Vec<String> {
    let outcome = fieldbind!("diff", old, new);
    assert_eq!(outcome.code, i32::from(!outcome.out.is_empty()), "{outcome:?}");
    outcome.out.lines().map(String::from).collect()
}

/// The changes to a sample after one of the files in its folder was edited. `opened` is relative to that folder.
#[track_caller]
fn after(folder: &str, opened: &str, edited: &str, edits: &[(&str, &str)]) -> Vec<String> {
    let files = edits.iter().fold(Files::of_folder(sample(folder)), |files, (from, to)| {
        files.replacing(edited, from, to)
    });
    lines(&sample(folder).join(opened), &files.on_disk().path().join(opened))
}

/// The first line of a sample's file that has `text`.
fn line_with(file: &str, text: &str) -> String {
    std::fs::read_to_string(sample(file))
        .unwrap()
        .lines()
        .find(|line| line.contains(text))
        .unwrap()
        .into()
}

#[test]
fn one_edit_of_a_project_is_one_change() {
    let porch = line_with("knx/orchard-house/P-0A51/0.xml", "Porch switch");
    let supply = line_with("knx/orchard-house/P-0A51/0.xml", "Power supply");
    let cases = [
        (
            "Porch switch",
            "Porch lamp",
            r#"~ group address 1/0/4 > name: "Porch switch" -> "Porch lamp""#,
        ),
        (
            r#"Address="2052""#,
            r#"Address="2060""#,
            r#"~ group address 1/0/12 > address: "1/0/4" -> "1/0/12""#,
        ),
        (&porch, "", r#"- group address 1/0/4: "Porch switch""#),
        (&supply, "", r#"- device Power supply: "Power supply""#),
        (
            r#"Address="11" Name"#,
            r#"Address="12" Name"#,
            r#"~ device 1.0.12 > address: "1.0.11" -> "1.0.12""#,
        ),
        ("GA-6 GA-1", "GA-6", r#"- device 1.0.2 > object 1 > link 0/0/1: "All lights""#),
        (
            r#"Links="GA-16" />"#,
            r#"Links="GA-16 GA-17" />"#,
            r#"+ device 1.0.2 > object 2 > link 1/2/2: "Living room brightness""#,
        ),
        (
            r#"Name="Kitchen" Type"#,
            r#"Name="Galley" Type"#,
            r#"~ space House > space Ground floor > space Galley > name: "Kitchen" -> "Galley""#,
        ),
    ];
    let old = sample("knx/orchard-house");
    for (from, to, change) in cases {
        assert_eq!(lines(&old, &orchard_with(&[(from, to)])), [change]);
    }
    // The first parameter fills the texts of objects, and the second brings an object.
    for (from, to, end) in [
        (r#"Value="Porch""#, r#"Value="Gate""#, r#""Porch" -> "Gate""#),
        (r#"91B7_P-2_R-2" Value="1""#, r#"91B7_P-2_R-2" Value="0""#, "\""),
    ] {
        let found = lines(&old, &orchard_with(&[(from, to)]));
        assert!(
            matches!(&found[..], [only] if only.contains(" > parameter ") && only.ends_with(end)),
            "{found:?}"
        );
    }
}

#[test]
fn saving_again_or_reordering_is_no_change() {
    let [hall, porch] = ["Hall switch", "Porch switch"]
        .map(|name| line_with("knx/orchard-house/P-0A51/0.xml", name));
    let edits = [
        (&*hall, "<!---->"),
        (&porch, &format!("{porch}{hall}")),
        (r#"Puid="42""#, r#"Puid="420""#),
        ("2025-09-18T", "2026-01-01T"),
    ];
    assert_eq!(lines(&sample("knx/orchard-house"), &orchard_with(&edits)), [""; 0]);
    let [idle, flow] = [r#"name="alarms" value"#, r#"name="flow" value="-99""#]
        .map(|text| line_with("csml/boiler-house.xml", text));
    assert_eq!(
        after(
            "csml",
            "boiler-house.xml",
            "boiler-house.xml",
            &[(&idle, ""), (&flow, &format!("{idle}{flow}")), ("71.5", "7.150E1")]
        ),
        [""; 0]
    );
    assert_eq!(after("esi", "winch-drive.xml", "winch-drive.xml", &[("#x0B01", "2817")]), [""; 0]);
    assert_eq!(
        after(
            "eds",
            "grain-dryer.dcf",
            "grain-dryer.dcf",
            &[("parametervalue = 250", "ParameterValue=0xFA")]
        ),
        [""; 0]
    );
    let stamped = TempFile::new("River.xml", "");
    fieldbind!("rewrite", sample("d2000/SV.WeirLimits.xml"), "-o", stamped, "--update-crc").text();
    assert!(
        lines(&sample("d2000/SV.WeirLimits.xml"), &stamped)
            .iter()
            .all(|line| line.contains("Curve"))
    );
}

#[test]
fn one_edit_of_a_device_is_one_change() {
    let of_esi = |from, to| after("esi", "winch-drive.xml", "winch-drive.xml", &[(from, to)]);
    let first = line_with("esi/winch-drive.xml", "<Entry><Index>#x2000");
    assert_eq!(
        of_esi(&first, ""),
        [r#"- device WD-2 0x00000001 > PDO 0x1B00 > entry 0x2000:0: "Supply current""#]
    );
    assert_eq!(
        of_esi(r#"RevisionNo="1""#, r#"RevisionNo="2""#),
        ["~ device WD-2 0x00000002 > revision: 1 -> 2"]
    );
    let second = line_with("esi/winch-drive.xml", "<Entry><Index>#x2001");
    let swapped = after(
        "esi",
        "winch-drive.xml",
        "winch-drive.xml",
        &[(&first, ""), (&second, &format!("{second}{first}"))],
    );
    assert!(matches!(&swapped[..], [only] if only.contains("PDO 0x1B00 > order")), "{swapped:?}");
    let of_sheet =
        after("eds", "grain-dryer.dcf", "grain-dryer.dcf", &[("2=0x60000108", "2=0x60000208")]);
    assert!(
        matches!(&of_sheet[..], [only] if only.contains("object 0x1A00 > sub-object 2 > actual") && only.ends_with("(0x60000208)")),
        "{of_sheet:?}"
    );
    for edit in [r#"<defaultValue value="250"/>"#, r#"<defaultValue value="500"/>"#] {
        let of_profile = after(
            "iso15745",
            "vent-drive.xdd",
            "vent-drive.xdd",
            &[(edit, r#"<defaultValue value="300"/>"#)],
        );
        assert!(matches!(&of_profile[..], [only] if only.ends_with("-> 300")), "{of_profile:?}");
    }
}

#[test]
fn an_edit_of_a_definition_is_not_repeated_for_what_inherits_it() {
    let of_types = |from, to| after("csml", "boiler-house.xml", "types/boiler.xml", &[(from, to)]);
    assert_eq!(
        of_types(r#"minimum="5""#, r#"minimum="10""#),
        ["~ definition 555-WaterTemperature > minimum: 5.0 -> 10.0"]
    );
    assert_eq!(
        of_types(r#"value="60""#, r#"value="62.5""#),
        ["~ definition 555-Boiler > member setpoint > value: 60.0 -> 62.5"]
    );
    assert_eq!(
        of_types("</NamedBits>", r#"<Bit name="gas" bit="3"/></NamedBits>"#),
        ["+ definition 555-Alarms > bit gas"]
    );
    assert_eq!(
        of_types("</Object>", r#"<Real name="hours" value="0"/></Object>"#),
        ["+ definition 555-Boiler > member hours: 0.0"]
    );
    let of_data = after("csml", "boiler-house.xml", "boiler-house.xml", &[("71.5", "72.1")]);
    assert_eq!(of_data, ["~ data boiler-house > member east > member flow > value: 71.5 -> 72.1"]);
}

#[test]
fn d2000_objects_are_matched_by_name() {
    let edited = |from: &str, to: &str| {
        let mut files = Files::of_folder(sample("d2000"));
        let bytes = files.0.get_mut("SV.WeirLimits.xml").unwrap();
        let at = bytes.windows(from.len()).position(|window| window == from.as_bytes()).unwrap();
        bytes.splice(at..at + from.len(), to.bytes());
        lines(&sample("d2000"), files.on_disk().path())
    };
    assert_eq!(
        edited("1.500000000000000E+00", "1.75E+00"),
        ["~ object SV.WeirLimits > CFGRECORDS/tGateData/Rows/Row_0/Gain: 1.5 -> 1.75"]
    );
    assert_eq!(edited("1.500000000000000E+00", "1.5E+00"), [""; 0]);
}

#[test]
fn a_changed_secret_is_reported_without_its_value() {
    let with_key = |key: &str| {
        orchard_with(&[(r#"Name="Porch switch""#, &format!(r#"Name="Porch switch" Key="{key}""#))])
    };
    let [old, new] = ["AAECAwQFBgcICQoLDA0ODw==", "EBESExQVFhcYGRobHB0eHw=="].map(with_key);
    assert_eq!(lines(&old, &new), ["~ group address 1/0/4 > key: the secret has changed"]);
    let report: Value = serde_json::from_str(
        &fieldbind!("diff", old, new, "--format", "json", "--include-secrets").out,
    )
    .unwrap();
    assert_eq!(
        report,
        json!({"changes": [{"kind": "changed", "path": "group address 1/0/4 > key", "old": null, "new": null, "secret": true}]})
    );
    let gone = fieldbind!(
        "diff",
        old,
        orchard_with(&[(&line_with("knx/orchard-house/P-0A51/0.xml", "Porch switch"), "")]),
        "--format",
        "json"
    );
    assert!(gone.out.contains("removed") && !gone.out.contains("AAECAwQF"), "{gone:?}");
}

#[test]
fn json_has_the_values_and_other_formats_are_refused() {
    let outcome = fieldbind!(
        "diff",
        list(&[("1/0/1", "A", "DPT-1")]),
        list(&[("1/0/1", "A", "DPT-5"), ("1/0/2", "B", "")]),
        "--format",
        "json"
    );
    let changes = serde_json::from_str::<Value>(&outcome.out).unwrap()["changes"].take();
    assert_eq!(
        (outcome.code, &changes[0]["old"], &changes[0]["new"]),
        (1, &json!("1"), &json!("5"))
    );
    assert_eq!(
        (&changes[1]["kind"], &changes[1]["old"], &changes[1]["new"]["name"]),
        (&json!("added"), &Value::Null, &json!("B"))
    );
    assert_eq!(
        fieldbind!("diff", cottage(), cottage(), "--format", "json").json(),
        json!({"changes": []})
    );
    assert!(
        fieldbind!("diff", cottage(), sample("d2000"))
            .refusal("usage")
            .contains("different formats")
    );
}

#[test]
#[cfg(unix)]
#[ignore = "needs git"]
fn peer_git_shows_the_changes_with_the_driver_of_the_manual() {
    let manual = include_str!("../../../docs/diff.md");
    let setup = manual
        .split("```sh\n")
        .find(|block| block.contains("git config"))
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(
        env!("CARGO_BIN_EXE_fieldbind-under-test"),
        folder.path().join("fieldbind"),
    )
    .unwrap();
    let [old, new] = [orchard_with(&[]), orchard_with(&[("Porch switch", "Porch lamp")])];
    let steps = format!(
        r#"PATH="$PWD:$PATH"; git init --quiet; {setup} cp "$1" house.knxproj; git add house.knxproj; git diff --cached; cp "$2" house.knxproj; git diff"#
    );
    let printed = command::run(
        Command::new("sh").args(["-ec", &steps, "sh"]).args([&old, &new]).current_dir(&folder),
    )
    .text();
    assert!(
        printed.ends_with(
            "house.knxproj\n~ group address 1/0/4 > name: \"Porch switch\" -> \"Porch lamp\"\n"
        ),
        "{printed}"
    );
}

#[test]
#[ignore = "needs the corpus"]
fn a_protected_project_means_the_same_as_its_open_copy() {
    fieldbind_tests::needs_corpus!();
    let entries = corpus::manifest("knx", &["ets4.knxproj"]);
    let open = corpus::path("knx/xknx__test_project-ets4-no_password.knxproj");
    let outcome = fieldbind!("diff", entries[0].path, open, "--old-password", entries[0].password);
    assert!(
        outcome.out.lines().all(|line| line.contains("password: the secret has changed")),
        "{outcome:?}"
    );
}
