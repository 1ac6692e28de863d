//! The owned table of group addresses.

use fieldbind::dpt::{self, Service};
use fieldbind::knx::{GroupAddress, GroupError, GroupTable, GroupType, Project};
use fieldbind::{ErrorKind, Options};
use fieldbind_tests::corpus::manifest;
use serde_json::{Value, json};

use crate::{MILL_PROGRAM, archive, mill, mill_files, orchard, orchard_with};

const _: () = {
    const fn is_owned<T: Send + Sync + 'static>() {}
    is_owned::<(GroupTable, GroupError)>();
};

fn at(text: &str) -> GroupAddress {
    text.parse().unwrap()
}

fn stored(rows: Value) -> Result<GroupTable, serde_json::Error> {
    serde_json::from_value(json!({ "v1": rows }))
}

fn row(address: &str, name: &str, dpt: Option<&str>) -> Value {
    json!({"address": address, "name": name, "dpt": dpt, "inferred": false, "bits": null, "secure": false})
}

#[test]
fn a_table_decodes_and_encodes_without_its_project() {
    let table = Project::open(orchard()).unwrap().group_table().unwrap();
    let store = table.by_address(at("4099")).unwrap();
    assert_eq!(store.datapoint_type(), Some(GroupType::Inferred(dpt::Id::new(9, Some(1)))));
    assert_eq!(store.encode(-30.0).unwrap()[..], [0x8A, 0x24]);
    assert!(matches!(store.decode(&[1]), Err(GroupError::Value { .. })));

    let porch = table.by_name("Porch switch").unwrap();
    assert!(porch.encode(true).unwrap().apdu(Service::Write).eq([0x00, 0x81]));
    assert_eq!(porch.decode_apdu(&[0x00, 0x41]).unwrap(), porch.decode(&[1]).unwrap());
    assert!(porch.decode_apdu(&[0x00, 0x00]).is_err(), "a read has no value");
    assert!(matches!(table.by_address(at("9/0/0")), Err(GroupError::UnknownAddress { .. })));
    assert!(matches!(table.by_name("Porch"), Err(GroupError::UnknownName { .. })));
}

#[test]
fn a_name_that_repeats_gives_no_address() {
    let file = orchard_with(r#"Name="Porch status""#, r#"Name="Porch switch""#);
    let table = Project::open(&*file).unwrap().group_table().unwrap();
    let Err(GroupError::AmbiguousName { addresses, .. }) = table.by_name("Porch switch") else {
        panic!("two have the name");
    };
    assert_eq!(addresses, [at("1/0/4"), at("1/1/4")]);
}

#[test]
fn a_type_may_be_missing_unknown_or_only_a_main_type() {
    let types = [("1", None), ("2", Some("9")), ("3", Some("9.999")), ("4", Some("999.001"))];
    let table = stored(types.map(|(address, dpt)| row(address, "", dpt)).into()).unwrap();
    let decode = |raw: u16| table.by_address(raw.into()).unwrap().decode(&[0x01, 0x2C]);
    assert!(matches!(decode(1), Err(GroupError::NoType { .. })));
    assert_eq!([2, 3].map(|raw| decode(raw).unwrap().to_string()), ["3", "3"]);
    assert!(matches!(decode(4), Err(GroupError::UnknownType { .. })));
}

#[test]
fn each_installation_has_its_own_table_and_none_has_a_key() {
    let project = Project::open(mill()).unwrap();
    assert_eq!(project.group_table().unwrap_err().kind(), ErrorKind::Ambiguous);
    let resolved = project.resolve().unwrap();
    let tables: Vec<_> = resolved.installations().map(|it| it.group_table().unwrap()).collect();
    let [lamps, call] = [0, 1].map(|position| tables[position].by_address(at("1/0/2")).unwrap());
    assert_eq!((lamps.name(), lamps.is_secure()), ("All lamps", true));
    assert_eq!((call.name(), call.is_secure()), ("Roll call", false));
    let shown = format!("{tables:?}{}", json!(tables));
    assert!(!shown.contains("Z3Jv") && !shown.contains("group-key"), "{shown}");
}

#[test]
fn a_damaged_program_gives_an_error_and_no_table_without_types() {
    let mut files = mill_files();
    files.0.get_mut(MILL_PROGRAM).unwrap().truncate(600);
    let file = archive(&files);
    let project = Project::open(&*file).unwrap();
    let resolved = project.resolve().unwrap();
    let outcome = resolved.installations().next().unwrap().group_table();
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Damaged);
}

/// Users keep these forms, so neither may change.
#[test]
fn the_stored_forms_stay_as_they_are() {
    let text = r#"{"v1":[{"address":"1/5","name":"A","dpt":"9.001","inferred":true,"bits":16,"secure":false}]}"#;
    let bytes = b"\x00\x01\x031/5\x01A\x01\x059.001\x01\x01\x10\x00";
    let table: GroupTable = serde_json::from_str(text).unwrap();
    assert_eq!(table.by_name("A").unwrap().address().raw(), 2053);
    assert_eq!(serde_json::to_string(&table).unwrap(), text);
    assert_eq!(postcard::to_allocvec(&table).unwrap(), bytes);
    assert_eq!(postcard::from_bytes::<GroupTable>(bytes).unwrap(), table);
}

#[test]
fn a_stored_table_with_a_fault_is_refused() {
    for (rows, cause) in [
        (json!([row("1/0/1", "A", None), row("2049", "B", None)]), "stands twice"),
        (json!([row("32/0/0", "A", None)]), "32/0/0"),
        (json!([row("1", "A", Some("warm"))]), "warm"),
    ] {
        assert!(stored(rows).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
#[ignore = "needs the corpus and xknxproject"]
fn the_tables_of_real_projects_agree_with_xknxproject() {
    fieldbind_tests::needs_corpus!();
    for entry in manifest("knx", &[".knxproj"]) {
        let project = Project::open_with(&entry.path, &Options::new().password(&entry.password));
        let table = project.unwrap().group_table().unwrap();
        let reference = fieldbind_tests::peer::xknxproject(&entry.path, &entry.password);
        let groups = reference["group_addresses"].as_object().unwrap();
        assert_eq!(table.entries().len(), groups.len(), "{}", entry.path.display());
        for (address, expected) in groups {
            let group = table.by_address(at(address)).unwrap();
            let id = group.datapoint_type().map(GroupType::id);
            let ty = json!(id.map(|id| json!({"main": id.main(), "sub": id.sub()})));
            assert_eq!((&json!(group.name()), &ty), (&expected["name"], &expected["dpt"]));
        }
        assert_eq!(serde_json::from_value::<GroupTable>(json!(table)).unwrap(), table);
    }
}
