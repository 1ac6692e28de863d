//! The objects, PDOs and process images of a device.

use std::fmt::Write;
use std::path::PathBuf;

use fieldbind::fieldbus::{self, Object, ReadWrite, Signed, Text, Unsigned};
use fieldbind_build::{Config, Error};
use fieldbind_tests::command::TempFile;
use fieldbind_tests::{corpus, fieldbind, sample};
use serde_json::Value;

use crate::items::{constants, items};
use crate::seeds::seeded_bytes;
use crate::user::{HOSTILE_TEXT, UsersCrate};

const PROBE: &str = r#"
macro_rules! probe {
    ($file:literal, $ty:path, $($field:ident),*) => {(|| {
        use $ty as Probed;
        let bytes = seeded_bytes(1, Probed::BYTES);
        assert!(Probed::unpack(&bytes[1..]).is_err());
        let value = Probed::unpack(&bytes).unwrap();
        show($file, &[$(&value.$field),*], &value.pack());
    }) as fn()};
}

fn show(file: usize, fields: &[&dyn std::fmt::Debug], packed: &[u8]) {
    println!("{file} {fields:?} {packed:?}");
}
"#;

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], |items| items)
}

/// The line that the program prints for a PDO or an image of the JSON export, worked out bit by bit.
fn expected_line(file: usize, format: &Value, layout: &Value) -> Option<String> {
    let bytes = seeded_bytes(1, layout["bit_length"].as_u64()?.div_ceil(8) as usize);
    let (mut packed, mut fields) = (vec![0; bytes.len()], Vec::new());
    let first_object = if format == "esi" { 1 } else { 0x20 };
    let is_value =
        |entry: &&Value| entry["index"].as_u64().is_none_or(|index| index >= first_object);
    for entry in list(&layout["entries"]).iter().filter(is_value) {
        let (start, length) = (entry["bit_offset"].as_u64()?, entry["bit_length"].as_u64()?);
        let places = start as usize..(start + length) as usize;
        let bits: Vec<u8> = places.clone().map(|at| bytes[at / 8] >> (at % 8) & 1).collect();
        places.for_each(|at| packed[at / 8] |= bytes[at / 8] & 1 << (at % 8));
        let number = |bits: &[u8]| bits.iter().rev().fold(0, |sum, &bit| 2 * sum + i128::from(bit));
        let ty = entry["data_type"].as_str().unwrap_or("UNSIGNED");
        let is_number =
            ["BOOL", "INTEGER", "UNSIGNED", "REAL", "0x"].map(|stem| ty.starts_with(stem));
        fields.push(match (ty, length) {
            (_, 0) => continue,
            _ if length > 64 || !is_number.contains(&true) => {
                format!("{:?}", bits.chunks(8).map(number).collect::<Vec<_>>())
            }
            _ if ty.starts_with("INTEGER") => {
                (number(&bits) - (i128::from(bits[bits.len() - 1]) << length)).to_string()
            }
            (_, 1) => (bits[0] == 1).to_string(),
            ("REAL32", 32) => format!("{:?}", f32::from_bits(number(&bits) as u32)),
            ("REAL64", 64) => format!("{:?}", f64::from_bits(number(&bits) as u64)),
            _ => number(&bits).to_string(),
        });
    }
    (!fields.is_empty()).then(|| format!("{file} [{}] {packed:?}", fields.join(", ")))
}

