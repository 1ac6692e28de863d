//! An installation: the way to its topology and its group addresses.

use super::{Area, Device, Group, GroupRange, Line, Resolved};
use crate::knx::schema::{self, GroupAddressStyle};

/// One bus system, with one space of addresses.
#[derive(Clone, Copy)]
pub struct Installation<'a> {
    pub(super) resolved: &'a Resolved<'a>,
    pub(super) element: &'a schema::Installation,
    pub(super) style: GroupAddressStyle,
}

view_of!(Installation, schema::Installation);

impl<'a> Installation<'a> {
    /// Its name, which ETS leaves empty.
    pub fn name(self) -> &'a str {
        &self.element.name
    }

    /// The areas of the topology.
    pub fn areas(self) -> impl Iterator<Item = Area<'a>> {
        let resolved = self.resolved;
        self.element.topology.areas.iter().map(move |element| Area { resolved, element })
    }

    /// The devices that are on no line.
    pub fn unassigned_devices(self) -> impl Iterator<Item = Device<'a>> {
        let resolved = self.resolved;
        let lists = self.element.topology.unassigned_devices.iter();
        let elements = lists.flat_map(|list| &list.device_instances);
        elements.map(move |element| Device { resolved, element, line: None })
    }

    /// All devices: line by line, and then the unassigned ones.
    pub fn devices(self) -> impl Iterator<Item = Device<'a>> {
        self.areas().flat_map(Area::lines).flat_map(Line::devices).chain(self.unassigned_devices())
    }

    /// The outermost group ranges, which are the main groups.
    pub fn group_ranges(self) -> impl DoubleEndedIterator<Item = GroupRange<'a>> {
        let lists = self.element.group_addresses.iter().flat_map(|all| &all.group_ranges);
        let elements = lists.flat_map(|list| &list.group_ranges);
        elements.map(move |element| GroupRange { installation: self, element })
    }

    /// All group addresses: those of each range, and then those of the ranges inside it.
    pub fn groups(self) -> impl Iterator<Item = Group<'a>> {
        let mut pending: Vec<_> = self.group_ranges().rev().collect();
        let ranges = std::iter::from_fn(move || {
            pending.pop().inspect(|range| pending.extend(range.ranges().rev()))
        });
        ranges.flat_map(GroupRange::groups)
    }
}
