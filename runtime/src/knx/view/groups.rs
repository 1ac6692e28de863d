//! Group addresses, and the ranges that order them.

use fieldbind_support::Element;

use super::{Installation, text};
use crate::dpt;
use crate::knx::address::GroupAddress;
use crate::knx::schema;

/// A main or middle group, or any named span of addresses in the free style.
#[derive(Clone, Copy)]
pub struct GroupRange<'a> {
    pub(super) installation: Installation<'a>,
    pub(super) element: &'a schema::GroupRange,
}

view_of!(GroupRange, schema::GroupRange);

impl<'a> GroupRange<'a> {
    /// Its name.
    pub fn name(self) -> &'a str {
        &self.element.name
    }

    /// Its lowest address.
    pub fn start(self) -> Option<GroupAddress> {
        address(self.installation, self.element.stated(&self.element.range_start))
    }

    /// Its highest address.
    pub fn end(self) -> Option<GroupAddress> {
        address(self.installation, self.element.stated(&self.element.range_end))
    }

    /// The ranges directly inside it.
    pub fn ranges(self) -> impl DoubleEndedIterator<Item = GroupRange<'a>> {
        self.element.group_ranges.iter().map(move |element| Self { element, ..self })
    }

    /// The group addresses directly inside it.
    pub fn groups(self) -> impl Iterator<Item = Group<'a>> {
        let installation = self.installation;
        self.element.group_addresses.iter().map(move |element| Group { installation, element })
    }
}

/// A group address, with what the project says about it.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    installation: Installation<'a>,
    element: &'a schema::GroupAddress,
}

view_of!(Group, schema::GroupAddress);

impl<'a> Group<'a> {
    /// The address, in the project's style.
    pub fn address(self) -> Option<GroupAddress> {
        address(self.installation, self.element.stated(&self.element.address))
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        &self.element.name
    }

    /// Its description.
    pub fn description(self) -> &'a str {
        text(&self.element.description)
    }

    /// The datapoint type that the address itself states. Of several, a subtype wins over a main type.
    pub fn declared_type(self) -> Option<dpt::Id> {
        let references = self.element.datapoint_type.iter().flat_map(|list| list.iter());
        references.filter_map(|id| id.parse::<dpt::Id>().ok()).min_by_key(|id| id.sub().is_none())
    }

    /// Whether it has a key for KNX Data Secure.
    pub fn is_secure(self) -> bool {
        self.element.key.is_some()
    }
}

fn address(installation: Installation<'_>, raw: Option<&u16>) -> Option<GroupAddress> {
    raw.map(|&raw| GroupAddress::new(raw, installation.style))
}
