//! How one object names another, or a part of it.

use std::fmt;
use std::str::FromStr;

/// `Object`, or `Object[row]^Column`, where the row and the column may each be left out.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Address {
    /// The name of the object.
    pub object: String,
    /// The row of a structure.
    pub row: Option<u32>,
    /// The name of the column.
    pub column: Option<String>,
}

impl Address {
    pub(super) fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        let (rest, column) =
            text.split_once('^').map_or((text, None), |(rest, it)| (rest, Some(it)));
        let (object, row) = match rest.split_once('[') {
            Some((object, row)) => (object, Some(row.strip_suffix(']')?.trim().parse().ok()?)),
            None => (rest, None),
        };
        let is_name = |name: &str| !name.is_empty() && !name.contains(['[', ']', '^']);
        (is_name(object) && column.is_none_or(is_name)).then(|| Self {
            object: object.into(),
            row,
            column: column.map(Into::into),
        })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.object)?;
        self.row.iter().try_for_each(|row| write!(f, "[{row}]"))?;
        self.column.iter().try_for_each(|column| write!(f, "^{column}"))
    }
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        Self::read(text).ok_or(AddressError(()))
    }
}

/// A text is empty, or not of the form of an [`Address`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AddressError(());

impl fmt::Display for AddressError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("expected `Object`, or `Object[row]^Column`")
    }
}

impl std::error::Error for AddressError {}
