//! Each family's own rules. The expectations are taken from the annexes, DS 311 and CiA 311.

mod required;
mod structure;
mod values;

use fieldbind::iso15745::Profile;
use fieldbind::{Diagnostic, Severity};
use fieldbind_tests::{corpus, sample};

use crate::{CANOPEN, EPL, ETHERCAT, MODBUS, POWERLINK, beside, changed};

const HEAD: &str = "iso15745/modular/rack-head.xdd";
const MODULE: &str = "iso15745/modular/rack-input.xdd";

fn text(name: &str) -> String {
    std::fs::read_to_string(sample(name)).unwrap()
}

/// What the rules of the family add to the other findings.
fn added(profile: &Profile) -> Vec<Diagnostic> {
    let others = profile.resolve().diagnostics();
    let mut found = profile.check().diagnostics().to_vec();
    found.retain(|it| !others.contains(it));
    for finding in &found {
        assert_eq!(finding.severity(), Severity::Warning, "{finding}");
        assert!(finding.line().is_some() && finding.column().is_some(), "{finding}");
    }
    found
}

/// The codes that the rules of the family add for a changed sample.
fn codes(name: &str, xml: String) -> Vec<&'static str> {
    added(&Profile::from_bytes(xml, &beside(name)).unwrap()).iter().map(Diagnostic::code).collect()
}

#[test]
fn the_modular_samples_are_sound() {
    for name in [HEAD, MODULE] {
        assert_eq!(Profile::open(sample(name)).unwrap().check().diagnostics(), [], "{name}");
    }
}

#[test]
fn an_incomplete_profile_has_eleven_warnings_and_still_resolves() {
    let profile = Profile::open(sample("iso15745/faulty/incomplete-powerlink.xdd")).unwrap();
    let lacks = |line, name| (line, format!("DS 311 requires {name} in `ProfileBody`"));
    let mut expected = vec![
        lacks(16, "`DeviceFunction`".to_owned()),
        lacks(36, "`TransportLayers` and `NetworkManagement`".to_owned()),
        (37, "DS 311 requires `DataTypeList` in `ApplicationLayers`".to_owned()),
    ];
    for attribute in ["fileName", "fileCreator", "fileCreationDate", "fileVersion"] {
        expected.extend([16, 36].map(|line| lacks(line, format!("the attribute `{attribute}`"))));
    }
    let mut found: Vec<_> =
        added(&profile).iter().map(|it| (it.line().unwrap(), it.message().to_owned())).collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
    assert_eq!(profile.resolve().devices().next().unwrap().view().objects.len(), 1);
}

#[test]
fn an_edited_profile_is_judged_as_it_would_be_saved() {
    let mut profile = Profile::open(sample(POWERLINK)).unwrap();
    profile.edit().profiles[0].header.standard.part = 0;
    let report = profile.check();
    let found: Vec<_> = report.diagnostics().iter().map(Diagnostic::message).collect();
    assert_eq!(found, ["ISO 15745 requires `ISO15745Part` to be at least 1, not `0`"]);
}

#[test]
fn what_the_reader_has_reported_is_not_reported_again() {
    for (name, from, to) in [
        (CANOPEN, r#"accessType="ro""#, r#"accessType="sometimes""#),
        (CANOPEN, r#"accessType="ro""#, r#"colour="red""#),
        (CANOPEN, "<UINT/>", "<UINT/><INT/>"),
        (POWERLINK, "<TransportLayers/>", "<TransportLayers><Cable/></TransportLayers>"),
        (POWERLINK, "<ISO15745Part>4", "<ISO15745Part>four"),
        (POWERLINK, "<productName>", "<sticker><unit/></sticker><productName>"),
        (ETHERCAT, r#"RAMSize="8""#, r#"RAMSize="800""#),
        (EPL, r#"sdoMaxParallelConnections="2""#, ""),
        (MODBUS, r#"conformanceClass="A10""#, ""),
    ] {
        let profile = Profile::from_bytes(changed(name, from, to), &beside(name)).unwrap();
        assert_eq!(profile.check().diagnostics().len(), 1, "{to}");
        assert_eq!(added(&profile), [], "{to}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_files_get_warnings_only_if_their_published_schema_rejects_them() {
    fieldbind_tests::needs_corpus!();
    for file in corpus::manifest("profiles", &[".xdd", ".xdc", ".xpd"]) {
        if file.has("valid") {
            assert_eq!(added(&Profile::open(&file.path).unwrap()), [], "{}", file.path.display());
        }
    }
}
