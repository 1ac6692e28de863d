//! The structs and enums of a CSML library, and their octets.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use fieldbind::Options;
use fieldbind::csml::Model;
use fieldbind_build::{Config, Error};
use fieldbind_tests::command::TempFile;
use fieldbind_tests::{corpus, sample};

use crate::instances::{Dice, escaped_name, instance};
use crate::items::{compact, items};
use crate::user::{HOSTILE_TEXT, UsersCrate};

const VALUES_PER_TYPE: usize = 6;

/// Reads lines of a type's number and octets, and prints each value encoded again.
const PROBE: &str = r#"
use fieldbind::csml::typed::Coded;

fn again<T: Coded>(octets: &[u8]) -> Option<Vec<u8>> {
    T::decode(octets).ok().map(|value| value.encode().unwrap())
}

fn main() {
    for line in std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap().lines() {
        let numbers: Vec<usize> = line.split(' ').map(|number| number.parse().unwrap()).collect();
        let octets: Vec<u8> = numbers[1..].iter().map(|&octet| octet as u8).collect();
        println!("{:?}", PROBES[numbers[0]](&octets));
    }
}
"#;

/// The Rust name of each type that has octets, by the name in its `PLACE`.
fn coded_types(code: &str) -> HashMap<String, String> {
    let coded = |(_, item)| {
        let syn::Item::Impl(item) = item else { return None };
        let place = item.items.first().filter(|first| compact(first).starts_with("constPLACE"))?;
        let text = quote::quote!(#place).to_string();
        Some((text.split('"').nth(1)?.to_owned(), compact(&item.self_ty)))
    };
    items(code).into_iter().filter_map(coded).collect()
}

/// Octets for one type, and what the generated code has to make of them.
struct Case {
    probe: usize,
    name: String,
    octets: Vec<u8>,
    /// Undamaged octets have to come back. Damaged ones have to be read if the runtime reads them.
    is_damaged: bool,
    is_valid: bool,
}

/// The runtime's octets for seeded values of each definition, each also cut short and with one octet changed.
fn cases(
    file: &Path,
    libraries: &[PathBuf],
    mut probe: impl FnMut(&str) -> Option<usize>,
) -> Vec<Case> {
    let options = libraries.iter().fold(Options::new().root("/"), Options::with);
    let (library, mut dice) = (options.open(file).unwrap(), Dice(0));
    let fieldbind::AnyFile::Csml(library) = library else { panic!("{file:?} is not CSML") };
    let (library, mut data) = (library.resolve(), String::new());
    for node in library.definitions().flat_map(|node| vec![node; VALUES_PER_TYPE]) {
        data.extend(instance(
            &node,
            &format!("name='{0}' type='{0}'", escaped_name(&node)),
            0,
            &mut dice,
        ));
    }
    let data = format!("<CSML xmlns='http://www.bacnet.org/CSML/1.2'>{data}</CSML>");
    let (data, mut cases) = (Model::from_bytes(data, &options.with(file)).unwrap(), Vec::new());
    for node in data.resolve().data() {
        let (Ok(whole), name) = (node.encode(), node.name()) else { continue };
        let Some(probe) = probe(&name) else { continue };
        let (mut changed, at) = (whole.clone(), dice.below(whole.len().max(1)));
        changed.get_mut(at).into_iter().for_each(|octet| *octet ^= 1 << dice.below(8));
        for (octets, is_damaged) in [(whole[..at].to_vec(), true), (changed, true), (whole, false)]
        {
            let is_valid = library.decode(&name, &octets).is_ok();
            cases.push(Case { probe, name: name.to_string(), octets, is_damaged, is_valid });
        }
    }
    cases
}

/// Compiles and lints the code of each file with its libraries, and holds it against the runtime.
fn assert_agreement(
    name: &str,
    files: &[(PathBuf, Vec<PathBuf>)],
    least_values: usize,
) -> UsersCrate {
    let (mut user, mut probes, mut all) = (UsersCrate::new(name), Vec::new(), Vec::new());
    for (number, (file, libraries)) in files.iter().enumerate() {
        let code = match libraries.iter().fold(Config::new().root("/"), Config::with).generate(file)
        {
            Err(Error::NoDefinitions) => continue,
            outcome => outcome.unwrap().to_string(),
        };
        let types = coded_types(&code);
        all.extend(cases(file, libraries, |name| {
            let probe = format!("again::<library_{number}::{}>", types.get(name)?);
            if probes.last() != Some(&probe) {
                probes.push(probe);
            }
            Some(probes.len() - 1)
        }));
        user.module(&format!("library_{number}"), code);
    }
    user.lint();
    let probes = probes.join(",\n");
    user.program(&format!("static PROBES: &[fn(&[u8]) -> Option<Vec<u8>>] = &[{probes}];{PROBE}"));
    let mut input = String::new();
    for case in &all {
        let octets: String = case.octets.iter().map(|octet| format!(" {octet}")).collect();
        writeln!(input, "{}{octets}", case.probe).unwrap();
    }
    let printed = user.run(&[&user.input(&input)]);
    assert_eq!(printed.lines().count(), all.len());
    for (line, Case { name, octets, is_damaged, is_valid, .. }) in printed.lines().zip(&all) {
        match (is_damaged, is_valid) {
            (false, true) => assert_eq!(line, format!("Some({octets:?})"), "{name}"),
            (true, true) => assert_ne!(line, "None", "{name} {octets:?}"),
            _ => {}
        }
    }
    let values = all.iter().filter(|case| case.is_valid && !case.is_damaged).count();
    println!("{values} values of {} types agree", probes.lines().count());
    assert!(values >= least_values, "only {values} values were tried");
    user
}

fn awkward_library() -> TempFile {
    TempFile::new("library.xml", include_str!("library.xml").replace("HOSTILE", HOSTILE_TEXT))
}

fn peer_types() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/csml/binary/types.xml")
}

