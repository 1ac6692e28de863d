//! Device profiles through the command: exports, rewriting, and the real files.

use fieldbind_tests::command::TempFile;
use fieldbind_tests::{corpus, fieldbind, lossless, sample};
use serde_json::json;

use crate::{CANOPEN, EPL, ESI, ETHERCAT, MODBUS, POWERLINK, changed};

fn assert_rewritten_whole(path: &std::path::Path) {
    let copy = TempFile::new("copy.xml", "");
    fieldbind!("rewrite", path, "-o", copy).text();
    assert_eq!(
        lossless::difference(&std::fs::read(path).unwrap(), &copy.bytes()),
        None,
        "{path:?}"
    );
}

#[test]
fn every_sample_is_written_back_whole() {
    for name in [CANOPEN, POWERLINK, MODBUS, ETHERCAT, EPL, ESI, "esi/Sluice/gate.xml"] {
        assert_rewritten_whole(&sample(name));
    }
}

#[test]
fn csv_is_the_dictionary_or_the_register_map() {
    let csv = |name| fieldbind!("export", "--format", "csv", sample(name)).text();
    assert!(csv(CANOPEN).contains(",0x2000,,Opening,UNSIGNED16,rww,rx,250,,0,1000,%"));
    assert!(
        csv(MODBUS).contains("100,Pressure setpoint,UNSIGNED16,rw,300,100,900,100,0.01,bar,3 16")
    );
    assert!(csv(ESI).contains(",0x6000,2,Height,INTEGER16,ro,tx,-100,"));
}

#[test]
fn json_has_the_services_groups_and_leds_of_a_modbus_device() {
    let device = &fieldbind!("export", sample(MODBUS)).json()["devices"][0];
    let identification =
        json!({"name": "Identification", "function_code": 43, "sub_function_codes": [14]});
    assert_eq!(device["services"][1], identification);
    assert_eq!(device["parameter_groups"][0]["groups"][0]["parameters"], json!(["knee"]));
    assert_eq!(device["combined_states"][0]["states"], json!(["dry", "offline"]));
    assert_eq!(device["functions"][1], json!({"name": "Gauge", "type": "Sensor"}));
}

/// The sections and keys are those of CiA 306.
#[test]
fn eds_keeps_the_node_id_symbolic_and_text_on_its_line() {
    let file =
        TempFile::new("a.xdd", changed(CANOPEN, r#"name="Gain""#, r#"name="Gain&#10;[2003]""#));
    let eds = fieldbind!("export", "--format", "eds", file).text().replace("\r\n", "\n");
    for expected in [
        "[MandatoryObjects]\nSupportedObjects=3\n1=0x1000\n2=0x1001\n3=0x1018\n",
        "[1400sub1]\nParameterName=COB-ID\nObjectType=0x7\nDataType=0x0007\nAccessType=rw\nDefaultValue=$NODEID+0x200\n",
        "\nBaudRate_250=1\n",
        "\nDummy0005=1\n",
    ] {
        assert!(eds.contains(expected), "{expected} is not in {eds}");
    }
    assert_eq!(eds.lines().filter(|line| *line == "[2003]").count(), 1);
    assert_eq!(fieldbind!("export", "--format", "eds", sample(POWERLINK)).code, 2);
}

#[test]
fn one_device_is_picked_by_name_or_by_code_and_revision() {
    let count = |pick| {
        fieldbind!("export", sample(ESI), "--device", pick).json()["devices"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(["0x0A01", "0x0A01:1", "Coupler", "SC-4"].map(count), [2, 1, 1, 1]);
    assert!(
        fieldbind!("show", sample(ESI), "--device", "0x0A01:0x20000").text().contains("Height")
    );
    assert_eq!(fieldbind!("show", sample(ESI), "--device", "Weir").code, 2);
}

#[test]
#[ignore = "needs the corpus"]
fn every_real_file_resolves_and_is_written_back_whole() {
    fieldbind_tests::needs_corpus!();
    for entry in corpus::manifest("profiles", &[".xdd", ".xdc", ".xpd", ".xml"]) {
        let export = fieldbind!("export", entry.path);
        // A bare `&` has only one meaning.
        if entry.has("bare-ampersand") {
            assert!(
                export.errors.contains("warning[irregular-xml]") && export.errors.contains(":36:")
            );
        }
        assert!(!entry.has("valid") || !export.errors.contains("[unknown-"), "{export:?}");
        assert_eq!(export.errors.contains("[encoding]"), entry.has("wrong-encoding"));
        assert!(export.json()["devices"].is_array());
        if !entry.has("bare-ampersand") && !entry.has("wrong-encoding") {
            assert_rewritten_whole(&entry.path);
        }
    }
}
