//! The constants and events of a KNX project.

use std::fmt::Write;

use fieldbind::knx::Project;
use fieldbind::{AnyFile, Options};
use fieldbind_build::Config;
use fieldbind_tests::{corpus, sample};

use crate::items::constants;
use crate::seeds::seeded_payloads;
use crate::user::{HOSTILE_TEXT, UsersCrate};

const PROBE: &str = r#"
use fieldbind::dpt::{Datapoint, Error};
use fieldbind::group::{Address, Raw};

type Decoder = fn(u16, &[u8]) -> Result<String, Error>;

fn typed<T: Datapoint + std::fmt::Debug>(place: &str, address: Address<T>, decode: Decoder) {
    for payload in seeded_payloads(address.raw(), T::TYPE.bits()) {
        let (value, event) = (address.decode(&payload).ok(), decode(address.raw(), &payload).ok());
        assert_eq!(value.is_some(), event.is_some());
        assert!(value.iter().zip(event).all(|(value, event)| event.ends_with(&format!("({value:?})"))));
        let again = value.map(|value| T::TYPE.decode(&address.encode(value).unwrap()).unwrap().to_string());
        println!("{place} {} {} {again:?}", address.raw(), T::TYPE.id());
    }
}

#[allow(dead_code)]
fn raw(place: &str, address: Address<Raw>, decode: Decoder) {
    assert!(decode(address.raw(), &[7, 8]).unwrap().ends_with("([7, 8])"));
    println!("{place} {}", address.raw());
}
"#;

fn code(file: &AnyFile) -> String {
    Config::new().generate_from(file).unwrap().to_string()
}

/// What the runtime makes of the payloads that the program tries.
fn expected_lines(module: &str, project: &Project) -> Vec<String> {
    let (resolved, mut lines) = (project.resolve().unwrap(), Vec::new());
    for (position, installation) in resolved.installations().enumerate() {
        let place = format!("{module}::installation_{position}").replace("::installation_0", "");
        for group in installation.groups() {
            let address = group.address().unwrap().raw();
            let Ok(codec) = group.codec() else {
                lines.push(format!("{place} {address}"));
                continue;
            };
            for payload in seeded_payloads(address, codec.bits()) {
                let value = group.decode(&payload).ok().map(|value| value.to_string());
                lines.push(format!("{place} {address} {} {value:?}", codec.id()));
            }
        }
    }
    lines
}

