//! The stack that deep documents need. This workspace tests an optimised reader, and a user's debug build has none.

use crate::{generate, scratch};

const SCHEMA: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t"
    elementFormDefault="qualified">
  <element name="crate"><complexType><choice minOccurs="0" maxOccurs="unbounded">
    <element ref="t:crate"/><element name="label" type="string"/>
  </choice></complexType></element>
</schema>"#;

/// Reads, copies and writes each file on a thread with the usual 2 MiB of stack.
const PROGRAM: &str = r#"
use nesting::support::{Document, ReadOptions};

fn main() {
    for path in std::env::args().skip(1) {
        let rewrite = move || {
            let bytes = std::fs::read(path).unwrap();
            let mut document = Document::<nesting::Root>::read(&bytes[..], &ReadOptions::lenient()).unwrap();
            document.root = document.root.clone();
            println!("{} {}", cfg!(debug_assertions), document.to_bytes().unwrap() == bytes);
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(rewrite).unwrap().join().unwrap();
    }
}
"#;

#[test]
fn known_and_unknown_elements_256_deep_fit_a_thread_in_a_debug_build() {
    let scratch = scratch("nesting");
    let schemas = [scratch.write("nesting.xsd", SCHEMA)];
    assert_eq!(generate(&schemas, &scratch.path("crates/nesting"), &[]), 0);
    scratch.write("crates/nesting/src/main.rs", PROGRAM);
    // A tag that declares a namespace has no known shape, and so takes the way with the most calls.
    let files = [
        ("crate", "crate", ""),
        ("unknown", "unknown", ""),
        ("declaring-crate", "crate", " xmlns='urn:t'"),
        ("declaring-unknown", "unknown", " xmlns='urn:t'"),
    ];
    let mut arguments = vec!["run", "--"];
    for (file, name, declaration) in files {
        let inner =
            format!("<{name}{declaration}>").repeat(255) + &format!("</{name}>").repeat(255);
        scratch.write(file, format!("<crate xmlns='urn:t'>{inner}</crate>"));
        arguments.push(file);
    }
    assert_eq!(scratch.cargo(arguments), "true true\n".repeat(files.len()));
}
