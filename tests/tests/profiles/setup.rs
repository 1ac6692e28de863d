//! What an EtherCAT master needs: the process image, the start-up commands, and the checks of both.

use fieldbind::esi::{Choice, Description, Image, Setup};
use fieldbind::profile::DataType;
use fieldbind::{ErrorKind, Options, Severity};
use fieldbind_tests::{corpus, fieldbind, sample};
use roxmltree::Node;
use serde_json::json;

use crate::{CANOPEN, ESI, beside, changed};

const WINCH: &str = "esi/winch-drive.xml";

fn winch() -> Description {
    Description::open(sample(WINCH)).unwrap()
}

fn winch_with(from: &str, to: &str) -> Description {
    Description::from_bytes(changed(WINCH, from, to), &Options::new()).unwrap()
}

fn with_setup<T>(file: &Description, choice: Choice, look: impl FnOnce(Setup<'_>) -> T) -> T {
    let resolved = file.resolve();
    let device = resolved.devices().next().unwrap();
    look(device.configure(&choice).unwrap())
}

/// The size, and the index and the offset of each entry.
fn places(image: &Image<'_>) -> (u32, Vec<(u16, u32)>) {
    let entries = image.entries.iter().map(|it| (it.index.unwrap(), it.bit_offset.unwrap()));
    (image.bit_length.unwrap(), entries.collect())
}

fn refusal(file: &Description, choice: Choice) -> String {
    let resolved = file.resolve();
    let error = resolved.devices().next().unwrap().configure(&choice).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidChoice);
    error.diagnostic().message().to_owned()
}

#[test]
fn padding_takes_its_bits_and_each_sync_manager_starts_on_a_byte() {
    with_setup(&winch(), Choice::new(), |setup| {
        assert_eq!(places(&setup.outputs), (56, vec![(0x6040, 0), (0x607A, 24)]));
        assert_eq!(places(&setup.inputs), (56, vec![(0x2000, 0), (0x2001, 16), (0x6064, 24)]));
        let parts = setup.inputs.sync_managers.iter().map(|it| (it.number, it.bit_length));
        assert_eq!(parts.collect::<Vec<_>>(), [(3, Some(21)), (4, Some(32))]);
    });
}

#[test]
fn modules_move_by_their_position_and_an_empty_slot_keeps_its_own() {
    with_setup(&winch(), Choice::new().leave_empty(0).plug(1, 0x10).plug(1, 0x10), |setup| {
        let expected = vec![(0x6840, 0), (0x687A, 24), (0x7040, 56), (0x707A, 80)];
        assert_eq!(places(&setup.outputs), (112, expected));
        assert_eq!(setup.outputs.entries[2].pdo, Some(0x1620));
        let written: Vec<_> = setup.init_commands.iter().map(|it| it.index.unwrap()).collect();
        assert_eq!(written, [0x2100, 0x6060, 0x6860, 0x7060]);
    });
}

