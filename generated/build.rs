//! Generates one module for each format whose feature is on.

use fieldbind_codegen::{Config, Error};

fn main() -> Result<(), Error> {
    println!("cargo::rerun-if-changed=build.rs");
    for format in fieldbind_schemas::FORMATS.iter().filter(|format| has_feature(format.name())) {
        let config = format.schemas().fold(Config::new(), Config::schema);
        config.serde(has_feature("serde")).build(format!("{}.rs", format.name()))?;
    }
    Ok(())
}

fn has_feature(name: &str) -> bool {
    std::env::var_os(format!("CARGO_FEATURE_{}", name.to_uppercase())).is_some()
}
