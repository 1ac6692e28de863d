//! Areas, lines and segments.

use fieldbind_support::Element;

use super::{Device, text};
use crate::knx::schema;

entry_view! {
    /// Up to 16 lines, whose devices share the first number of their address.
    Area(AreaEntry, areas) of schema::Area
}

impl<'a> Area<'a> {
    /// Its number.
    pub fn number(self) -> Option<u8> {
        self.element().stated(&self.element().address).copied()
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        text(&self.element().name)
    }

    /// Its lines.
    pub fn lines(self) -> impl ExactSizeIterator<Item = Line<'a>> {
        self.entry.lines.clone().map(move |position| Line::at(self.resolved, position))
    }
}

entry_view! {
    /// The devices that share the first two numbers of their address.
    Line(LineEntry, lines) of schema::Line
}

impl<'a> Line<'a> {
    /// The area that it belongs to.
    pub fn area(self) -> Area<'a> {
        Area::at(self.resolved, self.entry.area)
    }

    /// Its number within the area.
    pub fn number(self) -> Option<u8> {
        self.element().stated(&self.element().address).copied()
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        text(&self.element().name)
    }

    /// The medium of its first segment.
    pub fn medium(self) -> Option<&'a schema::MediumType> {
        self.segments().find_map(Segment::medium)
    }

    /// Its segments. Up to schema 20, the line itself is the one segment, with the number 0.
    pub fn segments(self) -> impl ExactSizeIterator<Item = Segment<'a>> {
        self.entry.segments.clone().map(move |position| Segment::at(self.resolved, position))
    }

    /// Its devices, on all segments.
    pub fn devices(self) -> impl Iterator<Item = Device<'a>> {
        self.segments().flat_map(Segment::devices)
    }
}

entry_view! {
    /// A stretch of a line that has one medium.
    Segment(SegmentEntry, segments) of schema::BusSection
}

impl<'a> Segment<'a> {
    /// The line that it belongs to.
    pub fn line(self) -> Line<'a> {
        Line::at(self.resolved, self.entry.line)
    }

    /// Its number within the line.
    pub fn number(self) -> Option<u8> {
        self.entry.number
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        text(&self.element().name)
    }

    /// Its medium, if the master data has it.
    pub fn medium(self) -> Option<&'a schema::MediumType> {
        let own = self.element().medium_type_ref_id.as_ref();
        self.resolved.master.find(own.or(self.line().element().medium_type_ref_id.as_ref())?)
    }

    /// Its devices.
    pub fn devices(self) -> impl ExactSizeIterator<Item = Device<'a>> {
        self.entry.devices.clone().map(move |position| Device::at(self.resolved, position))
    }
}
