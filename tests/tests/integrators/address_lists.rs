//! The lists of group addresses that ETS exports, in each layout and as spreadsheets save them again.

use fieldbind::ErrorKind;
use fieldbind::knx::Project;
use fieldbind_tests::command::TempFile;
use fieldbind_tests::{corpus, fieldbind, sample};
use serde_json::{Value, json};

use crate::{cottage, list};

/// The level of each row, its name, its numbers, its description and its type.
const ROWS: [(usize, &str, [&str; 3], &str, &str); 6] = [
    (0, "Küche", ["1", "", ""], "", ""),
    (1, "Light", ["1", "2", ""], "", ""),
    (2, "Lamp \"A\"", ["1", "2", "3"], "Left; by the door, high\tup", "DPST-1-1"),
    (2, "Level", ["1", "2", "14"], "", "DPT-5"),
    (2, "Spare", ["1", "2", "15"], "", ""),
    (2, "7", ["1", "2", "16"], "Two\nlines", "DPST-9-1"),
];

fn expected() -> Value {
    json!([
        ["1/2/3", "Lamp \"A\"", "Left; by the door, high\tup", "1.001"],
        ["1/2/14", "Level", "", "5"],
        ["1/2/15", "Spare", "", null],
        ["1/2/16", "7", "Two\nlines", "9.001"],
    ])
}

fn table(
    names: usize,
    numbers: usize,
    separator: &str,
    has_header: bool,
    quotes_all: bool,
) -> String {
    let levels = ["Main", "Middle", "Sub"];
    let titles = |columns, one| if columns == 1 { vec![one] } else { levels.to_vec() };
    let further = vec!["Central", "Unfiltered", "Description", "DatapointType", "Security"];
    let header = [titles(names, "Group name"), titles(numbers, "Address"), further].concat();
    let rows = ROWS.iter().map(|&(level, name, address, description, ty)| {
        let mut cells = vec![String::new(); names];
        cells[level.min(names - 1)] = name.into();
        match numbers {
            1 => cells
                .push(address.map(|number| if number.is_empty() { "-" } else { number }).join("/")),
            _ => cells.extend(address.map(String::from)),
        }
        cells.extend(["", "", description, ty, "Auto"].map(String::from));
        cells
    });
    let quoted = |cell: &String| match quotes_all
        || cell.contains(['"', '\n'])
        || cell.contains(separator)
    {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.clone(),
    };
    let header = has_header.then(|| header.into_iter().map(String::from).collect());
    header
        .into_iter()
        .chain(rows)
        .map(|cells: Vec<_>| cells.iter().map(quoted).collect::<Vec<_>>().join(separator) + "\r\n")
        .collect()
}

fn installation(content: impl AsRef<[u8]>) -> Value {
    let outcome = fieldbind!("export", TempFile::new("unnamed", content));
    assert_eq!(outcome.errors, "");
    outcome.json()["installations"][0].take()
}

fn groups(installation: &Value) -> Value {
    let groups = installation["group_addresses"].as_array().unwrap().iter();
    groups
        .map(|group| {
            json!([group["address"], group["name"], group["description"], group["datapoint_type"]])
        })
        .collect()
}

#[test]
fn every_layout_gives_the_same_addresses() {
    for (names, numbers) in [(1, 1), (1, 3), (3, 1), (3, 3)] {
        for (separator, has_header, quotes_all) in [";", ",", "\t"]
            .into_iter()
            .flat_map(|sign| [(sign, true, true), (sign, false, true), (sign, false, false)])
        {
            let text = table(names, numbers, separator, has_header, quotes_all);
            let read = installation(&text);
            assert_eq!(groups(&read), expected(), "{text}");
            let main = &read["group_ranges"][0];
            assert_eq!(
                (&main["name"], &main["group_ranges"][0]["name"]),
                (&json!("Küche"), &json!("Light")),
                "{text}"
            );
        }
    }
}