/// Compiles and lints the code of each project, and holds each constant and event against the runtime.
fn assert_agreement(name: &str, files: &[AnyFile]) -> UsersCrate {
    let (mut user, mut calls, mut expected) = (UsersCrate::new(name), String::new(), Vec::new());
    for (number, file) in files.iter().enumerate() {
        let (AnyFile::Knx(project), module) = (file, format!("project_{number}")) else { panic!() };
        let code = code(file);
        for [path, ty, _] in constants(&code) {
            let first = path.split("::").next().filter(|first| first.starts_with("installation_"));
            let place =
                [Some(&*module), first].into_iter().flatten().collect::<Vec<_>>().join("::");
            let probe = if ty.contains("group::Raw") { "raw" } else { "typed" };
            let decode =
                format!(r#"|to, payload| Ok(format!("{{:?}}", {place}::decode(to, payload)?))"#);
            writeln!(calls, "{probe}({place:?}, {module}::{path}, {decode});").unwrap();
        }
        expected.extend(expected_lines(&module, project));
        user.module(&module, code);
    }
    user.lint();
    user.program(&format!("{}{PROBE}fn main() {{ {calls} }}", include_str!("seeds.rs")));
    let printed = user.run(&[]);
    let mut printed: Vec<_> = printed.lines().collect();
    printed.sort();
    expected.sort();
    assert!(expected.iter().any(|line| line.contains("Some")));
    assert_eq!(printed.iter().zip(&expected).find(|(ours, theirs)| ours != theirs), None);
    assert_eq!(printed.len(), expected.len());
    user
}

/// An address, a name and further attributes.
type Group<'a> = (u16, &'a str, &'a str);

/// A project with these ranges, each of a name and of groups.
fn project(ranges: &[(&str, Vec<Group<'_>>)]) -> AnyFile {
    let (mut xml, mut number) = (String::new(), 0);
    for (position, (name, groups)) in ranges.iter().enumerate() {
        let (start, end) = (2048 * position + 1, 2048 * position + 2047);
        write!(xml, r#"<GroupRange Id="P-1-0_GR-{position}" Name="{name}" RangeStart="{start}" RangeEnd="{end}">"#).unwrap();
        for (address, name, attributes) in groups {
            number += 1;
            write!(xml, r#"<GroupAddress Id="P-1-0_GA-{number}" Address="{address}" Name="{name}" {attributes}/>"#).unwrap();
        }
        xml += "</GroupRange>";
    }
    let xml = format!(
        r#"<KNX xmlns="http://knx.org/xml/project/20"><Project Id="P-1"><Installations><Installation Name="">
        <Topology/><GroupAddresses><GroupRanges>{xml}</GroupRanges></GroupAddresses>
        </Installation></Installations></Project></KNX>"#
    );
    AnyFile::Knx(Project::from_bytes(xml, &Options::new()).unwrap())
}

const SWITCH: &str = r#"DatapointType="DPST-1-1""#;

#[test]
fn samples_hard_names_and_every_datapoint_type_compile_and_agree_with_the_runtime() {
    let described = format!(r#"{SWITCH} Description="{HOSTILE_TEXT}""#);
    let names = [
        "Licht",
        "Licht",
        "licht!",
        "",
        "",
        "Küche",
        "客厅",
        "2. OG",
        "type",
        "self",
        HOSTILE_TEXT,
    ];
    let hard: Vec<_> =
        (1..).zip(names).map(|(address, name)| (address, name, &*described)).collect();
    let types = fieldbind::dpt::types().iter().map(|ty| match (ty.id().main(), ty.id().sub()) {
        (main, Some(sub)) => format!(r#"DatapointType="DPST-{main}-{sub}""#),
        (main, None) => format!(r#"DatapointType="DPT-{main}""#),
    });
    let types: Vec<_> = types.collect();
    let mut ranges = vec![
        ("", hard),
        ("Types", (2049..).zip(&types).map(|(address, ty)| (address, "Value", &**ty)).collect()),
        ("dpt", vec![(4097, "Untyped", ""), (4098, "Odd", r#"DatapointType="DPST-9-999""#)]),
    ];
    ranges.extend(
        ["crate", "fn", "Event", "Installation 1", HOSTILE_TEXT].map(|name| (name, vec![])),
    );
    let mut files = vec![project(&ranges), project(&[])];
    files.extend(
        ["knx/orchard-house", "knx/mill-yard"].map(|name| fieldbind::open(sample(name)).unwrap()),
    );
    assert_agreement("typed-knx", &files).document();
}

#[test]
fn a_value_of_the_wrong_type_does_not_compile() {
    let mut user = UsersCrate::new("typed-knx-wrong");
    user.module("house", code(&project(&[("Hall", vec![(1, "Lamp", SWITCH), (2, "Spare", "")])])));
    user.program(
        "use fieldbind::dpt::{Switch, Temperature};
        fn main() {
            _ = house::hall::LAMP.encode(Switch::On);
            _ = house::hall::LAMP.encode(Temperature::new(21.0).unwrap());
            _ = house::hall::SPARE.encode(Switch::On);
        }",
    );
    let refusals = user.refusals();
    assert!(refusals[0].contains("expected `Switch`, found `Temperature`"), "{refusals:?}");
    assert!(refusals[1].contains("main.rs:6:") && refusals.len() == 2, "{refusals:?}");
}

#[test]
fn adding_a_namesake_renames_no_address() {
    let named = |groups| {
        let code = code(&project(&[("Hall", groups)]));
        let events = code.lines().filter(|line| line.contains("=> Event::Hall"));
        let events: Vec<_> = events.map(|line| line.trim().to_owned()).collect();
        (constants(&code), events)
    };
    let old = vec![(5, "Lamp", ""), (6, "Lamp", "")];
    // ETS counts ids up, whatever the address of the new group is.
    let (before, after) = (named(old.clone()), named([old, vec![(1, "Lamp", "")]].concat()));
    let paths: Vec<_> = after.0.iter().map(|[path, ..]| path).collect();
    assert_eq!(paths, ["hall::LAMP_0_0_1", "hall::LAMP", "hall::LAMP_0_0_6"]);
    assert_eq!((&after.0[1..], &after.1[1..]), (&before.0[..], &before.1[..]));
}

fn real_projects() -> Vec<AnyFile> {
    let open =
        |entry: corpus::Entry| Options::new().password(entry.password).open(entry.path).unwrap();
    corpus::manifest("knx", &[".knxproj"]).into_iter().map(open).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn every_real_project_compiles_and_agrees_with_the_runtime() {
    fieldbind_tests::needs_corpus!();
    assert_agreement("typed-knx-corpus", &real_projects());
}
