//! The YAML for Home Assistant: which addresses are paired, and that Home Assistant takes the result.

use std::collections::BTreeSet;
use std::path::Path;

use fieldbind_tests::command::{self, TempFile};
use fieldbind_tests::{corpus, fieldbind, peer, sample};

use crate::{cottage, list, orchard_with, script};

fn yaml(file: &Path) -> String {
    fieldbind!("export", file, "--format", "home-assistant").text()
}

/// Each entity as one line of its platform, its name and its keys.
fn entities(yaml: &str) -> Vec<String> {
    let (mut platform, mut found) = ("", Vec::<String>::new());
    for line in yaml.lines().skip_while(|line| *line != "knx:").skip(1) {
        let content = line.split("  #").next().unwrap().replace('"', "");
        match (content.strip_prefix("    - name: "), content.strip_prefix("      ")) {
            (Some(name), _) => found.push(format!("{platform} {name}:")),
            (_, Some(pair)) => {
                *found.last_mut().unwrap() +=
                    &format!(" {}", pair.replace("_address", "").replace(": ", "="))
            }
            _ if line.starts_with("  ") && line.ends_with(':') => {
                platform = line.trim_matches([' ', ':'])
            }
            _ => {}
        }
    }
    found
}

#[track_caller]
fn assert_entities(rows: &[(&str, &str, &str)], expected: &[&str]) {
    assert_eq!(entities(&yaml(&list(rows))), expected);
}

#[test]
fn names_give_an_entity_of_each_platform() {
    let yaml = yaml(&cottage());
    let expected = [
        "light Porch light: address=1/0/1 state=5/0/1",
        "light Kitchen light 1: address=1/0/2",
        "light Kitchen light 2: address=1/0/3 state=5/0/3",
        "light Sauna light: address=1/0/4 brightness=1/1/4 color=1/2/4",
        "switch Boat socket: address=4/0/2 device_class=outlet",
        "cover Bedroom Shutter: move_long=2/0/1 stop=2/0/2 position=2/0/3 position_state=2/0/4 device_class=shutter",
        "cover Küche Jalousie: move_long=2/1/1 move_short=2/1/2 angle=2/1/5 device_class=blind",
        "climate Bathroom: temperature=3/0/1 target_temperature=3/0/2 target_temperature_state=3/0/3",
        "sensor Lake level: state=4/0/1 type=7.011",
        "binary_sensor Bathroom window: state=3/0/4 device_class=window",
        "scene Scenes: Scene 1 supper: address=4/0/3 scene_number=1",
        "scene Scenes: scene 4 night: address=4/0/3 scene_number=4",
    ];
    assert_eq!(entities(&yaml), expected);
    assert_eq!(yaml.matches("    # Evidence: ").count(), expected.len());
    assert!(yaml.ends_with("# Left out: 1 address.\n#   4/0/4 \"Spare\": it has no type, and its name does not tell one\n"), "{yaml}");
}

#[test]
fn names_pair_only_if_types_numbers_and_places_agree() {
    let lone = ["light Spot 1: address=1/0/1", "binary_sensor Spot 11 RM: state=1/0/2"];
    assert_entities(&[("1/0/1", "Spot 1", "DPST-1-1"), ("1/0/2", "Spot 11 RM", "DPST-1-1")], &lone);
    let swapped =
        ["light Raum 1 Licht 2: address=1/0/1", "binary_sensor Raum 2 Licht 1 RM: state=1/0/2"];
    assert_entities(
        &[("1/0/1", "Raum 1 Licht 2", "DPST-1-1"), ("1/0/2", "Raum 2 Licht 1 RM", "DPST-1-1")],
        &swapped,
    );
    let other_type = ["switch Pump: address=1/0/1", "sensor Pump status: state=1/0/2 type=string"];
    assert_entities(
        &[("1/0/1", "Pump", "DPST-1-1"), ("1/0/2", "Pump status", "DPST-16-0")],
        &other_type,
    );
    let rooms = [
        ("1/0/-", "Küche", ""),
        ("1/0/1", "Decke", "DPST-1-1"),
        ("1/1/-", "Flur", ""),
        ("1/1/2", "Decke RM", "DPST-1-1"),
    ];
    assert_entities(
        &rooms,
        &["switch Küche Decke: address=1/0/1", "binary_sensor Flur Decke RM: state=1/1/2"],
    );
    let tie = [
        ("1/0/1", "Fan", "DPST-1-1"),
        ("1/0/2", "Fan", "DPST-1-1"),
        ("1/0/3", "Fan status", "DPST-1-1"),
    ];
    assert_entities(
        &tie,
        &[
            "switch Fan: address=1/0/1",
            "switch Fan: address=1/0/2",
            "binary_sensor Fan status: state=1/0/3",
        ],
    );
}

