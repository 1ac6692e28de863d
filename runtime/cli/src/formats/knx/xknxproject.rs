//! The JSON of the xknxproject library: information, topology, devices and group addresses.
//!
//! It is keyed by address, so what has none is left out. A key whose value is not worked out is
//! absent, never empty.

use fieldbind::knx::{Area, Device, Group, GroupRange, Installation, Line, Product, Resolved};
use serde_json::{Value, json};

use super::range_label;
use crate::json::Shown;

pub(super) fn export(file: &Resolved<'_>) -> Value {
    let installations = || file.installations();
    json!({
        "info": info(file),
        "topology": keyed(installations().flat_map(Installation::areas), area),
        "devices": keyed(installations().flat_map(Installation::devices), device),
        "group_addresses": keyed(installations().flat_map(Installation::groups), group),
        "group_ranges": keyed(installations().flat_map(Installation::group_ranges), group_range),
    })
}

/// A key and its value.
type Member = Option<(String, Value)>;

fn keyed<T>(items: impl Iterator<Item = T>, member: fn(T) -> Member) -> Value {
    Value::Object(items.filter_map(member).collect())
}

fn info(file: &Resolved<'_>) -> Value {
    let information = file.information();
    json!({
        "project_id": file.id(),
        "name": file.name().unwrap_or_default(),
        "last_modified": information.and_then(|found| found.last_modified.as_ref()).map(Shown),
        "group_address_style": file.group_address_style().map(Shown),
        "guid": information.and_then(|found| found.guid.as_deref()),
        "created_by": file.created_by().unwrap_or_default(),
        "schema_version": file.schema_version().map(Shown),
        "tool_version": file.tool_version().unwrap_or_default(),
        "language_code": null,
    })
}

fn area(area: Area<'_>) -> Member {
    let value = json!({
        "name": area.name(),
        "description": area.element().description.as_deref(),
        "lines": keyed(area.lines(), line),
    });
    Some((area.number()?.to_string(), value))
}

fn line(line: Line<'_>) -> Member {
    let medium = match line.medium().map(|medium| medium.number) {
        Some(0) => "Twisted Pair (TP)",
        Some(1) => "Powerline (PL)",
        Some(2) => "KNX RF (RF)",
        Some(5) => "KNXnet/IP (IP)",
        _ => "Unknown",
    };
    let value = json!({
        "name": line.name(),
        "description": line.element().description.as_deref(),
        "devices": line.devices().filter_map(Device::address).map(Shown).collect::<Vec<_>>(),
        "medium_type": medium,
    });
    Some((line.number()?.to_string(), value))
}

fn device(device: Device<'_>) -> Member {
    let (address, element, product) = (device.address()?, device.element(), device.product());
    let value = json!({
        "name": device.name(),
        "hardware_name": product.map_or("", Product::name),
        "order_number": product.map_or("", Product::order_number),
        "description": device.description(),
        "manufacturer_name": product.and_then(Product::manufacturer).unwrap_or_default(),
        "individual_address": Shown(address),
        "project_uid": element.puid,
        "product_id": element.product_ref_id.as_str(),
        "hardware_id": product.map(|product| &*product.hardware().id),
        "hardware_program_id": element.hardware2_program_ref_id.as_deref(),
        "individual_address_loaded": element.individual_address_loaded(),
        "application_program_loaded": element.application_program_loaded(),
        "communication_part_loaded": element.communication_part_loaded(),
        "medium_config_loaded": element.medium_config_loaded(),
        "parameters_loaded": element.parameters_loaded(),
    });
    Some((address.to_string(), value))
}

fn group(group: Group<'_>) -> Member {
    let (address, element) = (group.address()?, group.element());
    let value = json!({
        "name": group.name(),
        "identifier": element.id.split_once('_').map_or(&*element.id, |(_, relative)| relative),
        "raw_address": address.raw(),
        "address": Shown(address),
        "project_uid": element.puid,
        "dpt": group.declared_type().map(|id| json!({ "main": id.main(), "sub": id.sub() })),
        "data_secure": group.is_secure(),
        "description": group.description(),
    });
    Some((address.to_string(), value))
}

fn group_range(range: GroupRange<'_>) -> Member {
    let addresses: Vec<_> = range.groups().filter_map(Group::address).map(Shown).collect();
    let mut value = json!({
        "name": range.name(),
        "address_start": range.start()?.raw(),
        "address_end": range.end()?.raw(),
        "group_addresses": addresses,
    });
    // Inside `json!`, each level would be copied once for every level above it.
    value["group_ranges"] = keyed(range.ranges(), group_range);
    Some((range_label(range)?, value))
}
