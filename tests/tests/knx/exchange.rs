//! The raw text of the two formats in which ETS exchanges group addresses.

use std::fs;

use fieldbind::knx::GroupAddress;
use fieldbind_tests::command::TempFile;
use fieldbind_tests::{corpus, fieldbind};

use crate::{orchard, orchard_with};

fn project(ranges: &str) -> TempFile {
    let text = format!(
        r#"<KNX xmlns="http://knx.org/xml/project/23"><Project Id="P-0001"><Installations><Installation Name="">
        <Topology/><GroupAddresses><GroupRanges>{ranges}</GroupRanges></GroupAddresses>
        </Installation></Installations></Project></KNX>"#
    );
    TempFile::new("0.xml", text)
}

fn cellar() -> TempFile {
    project(
        r#"<GroupRange Id="R-1" Name="Cellar" RangeStart="2048" RangeEnd="4095" Security="On">
        <GroupRange Id="R-2" Name="Süd" RangeStart="2304" RangeEnd="2559" Unfiltered="true">
        <GroupAddress Id="G-1" Address="2305" Name="Vat &quot;A&quot; &amp; pump" Description="one&#10;two"
        DatapointType="DPST-1-1" Central="true"/></GroupRange>
        <GroupRange Id="R-3" Name="" RangeStart="2560" RangeEnd="2815"/></GroupRange>"#,
    )
}

#[test]
fn ets_xml_has_a_default_namespace_and_the_spelling_of_ets() {
    let expected = r#"<?xml version="1.0" encoding="utf-8" standalone="yes"?>
<GroupAddress-Export xmlns="http://knx.org/xml/ga-export/01">
  <GroupRange Name="Cellar" RangeStart="2048" RangeEnd="4095" Security="On">
    <GroupRange Name="Süd" RangeStart="2304" RangeEnd="2559" Unfiltered="true">
      <GroupAddress Name="Vat &quot;A&quot; &amp; pump" Address="1/1/1" Central="true" Description="one&#xA;two" DPTs="DPST-1-1" />
    </GroupRange>
    <GroupRange Name="" RangeStart="2560" RangeEnd="2815" />
  </GroupRange>
</GroupAddress-Export>"#;
    assert_eq!(
        fieldbind!("export", cellar(), "--format", "ets-xml").text(),
        format!("\u{feff}{expected}")
    );
}

#[test]
fn ets_csv_has_three_columns_for_names_and_no_header() {
    let expected = r#""Cellar";"";"";"1/-/-";"";"";"";"";"On"
"";"Süd";"";"1/1/-";"";"true";"";"";"Auto"
"";"";"Vat ""A"" & pump";"1/1/1";"true";"";"one
two";"DPST-1-1";"Auto"
"";"";"";"1/2/-";"";"";"";"";"Auto"
"#;
    assert_eq!(
        fieldbind!("export", cellar(), "--format", "ets-csv", "--three-name-columns").text(),
        expected
    );
}

#[test]
fn ets_csv_alters_no_name_silently() {
    assert_eq!(fieldbind!("export", orchard(), "--format", "ets-csv").errors, "");
    let file = orchard_with("All lights", "--- spare ---");
    let guarded = fieldbind!("export", file, "--format", "ets-csv");
    assert!(guarded.errors.contains("altered-text") && guarded.errors.contains("--verbatim"));
    assert!(guarded.text().contains(r#""'--- spare ---""#));
    let verbatim = fieldbind!("export", file, "--format", "ets-csv", "--verbatim");
    assert_eq!(verbatim.errors, "");
    assert!(verbatim.text().contains(r#""--- spare ---""#));
    fieldbind!("export", file, "--format", "csv", "--verbatim").refusal("usage");
}

#[test]
fn an_unknown_number_costs_only_its_own_entry() {
    for format in ["ets-csv", "ets-xml"] {
        let range = orchard_with(r#"RangeStart="1""#, r#"RangeStart="one""#);
        assert!(fieldbind!("export", range, "--format", format).text().contains("All lights"));
        let address = orchard_with(r#"Address="2049""#, r#"Address="x""#);
        let outcome = fieldbind!("export", address, "--format", format);
        assert!(outcome.errors.contains("not-exported") && !outcome.text().contains("0/0/0"));
    }
}

fn raw(address: &str) -> u16 {
    address.parse::<GroupAddress>().unwrap().raw()
}

#[test]
#[ignore = "needs the corpus"]
fn a_real_xml_list_comes_out_byte_for_byte() {
    fieldbind_tests::needs_corpus!();
    let real = fs::read_to_string(corpus::path("knx-exchange/export.xml")).unwrap();
    let mut ranges = String::new();
    for (id, line) in real.lines().enumerate().filter(|(_, line)| line.starts_with(' ')) {
        let line = match line.split_once(" Address=\"") {
            Some((start, rest)) => {
                format!(r#"{start} Address="{}"/>"#, raw(rest.split('"').next().unwrap()))
            }
            None => line.into(),
        };
        ranges += &line.replace(" Name=", &format!(r#" Id="E-{id}" Name="#));
    }
    assert_eq!(fieldbind!("export", project(&ranges), "--format", "ets-xml").text(), real);
}

/// The real list ends each row after the address. The five columns that follow are those of ETS's own export.
#[test]
#[ignore = "needs the corpus"]
fn a_real_csv_list_comes_out_byte_for_byte_up_to_the_address() {
    fieldbind_tests::needs_corpus!();
    let real = fs::read_to_string(corpus::path("knx-exchange/addresses.csv")).unwrap();
    let (mut ranges, mut depth) = (String::new(), 0);
    for (id, line) in real.lines().enumerate() {
        let cells: Vec<_> = line.split(';').map(|cell| cell.trim_matches('"')).collect();
        let level = 2 - cells[3].matches('-').count();
        let (name, start) = (cells[level], raw(&cells[3].replace('-', "0")));
        ranges += &"</GroupRange>".repeat(depth - level);
        ranges += &if level == 2 {
            format!(r#"<GroupAddress Id="E-{id}" Name="{name}" Address="{start}"/>"#)
        } else {
            let end = start + [2047, 255][level];
            format!(
                r#"<GroupRange Id="E-{id}" Name="{name}" RangeStart="{start}" RangeEnd="{end}">"#
            )
        };
        depth = (level + 1).min(2);
    }
    ranges += &"</GroupRange>".repeat(depth);
    let written =
        fieldbind!("export", project(&ranges), "--format", "ets-csv", "--three-name-columns")
            .text();
    assert_eq!(written, real.replace('\n', concat!(r#";"";"";"";"";"Auto""#, "\n")));
}
