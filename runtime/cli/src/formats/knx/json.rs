//! The shape of `export --format json` for KNX. It names each field, so no secret can slip in.

use fieldbind::knx::schema::GroupAddressStyle;
use fieldbind::knx::{self, GroupAddress, IndividualAddress, Resolved};
use serde::Serialize;

use crate::json::Shown;

#[derive(Serialize)]
pub(super) struct File<'a> {
    format: &'static str,
    schema_version: Option<u32>,
    created_by: Option<&'a str>,
    tool_version: Option<&'a str>,
    project: Option<Project<'a>>,
    installations: Vec<Installation<'a>>,
    products: Vec<Product<'a>>,
}

impl<'a> File<'a> {
    pub(super) fn new(file: &'a Resolved<'a>) -> Self {
        Self {
            format: "knx",
            schema_version: file.schema_version(),
            created_by: file.created_by(),
            tool_version: file.tool_version(),
            project: file.id().map(|id| Project {
                id,
                name: file.name(),
                group_address_style: file.group_address_style().map(Shown),
            }),
            installations: file.installations().map(installation).collect(),
            products: file.products().map(product).collect(),
        }
    }
}

#[derive(Serialize)]
struct Project<'a> {
    id: &'a str,
    name: Option<&'a str>,
    group_address_style: Option<Shown<GroupAddressStyle>>,
}

#[derive(Serialize)]
struct Installation<'a> {
    name: &'a str,
    areas: Vec<Area<'a>>,
    unassigned_devices: Vec<Device<'a>>,
    group_ranges: Vec<GroupRange<'a>>,
    group_addresses: Vec<Group<'a>>,
}

fn installation(installation: knx::Installation<'_>) -> Installation<'_> {
    Installation {
        name: installation.name(),
        areas: installation.areas().map(area).collect(),
        unassigned_devices: installation.unassigned_devices().map(device).collect(),
        group_ranges: installation.group_ranges().map(group_range).collect(),
        group_addresses: installation.groups().map(group).collect(),
    }
}

#[derive(Serialize)]
struct Area<'a> {
    number: Option<u8>,
    name: &'a str,
    lines: Vec<Line<'a>>,
}

fn area(area: knx::Area<'_>) -> Area<'_> {
    Area { number: area.number(), name: area.name(), lines: area.lines().map(line).collect() }
}

#[derive(Serialize)]
struct Line<'a> {
    number: Option<u8>,
    name: &'a str,
    medium: Option<&'a str>,
    devices: Vec<Device<'a>>,
}

fn line(line: knx::Line<'_>) -> Line<'_> {
    Line {
        number: line.number(),
        name: line.name(),
        medium: line.medium().map(|medium| &*medium.name),
        devices: line.devices().map(device).collect(),
    }
}

#[derive(Serialize)]
struct Device<'a> {
    id: &'a str,
    address: Option<Shown<IndividualAddress>>,
    name: &'a str,
    description: &'a str,
    product: Option<Product<'a>>,
}

fn device(device: knx::Device<'_>) -> Device<'_> {
    Device {
        id: &device.element().id,
        address: device.address().map(Shown),
        name: device.name(),
        description: device.description(),
        product: device.product().map(product),
    }
}

#[derive(Serialize)]
struct Product<'a> {
    id: &'a str,
    name: &'a str,
    order_number: &'a str,
    manufacturer: Option<&'a str>,
}

fn product(product: knx::Product<'_>) -> Product<'_> {
    Product {
        id: &product.element().id,
        name: product.name(),
        order_number: product.order_number(),
        manufacturer: product.manufacturer(),
    }
}

#[derive(Serialize)]
struct GroupRange<'a> {
    name: &'a str,
    start: Option<Shown<GroupAddress>>,
    end: Option<Shown<GroupAddress>>,
    group_addresses: Vec<Shown<GroupAddress>>,
    group_ranges: Vec<GroupRange<'a>>,
}

fn group_range(range: knx::GroupRange<'_>) -> GroupRange<'_> {
    GroupRange {
        name: range.name(),
        start: range.start().map(Shown),
        end: range.end().map(Shown),
        group_addresses: range.groups().filter_map(knx::Group::address).map(Shown).collect(),
        group_ranges: range.ranges().map(group_range).collect(),
    }
}

#[derive(Serialize)]
struct Group<'a> {
    id: &'a str,
    address: Option<Shown<GroupAddress>>,
    raw_address: Option<u16>,
    name: &'a str,
    description: &'a str,
    declared_type: Option<Shown<fieldbind::dpt::Id>>,
    secure: bool,
}

fn group(group: knx::Group<'_>) -> Group<'_> {
    Group {
        id: &group.element().id,
        address: group.address().map(Shown),
        raw_address: group.address().map(GroupAddress::raw),
        name: group.name(),
        description: group.description(),
        declared_type: group.declared_type().map(Shown),
        secure: group.is_secure(),
    }
}
