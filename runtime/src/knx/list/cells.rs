//! Turns the texts of a row, or of an element's attributes, into a range or a group address.

use std::borrow::Cow;

use fieldbind_generated::dpt;
use fieldbind_support::internal::{extras_from, mark_unparsed};
use fieldbind_support::value::{Ref, Text};
use fieldbind_support::{Extras, Position, Severity};

use super::PROJECT_ID;
use crate::knx::address::GroupAddress;
use crate::knx::schema::{self, DatapointDefinition, GroupAddressStyle, SecurityMode};
use crate::shared::budget::{Held, refused};
use crate::shared::error::Error;
use crate::shared::findings::{Findings, Quoted};
use crate::shared::options::Options;

/// An item's own memory, and its share of the tables that order and index the items.
const BYTES_PER_ITEM: u64 = 640;

/// What a list says about a range or an address. A text that it lacks is empty.
#[derive(Default)]
pub(super) struct Cells<'a> {
    pub position: Position,
    pub name: &'a str,
    pub address: Cow<'a, str>,
    pub central: &'a str,
    pub unfiltered: &'a str,
    pub description: &'a str,
    pub datapoint_type: &'a str,
    pub security: &'a str,
}

/// The first and the last address of a range.
pub(super) type Span = (u16, u16);

/// What the text in the place of an address stands for.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Group(GroupAddress),
    Range(Span, GroupAddressStyle),
}

impl Place {
    /// Takes an address of any style, `1/-/-`, `1/2/-`, `1/-` and `512...1023`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some(digits) = ["$", "0x", "0X"].iter().find_map(|prefix| text.strip_prefix(prefix))
        {
            let raw = u16::from_str_radix(digits, 16).ok()?;
            return Some(Self::Group(GroupAddress::new(raw, GroupAddressStyle::Free)));
        }
        if let Some((start, end)) = text.trim_matches(['[', ']']).split_once("..") {
            let span =
                (start.trim().parse().ok()?, end.trim_start_matches('.').trim().parse().ok()?);
            return Some(Self::Range(span, GroupAddressStyle::Free));
        }
        let start: GroupAddress = text.replace("/-", "/0").parse().ok()?;
        let open_bits = match text.split('/').collect::<Vec<_>>()[..] {
            [_, "-"] | [_, "-", "-"] => 0x7FF,
            [_, _, "-"] => 0xFF,
            _ => return (!text.contains('-')).then_some(Self::Group(start)),
        };
        Some(Self::Range((start.raw(), start.raw() | open_bits), start.style()))
    }

    pub fn style(self) -> GroupAddressStyle {
        match self {
            Self::Group(address) => address.style(),
            Self::Range(_, style) => style,
        }
    }
}

/// A spreadsheet writes `true` in the language of its user.
pub(super) fn flag(text: &str) -> Option<bool> {
    match text.trim().to_lowercase().as_str() {
        "true" | "wahr" | "vrai" | "vero" | "verdadero" | "waar" | "yes" | "ja" | "x" | "1" => {
            Some(true)
        }
        "false" | "falsch" | "faux" | "falso" | "onwaar" | "no" | "nein" | "0" => Some(false),
        _ => None,
    }
}

pub(super) fn security(text: &str) -> Option<SecurityMode> {
    let modes = [SecurityMode::Auto, SecurityMode::On, SecurityMode::Off];
    modes.into_iter().find(|mode| mode.as_str().eq_ignore_ascii_case(text.trim()))
}

/// Takes `DPST-9-1`, `DPT-9`, `9.001` and `9`, and several of the first three with commas or spaces between them.
///
/// It refuses what a spreadsheet makes of a number: `9001`, `9,001`, and the `5.01` that was 5.010.
pub(super) fn datapoint_types(text: &str) -> Option<Vec<dpt::Id>> {
    let parse = |word: &str| {
        let id = word.parse::<dpt::Id>().ok()?;
        let is_plain = match word.split_once('.') {
            _ if word.starts_with(char::is_alphabetic) => true,
            Some((_, sub)) => sub.len() >= 3,
            None => word == text.trim() && dpt::get(id).is_some(),
        };
        is_plain.then_some(id)
    };
    text.split([',', ' ']).filter(|word| !word.is_empty()).map(parse).collect()
}

/// Makes the generated types, numbers them, and collects what is wrong with their texts.
pub(super) struct Maker<'a> {
    pub options: &'a Options,
    pub found: Findings,
    pub memory: Held,
    count: usize,
    most_levels: Option<GroupAddressStyle>,
}

