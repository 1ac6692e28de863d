//! However a document breaks its schema, lenient reading loses nothing and strict reading agrees.

use std::fmt::Debug;

use fieldbind_support::{Document, ReadOptions, Root};
use fieldbind_tests::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{assert_comes_back, compact, lenient};

const TEXTS: &[&str] = &[
    "",
    "1",
    "01",
    " 2 ",
    "-1.50",
    "x y",
    "true",
    "a<!--c-->1",
    "<?p?>",
    "&lt;",
    "&#9;é",
    "\n  ",
    "\r\n\t",
    "\n\n ",
    "&#32;",
    "<![CDATA[1]]>",
    "<![CDATA[]]>",
    "a>b&gt;&#x3E;",
    "<!--\r\n\n-->",
];

/// Any tree of these elements and attributes.
fn tree(
    root: &'static str,
    names: &'static [&'static str],
    attributes: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let piece = select(TEXTS).prop_map(String::from).prop_recursive(4, 40, 6, move |inner| {
        let attribute = proptest::option::weighted(0.4, select(attributes));
        let parts = (select(names), attribute, vec(inner, 0..4), select(&["", "", " ", "\n"][..]));
        parts.prop_map(|(name, attribute, content, space)| {
            match (attribute.unwrap_or(""), content.concat()) {
                (attribute, content) if content.is_empty() && space != "\n" => {
                    format!("<{name} {attribute}{space}/>")
                }
                ("", content) if space != " " => format!("<{name}>{content}</{name}{space}>"),
                (attribute, content) => format!("<{name} {attribute}>{content}</{name}{space}>"),
            }
        })
    });
    let prefixes = r#"xmlns:o="urn:o" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
    vec(piece, 0..7)
        .prop_map(move |pieces| format!("<{root} {prefixes}>{}</{root}>", pieces.concat()))
}

/// The reader has short ways for plain elements, usual structs and trees. It takes none if it may have to skip something.
#[track_caller]
fn assert_short_ways_agree<T: Root + Debug + PartialEq>(xml: &str) {
    let options = ReadOptions::lenient().skip(|_| false);
    let (short, long) = (lenient::<T>(xml), Document::<T>::read(xml.as_bytes(), &options).unwrap());
    assert_eq!(short.root, long.root, "{xml}");
    assert_eq!(short.diagnostics(), long.diagnostics(), "{xml}");
    assert_eq!(compact(&short), compact(&long), "{xml}");
}

fn survives<T: Root + Debug + PartialEq>(xml: &str) {
    // The short ways need 16 bytes in view beyond a tag, which the last tags would lack.
    let xml = &format!("{xml}{}", " ".repeat(16));
    assert_short_ways_agree::<T>(xml);
    let document = lenient::<T>(xml);
    assert_comes_back::<T>(xml);
    let refusal = Document::<T>::read(xml.as_bytes(), &ReadOptions::strict()).err();
    assert_eq!(refusal.is_none(), document.diagnostics().is_empty());
}

/// Children that hold only a text, mostly in the order of `names`, so that most of them take the short way.
fn plain_children(
    root: &'static str,
    names: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let text = prop_oneof![2 => select(&["1", "2.5", "-7", "INF"][..]), 1 => select(TEXTS)];
    let gap = select(&["", "\n ", "\n ", "\n ", "\r\n\t", "<!--c-->"][..]);
    vec((0..names.len(), text, gap), 0..10).prop_map(move |mut children| {
        let in_order = children.len().saturating_sub(1);
        children[..in_order].sort_by_key(|&(name, ..)| name);
        let children = children
            .iter()
            .map(|&(name, text, gap)| format!("{gap}<{name}>{text}</{name}>", name = names[name]));
        format!("<{root}>{}\n</{root}>", children.collect::<String>())
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn plain_elements(
        series in plain_children("series", &["peak", "step", "mass", "count", "low", "high", "x", "y"]),
        meter in plain_children("meter", &["reading", "tariff", "limit"]),
        panel in plain_children("panel", &["title", "volts", "cells", "chemistry", "width", "height", "fuse"]),
    ) {
        survives::<crate::storage::Series>(&series);
        survives::<crate::values::Meter>(&meter);
        survives::<crate::content::Panel>(&panel);
    }

    #[test]
    fn content_models(xml in tree(
        "panel",
        &["title", "volts", "cells", "chemistry", "width", "height", "fuse", "panel", "place", "floor",
          "room", "note", "b", "feeds", "o:other", "unknown"],
        &["tag='a'", "tag=' b'", "spare='0'", "spare='no'", "o:x='1'", "y='2'", "xsi:nil='true'"],
    )) {
        survives::<crate::content::Panel>(&xml);
    }

    #[test]
    fn simple_values(xml in tree(
        "meter",
        &["reading", "tariff", "limit", "meter"],
        &["at='x'", "at='2030-01-01T00:00:00.10Z'", "xsi:nil='1'", "xsi:nil='false'", "xsi:nil='x'"],
    )) {
        survives::<crate::values::Meter>(&xml);
    }

    #[test]
    fn derivation(xml in tree(
        "plant",
        &["drive", "label", "head", "alarm", "frost", "fire"],
        &["xsi:type='Pump'", "xsi:type=' Damper'", "xsi:type='Drive'", "xsi:type='n:x'", "watts='+1'"],
    )) {
        survives::<crate::derivation::Plant>(&xml);
    }
}
