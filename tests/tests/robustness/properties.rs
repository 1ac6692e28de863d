//! For every format: whatever is read or built can be written, and reads back the same.

use std::fmt::Debug;
use std::ops::Range;

use fieldbind::support::{Document, ReadOptions, Root};
use fieldbind::{csml, d2000, esi, iso15745, knx};
use fieldbind_tests::seeded;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::*;

/// Any text that XML can hold.
const TEXT: &str = "[<>&\"'\t\n\r \\]a-z0-9é€\u{85}\u{2028}😀]{0,12}";
const VALUES: &[&str] =
    &["", "0", "-1", " 7 ", "1,5", "TRUE", "4294967296", "#x10", "0x", "1e400", "a b", "&lt;"];

type Edit = (u8, Index, Index, &'static str);

/// Drops, repeats or moves an element, or changes an attribute or a text.
fn apply(text: &str, &(kind, first, second, value): &Edit) -> String {
    let document = roxmltree::Document::parse(text).unwrap();
    let elements: Vec<_> =
        document.root_element().descendants().skip(1).filter(|it| it.is_element()).collect();
    if elements.is_empty() {
        return text.to_owned();
    }
    let (element, other) = (first.get(&elements), second.get(&elements));
    let attributes: Vec<_> = element.attributes().collect();
    let (own, before) = (element.range(), |range: Range<usize>| range.start..range.start);
    let (range, new) = match kind {
        0 => (own, String::new()),
        1 => (before(other.range()), text[own].to_owned()),
        2 => (before(own), format!("<!--{value}--><odd a='{value}'>{value}</odd>")),
        3 if !attributes.is_empty() => (second.get(&attributes).range(), String::new()),
        _ if !attributes.is_empty() => (second.get(&attributes).range_value(), value.to_owned()),
        _ => (
            element.first_child().filter(|it| it.is_text()).map_or(before(own), |it| it.range()),
            value.to_owned(),
        ),
    };
    let edited = format!("{}{new}{}", &text[..range.start], &text[range.end..]);
    // A moved element may have left its prefix behind.
    if roxmltree::Document::parse(&edited).is_ok() { edited } else { text.to_owned() }
}

fn read<T: Root>(bytes: &[u8]) -> Document<T> {
    Document::read(bytes, &ReadOptions::lenient()).unwrap()
}

fn survives<T: Root + PartialEq + Debug>(subject: Subject, edits: &[Edit]) {
    let text =
        edits.iter().fold(declared("UTF-8", &subject.text()), |text, edit| apply(&text, edit));
    let document = read::<T>(text.as_bytes());
    let written = document.to_bytes().unwrap();
    assert_eq!(lossless::difference(text.as_bytes(), &written), None);
    assert_eq!(read::<T>(&written).to_bytes().unwrap(), written);
    let placed = subject.with(text);
    for words in ["check", "show", "export"] {
        let outcome = placed.run(words);
        assert!(outcome.code <= 2, "{outcome:?}");
    }
}

fn keeps<T: Root + PartialEq + Debug>(subject: Subject, edit: impl FnOnce(&mut T)) {
    let mut document = read::<T>(&subject.files().0[subject.file]);
    edit(&mut document.root);
    assert_eq!(read::<T>(&document.to_bytes().unwrap()).root, document.root);
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((0..7_u8, any::<Index>(), any::<Index>(), select(VALUES)), 1..12)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn knx(edits in edits(), name in TEXT, address in 1..=u16::MAX) {
        survives::<knx::schema::Knx>(KNX, &edits);
        survives::<knx::schema::Knx>(Subject { file: "M-7F01/M-7F01_A-0410-10-77E2.xml", ..KNX }, &edits);
        keeps(KNX, |root: &mut knx::schema::Knx| {
            let installation = &mut root.projects[0].installations.as_mut().unwrap().installations[0];
            let ranges = installation.group_addresses.as_mut().unwrap().group_ranges.as_mut().unwrap();
            let mut group = knx::schema::GroupAddress::default();
            (group.id, group.name, group.address) = ("P-0B17-0_GA-9".into(), name.into(), address);
            ranges.group_ranges[0].group_addresses.push(group);
        });
    }

    #[test]
    fn csml(edits in edits(), name in TEXT, value in prop::num::f32::NORMAL) {
        survives::<csml::schema::Root>(CSML, &edits);
        survives::<csml::schema::Root>(Subject { file: "types/boiler.xml", ..CSML }, &edits);
        keeps(CSML, |root: &mut csml::schema::Csml| {
            let mut real = csml::schema::RealData::default();
            (real.description, real.value) = (Some(name.into()), Some(value));
            root.items.push(csml::schema::Item::Real(real.into()));
        });
    }

    #[test]
    fn iso15745(edits in edits(), name in TEXT) {
        for subject in [CANOPEN, POWERLINK, MODBUS] {
            survives::<iso15745::schema::Container>(subject, &edits);
            keeps(subject, |root: &mut iso15745::schema::Container| {
                root.profiles[0].header.name = name.as_str().into();
            });
        }
    }

    #[test]
    fn esi(edits in edits(), name in TEXT) {
        survives::<esi::schema::Root>(ESI, &edits);
        survives::<esi::schema::Root>(Subject { file: "Sluice/gate.xml", ..ESI }, &edits);
        keeps(ESI, |root: &mut esi::schema::InfoFile| root.vendor.names[0].value = name.into());
    }

    #[test]
    fn d2000(edits in edits(), name in TEXT) {
        survives::<d2000::schema::Export>(D2000, &edits);
        keeps(D2000, |root: &mut d2000::schema::Export| root.records.item.description = Some(name.into()));
    }
}
