//! Reads a list in CSV, as ETS writes it or as a spreadsheet saves it again.

use csv::StringRecord;
use fieldbind_support::internal::{locate_in_text, position_at};
use fieldbind_support::{Diagnostic, Position, Severity};

use super::cells::{Maker, Place};
use super::layout::{Layout, is_blank, is_date, reader};
use super::nesting::Loose;
use crate::knx::schema::{GroupAddressStyle, GroupRange};
use crate::shared::error::{Error, ErrorKind};
use crate::shared::findings::Quoted;

/// Follows the text. It is a row of its own unless a quotation mark is left open.
const LAST_ROW: &str = "\u{0}";

/// The numbers that a spreadsheet has for the days of 1930 to 2079, to which it takes a year of two digits.
const DAY_NUMBERS: std::ops::RangeFrom<u16> = 10959..;

/// The outermost ranges, with all that is in them.
pub(super) fn ranges(text: &str, maker: &mut Maker<'_>) -> Result<Vec<GroupRange>, Error> {
    let layout = Layout::find(text)
        .ok_or_else(|| Error::new(ErrorKind::UnknownFormat, "no column holds group addresses"))?;
    let closed = format!("{text}\n{LAST_ROW}");
    let (mut rows, mut row) = (reader(&closed, layout.separator), StringRecord::new());
    let (mut loose, mut day_number) = (Loose::default(), None);
    while rows
        .read_record(&mut row)
        .map_err(|error| Error::new(ErrorKind::Damaged, error.to_string()))?
    {
        let start = row.position().map_or(0, |position| position.byte() as usize);
        let rest = text.get(start..).unwrap_or_default().trim_start_matches(['\r', '\n']);
        let position = position_at(text.len() - rest.len());
        if rows.position().byte() as usize == closed.len() {
            if rest.is_empty() {
                break;
            }
            return Err(refusal(
                text,
                position,
                "a quotation mark in this row is never closed; the file may be cut off".into(),
            ));
        }
        if is_blank(&row) || row[0].trim_end_matches([';', ',', '|']) == "sep=" {
            continue;
        }
        let mut cells = layout.cells(&row);
        cells.position = position;
        match Place::parse(&cells.address) {
            _ if is_date(&cells.address) => {
                return Err(refusal(text, position, became_a_date(&cells.address)));
            }
            Some(Place::Range(span, style)) => {
                maker.see(style);
                loose.add_range(maker.range(&cells, Some(span))?);
            }
            Some(Place::Group(address)) => {
                if address.style() == GroupAddressStyle::Free
                    && DAY_NUMBERS.contains(&address.raw())
                {
                    day_number.get_or_insert((position, address));
                }
                loose.add_group(maker.group(&cells, Some(address))?, layout.outer_names(&row));
            }
            None if Layout::of_header(&row, layout.separator).is_some() => {}
            None if cells.address.is_empty() => {
                let message = "this row has no address, and is not read";
                maker.found.add(position, Severity::Warning, "skipped-row", message);
            }
            None => loose.add_group(maker.group(&cells, None)?, ["", ""]),
        }
    }
    match day_number.filter(|_| maker.style() != GroupAddressStyle::Free) {
        Some((position, number)) => {
            Err(refusal(text, position, became_a_date(&number.to_string())))
        }
        None => loose.nest(maker),
    }
}

/// Nobody can tell which address a date was, because that depends on the settings of the spreadsheet.
fn became_a_date(cell: &str) -> String {
    format!(
        "a spreadsheet such as Excel has turned this address into the date {}; export the list from ETS again, \
         and import its addresses as text if you edit it",
        Quoted(cell)
    )
}

fn refusal(text: &str, position: Position, message: String) -> Error {
    let location = locate_in_text(text, &[position]).pop().flatten();
    Error::from_diagnostic(
        ErrorKind::Damaged,
        Diagnostic::new(Severity::Error, "damaged", message).at(location),
    )
}
