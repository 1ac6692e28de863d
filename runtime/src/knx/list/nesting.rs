//! Puts the rows of a list into one another by their numbers, so that sorting or filtering the rows changes nothing.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fieldbind_support::Element;

use super::cells::{Cells, Maker, Span};
use crate::knx::schema::{GroupAddress, GroupAddressStyle, GroupRange};
use crate::shared::error::{Error, ErrorKind};
use crate::shared::limits::Limit;

/// Ranges and addresses that are not yet inside one another.
#[derive(Default)]
pub(super) struct Loose {
    ranges: Vec<GroupRange>,
    groups: Vec<GroupAddress>,
    /// The main and middle groups that the addresses lie in, each with the name that a row gives it.
    implied: BTreeMap<Span, String>,
}

impl Loose {
    pub fn add_range(&mut self, range: GroupRange) {
        self.ranges.push(range);
    }

    pub fn add_group(&mut self, group: GroupAddress, outer_names: [&str; 2]) {
        if let Some(&raw) = group.stated(&group.address) {
            for (open_bits, name) in [0x7FF, 0xFF].into_iter().zip(outer_names) {
                let known = self.implied.entry((raw & !open_bits, raw | open_bits)).or_default();
                if known.is_empty() {
                    known.push_str(name);
                }
            }
        }
        self.groups.push(group);
    }

    /// Gives the outermost ranges. An address whose range has no row gets one without a name.
    pub fn nest(mut self, maker: &mut Maker<'_>) -> Result<Vec<GroupRange>, Error> {
        self.add_missing_ranges(maker)?;
        self.ranges.sort_by_key(|range| (range.range_start, Reverse(range.range_end)));
        let (mut known, unknown): (Vec<_>, Vec<_>) =
            self.groups.into_iter().partition(|group| group.stated(&group.address).is_some());
        known.sort_by_key(|group| group.address);
        let (mut ranges, mut nest) = (self.ranges.into_iter().peekable(), Nest::default());
        let mut outside = unknown;
        for group in known {
            while let Some(range) = ranges.next_if(|range| range.range_start <= group.address) {
                nest.open(range, maker)?;
            }
            nest.close_before(group.address);
            nest.open
                .last_mut()
                .map_or(&mut outside, |range| &mut range.group_addresses)
                .push(group);
        }
        ranges.try_for_each(|range| nest.open(range, maker))?;
        while nest.close() {}
        if !outside.is_empty() {
            let mut rest = maker.range(&Cells::default(), None)?;
            rest.group_addresses = outside;
            nest.outermost.push(rest);
        }
        Ok(nest.outermost)
    }

    fn add_missing_ranges(&mut self, maker: &mut Maker<'_>) -> Result<(), Error> {
        for range in &self.ranges {
            self.implied.remove(&(range.range_start, range.range_end));
        }
        let smallest = match maker.style() {
            GroupAddressStyle::ThreeLevel => 0xFF,
            GroupAddressStyle::TwoLevel => 0x7FF,
            _ => return Ok(()),
        };
        for (&span, name) in self.implied.iter().filter(|((start, end), _)| end - start >= smallest)
        {
            self.ranges.push(maker.range(&Cells { name, ..Cells::default() }, Some(span))?);
        }
        Ok(())
    }
}

/// The ranges around the latest address, and those that are complete.
#[derive(Default)]
struct Nest {
    open: Vec<GroupRange>,
    outermost: Vec<GroupRange>,
}

impl Nest {
    fn open(&mut self, range: GroupRange, maker: &Maker<'_>) -> Result<(), Error> {
        self.close_before(range.range_end);
        // A range that stands twice is no part of its twin.
        if self.open.last().is_some_and(|last| {
            (last.range_start, last.range_end) == (range.range_start, range.range_end)
        }) {
            self.close();
        }
        let limit = maker.options.limits.depth;
        if self.open.len() >= limit {
            let message = format!(
                "the ranges lie deeper in one another than the limit of {limit}; {}",
                Limit::Depth
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.open.push(range);
        Ok(())
    }

    fn close_before(&mut self, address: u16) {
        while self.open.last().is_some_and(|range| range.range_end < address) {
            self.close();
        }
    }

    /// Completes the innermost range, and tells whether there was one.
    fn close(&mut self) -> bool {
        let Some(mut range) = self.open.pop() else { return false };
        // No group has the address 0, so ETS starts the first range at 1.
        range.range_start = range.range_start.max(1);
        self.open
            .last_mut()
            .map_or(&mut self.outermost, |outer| &mut outer.group_ranges)
            .push(range);
        true
    }
}