/// The type and the value of the constant for each object of a device in the JSON export.
fn expected_constants(device: &Value) -> Vec<[String; 2]> {
    let constant = |index: &Value, sub_index: u64, entry: &Value| {
        let ty = entry["data_type"].as_str().unwrap_or_default();
        let (stem, bits) =
            ty.split_at(ty.find(|letter: char| letter.is_ascii_digit()).unwrap_or(ty.len()));
        let content = match (stem, ["8", "16", "32", "64"].contains(&bits)) {
            ("BOOLEAN", _) => "bool".to_owned(),
            ("UNSIGNED" | "INTEGER" | "REAL", true) => {
                stem[..1].to_lowercase().replace('r', "f") + bits
            }
            ("UNSIGNED", _) => format!("Unsigned<{bits}>"),
            ("INTEGER", _) => format!("Signed<{bits}>"),
            ("VISIBLE_STRING", _) => "Text".to_owned(),
            _ => "Bytes".to_owned(),
        };
        let access = match entry["access"].as_str() {
            Some("ro" | "const") => "ReadOnly",
            Some("wo") => "WriteOnly",
            Some("none") => "NoAccess",
            Some(_) => "ReadWrite",
            None => "UnknownAccess",
        };
        let value = format!("Object::new({:#06X},{sub_index})", index.as_u64()?);
        Some([format!("Object<{content},{access}>"), value])
    };
    let of_object = |object: &Value| match list(&object["sub_objects"]) {
        [] => Vec::from_iter(constant(&object["index"], 0, object)),
        inner => {
            let of_entry =
                |entry: &Value| constant(&object["index"], entry["sub_index"].as_u64()?, entry);
            inner.iter().filter_map(of_entry).collect()
        }
    };
    list(&device["objects"]).iter().flat_map(of_object).collect()
}

/// Compiles and lints the code of each file, and holds it against the JSON export.
fn assert_agreement(name: &str, files: &[PathBuf]) -> UsersCrate {
    let (mut user, mut probes, mut expected) = (UsersCrate::new(name), String::new(), Vec::new());
    for (number, file) in files.iter().enumerate() {
        let code = match Config::new().generate(file) {
            Err(Error::NoObjects) => continue,
            outcome => outcome.unwrap().to_string(),
        };
        let json = fieldbind!("export", file).json();
        let devices = ["devices", "modules"].map(|key| list(&json[key]));
        let devices = devices.into_iter().find(|devices| !devices.is_empty()).unwrap_or_default();
        for device in devices {
            let images = ["inputs", "outputs"].map(|side| &device["process_image"][side]);
            let layouts = list(&device["pdos"]).iter().chain(images);
            expected.extend(
                layouts.filter_map(|layout| expected_line(number, &json["format"], layout)),
            );
        }
        // The JSON has a module as it is in the first slot. In its own slot it is a part of the process image.
        let is_plugged = |path: &str| path.split("::").any(|step| step.starts_with("slot_"));
        let objects =
            constants(&code).into_iter().filter(|[path, ty, _]| ty != "u32" && !is_plugged(path));
        let objects: Vec<_> =
            objects.map(|[_, ty, value]| [ty.replace("fieldbus::", ""), value]).collect();
        let stated: Vec<_> = devices.iter().flat_map(expected_constants).collect();
        assert!(objects == stated, "the objects of {file:?} differ");
        for (path, item) in items(&code).into_iter().filter(|(path, _)| !is_plugged(path)) {
            let syn::Item::Struct(item) = item else { continue };
            let fields = item.fields.iter().map(|field| field.ident.as_ref().unwrap().to_string());
            let (name, fields) = (&item.ident, fields.collect::<Vec<_>>().join(", "));
            writeln!(probes, "probe!({number}, device_{number}::{path}{name}, {fields}),").unwrap();
        }
        user.module(&format!("device_{number}"), code);
    }
    user.lint();
    let main = format!(
        "static PROBES: &[fn()] = &[{probes}]; fn main() {{ PROBES.iter().for_each(|run| run()) }}"
    );
    user.program(&format!("{}{PROBE}{main}", include_str!("seeds.rs")));
    let printed = user.run(&[]);
    let mut printed: Vec<_> = printed.lines().collect();
    printed.sort();
    expected.sort();
    assert_eq!(printed.iter().zip(&expected).find(|(ours, theirs)| ours != theirs), None);
    assert!(printed.len() == expected.len() && !printed.is_empty());
    user
}

