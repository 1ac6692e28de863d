//! Our images against nine that other tools wrote.

use std::collections::BTreeSet;

use fieldbind_export::Options;
use fieldbind_tests::corpus;

use super::reader::facts;

/// Each ESI file, and its images with their devices.
const IMAGES: [(&str, &[(&str, &str)]); 5] = [
    (
        "Beckhoff_EL2xxx",
        &[
            ("el2004", "EL2004:0x100000"),
            ("el2262", "EL2262:0x30000"),
            ("el2828", "EL2828:0x110000"),
            ("el2889", "EL2889:0x110000"),
        ],
    ),
    ("NI9144", &[("ni9144_rev1", "0x23B8:1"), ("ni9144_rev2", "0x23B8:2")]),
    ("am335xice", &[("am335xice", "am335xice")]),
    ("lan9252", &[("lan9252", "1234")]),
    ("stmbl", &[("stmbl", "0x20192")]),
];

/// The images, how the facts start that only one side has, and why. Each row has to apply to each of its images.
const DIFFERENCES: &[(&str, &[&str], &str)] = &[
    (
        "el2262 el2828 el2889",
        &["theirs header 66:", "theirs header 68:", "ours header 66: 0000", "ours header 68: 0000"],
        "These reserved words were read from real units, and the ESI has nothing for them.",
    ),
    ("el2262", &["theirs header 64:", "ours header 64: 0000"], "So was this reserved word."),
    (
        "el2262",
        &["theirs protocols: 000000000013", "ours protocols: 000000000000"],
        "Byte 10 is reserved. It seems to hold TwinCAT's `TcSmClass`, whose codes no source gives.",
    ),
    ("el2828", &["theirs category 3:"], "It holds the unit's own production data."),
    (
        "el2004 el2262 el2828 el2889 ni9144_rev1 ni9144_rev2 am335xice lan9252",
        &["theirs byte 4:", "ours byte 4: 00"],
        "The byte is reserved in all sources, and none tells how these tools fill it.",
    ),
    (
        "el2004 el2262 el2889",
        &[
            "theirs group name: \"Digitale Ausgangklemmen",
            "ours group name: \"Digitale Ausgangsklemmen",
        ],
        "The ESI has since corrected the spelling.",
    ),
    (
        "el2262 ni9144_rev1 ni9144_rev2",
        &["theirs category 42:"],
        "The images have four bytes an FMMU, and the sources three.",
    ),
    (
        "el2004 el2262 el2828 el2889",
        &["theirs category 43:"],
        "The images have two bytes a sync unit and lack its flags, and the sources have one byte.",
    ),
    ("el2262", &["ours clock"], "The image lacks 30 modes that the ESI hides from newer TwinCATs."),
    ("stmbl", &["ours clock"], "Its tool writes no category for the clock."),
    ("am335xice stmbl", &["ours pdo"], "Their tools write no categories for PDOs."),
    (
        "am335xice lan9252 stmbl",
        &["theirs flags: 00", "ours flags: 04"],
        "Their tools do not set the flag for `DataLinkLayer`.",
    ),
    (
        "am335xice lan9252 stmbl",
        &["theirs group name: \"\"", "ours group name:"],
        "Their tools leave out the name of the group, which the six other images have.",
    ),
    (
        "am335xice lan9252",
        &["theirs ports: 0000", "ours ports: 1100"],
        "Their tool leaves the ports unused, though the ESI has two.",
    ),
    ("stmbl", &["theirs picture: \"none\"", "ours picture: \"\""], "The ESI names no picture."),
    (
        "stmbl",
        &["theirs order: \"AC servodrive \"", "ours order: \"AC servodrive\""],
        "Its tool keeps a blank at the end.",
    ),
];

/// The header word by word, and the categories. Bytes 28 to 39 belong to the single unit.
///
/// The station alias does too. It is 0 in all nine, so it and the checksum over it are compared as well.
fn all_facts(image: &[u8]) -> BTreeSet<String> {
    let offsets = (0..128).step_by(2).filter(|offset| !(28..40).contains(offset));
    let header =
        offsets.map(|at| format!("header {at}: {}", super::reader::hex(&image[at..at + 2])));
    header.chain(facts(image)).chain([format!("size: {}", image.len())]).collect()
}

/// The differences that have no reason, and the reasons that have no difference.
fn surprises(name: &str, ours: &[u8], theirs: &[u8]) -> Vec<String> {
    let (ours, theirs) = (all_facts(ours), all_facts(theirs));
    let only_ours = ours.difference(&theirs).map(|fact| format!("ours {fact}"));
    let only_theirs = theirs.difference(&ours).map(|fact| format!("theirs {fact}"));
    let (mut left, mut idle) = (only_ours.chain(only_theirs).collect::<Vec<_>>(), Vec::new());
    for (images, starts, reason) in DIFFERENCES {
        for start in starts.iter().filter(|_| images.split(' ').any(|image| image == name)) {
            let before = left.len();
            left.retain(|fact| !fact.starts_with(start));
            if left.len() == before {
                idle.push(format!("no {start} ({reason})"));
            }
        }
    }
    left.into_iter().chain(idle).map(|surprise| format!("{name}: {surprise}")).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn nine_images_of_other_tools_differ_only_for_known_reasons() {
    fieldbind_tests::needs_corpus!();
    let mut found = Vec::new();
    for (file, images) in IMAGES {
        // Beckhoff's terminals have the German names.
        let opening = fieldbind::Options::new().language("de");
        let file = opening.open(corpus::path(format!("ethercat/{file}.xml"))).unwrap();
        for &(name, device) in images {
            // The 256 bytes of this one have no room for its PDOs.
            let options = Options::new().device(device).without_pdos(name == "lan9252");
            let ours = super::image(&file, &options).unwrap();
            let theirs = std::fs::read(corpus::path(format!("ethercat/{name}.sii"))).unwrap();
            found.extend(surprises(name, &ours, &theirs));
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}
