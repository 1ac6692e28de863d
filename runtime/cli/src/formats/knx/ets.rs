//! The formats in which ETS exports and imports group addresses. They hold only declared types.

use std::io::{self, Write};

use fieldbind::knx::schema::{GroupAddressStyle, SecurityMode};
use fieldbind::knx::{Group, GroupRange, Installation};
use fieldbind::support::value::QName;
use fieldbind::support::{AnyAttribute, AnyElement};
use fieldbind::{Document, dpt};

use super::range_label;
use crate::failure::Failure;

const NAMESPACE: &str = "http://knx.org/xml/ga-export/01";
const HEADER: [&str; 7] =
    ["Group name", "Address", "Central", "Unfiltered", "Description", "DatapointType", "Security"];

/// The layout that ETS calls "1/1", with a header and semicolons.
pub(super) fn write_csv(
    installation: Option<Installation<'_>>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let mut rows = Vec::new();
    installation
        .into_iter()
        .flat_map(Installation::group_ranges)
        .for_each(|it| add_rows(it, &mut rows));
    let mut dialect = csv::WriterBuilder::new();
    dialect.delimiter(b';').quote_style(csv::QuoteStyle::Always);
    crate::table::write_with(&mut dialect, output, HEADER, rows)
}

fn add_rows(range: GroupRange<'_>, rows: &mut Vec<[String; 7]>) {
    let levels = match range.start().map(|start| start.style()) {
        Some(GroupAddressStyle::ThreeLevel) => 3,
        Some(GroupAddressStyle::TwoLevel) => 2,
        _ => 1,
    };
    if let Some(label) = range_label(range) {
        let address = label.clone() + &"/-".repeat(levels - label.split('/').count());
        let (unfiltered, security) =
            (flag(range.element().unfiltered()), range.element().security());
        rows.push(
            [range.name(), &address, "", unfiltered, range.description(), "", security.as_str()]
                .map(String::from),
        );
    }
    for group in range.groups() {
        let (Some(address), element) = (group.address(), group.element()) else { continue };
        let (central, unfiltered) = (flag(element.central()), flag(element.unfiltered()));
        let (address, ty, security) = (address.to_string(), type_id(group), element.security());
        rows.push(
            [
                group.name(),
                &address,
                central,
                unfiltered,
                group.description(),
                &ty,
                security.as_str(),
            ]
            .map(String::from),
        );
    }
    range.ranges().for_each(|inner| add_rows(inner, rows));
}

pub(super) fn write_xml(
    installation: Option<Installation<'_>>,
    output: &mut dyn Write,
) -> Result<(), Failure> {
    let ranges = installation.into_iter().flat_map(Installation::group_ranges);
    let root = element("GroupAddress-Export", &[], ranges.filter_map(|it| range(it, 1)), 0);
    crate::xml::write(output, &Document::new(root))
}

fn range(own: GroupRange<'_>, depth: usize) -> Option<AnyElement> {
    let [start, end] = [own.start()?, own.end()?].map(|address| address.raw().to_string());
    let attributes = [
        ("Name", own.name()),
        ("RangeStart", &start),
        ("RangeEnd", &end),
        ("Description", own.description()),
        ("Unfiltered", flag(own.element().unfiltered())),
        ("Security", security(own.element().security())),
    ];
    let inner = own.ranges().filter_map(|inner| range(inner, depth + 1));
    Some(element("GroupRange", &attributes, inner.chain(own.groups().filter_map(group)), depth))
}

fn group(group: Group<'_>) -> Option<AnyElement> {
    let (address, ty) = (group.address()?.to_string(), type_id(group));
    let attributes = [
        ("Name", group.name()),
        ("Address", &address),
        ("Central", flag(group.element().central())),
        ("Unfiltered", flag(group.element().unfiltered())),
        ("Description", group.description()),
        ("DPTs", &ty),
        ("Security", security(group.element().security())),
    ];
    Some(element("GroupAddress", &attributes, std::iter::empty(), 0))
}

/// Leaves out empty attributes, apart from the name.
fn element(
    name: &str,
    attributes: &[(&str, &str)],
    children: impl Iterator<Item = AnyElement>,
    depth: usize,
) -> AnyElement {
    let mut element =
        fieldbind::internal::indented(QName::new(NAMESPACE, name), children.collect(), depth);
    let stated = attributes.iter().filter(|(name, value)| *name == "Name" || !value.is_empty());
    element.attributes =
        stated.map(|&(name, value)| AnyAttribute::new(QName::new("", name), value)).collect();
    element
}

fn flag(is_set: bool) -> &'static str {
    if is_set { "true" } else { "" }
}

fn security(mode: SecurityMode) -> &'static str {
    if mode == SecurityMode::Auto { "" } else { mode.as_str() }
}

fn type_id(group: Group<'_>) -> String {
    let spell = |id: dpt::Id| match id.sub() {
        Some(sub) => format!("DPST-{}-{sub}", id.main()),
        None => format!("DPT-{}", id.main()),
    };
    group.declared_type().map(spell).unwrap_or_default()
}