/// An ESI file with hard names, and with values of every size at odd bits.
fn awkward_device() -> TempFile {
    let names = ["Wert", "Wert", "", "温度", "1st", "type", "self", "fieldbus", HOSTILE_TEXT];
    let types = [("BOOL", 1), ("INT", 16), ("BIT3", 3), ("LREAL", 64), ("INT24", 24), ("REAL", 32)];
    let types = types.into_iter().chain([("STRING(40)", 320), ("ULINT", 64), ("ODD", 67)]);
    let (mut objects, mut pdos) = (String::new(), [String::new(), String::new()]);
    for (position, (name, (ty, bits))) in names.into_iter().zip(types).enumerate() {
        let (index, access) = (0x2000 + position, ["ro", "rw", "wo"][position % 3]);
        let object = format!(
            "<Index>{index}</Index><Name>{name}</Name><Type>{ty}</Type><BitSize>{bits}</BitSize>"
        );
        write!(objects, "<Object>{object}<Flags><Access>{access}</Access></Flags></Object>")
            .unwrap();
        let entry = format!(
            "<Index>{index}</Index><SubIndex>0</SubIndex><BitLen>{bits}</BitLen><Name>{name}</Name>"
        );
        pdos.iter_mut().for_each(|pdo| {
            write!(pdo, "<Entry>{entry}<DataType>{ty}</DataType></Entry>").unwrap()
        });
    }
    let [outputs, inputs] = pdos;
    let xml = format!(
        r##"<EtherCATInfo><Vendor><Id>1</Id></Vendor><Descriptions><Groups/><Devices><Device>
        <Type ProductCode="2">2-fn</Type><Name>{HOSTILE_TEXT}</Name>
        <Profile><Dictionary><Objects>{objects}</Objects></Dictionary></Profile><Sm>Outputs</Sm><Sm>Inputs</Sm>
        <RxPdo Sm="0"><Index>#x1600</Index><Name>Self</Name>{outputs}</RxPdo>
        <TxPdo Sm="1"><Index>#x1A00</Index><Name></Name>{inputs}</TxPdo>
        <TxPdo><Index>#x1A02</Index><Name>Low</Name><Entry><Index>5</Index><BitLen>8</BitLen></Entry></TxPdo>
        <TxPdo><Index>#x1A01</Index><Name>Vague</Name><Entry><Index>#x2000</Index><BitLen>?</BitLen></Entry></TxPdo>
        </Device></Devices></Descriptions></EtherCATInfo>"##
    );
    TempFile::new("awkward.xml", xml)
}

#[test]
fn samples_and_hard_names_compile_and_agree_with_the_export() {
    let samples = [
        "eds/grain-dryer.dcf",
        "esi/sluice-terminals.xml",
        "esi/weir-controller.xml",
        "esi/winch-drive.xml",
        "iso15745/belt-scale.xdc",
        "iso15745/vent-drive.xdd",
    ];
    let awkward = awkward_device();
    let files = [&samples.map(sample)[..], &[awkward.to_path_buf()]].concat();
    assert_agreement("typed-devices", &files).document();
    let code = Config::new().generate(&*awkward).unwrap();
    assert!(code.warnings()[0].message().starts_with("the PDO 0x1A01 \"Vague\""));
}

#[test]
fn the_wrong_access_or_type_does_not_compile() {
    let mut user = UsersCrate::new("typed-devices-wrong");
    user.module("drive", Config::new().generate(&*awkward_device()).unwrap());
    user.program(
        "use drive::objects::*;
        fn main() {
            _ = (WERT_2000.decode(&[1]), WERT_2001.encode(-1), WERT_2001.decode(&[0, 0]));
            _ = WERT_2000.encode(true);
            _ = UNNAMED_2002.decode(&[0]);
            _ = WERT_2001.encode(1.5);
        }",
    );
    let refusals = user.refusals().join("\n");
    assert!(
        refusals.contains("an object with the access `ReadOnly` cannot be written"),
        "{refusals}"
    );
    assert!(
        refusals.contains("an object with the access `WriteOnly` cannot be read"),
        "{refusals}"
    );
    assert!(refusals.contains("expected `i16`") && refusals.lines().count() == 3, "{refusals}");
}

