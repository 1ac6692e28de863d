//! Real data sheets, held against Python's canopen and against the XDD of the same device.

use std::collections::BTreeMap;
use std::path::Path;

use fieldbind::Options;
use fieldbind::eds::{DataSheet, Resolved, Section};
use fieldbind::iso15745::Profile;
use fieldbind::profile::{Access, DataType, Device, Entry, Mapping, Value};
use fieldbind_tests::command::{TempFile, run};
use fieldbind_tests::{corpus, fieldbind, peer, sample};
use serde_json::{Value as Json, json};

use super::SAMPLE;
use crate::layout;

const NODE: u8 = 9;

/// Each variable and each member, under an address such as `1018/1`.
fn entries<'d, 'a>(device: &'d Device<'a>) -> BTreeMap<String, &'d Entry<'a>> {
    let mut entries = BTreeMap::new();
    for object in &device.objects {
        let own = matches!(object.object_type, Some(2 | 7)).then_some(&object.entry);
        for entry in object.sub_objects.iter().chain(own) {
            entries.insert(
                format!("{:04X}/{}", object.index.unwrap(), entry.sub_index.unwrap_or(0)),
                entry,
            );
        }
    }
    entries
}

fn describe(entry: &Entry<'_>) -> Json {
    let value = |value: &Option<Value<'_>>| match value {
        None | Some(Value::Invalid(_)) => Json::Null,
        Some(Value::Boolean(flag)) => json!(u8::from(*flag)),
        Some(Value::Integer(number)) => serde_json::from_str(&number.to_string()).unwrap(),
        Some(Value::Real(number)) => json!(number),
        Some(other) => json!(other.to_string()),
    };
    json!({
        "name": entry.name,
        "data_type": entry.data_type.and_then(DataType::code),
        "access": entry.access.map(|access| access.to_string()),
        "pdo_mapping": entry.mapping.is_some_and(|mapping| mapping != Mapping::No),
        "default": value(&entry.default),
        "actual": value(&entry.actual),
        "low_limit": value(&entry.low_limit),
        "high_limit": value(&entry.high_limit),
    })
}

/// Where canopen departs from CiA 306, or spells the same thing in another way.
fn is_excused(
    file: Resolved<'_>,
    entry: &Entry<'_>,
    key: &str,
    ours: &Json,
    theirs: &Json,
) -> bool {
    let section = entry.element.get::<Section>().unwrap();
    let is_compact = section.integer::<u8>("CompactSubObj").is_some_and(|count| count > 0);
    let has_list = |suffix: &str| file.section(&format!("{}{suffix}", section.name())).is_some();
    match key {
        // It leaves the count of a compact array without a value, and writable.
        "name" | "access" | "default" if is_compact && entry.sub_index == Some(0) => true,
        // It does not number the elements, and does not read their values.
        "name" => is_compact && !has_list("Name"),
        "actual" if is_compact => theirs.is_null() && has_list("Value"),
        // It puts another type in the place of one that CiA 301 does not have.
        "data_type" => matches!(entry.data_type, Some(DataType::Other(_))),
        "default" if matches!(entry.data_type, Some(DataType::Other(_))) => true,
        // It takes an empty key for an empty string.
        "default" | "actual" if ours.is_null() => theirs == "",
        // It has no value for the name of a domain's file, nor for a number with a suffix of C.
        "default" if theirs.is_null() => {
            entry.data_type == Some(DataType::Domain)
                || section.text("DefaultValue").is_some_and(|text| text.ends_with('L'))
        }
        // It reads two's complement in limits only.
        "default" | "actual" => match (entry.data_type, ours.as_i64(), theirs.as_u64()) {
            (Some(DataType::Integer(bits)), Some(ours), Some(theirs)) => {
                i128::from(theirs) - i128::from(ours) == 1 << bits
            }
            _ => false,
        },
        // It reads only integers as limits, and of the signed ones only those of 8, 16, 32 and 64 bits.
        "low_limit" | "high_limit" => {
            theirs.is_null()
                && matches!(
                    entry.data_type,
                    Some(DataType::Real(_) | DataType::Integer(24 | 40 | 48 | 56))
                )
        }
        _ => false,
    }
}

/// How many entries were compared, and how they differ. `None` if canopen cannot load the file.
fn compare(path: &Path) -> Option<(usize, Vec<String>)> {
    let script =
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/profiles/data_sheets/describe_with_canopen.py");
    let outcome = run(peer::python().arg(script).arg(path).arg(NODE.to_string()));
    if outcome.code != 0 {
        println!("canopen refuses {path:?}: {}", outcome.errors.lines().last().unwrap());
        return None;
    }
    let theirs = outcome.json();
    let theirs = theirs.as_object().unwrap();
    let sheet = DataSheet::open_with(path, &Options::new().node_id(NODE)).unwrap();
    let (device, mut differences) = (sheet.resolve().view(), Vec::new());
    let ours = entries(&device);
    let lacking = theirs.keys().filter(|address| !ours.contains_key(*address));
    differences.extend(lacking.map(|address| format!("{path:?} {address} is only theirs")));
    for (address, entry) in &ours {
        let Some(other) = theirs.get(address) else {
            // It makes the further elements of a compact array only when they are asked for.
            if entry.element.get::<Section>().unwrap().text("CompactSubObj").is_none() {
                differences.push(format!("{path:?} {address} is only ours"));
            }
            continue;
        };
        for (key, value) in describe(entry).as_object().unwrap() {
            let other = &other[key];
            let is_same = value == other || value.is_f64() && value.as_f64() == other.as_f64();
            if !is_same && !is_excused(sheet.resolve(), entry, key, value, other) {
                differences.push(format!("{path:?} {address} {key}: {value}, not {other}"));
            }
        }
    }
    Some((theirs.len(), differences))
}

