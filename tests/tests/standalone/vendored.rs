//! `fieldbind-codegen vendor`: our own formats as plain source.

use std::ffi::OsString;
use std::path::Path;

use fieldbind_tests::sample;

fn vendor(out: &Path, words: &[&str]) -> u8 {
    let words = ["fieldbind-codegen", "vendor"].iter().chain(words).map(OsString::from);
    fieldbind_codegen::command::run(words.chain(["--out".into(), out.into()]))
}

#[test]
fn vendored_formats_compile_cleanly_and_read_a_sample() {
    let scratch = crate::scratch("vendored");
    let [formats, points] = ["crates/formats", "crates/points"].map(|it| scratch.path(it));
    assert_eq!([vendor(&formats, &["d2000", "dpt"]), vendor(&points, &["dpt"])], [0, 0]);
    assert!(!std::fs::read_to_string(points.join("Cargo.toml")).unwrap().contains("xml"));
    scratch.write(
        "crates/formats/src/main.rs",
        r#"use formats::dpt::Datapoint;
        use formats::support::{Document, ReadOptions};
        fn main() {
            let file = std::fs::File::open(std::env::args().nth(1).unwrap()).unwrap();
            let export = Document::<formats::d2000::Export>::read(file, &ReadOptions::strict()).unwrap();
            print!("{} {:?}", export.records.item.name, formats::dpt::Switch::decode(&[1]).unwrap());
        }"#,
    );
    scratch.cargo(["clippy", "--all-features"]);
    let path = sample("d2000/SV.WeirLimits.xml");
    assert_eq!(
        scratch.cargo(["run".as_ref(), "--".as_ref(), path.as_os_str()]),
        "SV.WeirLimits On"
    );
}

#[test]
fn the_output_is_current_until_other_formats_are_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("formats");
    assert_eq!(vendor(&out, &["esi", "d2000"]), 0);
    assert_eq!(vendor(&out, &["d2000", "esi", "--check"]), 0);
    assert_eq!(vendor(&out, &["d2000", "--check"]), 1);
    assert_eq!(vendor(&out, &["d2000"]), 0);
    assert!(!out.join("src/esi.rs").exists());
    assert_eq!(vendor(&out, &["modbus"]), 2);
}
