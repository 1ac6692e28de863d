//! The EDS and DCF exports, against CANopenEditor's own files and Python's canopen.

use std::collections::{BTreeMap, BTreeSet};

use fieldbind_tests::command::{self, TempFile};
use fieldbind_tests::{corpus, fieldbind, peer, sample};
use serde_json::json;

use crate::{CANOPEN, changed};

/// The values by `section.key`.
type Sheet = BTreeMap<String, String>;

fn parse(text: &str) -> Sheet {
    let (mut sheet, mut section) = (Sheet::new(), "");
    for line in
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';'))
    {
        match line.strip_prefix('[') {
            Some(name) => section = name.trim_end_matches(']'),
            None => {
                let (key, value) = line.split_once('=').expect("it is a key");
                assert_eq!(sheet.insert(format!("{section}.{key}"), value.into()), None, "{line}");
            }
        }
    }
    sheet
}

/// Our CANopen sample with the first match of each pair replaced.
fn edited(changes: &[(&str, &str)]) -> TempFile {
    let text = changes.iter().fold(changed(CANOPEN, "", ""), |text, (from, to)| {
        assert!(text.contains(from), "the sample has no {from}");
        text.replacen(from, to, 1)
    });
    TempFile::new("a.xdc", text)
}

fn eds(changes: &[(&str, &str)]) -> Sheet {
    parse(&fieldbind!("export", "--format", "eds", edited(changes)).text())
}