#[test]
fn what_a_spreadsheet_saves_is_read() {
    let text = table(3, 1, ";", true, false);
    let utf_16: Vec<u8> = format!("\u{feff}{}", table(3, 1, "\t", true, false))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let mut sorted: Vec<_> = text.split_inclusive("\r\n").collect();
    sorted[1..].reverse();
    for bytes in [
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        utf_16,
        format!("\u{feff}sep=;\r\n{text}").into(),
        text.replace("Auto\r\n", "Auto;;\r\n;;;;\r\n\r\n").into(),
        text.trim_end().into(),
        sorted.concat().into(),
    ] {
        let read = installation(&bytes);
        assert_eq!(
            (groups(&read), &read["group_ranges"][0]["name"]),
            (expected(), &json!("Küche"))
        );
    }
    let flags = installation("Group name;Address;Central;Unfiltered\nA;1/0/1;WAHR;FALSCH\n");
    assert_eq!(
        (&flags["group_addresses"][0]["central"], &flags["group_addresses"][0]["unfiltered"]),
        (&json!(true), &json!(false))
    );
}

#[test]
fn two_levels_and_free_addresses_keep_their_style() {
    for (text, address, raw) in [
        ("Barn;2/-;;;;;Auto\nFan;2/515;;;Loud;DPT-1;Auto\n", "2/515", 4611),
        ("Barn;;;2;;;;;;;Auto\n;;Fan;2;;515;;;Loud;DPT-1;Auto\n", "2/515", 4611),
        ("Barn;2;;;;;;;Auto\nFan;2;515;;;;Loud;DPT-1;Auto\n", "2/515", 4611),
        ("Barn;;2;;;;;;Auto\n;Fan;2;515;;;Loud;DPT-1;Auto\n", "2/515", 4611),
        ("Barn;1...50000;;;;;Auto\nFan;40000;;;Loud;DPT-1;Auto\n", "40000", 40000),
        ("Barn;1...9;;;;;Auto\nFan;3;;;Loud;DPT-1;Auto\n", "3", 3),
    ] {
        let read = installation(text);
        assert_eq!(groups(&read), json!([[address, "Fan", "Loud", "1"]]), "{text}");
        assert_eq!(
            (&read["group_addresses"][0]["raw_address"], &read["group_ranges"][0]["name"]),
            (&json!(raw), &json!("Barn"))
        );
    }
}

#[test]
fn an_address_that_became_a_date_is_refused_with_its_line() {
    for date in [
        "01.02.2003",
        "1/2/2003",
        "2003-02-01",
        "01.02.03",
        "01/02/03",
        "01. Feb",
        "1-Feb",
        "37653",
        "01.02.2003 00:00",
    ] {
        let file = TempFile::new("list.csv", format!("Light;1/-/-\nPorch;1/0/1\nHall;{date}\n"));
        let message = fieldbind!("show", file).refusal("damaged");
        assert!(
            message.contains("into the date")
                && message.contains(date)
                && message.contains("list.csv:3"),
            "{message}"
        );
    }
}

#[test]
fn other_files_are_refused_by_name() {
    let opc = "Cottage\r\nLight.Switch.1/0/1\tPorch\tEIS 1 'Switching' (1 Bit)\tLow\t\r\n";
    assert!(
        fieldbind!("show", TempFile::new("a.csv", opc))
            .refusal("unknown-format")
            .contains("OPC export of ETS (.esf)")
    );
    for table in
        ["apples;3\npears;4\n", "Name,Address\nThe mill,Mill Lane 3\n", "a,1,2,3\nb,1,2,4\n"]
    {
        fieldbind!("show", TempFile::new("a.csv", table)).refusal("unknown-format");
    }
    let cut = TempFile::new("a.csv", "A;1/0/1\nB;1/0/2\n\"C;1/0/3\nD;1/0/4\n");
    assert!(fieldbind!("show", cut).refusal("damaged").contains("a.csv:3"));
}

#[test]
fn a_bad_cell_is_reported_and_stays_unknown() {
    let file = list(&[
        ("1/0/1", "Warm", "9001"),
        ("1/9/1", "Lost", ""),
        ("1/0/1", "Twin", "5.01"),
        ("", "A note", ""),
    ]);
    let report = fieldbind!("check", file, "--format", "json");
    let report: Value = serde_json::from_str(&report.out).unwrap();
    let found: Vec<_> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["line"], it["code"]]))
        .collect();
    assert_eq!(
        json!(found),
        json!([
            [2, "invalid-value"],
            [3, "invalid-value"],
            [4, "invalid-value"],
            [4, "duplicate-address"],
            [5, "skipped-row"]
        ])
    );
    let read = groups(&fieldbind!("export", file).json()["installations"][0]);
    assert_eq!(
        read,
        json!([["1/0/1", "Warm", "", null], ["1/0/1", "Twin", "", null], [null, "Lost", "", null]])
    );
}

