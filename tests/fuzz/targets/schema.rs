//! Any bytes as an XSD: it is refused with its place, or it gives Rust.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // An include would lead to other files of the machine. A NUL or an entity could hide one.
    let has = |word: &str| bytes.windows(word.len()).any(|window| window == word.as_bytes());
    if has("schemaLocation") || has("\0") || has("<!ENTITY") {
        return;
    }
    let file = tempfile::NamedTempFile::new().expect("the file is made");
    std::fs::write(&file, bytes).expect("the file is written");
    if let Err(error) = fieldbind_codegen::Config::new().schema(&file).generate() {
        assert!(error.file().is_file(), "{error}");
    }
});
