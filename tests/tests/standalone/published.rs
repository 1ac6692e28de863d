//! The published schemas of the corpus, unmodified. Which files are valid is libxml2's verdict.

use std::fs::{self, File};
use std::io::Read;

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
    let schemas: Vec<_> = schemas.iter().map(|schema| corpus().join(schema)).collect();
    let documents: Vec<_> = cases.iter().map(|case| case.bytes.clone()).collect();
    for (case, refusal) in cases.iter().zip(refusals(name, &scratch(name), &schemas, &documents)) {
        assert_eq!(refusal.is_none(), case.is_valid, "{}: {refusal:?}", case.name);
    }
}

/// The files that the manifest has judged against this schema.
fn profiles(schema: &str) -> Vec<Case> {
    let folder = corpus().join("profiles");
    let manifest = fs::read_to_string(folder.join("manifest.tsv")).unwrap();
    let rows = manifest.lines().filter(|row| row.contains(&format!("VALID against {schema}")));
    let case = |row: &str| {
        let name = row.split('\t').next().unwrap().to_owned();
        let bytes = fs::read(folder.join(&name)).unwrap();
        Case { name, bytes, is_valid: !row.contains("INVALID") }
    };
    rows.map(case).collect()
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
    for path in fs::read_dir(corpus().join("knx")).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_none_or(|it| it != "knxproj" && it != "knxprod") {
            continue;
        }
        let mut archive = zip::ZipArchive::new(File::open(&path).unwrap()).unwrap();
        for index in 0..archive.len() {
            let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
            entry.read_to_end(&mut bytes).unwrap();
            let name = format!("{}/{}", path.file_name().unwrap().display(), entry.name().unwrap());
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
    run("knx14", &["knx/knx_project_14.xsd"], knx_parts(14));
}

#[test]
#[ignore = "needs the corpus"]
fn knx_20() {
    run("knx20", &["knx/knx_project_20.xsd"], knx_parts(20));
}

#[test]
#[ignore = "needs the corpus"]
fn powerlink() {
    run("powerlink", &["profiles/xsd/ds311-0.16/Powerlink_Main.xsd"], profiles("ds311-0.16"));
}

#[test]
#[ignore = "needs the corpus"]
fn esi() {
    let schemas = [
        "profiles/xsd/esi-1.17/EtherCATInfo.xsd",
        "profiles/xsd/esi-1.17/EtherCATDict.xsd",
        "profiles/xsd/esi-1.17/EtherCATDiag.xsd",
    ];
    run("esi", &schemas, profiles("esi-1.17"));
}
