//! The formats in which ETS exports and imports group addresses. They hold only declared types.

use std::io::{self, Write};

use fieldbind::knx::schema::{GroupAddressStyle, SecurityMode};
use fieldbind::knx::{Group, GroupRange, Installation};
use fieldbind::support::internal::Quoted;
use fieldbind::{Diagnostic, Severity, dpt};

use super::{known, range_label};
use crate::Options;
use crate::output::table;
use crate::output::text::{count, is_unsafe};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="utf-8" standalone="yes"?>"#;
const NAMESPACE: &str = "http://knx.org/xml/ga-export/01";
const HEADER: [&str; 7] =
    ["Group name", "Address", "Central", "Unfiltered", "Description", "DatapointType", "Security"];

/// A range or an address in the CSV.
struct Row {
    /// Where its name stands in the "3/1" layout: 0 for a main group, 1 for a middle group and 2 for an address.
    column: usize,
    /// The cells, in the order of the [`HEADER`].
    cells: [String; 7],
}

/// Writes the layout that ETS calls "1/1" or else "3/1".
pub(super) fn write_csv(
    installation: Option<Installation<'_>>,
    options: &Options,
    output: &mut dyn Write,
    warnings: &mut Vec<Diagnostic>,
) -> io::Result<()> {
    let mut rows = Vec::new();
    main_groups(installation).for_each(|range| add_rows(range, 0, &mut rows));
    warnings.extend(left_out(installation));
    if !options.verbatim {
        warnings.extend(guard(&mut rows, options.hints.verbatim));
    }
    let mut dialect = csv::WriterBuilder::new();
    dialect.delimiter(options.separator.byte()).quote_style(csv::QuoteStyle::Always);
    if !options.three_name_columns {
        let records =
            std::iter::once(HEADER.map(String::from)).chain(rows.into_iter().map(|row| row.cells));
        return table::write_verbatim(dialect.terminator(csv::Terminator::CRLF), output, records);
    }
    let records = rows.into_iter().map(|Row { column, cells: [name, rest @ ..] }| {
        let mut names: [String; 3] = Default::default();
        names[column] = name;
        names.into_iter().chain(rest)
    });
    table::write_verbatim(&dialect, output, records)
}

/// Makes the cells safe for a spreadsheet and a terminal, and warns if ETS would then import another text.
fn guard(rows: &mut [Row], hint: &str) -> Option<Diagnostic> {
    let mut altered = Vec::new();
    for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
        let guarded = table::cell(cell.clone());
        if guarded != cell.replace("\r\n", "\n") {
            altered.push(std::mem::take(cell));
        }
        *cell = guarded;
    }
    let message = format!(
        "the guard against formulas and control characters altered {}, such as {}; ETS imports what is written{hint}",
        count(altered.len(), "text", "texts"),
        Quoted(altered.first()?)
    );
    Some(Diagnostic::new(Severity::Warning, "altered-text", message))
}

/// Warns of each group without an address, which neither format can hold.
fn left_out(installation: Option<Installation<'_>>) -> impl Iterator<Item = Diagnostic> {
    let groups = installation.into_iter().flat_map(Installation::groups);
    groups.filter(|group| group.address().is_none()).map(|group| {
        let message =
            format!("{} is left out, since its address is not known", Quoted(group.name()));
        Diagnostic::new(Severity::Warning, "not-exported", message)
    })
}

fn main_groups(installation: Option<Installation<'_>>) -> impl Iterator<Item = GroupRange<'_>> {
    installation.into_iter().flat_map(Installation::group_ranges)
}

fn add_rows(range: GroupRange<'_>, column: usize, rows: &mut Vec<Row>) {
    let levels = match range.start().map(|start| start.style()) {
        Some(GroupAddressStyle::ThreeLevel) => 3,
        Some(GroupAddressStyle::TwoLevel) => 2,
        _ => 1,
    };
    let mode = |known: Option<SecurityMode>| known.map_or("", |mode| mode.as_str());
    if let Some(label) = range_label(range) {
        let (address, own) =
            (label.clone() + &"/-".repeat(levels - label.split('/').count()), range.element());
        let security = mode(known(own, &own.security, SecurityMode::Auto));
        let cells =
            [range.name(), &address, "", flag(own.unfiltered()), range.description(), "", security];
        rows.push(Row { column, cells: cells.map(String::from) });
    }
    for group in range.groups() {
        let (Some(address), own) = (group.address(), group.element()) else { continue };
        let (central, unfiltered) = (flag(own.central()), flag(own.unfiltered()));
        let (address, ty) = (address.to_string(), type_id(group));
        let security = mode(known(own, &own.security, SecurityMode::Auto));
        let cells =
            [group.name(), &address, central, unfiltered, group.description(), &ty, security];
        rows.push(Row { column: 2, cells: cells.map(String::from) });
    }
    range.ranges().for_each(|inner| add_rows(inner, 1, rows));
}

/// Some importers match on the raw text, so this spells it as ETS does, down to the space in ` />`.
pub(super) fn write_xml(
    installation: Option<Installation<'_>>,
    output: &mut dyn Write,
    warnings: &mut Vec<Diagnostic>,
) -> io::Result<()> {
    warnings.extend(left_out(installation));
    let ranges: String = main_groups(installation).map(|main| range(main, 1)).collect();
    let root = element("GroupAddress-Export", &[("xmlns", NAMESPACE)], &ranges, 0);
    write!(output, "\u{feff}{DECLARATION}{root}")
}

fn range(own: GroupRange<'_>, depth: usize) -> String {
    let [start, end] = [own.start(), own.end()]
        .map(|address| address.map(|known| known.raw().to_string()).unwrap_or_default());
    let attributes = [
        ("Name", own.name()),
        ("RangeStart", &start),
        ("RangeEnd", &end),
        ("Unfiltered", flag(own.element().unfiltered())),
        ("Description", own.description()),
        ("Security", security(own.element().security())),
    ];
    let ranges = own.ranges().map(|inner| range(inner, depth + 1));
    let groups = own.groups().filter_map(|inner| group(inner, depth + 1));
    element("GroupRange", &attributes, &ranges.chain(groups).collect::<String>(), depth)
}

fn group(group: Group<'_>, depth: usize) -> Option<String> {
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
    Some(element("GroupAddress", &attributes, "", depth))
}

/// Starts a new line, and leaves out empty attributes apart from the name.
fn element(name: &str, attributes: &[(&str, &str)], content: &str, depth: usize) -> String {
    let line = format!("\n{}", "  ".repeat(depth));
    let mut text = format!("{line}<{name}");
    for (name, value) in
        attributes.iter().filter(|(name, value)| *name == "Name" || !value.is_empty())
    {
        text += &format!(r#" {name}="{}""#, escaped(value));
    }
    if content.is_empty() { text + " />" } else { format!("{text}>{content}{line}</{name}>") }
}

/// A reference keeps white space from being normalised, and a control character from steering a terminal.
fn escaped(value: &str) -> String {
    let mut text = String::new();
    for character in htmlize::escape_attribute(value).chars() {
        if is_unsafe(character) {
            text += &format!("&#x{:X};", u32::from(character));
        } else {
            text.push(character);
        }
    }
    text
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