#[test]
fn disabled_objects_stay_out_of_an_eds() {
    for (mark, count) in [("true", "3"), ("false", "4")] {
        let property = format!(r#"</unit><property name="CO_disabled" value="{mark}"/>"#);
        let sheet = eds(&[("</unit>", &property)]);
        assert_eq!(sheet["ManufacturerObjects.SupportedObjects"], count);
        assert_eq!(sheet.contains_key("2000.ParameterName"), mark == "false");
    }
}

#[test]
fn bitstring_without_default_is_a_domain() {
    let (bits, default) = (("<UINT/>", "<BITSTRING/>"), r#"<defaultValue value="250"/>"#);
    assert_eq!(eds(&[bits, (default, "")])["2000.DataType"], "0x000F");
    assert_eq!(
        eds(&[bits, (default, r#"<defaultValue value="C8 3D"/>"#)])["2000.DataType"],
        "0x000A"
    );
}

#[test]
fn eds_access_names_the_direction() {
    for (mapping, access) in [("RPDO", "rww"), ("TPDO", "rwr"), ("optional", "rw")] {
        let sheet = eds(&[(r#"name="Gain""#, &format!(r#"name="Gain" PDOmapping="{mapping}""#))]);
        assert_eq!([&sheet["2002.AccessType"], &sheet["2001.AccessType"]], [access, "ro"]);
    }
}

#[test]
fn the_habits_of_the_editor_in_version_1_0_are_understood() {
    let sheet = eds(&[
        (r#"name="Identity" objectType="9""#, r#"name="Identity" objectType="8" dataType="0007""#),
        (
            r#"name="Vendor" objectType="7" dataType="0007""#,
            r#"name="Vendor" objectType="7" dataType="0000""#,
        ),
        (
            "</productID>",
            r#"</productID><productText><description lang="en">FileDescription=Roof vent|EdsVersion=4.0|FileRevision=7|RevisionNum=9</description></productText>"#,
        ),
    ]);
    let keys = [
        "1018sub1.DataType",
        "FileInfo.Description",
        "FileInfo.FileRevision",
        "DeviceInfo.RevisionNumber",
    ];
    assert_eq!(keys.map(|key| &sheet[key]), ["0x0007", "Roof vent", "7", "0x00000009"]);
}

#[test]
fn a_default_keeps_its_spelling_unless_that_is_octal() {
    let sheet = eds(&[(r#"defaultValue="255""#, r#"defaultValue="010""#)]);
    assert_eq!(
        [&sheet["1000.DefaultValue"], &sheet["1400sub2.DefaultValue"]],
        ["0x00000191", "0xA"]
    );
}

#[test]
fn an_eds_invents_no_number() {
    let sheet = eds(&[
        (r#"granularity="8""#, r#"granularity="all" dynamicChannels="few""#),
        (r#"fileVersion="1""#, r#"fileVersion="new""#),
        (
            r#"dataType="0007" accessType="ro" defaultValue="3""#,
            r#"dataType="0007" accessType="ro" defaultValue="c""#,
        ),
    ]);
    for key in [
        "DeviceInfo.Granularity",
        "DeviceInfo.DynamicChannelsSupported",
        "DeviceInfo.RevisionNumber",
        "FileInfo.FileVersion",
        "FileInfo.CreationTime",
    ] {
        assert_eq!(sheet.get(key), None, "{key}");
    }
    assert_eq!(sheet["1018sub3.DefaultValue"], "");
}

#[rustfmt::skip]
const CONFIGURATION: &[(&str, &str)] = &[
    ("</NetworkManagement>", r#"<deviceCommissioning nodeID="5" nodeName="Roof" actualBaudRate="250 Kbps" networkNumber="1" networkName="Barn" CANopenManager="false"/></NetworkManagement>"#),
    (r#"<defaultValue value="500"/>"#, r#"<actualValue value="0750"/><defaultValue value="500"/>"#),
    (r#"defaultValue="Vent drive""#, r#"actualValue="Öffner 50%""#),
    (r#"defaultValue="$NODEID+0x200""#, r#"defaultValue="$NODEID+0x200" actualValue="0x300+$NODEID""#),
    (r#"defaultValue="0xFFCE""#, r#"actualValue="0xFFFE" denotation="Ridge""#),
    (r#"defaultValue="1.5""#, r#"actualValue="0x40200000""#),
    (r#"defaultValue="0A0B0C""#, r#"actualValue="1 2 ff""#),
];

#[test]
fn configuration_is_a_dcf() {
    let dcf = parse(&fieldbind!("export", "--format", "dcf", edited(CONFIGURATION)).text());
    let keys = [
        "DeviceComissioning.NodeID",
        "DeviceComissioning.NodeName",
        "1017.ParameterValue",
        "2001.Denotation",
    ];
    assert_eq!(keys.map(|key| &dcf[key]), ["5", "Roof", "0x2EE", "Ridge"]);
    assert_eq!(dcf.get("1000.ParameterValue"), None);

    let sheet = eds(CONFIGURATION);
    assert_eq!(sheet["1400sub1.DefaultValue"], "$NODEID+0x200");
    assert!(
        !sheet.keys().any(|key| key.contains("ParameterValue") || key.contains("Comissioning"))
    );
}

#[test]
fn a_dcf_needs_a_node() {
    let refused = fieldbind!("export", "--format", "dcf", sample(CANOPEN));
    assert!(refused.code == 2 && refused.errors.contains("--node-id"), "{refused:?}");
    let dcf = fieldbind!("export", "--format", "dcf", "--node-id", "9", sample(CANOPEN)).text();
    assert_eq!(parse(&dcf)["DeviceComissioning.NodeID"], "9");
}

fn load_with_canopen(dcf: String) -> serde_json::Value {
    let (script, file) = (include_str!("load_with_canopen.py"), TempFile::new("node.dcf", dcf));
    command::run(peer::python().args(["-c", script]).arg(&file)).json()
}

#[test]
#[ignore = "needs the Python peers"]
fn peer_canopen_loads_a_dcf_with_its_values() {
    let found =
        load_with_canopen(fieldbind!("export", "--format", "dcf", edited(CONFIGURATION)).text());
    assert_eq!([&found["node_id"], &found["bit_rate"]], [5, 250_000]);
    let values = ["1000/0", "1008/0", "1017/0", "1400/1", "1A00/1", "2001/0", "2002/0", "2003/0"]
        .map(|address| &found["entries"][address]["value"]);
    assert_eq!(
        json!(values),
        json!([null, "Öffner 50%", 750, 0x305, 0x2001_0010, -2, 2.5, "0102ff"])
    );
    assert_eq!(found["entries"]["1800/1"]["default"], 0x185);
}

#[test]
#[ignore = "needs the corpus and the Python peers"]
fn canopen_finds_our_integer_defaults_in_the_dcf_of_every_real_file() {
    fieldbind_tests::needs_corpus!();
    let mut compared = 0;
    for file in corpus::manifest("profiles", &[".xdd", ".xdc", ".xpd"]) {
        if !file.path.starts_with(corpus::path("profiles/canopen")) {
            continue;
        }
        let export = |format| fieldbind!("export", "--format", format, "--node-id", "7", file.path);
        let (ours, found) = (export("json").json(), load_with_canopen(export("dcf").text()));
        for object in ours["devices"][0]["objects"].as_array().unwrap() {
            let members = object["sub_objects"].as_array().unwrap();
            for entry in members.iter().chain(members.is_empty().then_some(object)) {
                let sub_index = entry["sub_index"].as_u64().unwrap_or(0);
                let address = format!("{:04X}/{sub_index}", object["index"].as_u64().unwrap());
                let is_integer = entry["default"].is_i64() && entry["bit_length"].is_u64();
                if let Some(theirs) = found["entries"].get(&address).filter(|_| is_integer) {
                    assert_eq!(theirs["default"], entry["default"], "{:?} {address}", file.path);
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 4000, "{compared}");
}

/// Whether ours and the editor's value differ in no more than the reason explains.
type Excuse = fn(Option<&str>, Option<&str>) -> bool;

fn number(text: Option<&str>) -> Option<u32> {
    text?.strip_prefix("0x").map_or(text?.parse(), |digits| u32::from_str_radix(digits, 16)).ok()
}

const PADDED_HOUR: Excuse = |ours, theirs| ours.map(|hour| hour.trim_start_matches('0')) == theirs;
const SAME_IDENTITY: Excuse = |ours, theirs| theirs == Some("") || number(ours) == number(theirs);

/// Every other key must be in both files, with the same text.
#[rustfmt::skip]
const MAY_DIFFER: &[(&str, Excuse)] = &[
    // The editor does not store it in the profile, and we invent no number.
    ("FileInfo.FileRevision", |ours, _| ours.is_none()),
    // CiA 306 has this key for a DCF, and the editor writes it empty.
    ("FileInfo.LastEDS", |ours, theirs| (ours, theirs) == (None, Some(""))),
    // CiA 306 asks for two digits in the hour.
    ("FileInfo.CreationTime", PADDED_HOUR),
    ("FileInfo.ModificationTime", PADDED_HOUR),
    // The editor copies the identity's text, even an empty one, on which canopen fails. We then take object 0x1018.
    ("DeviceInfo.VendorNumber", SAME_IDENTITY),
    ("DeviceInfo.ProductNumber", SAME_IDENTITY),
    // The editor does not store it in the profile, and writes 0. We take object 0x1018.
    ("DeviceInfo.RevisionNumber", |_, theirs| theirs == Some("0")),
    // CiA 306 asks for the key, and the editor leaves it out.
    ("DeviceInfo.OrderCode", |ours, theirs| (ours, theirs) == (Some(""), None)),
];

#[test]
#[ignore = "needs the corpus"]
fn an_eds_agrees_with_that_of_canopen_editor() {
    fieldbind_tests::needs_corpus!();
    let mut differences = Vec::new();
    for name in ["DS301_profile.xpd", "basicDevice.xdd", "demoDevice.xdd"] {
        let path = corpus::path("eds").join(name);
        let ours = parse(&fieldbind!("export", "--format", "eds", path).text());
        let theirs = parse(&std::fs::read_to_string(path.with_extension("eds")).unwrap());
        assert!(theirs.len() > 1000, "{name}");
        for key in ours.keys().chain(theirs.keys()).collect::<BTreeSet<_>>() {
            let [ours, theirs] = [&ours, &theirs].map(|sheet| sheet.get(key).map(String::as_str));
            let is_excused =
                MAY_DIFFER.iter().any(|(listed, excuse)| listed == key && excuse(ours, theirs));
            // This profile was saved again after its EDS had been exported.
            let is_outdated = name == "DS301_profile.xpd"
                && ["CreationTime", "ModificationTime", "ModificationDate"]
                    .iter()
                    .any(|moment| *key == format!("FileInfo.{moment}"));
            if ours != theirs && !is_excused && !is_outdated {
                differences.push(format!("{name} {key}: {ours:?}, and the editor has {theirs:?}"));
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
