//! Finding by address, changing, adding and saving.

use std::path::Path;

use fieldbind::knx::{GroupAddress, Project};
use fieldbind::{ErrorKind, Options};
use fieldbind_tests::archive::Files;
use fieldbind_tests::command::{TempFile, run};
use fieldbind_tests::corpus::manifest;
use fieldbind_tests::peer::python;
use serde_json::{Value, json};

use crate::{INSTALLATION, archive, mill, orchard, orchard_files, orchard_with};

const SETTINGS: &str = "P-0A51/project.xml";

fn at(text: &str) -> GroupAddress {
    text.parse().unwrap()
}

fn saved(project: &Project, part: &str) -> String {
    let mut bytes = std::io::Cursor::new(Vec::new());
    project.write(&mut bytes).unwrap();
    String::from_utf8(Files::of_zip(bytes.get_ref()).0[part].clone()).unwrap()
}

/// A project whose parts are written from the model, so that an edit is the only difference.
fn opened(path: &Path) -> Project {
    let mut project = Project::open(path).unwrap();
    for part in [INSTALLATION, SETTINGS] {
        project.edit(part).unwrap();
    }
    project
}

/// The start tags that adding the addresses brings into the installation of the orchard.
fn added_tags(path: &Path, addresses: &[&str]) -> Vec<String> {
    let mut project = opened(path);
    let before = saved(&project, INSTALLATION);
    let mut installation = project.edit_installation(0).unwrap();
    for address in addresses {
        installation.add_group(at(address), "New").unwrap();
    }
    let after = saved(&project, INSTALLATION);
    let tags = after.lines().map(str::trim).filter(|line| !before.contains(line));
    tags.map(|tag| tag.replace('"', "").trim_matches(['<', '>', '/', ' ']).into()).collect()
}

