//! The notation of the table, and what the generator says about a broken one.

use std::path::Path;
use std::process::Command;

use fieldbind_tests::command::{TempFile, run};

pub fn news(master: &Path) -> String {
    run(Command::new(env!("CARGO_BIN_EXE_codegen-under-test")).arg("dpt-diff").arg(master)).text()
}

fn generate(entries: &str) -> Result<String, fieldbind_codegen::Error> {
    let text = format!("format = 1\n[types]\n\"5\" = {{ bits = \"U8\" }}\n{entries}");
    fieldbind_codegen::dpt::generate(&*TempFile::new("table.toml", text))
}

#[test]
fn an_entry_is_all_that_a_new_subtype_takes() {
    let entry = r#""5.900" = { name = "DPT_Value_Rpm", bits = "U8", unit = "1/min", scale = 50 }"#;
    let source = generate(entry).unwrap();
    assert!(
        source.contains("pub struct Rpm(u16);") && source.contains("MAX: u16 = 12750;"),
        "{source}"
    );
}

#[test]
fn a_broken_entry_gives_its_line_and_its_cause() {
    for (keys, cause) in [
        (r#"bits = "U8", mxa = 1"#, "`mxa` does not belong here"),
        (r#"bits = "U8", max = 256"#, "does not fit"),
        (r#"bits = "U16""#, "its main type 8"),
        (r#"bits = "Q8""#, "expected B,"),
        (r#"bits = "U8", scale = "1/0""#, "positive"),
        (r#"bits = "U8", rust = "Value""#, "cannot name a Rust type"),
        (r#"bits = "N8", rust = "a b", values = ["a"]"#, "cannot name a Rust type"),
        (r#"bits = "N8", values = ["a", "a"]"#, "another value"),
        (r#"bits = "N8", values = { 256 = "a" }"#, "does not fit"),
        (r#"fields = ["a", { reserved = 6 }]"#, "7 bits"),
        (r#"fields = ["a", "a", { reserved = 6 }]"#, "twice"),
        (r#"fields = ["type", { reserved = 7 }]"#, "Rust reserves"),
        (r#"fields = ["a", { present = ["b"] }, { reserved = 6 }]"#, "no field `b`"),
        (r#"fields = [{ name = "a", like = "5.001.b" }]"#, "no one field"),
        (
            r#"fields = [{ name = "a", like = "5.001.c" }, { name = "c", like = "5.001.a" }]"#,
            "circle",
        ),
        (r#"fields = [{ name = "a", like = "6" }]"#, "no type"),
        (r#"bits = "#, "expected"),
    ] {
        let error = generate(&format!("\"5.001\" = {{ name = \"X\", {keys} }}")).unwrap_err();
        assert!(error.message().contains(cause) && error.line() == Some(4), "{keys}: {error}");
    }
    let circle = generate("\"6\" = { like = \"7\" }\n\"7\" = { like = \"6\" }").unwrap_err();
    assert!(circle.message().contains("circle"));
}

#[test]
fn newer_master_data_gives_the_entries_that_are_new_or_changed() {
    let master = r#"<KNX xmlns="http://knx.org/xml/project/24"><MasterData><DatapointTypes>
      <DatapointType Number="5" SizeInBit="8"><DatapointSubtypes>
        <DatapointSubtype Number="1" Name="DPT_Scaling"><Format>
          <UnsignedInteger Width="8" Unit="%" Coefficient="0.3921566"/></Format></DatapointSubtype>
        <DatapointSubtype Number="6" Name="DPT_Tariff"><Format>
          <UnsignedInteger Width="8" MaxInclusive="200"/></Format></DatapointSubtype>
        <DatapointSubtype Number="900" Name="DPT_Kettle"><Format>
          <Reserved Width="4"/><Bit Id="lid" Name="Lid open?" Cleared="no" Set="yes"/><RefType RefId="lid"/>
          <Enumeration Width="2" Name="Type">
            <EnumValue Value="0" Text="Green tea"/><EnumValue Value="2" Text="100 °C"/></Enumeration>
        </Format></DatapointSubtype>
      </DatapointSubtypes></DatapointType>
    </DatapointTypes></MasterData></KNX>"#;
    let news = news(&TempFile::new("knx_master.xml", master));
    assert!(!news.contains("5.001") && news.contains("max = 200"), "{news}");
    assert_eq!([news.matches("# Changed").count(), news.matches("# New").count()], [1, 1]);
    let source = generate(&news).unwrap();
    assert!(source.contains("pub lid_open_2: bool") && source.contains("GreenTea = 0"), "{source}");
}