impl<'a> Maker<'a> {
    pub fn new(options: &'a Options) -> Self {
        let (found, memory) = (Findings::new(&options.limits), options.budget.share());
        Self { options, found, memory, count: 0, most_levels: None }
    }

    /// The style with the most levels that has been seen.
    pub fn style(&self) -> GroupAddressStyle {
        self.most_levels.unwrap_or(GroupAddressStyle::ThreeLevel)
    }

    pub fn see(&mut self, style: GroupAddressStyle) {
        if self.most_levels.is_none_or(|seen| seen == GroupAddressStyle::Free)
            || style == GroupAddressStyle::ThreeLevel
        {
            self.most_levels = Some(style);
        }
    }

    /// `span` is `None` for a range whose bounds are not known.
    pub fn range(
        &mut self,
        cells: &Cells<'_>,
        span: Option<Span>,
    ) -> Result<schema::GroupRange, Error> {
        let (start, end) = span.unwrap_or_default();
        let mut range = schema::GroupRange::new(self.id("GR")?, text(cells.name), start, end);
        let mut extras = extras_from(cells.position);
        for bound in ["RangeStart", "RangeEnd"].into_iter().filter(|_| span.is_none()) {
            mark_unparsed(&mut extras, bound, "", Some("0"));
        }
        range.description = Some(text(cells.description)).filter(|text| !text.is_empty());
        range.unfiltered = self.optional(&mut extras, "Unfiltered", cells.unfiltered, flag);
        range.security = self.optional(&mut extras, "Security", cells.security, security);
        range.extras = extras;
        Ok(range)
    }

    /// A group whose address did not parse is kept, as it is in a project.
    pub fn group(
        &mut self,
        cells: &Cells<'_>,
        address: Option<GroupAddress>,
    ) -> Result<schema::GroupAddress, Error> {
        let raw = address.map_or(0, GroupAddress::raw);
        let mut group = schema::GroupAddress::new(self.id("GA")?, raw, text(cells.name));
        let mut extras = extras_from(cells.position);
        match address {
            Some(address) => self.see(address.style()),
            None => mark_unparsed(&mut extras, "Address", &cells.address, Some("0")),
        }
        if raw == 0 {
            let cause = match address {
                Some(_) => "is the broadcast address, which no group can have",
                None => "is no group address, such as 1/2/3, 1/515 or 2563",
            };
            let message = format!("{} {cause}", Quoted(&cells.address));
            self.found.add(cells.position, Severity::Error, "invalid-value", message);
        }
        group.description = Some(text(cells.description)).filter(|text| !text.is_empty());
        group.central = self.optional(&mut extras, "Central", cells.central, flag);
        group.unfiltered = self.optional(&mut extras, "Unfiltered", cells.unfiltered, flag);
        group.security = self.optional(&mut extras, "Security", cells.security, security);
        let types =
            self.optional(&mut extras, "DatapointType", cells.datapoint_type, datapoint_types);
        group.datapoint_type =
            types.map(|ids| Vec::from_iter(ids.into_iter().map(reference)).into());
        group.extras = extras;
        Ok(group)
    }

    fn id(&mut self, kind: &str) -> Result<String, Error> {
        self.memory
            .grow(BYTES_PER_ITEM)
            .and_then(|()| self.options.budget.spend(BYTES_PER_ITEM))
            .map_err(refused)?;
        self.count += 1;
        Ok(format!("{PROJECT_ID}-0_{kind}-{}", self.count))
    }

    fn optional<T>(
        &mut self,
        extras: &mut Extras,
        attribute: &str,
        text: &str,
        parse: fn(&str) -> Option<T>,
    ) -> Option<T> {
        let text = Some(text.trim()).filter(|text| !text.is_empty())?;
        let value = parse(text);
        if value.is_none() {
            mark_unparsed(extras, attribute, text, None);
            let expected = match attribute {
                "DatapointType" => {
                    "a type such as DPST-9-1 or DPT-9; a spreadsheet garbles a type that is written as a number"
                }
                "Security" => "Auto, On or Off",
                _ => "true or nothing",
            };
            let message = format!("{attribute} is {}; expected {expected}", Quoted(text));
            self.found.add(extras.position(), Severity::Error, "invalid-value", message);
        }
        value
    }
}

/// The line ends inside a cell are those of the program that saved the file last.
fn text(cell: &str) -> Text {
    cell.replace("\r\n", "\n").replace('\r', "\n").into()
}

fn reference(id: dpt::Id) -> Ref<DatapointDefinition> {
    let text = match id.sub() {
        Some(sub) => format!("DPST-{}-{sub}", id.main()),
        None => format!("DPT-{}", id.main()),
    };
    text.as_str().into()
}