#[test]
fn a_change_by_address_touches_nothing_else() {
    let mut project = opened(&orchard());
    let expected = saved(&project, INSTALLATION)
        .replace(r#"Name="Apple store temperature""#, r#"Name="Pears &amp; plums""#)
        .replace(r#"Name="Barn lights" "#, r#"Name="Press" "#);
    let mut installation = project.edit_installation(0).unwrap();
    installation.group(at("2/0/3")).unwrap().name = "Pears & plums".into();
    installation.device("1.1.1".parse().unwrap()).unwrap().name = Some("Press".into());
    assert_eq!(saved(&project, INSTALLATION), expected);
}

#[test]
fn an_address_gets_its_numbers_and_its_ranges() {
    let expected = [
        "GroupAddress Id=P-0A51-0_GA-22 Address=2148 Name=New Puid=62",
        "GroupRange Id=P-0A51-0_GR-9 Name=New main group RangeStart=63488 RangeEnd=65535 Puid=63",
        "GroupRange Id=P-0A51-0_GR-10 Name=New middle group RangeStart=65280 RangeEnd=65535 Puid=64",
        "GroupAddress Id=P-0A51-0_GA-23 Address=65535 Name=New Puid=65",
    ];
    assert_eq!(added_tags(&orchard(), &["1/0/100", "31/7/255"]), expected);

    let mut project = Project::open(orchard()).unwrap();
    project.edit_installation(0).unwrap().add_group(at("1/7/0"), "New").unwrap();
    assert!(saved(&project, SETTINGS).contains(r#"LastUsedPuid="63""#));
    assert_eq!(project.check().diagnostics(), []);
}

#[test]
fn other_styles_get_one_range_that_gives_way_to_its_neighbours() {
    for (style, name) in [("TwoLevel", "New main group"), ("Free", "New group range")] {
        let files = (orchard_files().replacing(SETTINGS, "ThreeLevel", style)).replacing(
            INSTALLATION,
            r#"RangeEnd="6143""#,
            r#"RangeEnd="6500""#,
        );
        let tags = added_tags(&archive(&files), &["7000"]);
        let range = format!("Name={name} RangeStart=6501 RangeEnd=8191");
        assert!(tags.len() == 2 && tags[0].contains(&range), "{tags:?}");
    }
}

#[test]
fn a_new_address_does_not_take_over_a_dangling_link() {
    let file = orchard_with(r#"Links="GA-"#, r#"Links="GA-70 GA-"#);
    assert!(added_tags(&file, &["1/0/100"])[0].contains("_GA-71 "));
}

#[test]
fn what_cannot_be_done_is_refused_and_changes_nothing() {
    let file = orchard_with(r#"Address="2050""#, r#"Address="2049""#);
    let mut project = opened(&file);
    let before = [INSTALLATION, SETTINGS].map(|part| saved(&project, part));
    assert_eq!(project.edit_installation(1).unwrap_err().kind(), ErrorKind::NotFound);
    let mut installation = project.edit_installation(0).unwrap();
    assert_eq!(installation.group(at("1/0/1")).unwrap_err().kind(), ErrorKind::Ambiguous);
    assert_eq!(installation.group(at("1/0/2")).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(installation.device(0x1163.into()).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(installation.add_group(at("4099"), "").unwrap_err().kind(), ErrorKind::Duplicate);
    assert_eq!(installation.add_group(at("0"), "").unwrap_err().kind(), ErrorKind::InvalidEdit);
    assert_eq!([INSTALLATION, SETTINGS].map(|part| saved(&project, part)), before);

    let full = orchard_with(r#"Puid="6""#, r#"Puid="2147483647""#);
    let mut project = Project::open(&*full).unwrap();
    let refusal = project.edit_installation(0).unwrap().add_group(at("9/0/0"), "").unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::InvalidEdit);
}

#[test]
fn each_installation_has_its_own_addresses_and_ids() {
    let mut project = Project::open(mill()).unwrap();
    let mut granary = project.edit_installation(1).unwrap();
    assert_eq!(&*granary.group(at("1/0/2")).unwrap().name, "Roll call");
    assert_eq!(&*granary.add_group(at("2348"), "Hoist").unwrap().id, "P-0B17-1_GA-3");
}

fn xknxproject(path: &Path, password: &str) -> Value {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/knx/read_with_xknxproject.py");
    run(python().arg(script).arg(path).arg(password)).json()
}

/// Changes the first group and the first device, adds an address, and has the peer read the result.
fn edit_and_judge(path: &Path, password: &str, before: &Value) {
    let options = Options::new().password(password);
    let mut project = Project::open_with(path, &options).unwrap();
    let codes = |project: &Project| -> Vec<String> {
        // Checking reads every application program, which takes long in a large project.
        let is_small = project.parts().map(|part| part.size()).sum::<u64>() < 3_000_000;
        let report = if is_small { project.check() } else { Default::default() };
        report.diagnostics().iter().map(|found| found.code().into()).collect()
    };
    let (findings, mut expected) = (codes(&project), before.clone());
    let mut installation = project.edit_installation(0).unwrap();
    let groups = expected["group_addresses"].as_object_mut().unwrap();
    if let Some((address, group)) = groups.iter_mut().next() {
        installation.group(at(address)).unwrap().name = "Küche <1>".into();
        group["name"] = json!("Küche <1>");
    }
    if let Some((address, device)) = expected["devices"].as_object_mut().unwrap().iter_mut().next()
    {
        installation.device(address.parse().unwrap()).unwrap().description = Some("Moved".into());
        device["description"] = json!("Moved");
    }
    let added = installation.add_group(at("29/6/201"), "Added").unwrap();
    added.datapoint_type = Some(vec!["DPST-9-1".into()].into());
    let copy = TempFile::new("edited.knxproj", "");
    project.save(&*copy).unwrap();

    let reopened = Project::open_with(&*copy, &options).unwrap();
    assert_eq!(reopened.is_protected(), project.is_protected());
    assert_eq!(codes(&reopened), findings, "{}", path.display());
    let table = reopened.group_table().unwrap();
    let address = table.by_name("Added").unwrap().address().to_string();
    let mut after = xknxproject(&copy, password);
    let added = after["group_addresses"].as_object_mut().unwrap().remove(&address).unwrap();
    assert_eq!((&added["name"], &added["dpt"]), (&json!("Added"), &json!({"main": 9, "sub": 1})));
    assert!(after["group_ranges"].to_string().contains(&format!("\"{address}\"]")));
    for section in ["group_addresses", "devices", "topology"] {
        assert_eq!(after[section], expected[section], "{}", path.display());
    }
}

#[test]
#[ignore = "needs xknxproject"]
fn peer_xknxproject_reads_an_edited_project() {
    // The peer finds a project by the name of its signature.
    let mut files = orchard_files();
    files.0.entry("P-0A51.signature".into()).or_default();
    let file = archive(&files);
    edit_and_judge(&file, "", &xknxproject(&file, ""));
}

#[test]
#[ignore = "needs the corpus and xknxproject"]
fn xknxproject_reads_each_real_project_after_an_edit() {
    fieldbind_tests::needs_corpus!();
    for entry in manifest("knx", &[".knxproj"]) {
        let reference = fieldbind_tests::peer::xknxproject(&entry.path, &entry.password);
        edit_and_judge(&entry.path, &entry.password, &reference);
    }
}