#[test]
fn a_slot_without_increments_takes_a_position_too() {
    let increments = r#" SlotPdoIncrement="16" SlotIndexIncrement="#.to_owned() + "\"#x800\"";
    let xml = changed(WINCH, &increments, "")
        .replace(r#"MaxInstances="2""#, &format!(r#"MaxInstances="2"{increments}"#));
    let file = Description::from_bytes(xml, &Options::new()).unwrap();
    with_setup(&file, Choice::new().leave_empty(0).plug(1, 0x10), |setup| {
        assert_eq!(setup.outputs.entries[0].index, Some(0x6840));
    });
}

#[test]
fn a_group_is_padded_to_its_alignment() {
    let file =
        winch_with("</Slots>", r##"<ModulePdoGroup Alignment="4" RxPdo="#x1700"/></Slots>"##);
    with_setup(&file, Choice::new(), |setup| {
        assert_eq!(setup.outputs.bit_length, Some(64));
        assert_eq!(setup.outputs.sync_managers[0].pdos[1].index, Some(0x1700));
    });
}

#[test]
fn a_chosen_pdo_takes_the_place_of_the_default_that_it_excludes() {
    with_setup(&winch(), Choice::new().plug(1, 0x10).assign(0x1A11), |setup| {
        let (size, entries) = places(&setup.inputs);
        assert_eq!((size, &entries[2..]), (72, &[(0x6064, 24), (0x6877, 56)][..]));
    });
    with_setup(&winch(), Choice::new().assign_to(0x1A01, 3).unassign(0x1600), |setup| {
        assert_eq!(places(&setup.inputs).1[2], (0x6077, 21));
        assert_eq!(places(&setup.outputs), (0, vec![]));
    });
}

#[test]
fn a_forbidden_choice_names_what_is_in_the_way() {
    let new = Choice::new;
    let cases = [
        (new().assign(0x1A00).assign(0x1A01), ["0x1A00", "0x1A01"]),
        (new().assign(0x1B01), ["0x1B00", "0x1B01"]),
        (new().unassign(0x1B00).assign(0x1B01), ["0x1B00", "0x1B01"]),
        (new().unassign(0x1B00), ["0x1B00", "mandatory"]),
        (new().assign(0x1A11), ["0x1A11", "plugged"]),
        (new().assign_to(0x1A01, 2), ["0x1A01", "sync manager 2"]),
        (new().plug(2, 0x10), ["slot 2", "0 to 1"]),
        (new().plug(0, 0x11), ["slot 0", "0x00000011"]),
        (new().plug(0, 0x10).plug(0, 0x10), ["slot 0", "room for 1"]),
    ];
    for (choice, parts) in cases {
        let message = refusal(&winch(), choice);
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
    let fixed = winch_with(">Outputs<", r#" FixedAssignment="true">Outputs<"#);
    assert!(refusal(&fixed, new().unassign(0x1600)).contains("fixed"));
}

#[test]
fn what_follows_from_an_unknown_number_is_unknown() {
    let changes =
        [("<BitLen>8<", "<BitLen>x<"), (r#"Sm="2""#, r#"Sm="x""#), (r#""1">#x10"#, r#""1">#x99"#)];
    for (from, to) in changes {
        with_setup(&winch_with(from, to), Choice::new(), |setup| {
            assert_eq!(setup.outputs.bit_length, None, "{to}");
            assert_eq!(setup.outputs.entries.last().and_then(|entry| entry.bit_offset), None);
        });
    }
}

#[test]
fn after_a_slot_of_unknown_size_the_indexes_are_unknown() {
    let file = winch_with(r#"MaxInstances="1""#, r#"MaxInstances="x""#);
    with_setup(&file, Choice::new().plug(1, 0x10), |setup| {
        let indexes: Vec<_> = setup.outputs.entries.iter().map(|entry| entry.index).collect();
        assert_eq!(indexes, [Some(0x6040), Some(0x607A), None, None]);
    });
}

#[test]
fn without_complete_access_a_list_is_cleared_filled_and_counted() {
    let file = winch_with(r#"PdoAssign="true" CompleteAccess="true""#, r#"PdoAssign="true""#);
    with_setup(&file, Choice::new(), |setup| {
        let commands = setup.assignment_commands.iter().filter(|it| it.index == Some(0x1C12));
        let writes =
            commands.map(|it| (it.sub_index.unwrap(), it.data.as_deref().unwrap().to_vec()));
        assert_eq!(writes.collect::<Vec<_>>(), [(0, vec![0]), (1, vec![0, 0x16]), (0, vec![1])]);
    });
}

#[test]
fn objects_have_units_and_labels() {
    let units = [
        ("FD040000", "mA"),
        ("FD262600", "mV/V"),
        ("FC030000", "10^-4 s"),
        ("00004700", "1/min"),
        ("FF2D0000", "10^-1 °C"),
        ("00F10000", "#x00F10000"),
    ];
    for (code, text) in units {
        let file = winch_with("FD040000", code);
        let resolved = file.resolve();
        let view = resolved.device(0x0B01, None).unwrap().view();
        assert_eq!(view.entry(0x2000, 0).unwrap().unit, Some(text));
        let brake = view.entry(0x2001, 0).unwrap();
        let labels: Vec<_> = brake.labels.iter().map(|label| (label.value, label.text)).collect();
        assert_eq!(labels, [(Some(0), "Open"), (Some(2), "Holding")]);
        assert_eq!(brake.data_type, Some(DataType::Unsigned(2)));
    }
}

#[test]
fn pdos_are_held_against_the_dictionary_and_the_sync_managers() {
    assert!(winch().check().diagnostics().is_empty());
    let cases = [
        (WINCH, "<Entry><Index>#x2000", "<Entry><Index>#x2005", "missing-object"),
        (WINCH, "<PdoMapping>T", "<PdoMapping>R", "unmappable-object"),
        (WINCH, "</Type><BitSize>16", "</Type><BitSize>8", "wrong-length"),
        (WINCH, r#"Sm="3""#, r#"Sm="2""#, "wrong-sync-manager"),
        (WINCH, "<TxPdo>", r#"<TxPdo Sm="3">"#, "conflicting-pdos"),
        (ESI, ">Outputs</Sm>", r#" DefaultSize="3">Outputs</Sm>"#, "wrong-size"),
    ];
    for (name, from, to, code) in cases {
        let report =
            Description::from_bytes(changed(name, from, to), &beside(name)).unwrap().check();
        let found: Vec<_> =
            report.diagnostics().iter().map(|it| (it.code(), it.severity())).collect();
        assert_eq!(found, [(code, Severity::Warning)], "{to}");
    }
}

#[test]
fn slots_that_multiply_pdos_count_against_the_budget() {
    let slot = r#"<Slot MinInstances="255"><ModuleIdent Default="1">16</ModuleIdent></Slot>"#;
    let xml = changed(WINCH, "</Slots>", &(slot.repeat(100) + "</Slots>"));
    let mut limits = fieldbind::Limits::default();
    limits.work_steps = 2_000_000;
    let file = Description::from_bytes(xml, &Options::new().limits(limits)).unwrap();
    let resolved = file.resolve();
    assert_eq!(resolved.check_expansion().unwrap_err().kind(), ErrorKind::Limit);
    let drive = resolved.device(0x0B01, None).unwrap();
    assert_eq!(drive.configure(&Choice::new()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_command_exports_the_start_up_of_a_choice() {
    let export =
        fieldbind!("export", sample(WINCH), "--module", "1=0x10", "--pdo", "0x1A11").json();
    let device = &export["devices"][0];
    let torque = json!({"index": 0x6877, "sub_index": 0, "bit_offset": 56, "bit_length": 16,
        "name": "Torque", "data_type": "INTEGER16", "pdo": 0x1A11, "sync_manager": 4, "module": 1});
    assert_eq!(device["process_image"]["inputs"]["entries"][3], torque);
    let commands = device["init_commands"].as_array().unwrap();
    assert_eq!(commands.iter().map(|it| &it["data"]).collect::<Vec<_>>(), ["01000A00", "08", "08"]);
    assert_eq!(commands[0]["transitions"], json!(["IP", "PS"]));
    assert_eq!([&commands[0]["complete_access"], &commands[1]["complete_access"]], [true, false]);
    assert_eq!(device["assignment_commands"][2]["data"], "0200001A111A");
    assert_eq!(device["pdos"][1]["excludes"], json!([0x1B00]));
    assert_eq!(device["mailbox_settings"]["in"], json!({"start_address": 0x1080, "size": 64}));
    assert_eq!(device["mailbox_settings"]["response_timeout"], 2500);
    assert_eq!(device["clock_modes"][0]["cycle_factors"], json!([2, null]));
    assert_eq!(device["clock_modes"][0]["pdos"][0]["index"], 0x1B00);
    assert_eq!(device["objects"][1]["labels"][1], json!({"value": 2, "text": "Holding"}));
    assert!(
        fieldbind!("show", sample(WINCH), "--module", "1=16").text().contains("Outputs: 112 bits")
    );
}

#[test]
fn the_command_refuses_a_choice_that_it_cannot_heed() {
    fieldbind!("export", sample(WINCH), "--pdo", "0x1B01").refusal("invalid-choice");
    assert!(
        fieldbind!("export", sample(ESI), "--pdo", "0x1A01").refusal("usage").contains("--device")
    );
    fieldbind!("export", sample(CANOPEN), "--pdo", "0x1A01").refusal("usage");
    fieldbind!("export", sample(WINCH), "--format", "csv", "--no-pdo", "0x1600").refusal("usage");
}

fn children<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

fn at<'a>(node: Node<'a, 'a>, path: &'a str) -> Node<'a, 'a> {
    path.split('/').fold(node, |parent, name| children(parent, name).next().unwrap())
}

fn text<'a>(node: Node<'a, 'a>, path: &'a str) -> &'a str {
    at(node, path).text().unwrap()
}

fn number<'a>(node: Node<'a, 'a>, path: &'a str) -> u64 {
    text(node, path).parse().unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn a_real_drive_is_set_up_as_a_master_does_it() {
    fieldbind_tests::needs_corpus!();
    let export = fieldbind!("export", corpus::path("ethercat/cia402_modular.xml")).json();
    let device = &export["devices"][0];
    let eni = std::fs::read_to_string(corpus::path("ethercat/cia402_modular.eni.xml")).unwrap();
    let eni = roxmltree::Document::parse(&eni).unwrap();
    let config = at(eni.root_element(), "Config");
    let (data, mailbox) = (at(config, "Slave/ProcessData"), at(config, "Slave/Mailbox"));
    let sides =
        [("outputs", "out", "Send", "Sm2", "Outputs"), ("inputs", "in", "Recv", "Sm3", "Inputs")];
    for (side, buffer, way, manager, list) in sides {
        let image = &device["process_image"][side];
        assert_eq!(image["bit_length"], number(at(data, way), "BitLength"));
        assert_eq!(format!("Sm{}", image["sync_managers"][0]["number"]), manager);
        assert_eq!(image["sync_managers"][0]["pdos"][0]["index"], number(at(data, manager), "Pdo"));
        let start = number(at(data, way), "BitStart");
        let variables = children(at(at(config, "ProcessImage"), list), "Variable");
        let theirs =
            variables.filter(|it| text(*it, "Name").contains(".Module ")).map(|variable| {
                let name = text(variable, "Name").rsplit('.').next();
                json!([name, number(variable, "BitOffs") - start, number(variable, "BitSize")])
            });
        let entries = image["entries"].as_array().unwrap().iter();
        let ours = entries.map(|it| json!([it["name"], it["bit_offset"], it["bit_length"]]));
        assert_eq!(ours.collect::<Vec<_>>(), theirs.collect::<Vec<_>>());
        let (start, size) = (number(at(mailbox, way), "Start"), number(at(mailbox, way), "Length"));
        assert_eq!(
            device["mailbox_settings"][buffer],
            json!({"start_address": start, "size": size})
        );
    }
    let theirs = children(at(mailbox, "CoE/InitCmds"), "InitCmd").map(|command| {
        let (index, sub_index) = (number(command, "Index"), number(command, "SubIndex"));
        let (data, is_whole) = (text(command, "Data"), command.has_attribute("CompleteAccess"));
        json!([[text(command, "Transition")], index, sub_index, data.to_uppercase(), is_whole])
    });
    let lists = ["assignment_commands", "init_commands"].map(|key| device[key].as_array().unwrap());
    let keys = ["transitions", "index", "sub_index", "data", "complete_access"];
    let ours = lists.into_iter().flatten().map(|command| json!(keys.map(|key| &command[key])));
    assert_eq!(ours.collect::<Vec<_>>(), theirs.collect::<Vec<_>>());
}

/// The device has placeholders from 0x1A00 on for its third slot, whose modules state 0x19FE and 0x7FE0.
#[test]
#[ignore = "needs the corpus"]
fn the_modules_of_a_real_third_slot_meet_the_placeholders_of_their_device() {
    fieldbind_tests::needs_corpus!();
    let path = corpus::path("profiles/esi/DiamondLightSource+ethercat/Beckhoff EJ6xxx.xml");
    let file = Description::open(path).unwrap();
    let resolved = file.resolve();
    let device = resolved.devices().find(|device| device.type_name() == "EJ6224").unwrap();
    let setup = device.configure(&Choice::new().plug(2, 0x0010_0800)).unwrap();
    let pdos = setup.inputs.sync_managers[0].pdos.iter().map(|pdo| (pdo.index, pdo.bit_length));
    let expected = [(0x1A00, 8), (0x1A01, 0), (0x1A02, 0), (0x1A03, 0)];
    assert_eq!(pdos.skip(2).collect::<Vec<_>>(), expected.map(|it| (Some(it.0), Some(it.1))));
    assert_eq!(setup.init_commands.last().unwrap().index, Some(0x8000));
}
