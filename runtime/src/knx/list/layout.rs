//! Finds the separator of a CSV list, and what its columns mean.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use super::cells::{Cells, Place, datapoint_types, flag, security};
use crate::knx::schema::GroupAddressStyle;
use crate::shared::findings::Findings;
use crate::shared::limits::Limits;
use crate::shared::plain_text::decode;

/// How many rows with content decide on the layout.
const SAMPLED_ROWS: usize = 300;
const SAMPLED_BYTES: usize = 256 << 10;

/// The names of the columns that follow the address, in the order in which ETS writes them.
const FURTHER: [&[&str]; 5] = [
    &["central", "zentral"],
    &["unfiltered", "ungefiltert"],
    &["description", "beschreibung"],
    &["datapointtype", "datapointtypes", "dpt", "dpts", "datenpunkttyp"],
    &["security", "sicherheit"],
];
const NAME: [&str; 3] = ["groupname", "name", "gruppenname"];
const ADDRESS: [&str; 4] = ["address", "groupaddress", "adresse", "gruppenadresse"];
const LEVELS: [[&str; 3]; 3] = [
    ["main", "maingroup", "hauptgruppe"],
    ["middle", "middlegroup", "mittelgruppe"],
    ["sub", "subgroup", "untergruppe"],
];

/// Whether a text file that starts with these bytes is a list of group addresses.
pub(in crate::knx) fn is_table(head: &[u8]) -> bool {
    Layout::find(&decode(head, &mut Findings::new(&Limits::default()))).is_some()
}

pub(super) fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

pub(super) fn is_blank(row: &StringRecord) -> bool {
    row.iter().all(|cell| cell.trim().is_empty())
}

/// The number of the column for each thing.
#[derive(PartialEq)]
pub(super) struct Layout {
    pub separator: u8,
    /// One column, or one for each level.
    names: Vec<usize>,
    /// One column, or one for each level.
    address: Vec<usize>,
    /// In the order of [`FURTHER`].
    further: [Option<usize>; 5],
    /// Whether no row has a number for each of three levels.
    has_two_levels: bool,
}