#[test]
fn not_all_that_opens_is_a_cover() {
    let rows = [
        ("1/0/1", "Lock open/close", "DPST-1-9"),
        ("1/0/2", "Gate open/close", "DPST-1-9"),
        ("1/0/3", "Blind position preset", ""),
    ];
    assert_entities(&rows, &["cover Gate: move_long=1/0/2 device_class=gate"]);
}

#[test]
fn a_range_can_tell_the_role() {
    let rows = [
        ("1/-/-", "Licht", ""),
        ("1/0/-", "Schalten", ""),
        ("1/0/7", "Diele", "DPST-1-1"),
        ("1/1/-", "Wert", ""),
        ("1/1/7", "Diele", "DPST-5-1"),
        ("6/-/-", "Rückmeldungen", ""),
        ("6/0/7", "Diele", "DPST-1-1"),
        ("6/1/7", "Diele Dimmwert", "DPST-5-1"),
    ];
    assert_entities(
        &rows,
        &["light Diele: address=1/0/7 state=6/0/7 brightness=1/1/7 brightness_state=6/1/7"],
    );
}

#[test]
fn a_scene_has_its_number_from_evidence_or_from_the_user() {
    let rows = [
        ("1/0/1", "Szene Wert 0", "DPST-17-1"),
        ("1/0/2", "Scene 64", "DPST-18-1"),
        ("1/0/3", "Room 2 scenes", "DPST-18-1"),
        ("1/0/4", "Scenes 1-8", "DPST-17-1"),
    ];
    assert_entities(
        &rows,
        &[
            "scene Szene Wert 0: address=1/0/1 scene_number=1",
            "scene Scene 64: address=1/0/2 scene_number=64",
        ],
    );
    assert!(yaml(&list(&rows)).contains("#      address: \"1/0/3\"\n#      scene_number:\n"));
}

#[test]
fn functions_go_before_channels_and_channels_before_names() {
    let has = |file: &TempFile, entity: &str| {
        assert!(entities(&yaml(file)).iter().any(|found| found == entity), "{}", yaml(file))
    };
    // The function has the state of the worktop, against the channel and the names.
    has(
        &orchard_with(&[(
            r#"Role="InfoOnOff" RefId="P-0A51-0_GA-9""#,
            r#"Role="InfoOnOff" RefId="P-0A51-0_GA-10""#,
        )]),
        "light Kitchen Ceiling light: address=1/0/1 state=1/1/2",
    );
    // The names of two states are swapped, against the channels.
    let swapped = orchard_with(&[
        ("Hall status", "Was hall"),
        ("Porch status", "Hall status"),
        ("Was hall", "Porch status"),
    ]);
    has(&swapped, "light Hall: address=1/0/3 state=1/1/3");
    // The roles of a value and its state are mixed up, and the dimmer would not hear its command.
    let mixed = orchard_with(&[
        ("\"DimmingValue\"", "\"Was\""),
        ("\"InfoDimmingValue\"", "\"DimmingValue\""),
        ("\"Was\"", "\"InfoDimmingValue\""),
    ]);
    has(
        &mixed,
        "light Living room Pendant lamp: address=1/0/5 state=1/1/5 brightness=1/2/2 brightness_state=1/2/3",
    );
    assert!(yaml(&mixed).contains("but the flags of the actuator say the opposite"));
}

#[test]
fn two_channels_on_one_address_are_one_entity() {
    let file = orchard_with(&[(
        r#"ChannelId="MD-1_M-4_MI-1_CH-1" Links="GA-5""#,
        r#"ChannelId="MD-1_M-4_MI-1_CH-1" Links="GA-4""#,
    )]);
    assert_eq!(yaml(&file).matches(" address: \"1/0/3\"").count(), 1);
}

