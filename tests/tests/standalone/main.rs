//! `fieldbind-codegen generate`: the crates that it writes, and the files that it leaves alone.

mod deep;
mod folder;
mod modules;
mod nesting;
mod published;
mod sets;
mod vendored;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fieldbind_tests::lossless::changed_bytes;
use fieldbind_tests::scratch::Scratch;

const LAMP: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:element name="lamp"><xs:complexType>
    <xs:sequence><xs:element name="level" type="xs:unsignedByte" maxOccurs="2"/></xs:sequence>
    <xs:attribute name="colour"><xs:simpleType><xs:restriction base="xs:token">
      <xs:enumeration value="warm"/><xs:enumeration value="cold"/>
    </xs:restriction></xs:simpleType></xs:attribute>
  </xs:complexType></xs:element>
</xs:schema>"#;

/// Reads each file strictly, writes it to the same name plus `.out`, and prints a verdict a line.
const REWRITE: &str = r#"
use LIBRARY::support::{Document, ReadOptions};

fn main() {
    for path in std::env::args().skip(1) {
        let file = std::fs::File::open(&path).unwrap();
        match Document::<LIBRARY::Root>::read(file, &ReadOptions::strict()) {
            Ok(document) => {
                std::fs::write(path + ".out", document.to_bytes().unwrap()).unwrap();
                println!("valid");
            }
            Err(error) => println!("{}", error.diagnostic()),
        }
    }
}
"#;

fn scratch(name: &str) -> Scratch {
    Scratch::new(env!("CARGO_TARGET_TMPDIR"), name)
}

fn generate(schemas: &[PathBuf], out: &Path, flags: &[&str]) -> u8 {
    let words = ["fieldbind-codegen", "generate"].iter().chain(flags).map(OsString::from);
    let paths = schemas.iter().map(OsString::from).chain(["--out".into(), out.into()]);
    fieldbind_codegen::command::run(words.chain(paths))
}

/// Generates a crate, holds it against clippy, and runs the documents through it. Returns for each
/// why it was refused, having checked that the others are written back whole.
fn refusals(
    name: &str,
    scratch: &Scratch,
    schemas: &[PathBuf],
    documents: &[Vec<u8>],
) -> Vec<Option<String>> {
    assert_eq!(generate(schemas, &scratch.path("crates").join(name), &[]), 0);
    scratch.write(format!("crates/{name}/src/main.rs"), REWRITE.replace("LIBRARY", name));
    scratch.cargo(["clippy"]);
    let names: Vec<_> = (0..documents.len()).map(|index| format!("documents/{index}")).collect();
    for (name, document) in names.iter().zip(documents) {
        scratch.write(name, document);
    }
    let verdicts = scratch.cargo(["run", "--"].into_iter().chain(names.iter().map(String::as_str)));
    assert_eq!(verdicts.lines().count(), documents.len());
    let judge = |((verdict, name), document): ((&str, &String), &Vec<u8>)| {
        if verdict != "valid" {
            return Some(verdict.to_owned());
        }
        let written = std::fs::read(scratch.path(format!("{name}.out"))).unwrap();
        assert_eq!(changed_bytes(document, &written), None, "in {name}");
        None
    };
    verdicts.lines().zip(&names).zip(documents).map(judge).collect()
}

#[test]
fn the_crate_builds_alone_and_reads_and_writes() {
    let scratch = scratch("lamp");
    let documents =
        [r#"<lamp colour="cold"><level>07</level></lamp>"#, "<lamp><level>256</level></lamp>"];
    let found =
        refusals("lamp", &scratch, &[scratch.write("lamp.xsd", LAMP)], &documents.map(Vec::from));
    assert_eq!(found[0], None);
    assert!(found[1].as_ref().is_some_and(|it| it.contains("invalid-value")), "{found:?}");

    scratch.cargo(["clippy", "--all-features", "--all-targets"]);
    scratch.cargo(["doc", "--no-deps", "--lib"]);
    scratch.cargo(["test", "--doc"]);
}
