//! What a file or a schema says stays text, wherever it is written.

use fieldbind_codegen::Config;
use fieldbind_tests::command::TempFile;

use crate::*;

#[test]
fn no_cell_becomes_a_formula() {
    for subject in SUBJECTS {
        for formula in ["=cmd()", "+cmd()", "-cmd()", "@cmd()", "&#9;=cmd()", "a&quot;,=cmd()"] {
            let table = subject.replacing(subject.name, formula).run("export --format csv").text();
            // Outside quotes, each comma and each line end starts a cell.
            let is_live = |cell: &str| {
                cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.contains("cmd")
            };
            let mut is_quoted = false;
            let mut cells = table.split(|c| {
                is_quoted ^= c == '"';
                !is_quoted && matches!(c, ',' | '\n')
            });
            assert!(!cells.any(|cell| is_live(cell.trim_start_matches('"'))), "{table}");
            assert!(table.contains("cmd()") || subject.file == MODBUS.file, "{table}");
        }
    }
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let formats =
        "json csv csml eds dcf ets-csv ets-xml xknxproject home-assistant html".split(' ');
    let exports = formats.map(|format| format!("export --format {format}"));
    let commands: Vec<_> =
        exports.chain(["show", "check", "check --format json"].map(String::from)).collect();
    for subject in SUBJECTS {
        let text = subject.text().replace(subject.name, "a\u{1b}[2J&#x1b;[0m\u{9b}\u{202e}&#7;z");
        let placed = subject.with(declared("UTF-8", &at_end(&text, "<x a='\u{1b}[2J\u{202e}'/>")));
        for words in &commands {
            let Outcome { out, errors, .. } = placed.run(words);
            let steers = |c| matches!(c, '\u{1b}' | '\u{7}' | '\u{9b}' | '\u{202e}');
            assert!(!out.contains(steers) && !errors.contains(steers), "{words}: {}", subject.file);
        }
    }
}

#[test]
fn a_name_cannot_break_out_of_xml_or_eds() {
    let (written, name) =
        ("&quot;/&gt;&lt;x a=&quot;&#10;[2FFF]&#10;]]&gt;", "\"/><x a=\"\n[2FFF]\n]]>");
    for (subject, format) in [(KNX, "ets-xml"), (CSML, "csml")] {
        let mut files = subject.files().replacing(subject.file, subject.name, written);
        files.0.remove("P-0B17/1.xml");
        let export = subject.place(&files).run(&format!("export --format {format}")).text();
        let document = roxmltree::Document::parse(&export).unwrap();
        let mut values = document.descendants().flat_map(|it| it.attributes()).map(|it| it.value());
        assert!(
            values.any(|value| value.replace('\n', " ") == name.replace('\n', " ")),
            "{export}"
        );
    }
    let sheet = CANOPEN.replacing(CANOPEN.name, written).run("export --format eds").text();
    assert!(sheet.contains("[2FFF]") && !sheet.lines().any(|line| line.starts_with("[2FFF]")));
}

#[test]
fn a_schema_cannot_inject_code_or_doctests() {
    let attack = "*/ &quot;# &quot;] } fn injected() {} /*&#10;&#10;```&#10;injected()&#10;```&#10;&#10;    injected()&#13;fn injected() {}";
    let schema = |annotation: &str| {
        let text = format!(
            r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:fb="urn:fieldbind" targetNamespace="{attack}">
            <xs:simpleType name="Own" {annotation}><xs:restriction base="xs:int"/></xs:simpleType>
            <xs:element name="fn"><xs:annotation><xs:documentation>{attack}</xs:documentation></xs:annotation>
            <xs:complexType><xs:attribute name="self" default="{attack}"><xs:simpleType><xs:restriction base="xs:string">
              <xs:enumeration value="{attack}"/><xs:enumeration value="`{attack}"/>
            </xs:restriction></xs:simpleType></xs:attribute><xs:attribute name="a" default="{attack}"/>
            </xs:complexType></xs:element></xs:schema>"#
        );
        Config::new().schema(&*TempFile::new("a.xsd", text)).generate()
    };
    let source = schema("").unwrap();
    fn has_name(tokens: proc_macro2::TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            proc_macro2::TokenTree::Group(group) => has_name(group.stream()),
            other => other.to_string() == "injected",
        })
    }
    assert!(source.contains("injected") && !has_name(source.parse().unwrap()));
    for line in source.lines().filter_map(|line| line.trim_start().strip_prefix("///")) {
        assert!(!line.starts_with("    ") && !line.trim_start().starts_with("```"), "{line}");
    }
    assert!(!source.contains("/**") && !source.contains("#[doc ="));
    for annotation in
        ["fb:name='A; fn injected() {}'", "fb:type='A&lt;{ injected() }>'", "fb:type='injected!()'"]
    {
        assert!(schema(annotation).is_err(), "{annotation}");
    }
}
