//! The published schemas of the corpus, unmodified. Which files are valid is libxml2's verdict.

use std::fs;

use fieldbind_tests::archive::Files;
use fieldbind_tests::corpus;

use super::{refusals, scratch};

/// A document, and whether it is valid.
struct Case {
    name: String,
    bytes: Vec<u8>,
    is_valid: bool,
}

fn run(name: &str, schemas: &[&str], cases: Vec<Case>) {
    assert!(cases.iter().filter(|case| case.is_valid).count() >= 10);
    let schemas: Vec<_> = schemas.iter().map(corpus::path).collect();
    let documents: Vec<_> = cases.iter().map(|case| case.bytes.clone()).collect();
    for (case, refusal) in cases.iter().zip(refusals(name, &scratch(name), &schemas, &documents)) {
        assert_eq!(refusal.is_none(), case.is_valid, "{}: {refusal:?}", case.name);
    }
}

/// The files that the manifest has judged against this schema.
fn profiles(schema: &str) -> Vec<Case> {
    let entries = corpus::manifest("profiles", &[""]).into_iter();
    let judged = entries
        .filter(|it| it.facts("valid").chain(it.facts("invalid")).any(|it| it.starts_with(schema)));
    let case = |entry: corpus::Entry| Case {
        name: entry.path.display().to_string(),
        bytes: fs::read(&entry.path).unwrap(),
        is_valid: entry.has("valid"),
    };
    judged.map(case).collect()
}

/// The unprotected parts of all archives of this schema version.
fn knx_parts(version: u8) -> Vec<Case> {
    const INVALID: [&str; 3] = [
        "thelsing__knx-h8i8o.knxprod/M-00FA/",
        "pitschr__Project_3-Level_v14.knxproj/P-0501/0.xml",
        "pitschr__Empty_Project_No_Group_Addresses.knxproj/P-0700/0.xml",
    ];
    let namespace = format!("xmlns=\"http://knx.org/xml/project/{version}\"");
    let mut cases = Vec::new();
    for entry in corpus::manifest("knx", &[".knxproj", ".knxprod"]) {
        for (name, bytes) in Files::of_zip(&fs::read(&entry.path).unwrap()).0 {
            let name = format!("{}/{name}", entry.path.file_name().unwrap().display());
            let head = String::from_utf8_lossy(&bytes[..bytes.len().min(600)]);
            if name.ends_with(".xml") && head.contains(&namespace) {
                let is_valid = !INVALID.iter().any(|invalid| name.starts_with(invalid));
                cases.push(Case { name, bytes, is_valid });
            }
        }
    }
    cases
}

#[test]
#[ignore = "needs the corpus"]
fn knx_14() {
    fieldbind_tests::needs_corpus!();
    run("knx14", &["knx/knx_project_14.xsd"], knx_parts(14));
}

#[test]
#[ignore = "needs the corpus"]
fn knx_20() {
    fieldbind_tests::needs_corpus!();
    run("knx20", &["knx/knx_project_20.xsd"], knx_parts(20));
}

#[test]
#[ignore = "needs the corpus"]
fn powerlink() {
    fieldbind_tests::needs_corpus!();
    run("powerlink", &["profiles/xsd/ds311-0.16/Powerlink_Main.xsd"], profiles("ds311-0.16"));
}

#[test]
#[ignore = "needs the corpus"]
fn esi() {
    fieldbind_tests::needs_corpus!();
    let schemas = [
        "profiles/xsd/esi-1.17/EtherCATInfo.xsd",
        "profiles/xsd/esi-1.17/EtherCATDict.xsd",
        "profiles/xsd/esi-1.17/EtherCATDiag.xsd",
    ];
    run("esi", &schemas, profiles("esi-1.17"));
}
