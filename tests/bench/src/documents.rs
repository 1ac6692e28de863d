//! Reading and writing one document on one thread, against quick-xml alone and roxmltree.

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use fieldbind::support::{Document, ReadOptions, Root};
use fieldbind::{csml, esi, iso15745, knx};
use fieldbind_tests::large;
use quick_xml::events::Event;

use crate::inputs::{LARGE_PROJECT, real_text};
use crate::process::{cargo, output};

const REAL_CSML: &str = "csml/ampii/fsgim/fsgim.csml.xml";

pub fn run() {
    println!(
        "| Document | MB | Floor MB/s | roxmltree | Read | Write | Read / floor | Read / roxmltree | Write / read | Model / XML | Style: time | Style: memory |"
    );
    println!("|{}", " --- |".repeat(12));
    let program = |id| format!("{LARGE_PROJECT}!M-0083/M-0083_A-{id}.xml");
    compare::<knx::schema::Knx>("knx", &program("008A-25-6CE4"), || large::knx_program(2_000, 60));
    compare::<knx::schema::Knx>("knx", &program("001B-22-AEFA"), || large::knx_program(2_000, 1));
    let powerlink =
        "OpenAutomationTechnologies+openPOWERLINK_V2/00000000_POWERLINK_CiA302-4_MN.xdd";
    let powerlink = format!("profiles/powerlink/{powerlink}");
    compare::<iso15745::schema::Container>("iso15745", &powerlink, || large::powerlink(280));
    let esi = "profiles/esi/DiamondLightSource+ethercat/Beckhoff ELM37xx.xml";
    compare::<esi::schema::Root>("esi", esi, || large::esi(800));
    compare::<csml::schema::Root>("csml", REAL_CSML, || large::csml(5_000));
    weigh_resolved_csml();
}

fn weigh_resolved_csml() {
    println!("\n| CSML | MB | Model / XML | Resolved / XML |\n|{}", " --- |".repeat(4));
    let real = real_text(REAL_CSML).map(|text| ("fsgim.csml.xml", text));
    for (name, text) in real.into_iter().chain([("generated", large::csml(5_000))]) {
        let size = text.len() as f64;
        let [resolved, opened] = weigh("resolved-csml", &text).map(|bytes| bytes / size);
        println!("| {name} | {:.1} | {opened:.2} | {resolved:.2} |", size / 1e6);
    }
}

fn compare<T: Root>(format: &str, real: &str, generate: impl Fn() -> String) {
    let (name, text) = match real_text(real) {
        Some(text) => (real.rsplit('/').next().unwrap_or(real), text),
        None => ("generated", generate()),
    };
    let read_with = |keeps_style| {
        let options = ReadOptions::lenient().keep_style(keeps_style);
        Document::<T>::read(text.as_bytes(), &options).expect("it is read")
    };
    let read = || read_with(true);
    let (document, mut written) = (read(), Vec::new());
    let mut best = [Duration::MAX; 5];
    let start = Instant::now();
    for round in 0.. {
        let times = [
            time(|| scan(&text)),
            time(|| roxmltree::Document::parse(&text).expect("roxmltree reads it")),
            time(read),
            time(|| {
                written.clear();
                document.write(&mut written).expect("it is written");
            }),
            time(|| read_with(false)),
        ];
        best = std::array::from_fn(|at| best[at].min(times[at]));
        // A shared machine can be slow for seconds, and not equally so for all work.
        if round >= 6 && start.elapsed().as_secs() >= 5 {
            break;
        }
    }
    let megabytes = text.len() as f64 / 1e6;
    assert!(written == text.as_bytes(), "the same bytes come back");
    let [styled, plain] = weigh(format, &text);
    let [floor, tree, read, write, plain_read] = best.map(|time| megabytes / time.as_secs_f64());
    println!(
        "| {format}, {name} | {megabytes:.1} | {floor:.0} | {tree:.0} | {read:.0} | {write:.0} | {:.2} | {:.2} | {:.2} | {:.2} | {:.2} | {:.2} |",
        read / floor,
        read / tree,
        write / read,
        styled / text.len() as f64,
        plain_read / read,
        styled / plain,
    );
}

/// Dropping the result is not counted.
fn time<T>(work: impl FnOnce() -> T) -> Duration {
    // glibc leaves the merging of freed blocks to the next large request, which would charge it to the next contestant.
    drop(black_box(Vec::<u8>::with_capacity(4096)));
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed()
}

/// The floor: quick-xml passes over every attribute, and nothing is decoded, checked or kept.
///
/// Its only allocation is quick-xml's list of open names, which no setting turns off.
fn scan(text: &str) -> usize {
    let (mut reader, mut bytes) = (quick_xml::Reader::from_str(text), 0);
    reader.config_mut().enable_all_checks(false);
    loop {
        match reader.read_event().expect("quick-xml reads it") {
            Event::Start(tag) | Event::Empty(tag) => {
                // The check for repeated attributes would allocate for each tag.
                let mut attributes = tag.attributes();
                let unchecked = attributes.with_checks(false).flatten();
                bytes += unchecked.map(|it| it.value.len()).sum::<usize>();
            }
            Event::Eof => return bytes,
            _ => {}
        }
    }
}

/// The model's bytes with its style and without. Counting allocations slows them, so a program of its own does that.
fn weigh(format: &str, text: &str) -> [f64; 2] {
    let file = tempfile::NamedTempFile::new().expect("the file is made");
    std::fs::write(&file, text).expect("the file is written");
    let mut command: Command =
        cargo(env!("CARGO_MANIFEST_DIR").as_ref(), "run -q --release --bin weigh");
    let printed = output(command.arg(format).arg(file.path()));
    let mut numbers = printed.split(' ').map(|number| number.parse().expect("it prints numbers"));
    std::array::from_fn(|_| numbers.next().expect("there are two"))
}
