//! Areas, lines and devices.

use fieldbind_support::Element;

use super::{Product, Resolved, text};
use crate::knx::address::IndividualAddress;
use crate::knx::schema;

/// Up to 16 lines, whose devices share the first number of their address.
#[derive(Clone, Copy)]
pub struct Area<'a> {
    pub(super) resolved: &'a Resolved<'a>,
    pub(super) element: &'a schema::Area,
}

view_of!(Area, schema::Area);

impl<'a> Area<'a> {
    /// Its number.
    pub fn number(self) -> Option<u8> {
        self.element.stated(&self.element.address).copied()
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        text(&self.element.name)
    }

    /// Its lines.
    pub fn lines(self) -> impl Iterator<Item = Line<'a>> {
        self.element.lines.iter().map(move |element| Line { area: self, element })
    }
}

/// The devices that share the first two numbers of their address.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    area: Area<'a>,
    element: &'a schema::Line,
}

view_of!(Line, schema::Line);

impl<'a> Line<'a> {
    /// The area that it belongs to.
    pub fn area(self) -> Area<'a> {
        self.area
    }

    /// Its number within the area.
    pub fn number(self) -> Option<u8> {
        self.element.stated(&self.element.address).copied()
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        text(&self.element.name)
    }

    /// The medium of the line, or from schema 21 that of its first segment, if the master data has it.
    pub fn medium(self) -> Option<&'a schema::MediumType> {
        let id = self.sections().find_map(|section| section.medium_type_ref_id.as_ref())?;
        self.area.resolved.index.get(id)
    }

    /// Its devices, on all segments.
    pub fn devices(self) -> impl Iterator<Item = Device<'a>> {
        let resolved = self.area.resolved;
        let elements = self.sections().flat_map(|section| &section.device_instances);
        elements.map(move |element| Device { resolved, element, line: Some(self) })
    }

    /// Up to schema 20 the line holds what its segments hold later.
    fn sections(self) -> impl Iterator<Item = &'a schema::BusSection> {
        let segments = self.element.segments.iter().map(|segment| &segment.base);
        std::iter::once(&self.element.base).chain(segments)
    }
}

/// One device of an installation.
#[derive(Clone, Copy)]
pub struct Device<'a> {
    pub(super) resolved: &'a Resolved<'a>,
    pub(super) element: &'a schema::DeviceInstance,
    pub(super) line: Option<Line<'a>>,
}

view_of!(Device, schema::DeviceInstance);

impl<'a> Device<'a> {
    /// Its address. A power supply has none, nor has a device that is on no line.
    pub fn address(self) -> Option<IndividualAddress> {
        let line = self.line?;
        IndividualAddress::new(line.area.number()?, line.number()?, self.element.address?)
    }

    /// The name that it was given, or else that of its product, as ETS shows it.
    pub fn name(self) -> &'a str {
        match text(&self.element.name) {
            "" => self.product().map_or("", Product::name),
            given => given,
        }
    }

    /// Its description.
    pub fn description(self) -> &'a str {
        text(&self.element.description)
    }

    /// The line that it is on.
    pub fn line(self) -> Option<Line<'a>> {
        self.line
    }

    /// Its product, if the file has the hardware data.
    pub fn product(self) -> Option<Product<'a>> {
        self.resolved.product(&self.element.product_ref_id)
    }
}