fn real_files() -> impl Iterator<Item = std::path::PathBuf> {
    corpus::manifest("eds", &[".eds", ".dcf"]).into_iter().map(|entry| entry.path)
}

#[test]
#[ignore = "needs the corpus and canopen"]
fn real_files_are_read_as_canopen_reads_them() {
    fieldbind_tests::needs_corpus!();
    let compared: Vec<_> = real_files().filter_map(|path| compare(&path)).collect();
    let count: usize = compared.iter().map(|(count, _)| count).sum();
    println!("{count} entries of {} files", compared.len());
    let differences: Vec<_> = compared.iter().flat_map(|(_, differences)| differences).collect();
    assert!(differences.is_empty(), "{differences:#?}");
    // It fails on an empty number in two files, and on a missing line of comments in a third.
    assert!(compared.len() >= 9 && count > 2800);
}

#[test]
#[ignore = "needs the corpus and canopen"]
fn canopen_loads_the_export_of_every_real_file() {
    fieldbind_tests::needs_corpus!();
    for path in real_files() {
        let exported = fieldbind!("export", path, "--format", "eds").text();
        let (_, differences) = compare(&TempFile::new("device.eds", exported)).expect("it loads");
        assert_eq!(differences, [""; 0], "{path:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_files_keep_their_bytes_and_their_exports_keep_their_values() {
    fieldbind_tests::needs_corpus!();
    for path in real_files() {
        let copy = TempFile::new("copy", "");
        fieldbind::open(&path).unwrap().rewrite(&*copy).unwrap();
        assert!(copy.bytes() == std::fs::read(&path).unwrap(), "{path:?}");

        let exported = fieldbind!("export", path, "--format", "dcf", "--node-id", "9").text();
        let options = Options::new().node_id(NODE);
        let sheets =
            [DataSheet::open_with(&path, &options), DataSheet::from_bytes(exported, &options)];
        let [before, after] = sheets.map(|sheet| {
            let sheet = sheet.unwrap();
            let device = sheet.resolve().view();
            entries(&device)
                .into_iter()
                .map(|(address, entry)| (address, describe(entry)))
                .collect::<Vec<_>>()
        });
        assert_eq!(before.len(), after.len(), "{path:?}");
        before.iter().zip(&after).for_each(|(before, after)| assert_eq!(before, after, "{path:?}"));
    }
}

#[test]
#[ignore = "needs canopen"]
fn peer_canopen_reads_all_that_the_export_writes_out() {
    let exported = fieldbind!("export", sample(SAMPLE), "--format", "dcf").text();
    let (count, differences) = compare(&TempFile::new("dryer.dcf", exported)).expect("it loads");
    assert_eq!(differences, [""; 0]);
    assert!(count > 40, "{count}");
}

#[test]
#[ignore = "needs the corpus"]
fn the_eds_and_the_xdd_of_a_device_agree() {
    fieldbind_tests::needs_corpus!();
    let mut differences = Vec::new();
    for name in ["demoDevice.xdd", "basicDevice.xdd", "DS301_profile.xpd"] {
        let path = corpus::path("eds").join(name);
        let (profile, sheet) =
            (Profile::open(&path).unwrap(), DataSheet::open(path.with_extension("eds")).unwrap());
        let resolved = profile.resolve();
        let device = resolved.devices().next().unwrap();
        let (mut xdd, eds) = (device.uncommissioned().view(), sheet.resolve().view());
        // CANopenEditor leaves a disabled object out of the EDS.
        let disabled: Vec<_> =
            device.parameters().filter(|parameter| parameter.is_disabled()).collect();
        xdd.objects.retain(|object| {
            let stated = object.entry.element.get::<fieldbind::iso15745::schema::Entry>().unwrap();
            let target: Option<&str> = stated.target.as_ref().map(|id| -> &str { id });
            !disabled.iter().any(|parameter| target == Some(&*parameter.element().unique_id))
        });
        let pdos = |device: &Device<'_>| -> Vec<_> {
            let enabled =
                device.pdos.iter().filter(|pdo| device.object(pdo.known_index.unwrap()).is_some());
            enabled
                .map(|pdo| {
                    (pdo.known_index, pdo.direction, format!("{:?}", pdo.cob_id), layout(pdo))
                })
                .collect()
        };
        assert_eq!(pdos(&xdd), pdos(&eds), "{name}");
        assert!(!eds.pdos.is_empty());
        let (of_xdd, of_eds) = (entries(&xdd), entries(&eds));
        assert!(of_xdd.keys().eq(of_eds.keys()), "{name}");
        for ((address, entry), other) in of_xdd.iter().zip(of_eds.values()) {
            let [entry, other] = [entry, other].map(|entry| describe(&as_in_an_eds(entry)));
            if entry != other {
                differences.push(format!("{name} {address}: {entry}, not {other}"));
            }
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
}

/// An EDS tells the direction of a mapping by the access, and its values cannot end in a space.
fn as_in_an_eds<'a>(entry: &Entry<'a>) -> Entry<'a> {
    let mut entry = entry.clone();
    if matches!(entry.access, Some(Access::ReadWriteInput | Access::ReadWriteOutput)) {
        entry.access = Some(Access::ReadWrite);
    }
    if let Some(Value::Text(text)) = &mut entry.default {
        *text = text.trim().to_owned().into();
    }
    entry
}
