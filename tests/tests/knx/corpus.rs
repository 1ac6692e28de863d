//! The real projects and product files.

use std::fs;

use fieldbind_tests::archive::Files;
use fieldbind_tests::command::TempFile;
use fieldbind_tests::corpus::manifest;
use fieldbind_tests::fieldbind;

#[test]
#[ignore = "needs the corpus"]
fn show_finds_the_devices_and_addresses_that_the_manifest_counts() {
    for entry in manifest("knx", &[".knxproj"]) {
        let text = fieldbind!("show", entry.path, "--password", entry.password).text();
        let devices = format!("Topology: {} device", entry.count("devices"));
        let groups = format!("Group addresses: {}\n", entry.count("group addresses"));
        assert!(text.contains(&devices) && text.contains(&groups), "{}\n{text}", entry.note);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_part_is_known_to_the_schema_and_is_written_back_whole() {
    for entry in manifest("knx", &[".knxproj", ".knxprod"]) {
        let copy = TempFile::new("copy.zip", "");
        let outcome = fieldbind!("rewrite", entry.path, "-o", copy, "--password", entry.password);
        let is_unknown = outcome.errors.contains("[unknown-");
        assert_eq!(is_unknown, entry.note.contains("third-party"), "{outcome:?}");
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
