//! Generated code against the cases of the W3C's test suite for XML Schema that the corpus has.

use std::process::Command;

use fieldbind_tests::command::TempFile;
use fieldbind_tests::corpus;

#[test]
#[ignore = "needs the corpus"]
fn every_case_gets_its_verdict() {
    fieldbind_tests::needs_corpus!();
    let mut table = String::from("group\ttest set\tschemas\tinstance\texpected\n");
    for instance in corpus::manifest("w3c", &[""]) {
        for verdict in ["valid", "invalid"] {
            for schemas in instance.facts(verdict) {
                table += &format!("\t\t{schemas}\t{}\t{verdict}\n", instance.name);
            }
        }
    }
    let table = TempFile::new("cases.tsv", table);
    let mut runner = Command::new(env!("CARGO_BIN_EXE_conformance"));
    let output = runner.arg(&*table).arg(corpus::path("w3c")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "valid 281/281, invalid 182/182\n");
}
