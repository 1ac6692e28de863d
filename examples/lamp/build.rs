fn main() -> Result<(), fieldbind_codegen::Error> {
    fieldbind_codegen::Config::new()
        .schema("lamp.xsd")
        .rename("Lamp/@nm", "name")
        .value_type("Power", "crate::Watts")
        .derive("Tone", "PartialOrd")
        .alias("urn:example:lamp:2", "urn:example:lamp:1")
        .build("lamp.rs")
}
