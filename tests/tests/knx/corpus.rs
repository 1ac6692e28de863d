//! The real projects and product files.

use std::collections::BTreeSet;
use std::fs;

use fieldbind::Options;
use fieldbind::knx::{PartKind, Project};
use fieldbind_tests::archive::Files;
use fieldbind_tests::command::TempFile;
use fieldbind_tests::corpus::manifest;
use fieldbind_tests::fieldbind;
use serde_json::Value;

#[test]
#[ignore = "needs the corpus"]
fn show_finds_the_devices_and_addresses_that_the_manifest_counts() {
    fieldbind_tests::needs_corpus!();
    for entry in manifest("knx", &[".knxproj"]) {
        let text = fieldbind!("show", entry.path, "--password", entry.password).text();
        let devices = format!("Topology: {} device", entry.fact("devices").unwrap());
        let groups = format!("Group addresses: {}\n", entry.fact("addresses").unwrap());
        assert!(text.contains(&devices) && text.contains(&groups), "{}\n{text}", entry.name);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_part_is_known_to_the_schema_and_is_written_back_whole() {
    fieldbind_tests::needs_corpus!();
    for entry in manifest("knx", &[".knxproj", ".knxprod"]) {
        let copy = TempFile::new("copy.zip", "");
        let outcome = fieldbind!("rewrite", entry.path, "-o", copy, "--password", entry.password);
        let is_unknown = outcome.errors.contains("[unknown-");
        assert_eq!(is_unknown, entry.has("foreign-attribute"), "{outcome:?}");
        outcome.text();
        let [mut before, mut after] =
            [fs::read(&entry.path).unwrap(), copy.bytes()].map(|it| Files::of_zip(&it));
        if !entry.password.is_empty() {
            let export = |path: &std::path::Path| {
                fieldbind!("export", path, "--password", entry.password).json()
            };
            assert_eq!(export(&entry.path), export(&copy));
            for files in [&mut before, &mut after] {
                files.0.retain(|name, _| !(name.starts_with("P-") && name.ends_with(".zip")));
            }
        }
        assert_eq!(before.difference(&after), None, "{}", entry.path.display());
    }
}

/// Every value of `expected` that `found` does not have. xknxproject leaves some templates and rooms open.
fn differences(expected: &Value, found: &Value, path: &str) -> Vec<String> {
    match (expected, found) {
        (Value::Object(members), _) => members
            .iter()
            .filter(|(key, value)| !(*key == "space_id" && value.is_null()))
            .flat_map(|(key, value)| differences(value, &found[key], &format!("{path}/{key}")))
            .collect(),
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => items
            .iter()
            .zip(others)
            .flat_map(|(item, other)| differences(item, other, path))
            .collect(),
        _ if expected == found || expected.as_str().is_some_and(|text| text.contains("{{")) => {
            Vec::new()
        }
        _ => vec![format!("{path}: {expected} became {found}")],
    }
}

#[test]
#[ignore = "needs the corpus and xknxproject"]
fn the_xknxproject_export_is_that_of_the_library_with_nothing_left_open() {
    fieldbind_tests::needs_corpus!();
    for entry in manifest("knx", &[".knxproj"]) {
        let export = fieldbind!(
            "export",
            entry.path,
            "--format",
            "xknxproject",
            "--password",
            entry.password
        )
        .json();
        let reference = fieldbind_tests::peer::xknxproject(&entry.path, &entry.password);
        let found = differences(&reference, &export, "");
        assert!(found.is_empty(), "{}: {found:#?}", entry.path.display());
        assert!(!export.to_string().contains("{{"));
    }
}

/// Every finding on the corpus: the file, the code, a piece of the message, and how often it occurs.
const TRUE_FLAWS: [(&str, &str, &str, usize); 4] = [
    // `Baggages.xml` announces pictures that the zip does not list. All have an umlaut in their names.
    ("blizzard26__ExampleProject.knxproj", "missing-attachment", "ü", 4),
    ("xknx__xknx_test_project.knxproj", "missing-attachment", "Gehäuse.png", 1),
    // It is announced, and the zip lists no baggage of this manufacturer.
    ("dslab__ets_project_test.knxproj", "missing-attachment", "empty.txt", 1),
    // Not ETS but another tool wrote this one, and left an attribute of its own on each root.
    ("thelsing__knx-h8i8o.knxprod", "unknown-attribute", "oldxmlns", 3),
];

#[test]
#[ignore = "needs the corpus"]
fn every_finding_is_a_true_flaw() {
    fieldbind_tests::needs_corpus!();
    for entry in manifest("knx", &[".knxproj", ".knxprod"]) {
        let options = Options::new().password(entry.password);
        let mut found =
            Project::open_with(&entry.path, &options).unwrap().check().diagnostics().to_vec();
        for (file, code, piece, count) in TRUE_FLAWS.iter().filter(|it| entry.path.ends_with(it.0))
        {
            let before = found.len();
            found.retain(|it| !(it.code() == *code && it.message().contains(piece)));
            assert_eq!(before - found.len(), *count, "{file}");
        }
        assert!(found.is_empty(), "{found:#?}");
    }
}

/// ETS has run the same programs and written down its result.
#[test]
#[ignore = "needs the corpus"]
fn running_a_program_activates_the_objects_that_ets_lists() {
    fieldbind_tests::needs_corpus!();
    let (mut compared, mut wrong) = (0, Vec::new());
    for entry in manifest("knx", &[".knxproj"]) {
        let mut project =
            Project::open_with(&entry.path, &Options::new().password(entry.password)).unwrap();
        let active = |project: &Project| -> Vec<BTreeSet<String>> {
            let resolved = project.resolve().unwrap();
            let devices = resolved.installations().flat_map(|installation| installation.devices());
            devices
                .map(|device| device.objects().map(|object| object.id().into()).collect())
                .collect()
        };
        let by_ets = active(&project);
        let part = project
            .parts()
            .find(|it| it.kind() == PartKind::Installation)
            .unwrap()
            .name()
            .to_owned();
        let installations =
            project.edit(&part).unwrap().projects[0].installations.as_mut().unwrap();
        for line in
            installations.installations[0].topology.areas.iter_mut().flat_map(|it| &mut it.lines)
        {
            let on_segments = line.segments.iter_mut().flat_map(|it| &mut it.device_instances);
            for device in line.base.device_instances.iter_mut().chain(on_segments) {
                compared += usize::from(device.group_object_tree.take().is_some());
                let stated = device
                    .com_object_instance_refs
                    .iter_mut()
                    .flat_map(|it| &mut it.com_object_instance_refs);
                stated.for_each(|object| object.is_active = None);
            }
        }
        for (listed, run) in
            by_ets.iter().zip(active(&project)).filter(|(listed, run)| *listed != run)
        {
            wrong.push(format!(
                "{}: {:?} / {:?}",
                entry.path.display(),
                listed - &run,
                &run - listed
            ));
        }
    }
    assert!(compared >= 50 && wrong.is_empty(), "{compared} devices: {wrong:#?}");
}