impl Layout {
    pub fn find(text: &str) -> Option<Self> {
        let end = (0..=SAMPLED_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end))?;
        let mut best: Option<(usize, Self)> = None;
        for separator in *b";\t,|" {
            let rows = reader(&text[..end], separator).into_records().flatten();
            let rows: Vec<_> = rows.filter(|row| !is_blank(row)).take(SAMPLED_ROWS).collect();
            if let Some(layout) = rows.iter().find_map(|row| Self::of_header(row, separator)) {
                let layout = layout.with_levels_of(&rows);
                // Any list of people has a name and an address, too.
                let is_plainly_ours = layout.further[3].is_some() || layout.address.len() > 1;
                return (is_plainly_ours || layout.places(&rows).next().is_some())
                    .then_some(layout);
            }
            for (names, address) in [(3, 3), (3, 1), (1, 3), (1, 1), (2, 2), (2, 1), (1, 2)] {
                let layout = Self::without_header(separator, names, address).with_levels_of(&rows);
                let score = layout.score(&rows);
                if score > best.as_ref().map_or(0, |(score, _)| *score) {
                    best = Some((score, layout));
                }
            }
        }
        best.map(|(_, layout)| layout)
    }

    fn without_header(separator: u8, names: usize, address: usize) -> Self {
        let further = std::array::from_fn(|index| Some(names + address + index));
        let (names, address) = ((0..names).collect(), (names..names + address).collect());
        Self { separator, names, address, further, has_two_levels: false }
    }

    pub fn of_header(row: &StringRecord, separator: u8) -> Option<Self> {
        let title = |cell: &str| {
            cell.chars().filter(|c| c.is_alphabetic()).collect::<String>().to_lowercase()
        };
        let titles: Vec<_> = row.iter().map(title).collect();
        let columns = |names: &[&str]| -> Vec<usize> {
            (0..titles.len()).filter(|&column| names.contains(&titles[column].as_str())).collect()
        };
        let first = |names: &[&str]| columns(names).first().copied();
        let levels = LEVELS.map(|names| columns(&names));
        let nth = |nth: usize| {
            levels.iter().filter_map(|columns| columns.get(nth).copied()).collect::<Vec<_>>()
        };
        // The titles of the levels stand for the names, for the numbers, or first for the one and then the other.
        let (names, address) = match (first(&NAME), first(&ADDRESS)) {
            (Some(name), Some(address)) => (vec![name], vec![address]),
            (Some(name), None) => (vec![name], nth(0)),
            (None, Some(address)) => (nth(0), vec![address]),
            (None, None) => (nth(0), nth(1)),
        };
        let is_whole = !names.is_empty() && !address.is_empty();
        is_whole.then(|| Self {
            separator,
            names,
            address,
            further: FURTHER.map(first),
            has_two_levels: false,
        })
    }

    fn with_levels_of(self, rows: &[StringRecord]) -> Self {
        let is_number = |row: &StringRecord, column| {
            row.get(column).is_some_and(|cell| cell.trim().parse::<u16>().is_ok())
        };
        let has_three = |row: &StringRecord| {
            self.address.iter().filter(|&&column| is_number(row, column)).count() == 3
        };
        // Where the names have levels too, a name in the middle column is that of a middle group.
        let has_middle_name = |row: &StringRecord| {
            self.names.len() == 3
                && is_number(row, self.address[0])
                && row.get(self.names[1]).is_some_and(|name| !name.is_empty())
        };
        let has_two_levels = self.address.len() > 1
            && !rows.iter().any(|row| has_three(row) || has_middle_name(row));
        Self { has_two_levels, ..self }
    }

    fn places<'a>(&'a self, rows: &'a [StringRecord]) -> impl Iterator<Item = (Cells<'a>, Place)> {
        rows.iter()
            .map(|row| self.cells(row))
            .filter_map(|cells| Place::parse(&cells.address).map(|place| (cells, place)))
    }

    /// How well the rows fit. It is 0 if they could as well be any other table.
    fn score(&self, rows: &[StringRecord]) -> usize {
        let (mut score, mut count) = (0, 0);
        let (mut has_group, mut has_range, mut is_ours) = (false, false, false);
        for (cells, place) in self.places(rows) {
            let is_flag = |text: &str| {
                text.trim().is_empty() || (flag(text).is_some() && text.trim().len() > 1)
            };
            let has_mode = security(cells.security).is_some();
            let fits = [
                is_flag(cells.central),
                is_flag(cells.unfiltered),
                datapoint_types(cells.datapoint_type).is_some(),
                has_mode || cells.security.trim().is_empty(),
                has_mode,
            ];
            (score, count) = (score + 4 + fits.into_iter().filter(|&fits| fits).count(), count + 1);
            has_group |= matches!(place, Place::Group(_));
            let has_slashes = self.address.len() == 1 && place.style() != GroupAddressStyle::Free;
            has_range |= matches!(place, Place::Range(..));
            is_ours |= has_mode || has_slashes || cells.datapoint_type.trim().starts_with("DP");
        }
        // A spreadsheet may have turned most addresses into dates.
        let dates = rows.iter().filter(|row| is_date(&self.cells(row).address)).count();
        let is_list = (is_ours || (has_range && has_group)) && 2 * (count + dates) >= rows.len();
        if is_list { (score + dates) * (1 + usize::from(has_group || dates > 0)) } else { 0 }
    }

    pub fn cells<'a>(&self, row: &'a StringRecord) -> Cells<'a> {
        let cell = |column: usize| row.get(column).unwrap_or_default();
        let [central, unfiltered, description, datapoint_type, security] =
            self.further.map(|column| column.map_or("", cell));
        let name = self
            .names
            .iter()
            .map(|&column| cell(column))
            .rfind(|name| !name.trim().is_empty())
            .unwrap_or_default();
        let numbers: Vec<_> = self.address.iter().map(|&column| cell(column).trim()).collect();
        // Spaces around an address are padding, and then so are those around the texts.
        let is_padded = self.address.iter().any(|&column| cell(column).trim() != cell(column));
        let [name, description] =
            [name, description].map(|text| if is_padded { text.trim() } else { text });
        let address = self.join(&numbers);
        Cells {
            position: Default::default(),
            name,
            address,
            central,
            unfiltered,
            description,
            datapoint_type,
            security,
        }
    }

    fn join<'a>(&self, numbers: &[&'a str]) -> Cow<'a, str> {
        let or_open = |number: &'a str| if number.is_empty() { "-" } else { number };
        match *numbers {
            [whole] => whole.into(),
            ["", ""] | ["", "", ""] => "".into(),
            [main, sub] | [main, "" | "-", sub] | [main, sub, "" | "-"] if self.has_two_levels => {
                format!("{main}/{}", or_open(sub)).into()
            }
            _ => numbers.iter().map(|&number| or_open(number)).collect::<Vec<_>>().join("/").into(),
        }
    }

    /// The names of the main and the middle group, which a list that was filled down repeats beside each address.
    pub fn outer_names<'a>(&self, row: &'a StringRecord) -> [&'a str; 2] {
        let outer = &self.names[..self.names.len() - 1];
        [0, 1].map(|level| outer.get(level).and_then(|&column| row.get(column)).unwrap_or_default())
    }
}

/// Whether a spreadsheet has taken an address for a date, as in `01.02.2003`, `1/2/2003`, `2003-02-01` and `01. Feb`.
pub(super) fn is_date(text: &str) -> bool {
    const MONTHS: &str = "jan feb mar mär mrz apr may mai jun jul aug sep oct okt nov dec dez";
    let is_month =
        |part: &str| MONTHS.split(' ').any(|month| part.to_lowercase().starts_with(month));
    let is_number = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let parts = text
        .trim()
        .split(['/', '.', '-', ' '])
        .filter(|part| !part.is_empty() && !part.contains(':'));
    match parts.take(4).collect::<Vec<_>>()[..] {
        [first, second, third] if [first, second, third].into_iter().all(is_number) => {
            let is_padded = [first, second, third].iter().all(|part| part.len() == 2);
            first.len() == 4 || third.len() == 4 || is_padded
        }
        [day, month] | [month, day] | [day, month, _] | [month, day, _]
            if is_number(day) && is_month(month) =>
        {
            true
        }
        _ => false,
    }
}