#[test]
fn what_only_a_device_sends_is_no_command() {
    let edits = [
        (r#"RefId="O-7_R-7" Links="GA-19""#, r#"RefId="O-7_R-7" Links="GA-19" ObjectSize="1 Bit""#),
        (
            r#""Kitchen temperature" DatapointType="DPST-9-1""#,
            r#""Blind up/down" DatapointType="DPST-1-8""#,
        ),
    ];
    assert!(!yaml(&orchard_with(&edits)).contains("cover:"));
}

/// The names of the entities in each file, as Home Assistant has read them.
fn judge(texts: &[String]) -> Vec<Vec<String>> {
    let files: Vec<_> = texts.iter().map(|text| TempFile::new("knx.yaml", text)).collect();
    serde_json::from_value(
        command::run(peer::home_assistant().arg(script("home_assistant_judge.py")).args(&files))
            .json(),
    )
    .unwrap()
}

#[test]
#[ignore = "needs Home Assistant"]
fn peer_home_assistant_takes_each_platform_type_and_name() {
    let types = fieldbind!("dpt", "list", "--format", "json").json();
    let ids = types.as_array().unwrap().iter().map(|ty| ty["id"].as_str().unwrap());
    let ids: BTreeSet<_> = ids.flat_map(|id| [id, id.split('.').next().unwrap()]).collect();
    let addresses: Vec<_> = (1..=ids.len()).map(|number| format!("1/{number}")).collect();
    let of_each_type: Vec<_> =
        addresses.iter().zip(ids).map(|(address, id)| (&**address, &**address, id)).collect();
    let odd = [
        "no",
        "1e3",
        "a: b # c",
        "\"q\" \\ !secret x",
        "two\nlines\u{85}\u{2028}\u{1b}\u{ffff}",
        "{{ x }} *a &b",
    ];
    let named: Vec<_> =
        addresses.iter().zip(odd).map(|(address, name)| (&**address, name, "DPST-9-4")).collect();
    let colours = [
        ("1/0/1", "Bar light", "DPST-1-1"),
        ("1/0/2", "Bar light value", "DPST-5-1"),
        ("1/0/3", "Bar light hue", "DPST-5-3"),
        ("1/0/4", "Bar light saturation", "DPST-5-1"),
        ("1/0/5", "Bar light colour temperature", "DPST-7-600"),
        ("1/1/1", "Pool light", "DPST-1-1"),
        ("1/1/2", "Pool light RGB", "DPST-232-600"),
        ("1/1/3", "Pool light RGBW", "DPST-251-600"),
        ("1/2/1", "Bad Ist", "DPST-9-1"),
        ("1/2/2", "Bad Soll", "DPST-9-1"),
        ("1/2/3", "Bad Sollwertverschiebung", "DPST-9-2"),
        ("1/2/4", "Bad Sollwertverschiebung RM", "DPST-9-2"),
        ("1/2/5", "Bad Betriebsart", "DPST-20-102"),
    ];
    let texts = [
        &*list(&named),
        &list(&colours),
        &list(&of_each_type),
        &list(&[]),
        &cottage(),
        &sample("knx/orchard-house"),
    ]
    .map(yaml);
    let names = judge(&texts);
    assert_eq!(names[0], odd);
    assert_eq!(names[1], ["Bar light", "Pool light", "Bad"]);
    assert!(
        ["hue_address", "rgbw_address", "DPT9002"].iter().all(|key| texts[1].contains(key)),
        "{}",
        texts[1]
    );
    assert_eq!(
        Vec::from_iter(names.iter().map(Vec::len)),
        texts.map(|text| text.matches("\n    - name: ").count())
    );
}

#[test]
#[ignore = "needs the corpus and Home Assistant"]
fn home_assistant_takes_each_real_project() {
    fieldbind_tests::needs_corpus!();
    let export = |entry: corpus::Entry| {
        fieldbind!("export", entry.path, "--format", "home-assistant", "--password", entry.password)
            .text()
    };
    let mut texts: Vec<_> =
        corpus::manifest("knx", &[".knxproj"]).into_iter().map(export).collect();
    texts.extend(
        ["addresses.csv", "export.xml"].map(|name| yaml(&corpus::path("knx-exchange").join(name))),
    );
    for (names, text) in judge(&texts).iter().zip(&texts) {
        assert_eq!(names.len(), text.matches("\n    - name: ").count());
    }
}
