//! Reads a list in XML. Its attributes have the texts that the cells of the CSV have.

use fieldbind_support::value::QName;
use fieldbind_support::{AnyElement, Severity};

use super::cells::{Cells, Maker, Place};
use super::nesting::Loose;
use crate::knx::schema::{GroupAddress, GroupRange};
use crate::shared::error::Error;
use crate::shared::findings::Quoted;

const OF_BOTH: [&str; 4] = ["Name", "Unfiltered", "Description", "Security"];

pub(in crate::knx) fn is_root(name: &QName) -> bool {
    name.local() == "GroupAddress-Export"
}

/// The outermost ranges, with all that is in them.
pub(super) fn ranges(root: &AnyElement, maker: &mut Maker<'_>) -> Result<Vec<GroupRange>, Error> {
    let (mut ranges, groups) = content(root, maker)?;
    // ETS leaves the ranges out if only some addresses were selected.
    let mut loose = Loose::default();
    groups.into_iter().for_each(|group| loose.add_group(group, ["", ""]));
    ranges.extend(loose.nest(maker)?);
    Ok(ranges)
}

fn content(
    owner: &AnyElement,
    maker: &mut Maker<'_>,
) -> Result<(Vec<GroupRange>, Vec<GroupAddress>), Error> {
    let (mut ranges, mut groups) = (Vec::new(), Vec::new());
    for element in owner.elements() {
        match element.name.local() {
            "GroupRange" => ranges.push(range(element, maker)?),
            "GroupAddress" => {
                let cells = cells(element, &["Address", "Central", "DPTs"], maker);
                let address = match Place::parse(&cells.address) {
                    Some(Place::Group(address)) => Some(address),
                    _ => None,
                };
                groups.push(maker.group(&cells, address)?);
            }
            other => {
                let message =
                    format!("the element {} is not known in a list of addresses", Quoted(other));
                maker.found.add(element.position(), Severity::Warning, "unknown-element", message);
            }
        }
    }
    Ok((ranges, groups))
}

fn range(element: &AnyElement, maker: &mut Maker<'_>) -> Result<GroupRange, Error> {
    let cells = cells(element, &["RangeStart", "RangeEnd"], maker);
    let bound = |name| match Place::parse(element.attribute(name)?)? {
        Place::Group(address) => Some(address.raw()),
        Place::Range(..) => None,
    };
    let span = bound("RangeStart").zip(bound("RangeEnd"));
    if span.is_none() {
        let message = "RangeStart and RangeEnd have to be numbers from 0 to 65535";
        maker.found.add(element.position(), Severity::Error, "invalid-value", message);
    }
    let mut range = maker.range(&cells, span)?;
    (range.group_ranges, range.group_addresses) = content(element, maker)?;
    Ok(range)
}

/// `own` are the attributes that only this kind of element has.
fn cells<'a>(element: &'a AnyElement, own: &[&str], maker: &mut Maker<'_>) -> Cells<'a> {
    let names = element.attributes.iter().map(|attribute| attribute.name.local());
    for unknown in names.filter(|name| !OF_BOTH.contains(name) && !own.contains(name)) {
        let message =
            format!("the attribute {} is not known in a list of addresses", Quoted(unknown));
        maker.found.add(element.position(), Severity::Warning, "unknown-attribute", message);
    }
    let text = |name| element.attribute(name).unwrap_or_default();
    Cells {
        position: element.position(),
        name: text("Name"),
        address: text("Address").into(),
        central: text("Central"),
        unfiltered: text("Unfiltered"),
        description: text("Description"),
        datapoint_type: text("DPTs"),
        security: text("Security"),
    }
}
