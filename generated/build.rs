//! Generates one module for each format whose feature is on.

fn main() -> Result<(), fieldbind_codegen::Error> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "dpt")]
    fieldbind_codegen::dpt::build(fieldbind_schemas::dpt_table())?;
    #[cfg(feature = "__xml")]
    for format in fieldbind_schemas::FORMATS {
        use fieldbind_codegen::Config;
        let feature = format!("CARGO_FEATURE_{}", format.name().to_uppercase());
        if std::env::var_os(feature).is_some() {
            let config =
                format.schemas().fold(Config::new(), Config::schema).keep_names(format.listing());
            config.serde(cfg!(feature = "serde")).build(format!("{}.rs", format.name()))?;
        }
    }
    Ok(())
}