#[test]
fn samples_and_hard_names_compile_and_agree_with_the_runtime() {
    let awkward = awkward_library();
    let samples = ["csml/heat-pump.xml", "csml/boiler-house.xml"].map(sample);
    let files = samples.into_iter().chain([awkward.to_path_buf(), peer_types()]);
    assert_agreement("typed-csml", &files.map(|file| (file, vec![])).collect::<Vec<_>>(), 200)
        .document();
}

/// The octets are worked out by hand from clause 20.2.
const BY_HAND: &str = r#"
use fieldbind::csml::typed::{Any, Coded};
use library::*;

fn code<T: Coded>(octets: &[u8]) -> &'static str {
    T::decode(octets).err().unwrap().code()
}

fn main() {
    let alarms = Alarms { r#type: true, ..Default::default() };
    let stage = Stage { level: 255_u8, ramp: Some(StepRamp::Soft), mode: Mode::V2Stage, alarms };
    assert_eq!(stage.encode().unwrap(), [0x09, 0xFF, 0x91, 0, 0x19, 9, 0x2A, 4, 0x20]);
    let error = Stage { level: 101, ..stage }.encode().unwrap_err();
    assert_eq!((error.code(), error.path()), ("out-of-range", "555-Stage/level"));

    let later = [0x09, 50, 0x19, 77, 0x2A, 2, 0x84];
    let stage = Stage::decode(&later).unwrap();
    assert_eq!((stage.level, stage.ramp, stage.mode), (50, None, Mode::Unnamed(77)));
    assert!(stage.alarms.frost && !stage.alarms.r#type && stage.alarms.unnamed.iter().eq(&[5]));
    assert_eq!(stage.encode().unwrap(), later);

    let error = Stage::decode(&later[..6]).unwrap_err();
    assert_eq!((error.code(), error.path(), error.offset()), ("cut-short", "555-Stage/alarms", Some(4)));
    assert_eq!([code::<Percent>(&[0x21, 101]), code::<Percent>(&[0x21, 1, 0])], ["out-of-range", "too-long"]);
    assert_eq!([code::<Tree>(&[0x21, 1]), code::<Tree>(&[0x1E; 100_000])], ["wrong-tag", "limit"]);
    assert_eq!(Tree::Elsewhere("/a".into()).encode().unwrap_err().code(), "no-encoding");

    let sealed = Sealed { content: 1.0 }.encode().unwrap();
    assert_eq!(sealed, [0x3E, 0x4C, 0x3F, 0x80, 0, 0, 0x3F]);
    let content: Any = Envelope::decode(&sealed).unwrap().content;
    assert_eq!(content.get::<Angle>().unwrap(), Angle(1.0));

    let defrost = pump::HeatPump::DEFROST.decode(&[0x09, 1, 0x1C, 0xC0, 0x20, 0, 0]).unwrap();
    assert_eq!((defrost.method, defrost.start_below), (pump::DefrostMethod::ReverseCycle, -2.5));
    assert_eq!(pump::HeatPump::STAGE_HOURS.identifier(), 513);
    assert!(pump::HeatPump::STAGE_HOURS.encode(&vec![1; 5]).is_err());
    println!("done");
}
"#;

#[test]
fn values_have_their_fields_and_unknown_numbers_are_kept() {
    let mut user = UsersCrate::new("typed-csml-by-hand");
    user.module("library", Config::new().generate(&*awkward_library()).unwrap());
    user.module("pump", Config::new().generate(sample("csml/heat-pump.xml")).unwrap());
    user.program(BY_HAND);
    assert_eq!(user.run(&[]), "done\n");
}

#[test]
fn what_has_no_octets_gets_a_type_without_them() {
    let code = Config::new().generate(&*awkward_library()).unwrap();
    let coded = coded_types(code.as_str());
    assert!(code.as_str().contains("pub struct Linked {") && !coded.contains_key("555-Linked"));
    assert!(code.as_str().contains("pub struct Orphan {") && !coded.contains_key("555-Orphan"));
    let warnings: Vec<_> = code.warnings().iter().map(|warning| warning.message()).collect();
    assert!(
        warnings[0].contains("555-Missing") && warnings[1].contains("\"again\""),
        "{warnings:?}"
    );
}

#[test]
fn chosen_definitions_bring_only_what_they_need() {
    let code = Config::new().definition("SpecialEvent").generate(peer_types()).unwrap();
    let mut names: Vec<_> = coded_types(code.as_str()).into_values().collect();
    names.sort();
    assert_eq!(names, ["CalendarEntry", "DateRange", "Period", "SpecialEvent", "TimeValue"]);
}

#[test]
#[ignore = "needs the corpus"]
fn the_standard_s_library_compiles_and_agrees_with_the_runtime() {
    fieldbind_tests::needs_corpus!();
    let [objects, types] = ["Object", "Type"]
        .map(|part| corpus::path(format!("csml/ampii/bacnet/BACnet {part} Definitions.xml")));
    assert_agreement("typed-csml-share", &[(objects, vec![types])], 500);
}

#[test]
#[ignore = "needs the corpus"]
fn slow_every_real_library_compiles_and_agrees_with_the_runtime() {
    fieldbind_tests::needs_corpus!();
    let files = corpus::manifest("csml", &[".xml"]).into_iter().map(|entry| (entry.path, vec![]));
    assert_agreement("typed-csml-corpus", &files.collect::<Vec<_>>(), 500);
}
