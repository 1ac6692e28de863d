//! Each fault, put into a sound sample, gives its finding with a line.

use crate::{CANOPEN, EPL, ESI, ETHERCAT, MODBUS, POWERLINK, beside, changed};

#[test]
fn the_samples_are_sound() {
    for name in [CANOPEN, POWERLINK, MODBUS, ETHERCAT, EPL, ESI] {
        let file = fieldbind::open(fieldbind_tests::sample(name)).unwrap();
        assert_eq!(file.check().diagnostics(), [], "{name}");
    }
}

#[rustfmt::skip]
const FAULTS: &[(&str, &str, &str, &str)] = &[
    (MODBUS, r#"uniqueID="running""#, r#"uniqueID="dry""#, "error[duplicate-id]"),
    (MODBUS, r#"stateIDRef="dry""#, r#"stateIDRef="wet""#, "error[dangling-reference]"),
    (MODBUS, r#"stateIDRef="dry""#, r#"stateIDRef="mode""#, "error[wrong-reference]"),
    (MODBUS, r#"parameterIDRef="mode""#, r#"parameterIDRef="loop""#, "error[wrong-reference]"),
    (MODBUS, r#"variableIDRef uniqueIDRef="settings""#, r#"variableIDRef uniqueIDRef="reading""#, "error[wrong-reference]"),
    (MODBUS, r#"memberRef index="2""#, r#"memberRef index="5""#, "error[wrong-reference]"),
    (MODBUS, "Loop.measured", "Loop.guessed", "warning[dangling-reference]"),
    (MODBUS, "<INT/>", r#"<dataTypeIDRef uniqueIDRef="tuning"/>"#, "error[circular-type]"),
    (MODBUS, r#"textID="setpoint""#, r#"textID="other""#, "error[dangling-reference]"),
    (MODBUS, "texts/de.xml", "texts/fr.xml", "warning[missing-file]"),
    (MODBUS, r#"label lang="de""#, r#"label lang="fr""#, "warning[undeclared-language]"),
    (MODBUS, r#"defaultValue value="300""#, r#"defaultValue value="901""#, "error[out-of-range]"),
    // 20 with a multiplier of its own is 60 bar, and the range ends at 10.
    (MODBUS, r#"multiplier="0.05""#, r#"multiplier="0.5""#, "error[out-of-range]"),
    (MODBUS, r#"multiplier="0.01""#, r#"multiplier="0,01""#, "error[invalid-value]"),
    (CANOPEN, r#"index="2003""#, r#"index="2002""#, "error[duplicate-index]"),
    (CANOPEN, r#"subIndex="03""#, r#"subIndex="02""#, "error[duplicate-index]"),
    (CANOPEN, r#"subNumber="4""#, r#"subNumber="3""#, "warning[wrong-count]"),
    (CANOPEN, r#"defaultValue="255""#, r#"defaultValue="256""#, "error[out-of-range]"),
    (CANOPEN, r#"defaultValue="255""#, r#"defaultValue="many""#, "error[invalid-value]"),
    (CANOPEN, "0x20000010", "0x20090010", "error[missing-object]"),
    (CANOPEN, "0x20000010", "0x20010010", "error[unmappable-object]"),
    (CANOPEN, r#"PDOmapping="RPDO""#, r#"PDOmapping="no""#, "error[unmappable-object]"),
    (CANOPEN, "0x20000010", "0x20000020", "error[wrong-length]"),
    (POWERLINK, "0x0008002800026000", "0x0008002800036000", "error[missing-object]"),
    (ETHERCAT, r#"actualValue="85""#, r#"actualValue="96""#, "error[out-of-range]"),
    (ESI, r#"RevisionNo="1""#, r##"RevisionNo="#x20000""##, "warning[duplicate-device]"),
    (ESI, "<GroupType>Drives", "<GroupType>Pumps", "warning[dangling-reference]"),
    (ESI, r#"Sm="3""#, r#"Sm="4""#, "error[dangling-reference]"),
    (ESI, "<TxPdo>", r#"<TxPdo Sm="3"><Index>6656</Index></TxPdo><TxPdo>"#, "warning[duplicate-index]"),
    (ESI, "<BitLen>16", "<BitLen>8", "warning[wrong-length]"),
    (ESI, "gate.xml", "weir.xml", "warning[missing-file]"),
    (ESI, r"Sluice\gate.xml", r"..\csml\german.xml", "warning[refused-path]"),
];

#[test]
fn each_fault_is_found() {
    let mut missed = Vec::new();
    for &(name, from, to, finding) in FAULTS {
        let report = beside(name).read(changed(name, from, to).as_bytes()).unwrap().check();
        let found = report.diagnostics();
        if !found.iter().any(|it| it.to_string().contains(finding) && it.line().is_some()) {
            missed.push(format!(
                "{to}: expected {finding}, found {:?}",
                found.iter().map(ToString::to_string).collect::<Vec<_>>()
            ));
        }
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}