#[test]
fn a_choice_changes_the_process_image() {
    let file = sample("esi/winch-drive.xml");
    let inputs = |code: String| code[code.find("pub struct Inputs").unwrap()..].to_owned();
    let usual = fieldbind!("export", file, "--format", "rust").text();
    let chosen = fieldbind!("export", file, "--format", "rust", "--no-pdo", "0x1A00").text();
    assert!(inputs(usual).contains("position_6064") && !inputs(chosen).contains("position_6064"));
}

#[test]
fn values_are_little_endian_and_keep_to_their_size() {
    fn object<T>() -> Object<T, ReadWrite> {
        Object::new(0x2000, 0)
    }
    // 266 is 0x010A, and 6.25 is 0x40C80000 in IEEE 754.
    assert_eq!(object::<u16>().encode(266), [0x0A, 0x01]);
    assert_eq!(object::<i16>().encode(-266), [0xF6, 0xFE]);
    assert_eq!(object::<f32>().encode(6.25), [0, 0, 0xC8, 0x40]);
    assert_eq!(object::<Signed<24>>().encode(Signed::new(-266).unwrap())[..], [0xF6, 0xFE, 0xFF]);
    assert_eq!(object::<Signed<24>>().decode(&[0xF6, 0xFE, 0xFF]).unwrap().get(), -266);
    assert_eq!(object::<Text>().decode(b"Winch\0\0"), Ok("Winch"));
    assert!(
        object::<u16>().decode(&[1]).is_err() && object::<Unsigned<24>>().decode(&[1; 4]).is_err()
    );
    assert!(Unsigned::<2>::new(3).is_ok() && Unsigned::<2>::new(4).is_err());
    assert!(Signed::<2>::new(-2).is_ok() && Signed::<2>::new(2).is_err());
}

#[test]
fn packing_keeps_other_bits_and_allocates_nothing() {
    let counted = allocation_counter::measure(|| {
        let mut bytes = [0xFF; 4];
        fieldbus::put(&mut bytes, 4..20, 0x1234_u16);
        assert_eq!(bytes, [0x4F, 0x23, 0xF1, 0xFF]);
        assert_eq!(fieldbus::get::<[u8; 2]>(&bytes, 4..20), [0x34, 0x12]);
    });
    assert_eq!(counted.count_total, 0);
}

/// Each device file of the corpus that opens.
fn real_files() -> Vec<PathBuf> {
    let listed = |folder| corpus::manifest(folder, &[""]).into_iter().map(|entry| entry.path);
    let files = ["profiles", "eds", "ethercat"].into_iter().flat_map(listed);
    files.filter(|file| fieldbind::open(file).is_ok()).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn a_share_of_the_real_files_compiles_and_agrees_with_the_export() {
    fieldbind_tests::needs_corpus!();
    let small = real_files().into_iter().filter(|file| file.metadata().unwrap().len() < 300_000);
    assert_agreement("typed-devices-share", &small.step_by(3).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs the corpus"]
fn slow_every_real_file_compiles_and_agrees_with_the_export() {
    fieldbind_tests::needs_corpus!();
    assert_agreement("typed-devices-corpus", &real_files());
}

#[test]
#[ignore = "needs the registry"]
fn slow_the_manual_s_example_compiles_with_ethercrab() {
    let page = include_str!("../../../docs/typed.md");
    let example = page.split("```").find(|block| block.contains("use ethercrab")).unwrap();
    let mut user = UsersCrate::new("typed-ethercrab");
    user.module("winch", Config::new().generate(sample("esi/winch-drive.xml")).unwrap());
    let example = example.split_once('\n').unwrap().1;
    user.program(&format!("{example} fn main() {{ _ = (supply_current, cycle); }}"));
    user.check_with("ethercrab@0.7");
}