#[test]
fn xml_takes_each_spelling_and_tells_what_it_does_not_know() {
    let text = r#"<GroupAddress-Export xmlns="http://knx.org/xml/ga-export/01">
        <GroupAddress Name="Alone" Address="1/2/3" DPTs="1.001, 1.002" Central="true"/>
        <GroupAddress Name="Hex" Address="$0A04" Colour="red"/>
    </GroupAddress-Export>"#;
    let outcome = fieldbind!("export", TempFile::new("a.xml", text));
    assert!(
        outcome.errors.contains("unknown-attribute") && outcome.errors.contains("a.xml:3"),
        "{outcome:?}"
    );
    assert_eq!(
        groups(&outcome.json()["installations"][0]),
        json!([["1/2/3", "Alone", "", "1.001"], ["1/2/4", "Hex", "", null]])
    );
}

#[test]
fn the_lists_of_a_project_have_its_addresses() {
    let project = sample("knx/orchard-house");
    for words in ["ets-xml", "ets-csv", "ets-csv --three-name-columns --separator comma"] {
        let text = fieldbind_tests::command::run(
            fieldbind_tests::command_line!("export", project, "--format").args(words.split(' ')),
        )
        .text();
        assert_eq!(fieldbind!("diff", project, TempFile::new("list", text)).text(), "", "{words}");
    }
}

#[test]
fn every_export_takes_a_list() {
    for format in
        ["json", "csv", "xknxproject", "ets-csv", "ets-xml", "home-assistant", "html", "rust"]
    {
        assert!(
            fieldbind!("export", cottage(), "--format", format).text().contains("Boat socket"),
            "{format}"
        );
    }
    assert_eq!(
        fieldbind!("export", cottage(), "--format", "ets-csv").text(),
        std::fs::read_to_string(cottage()).unwrap()
    );
    let tabs = fieldbind!("export", cottage(), "--format", "ets-csv", "--separator", "tab").text();
    assert!(tabs.starts_with("\"Group name\"\t\"Address\"\t\"Central\"\t"), "{tabs}");
    fieldbind!("export", cottage(), "--separator", "tab").refusal("usage");
}

#[test]
fn a_list_is_saved_as_it_was_and_cannot_be_edited() {
    let copy = TempFile::new("copy.csv", "");
    fieldbind!("rewrite", cottage(), "-o", copy).text();
    assert_eq!(copy.bytes(), std::fs::read(cottage()).unwrap());
    let mut project = Project::open(cottage()).unwrap();
    assert!(project.is_address_list() && project.resolve().unwrap().name().is_none());
    assert_eq!(
        project
            .group_table()
            .unwrap()
            .by_name("Lake level")
            .unwrap()
            .decode(&[1, 0])
            .unwrap()
            .to_string(),
        "256 mm"
    );
    assert_eq!(project.edit_installation(0).err().unwrap().kind(), ErrorKind::InvalidEdit);
}

#[test]
#[ignore = "needs the corpus"]
fn the_real_lists_agree_with_their_text_and_with_each_other() {
    fieldbind_tests::needs_corpus!();
    let [table, xml] =
        ["addresses.csv", "export.xml"].map(|name| corpus::path("knx-exchange").join(name));
    let text = std::fs::read_to_string(&xml).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let stated = document.descendants().filter(|node| node.has_tag_name("GroupAddress"));
    let stated: Value = stated
        .map(|node| json!([node.attribute("Address"), node.attribute("Name"), "", null]))
        .collect();
    assert_eq!(groups(&fieldbind!("export", xml).json()["installations"][0]), stated);
    assert_eq!(fieldbind!("export", xml, "--format", "ets-xml").text(), text);
    // ETS has refused this address on import.
    assert_eq!(fieldbind!("diff", table, xml).out, "- group address 0/0/0: \"Zentral Aus\"\n");
}
