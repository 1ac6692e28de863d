//! Why a payload or a value was refused.

use core::fmt;

use super::table::{Charset, Encoding, Field, Type};
use super::value::FieldValue;

/// A payload or a value that its type does not allow.
#[derive(Clone, Copy)]
pub struct Error {
    ty: &'static Type,
    field: Option<&'static Field>,
    fault: Fault,
}

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The payload or the text is too long or too short.
    WrongLength,
    /// A number, a character or a date lies outside the type.
    OutOfRange,
    /// A reserved bit is set, or an enumeration has no such value.
    Reserved,
    /// The payload is the marker by which a sender says that it has no value.
    InvalidData,
    /// What was given to encode is no value of this type, or the telegram carries none.
    Malformed,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Fault {
    Octets(usize),
    TooLong(usize),
    Unterminated,
    Range(f64),
    NotDecimal,
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    Intervals,
    Character,
    NoSuchDay,
    PastMidnight,
    ReservedBits,
    ReservedCode(i64),
    InvalidData,
    NotUnderstood,
    Fraction,
    Missing,
    Repeated,
    UnknownField,
    NoGroupValue,
}

impl Fault {
    pub fn of(self, ty: &'static Type) -> Error {
        Error { ty, field: None, fault: self }
    }

    pub fn at(self, ty: &'static Type, field: &'static Field) -> Error {
        Error { ty, field: Some(field), fault: self }
    }
}

impl Error {
    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        use Fault::*;
        match self.fault {
            Octets(_) | TooLong(_) | Unterminated => ErrorKind::WrongLength,
            Range(_) | NotDecimal | Intervals | Character | NoSuchDay | PastMidnight => {
                ErrorKind::OutOfRange
            }
            ReservedBits | ReservedCode(_) => ErrorKind::Reserved,
            InvalidData => ErrorKind::InvalidData,
            NotUnderstood | Fraction | Missing | Repeated | UnknownField | NoGroupValue => {
                ErrorKind::Malformed
            }
        }
    }

    /// The field at fault, if it is one alone.
    pub fn field(&self) -> Option<&'static Field> {
        self.field
    }

    fn write_range(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((min, max)) = self.field.and_then(Field::range) else { return Ok(()) };
        write!(f, " ({} to {}", FieldValue::Real(min), FieldValue::Real(max))?;
        self.field.and_then(Field::unit).into_iter().try_for_each(|unit| write!(f, " {unit}"))?;
        f.write_str(")")
    }

    fn write_expected(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.field.map(|field| field.encoding) {
            None => {
                write_list(f, "name=value, with the names", self.ty.fields.iter().map(Field::name))
            }
            Some(Encoding::Labels(labels)) => {
                write_list(f, "one of", labels.iter().map(|it| it.name))
            }
            Some(Encoding::Flag) => f.write_str("true or false"),
            Some(Encoding::Text(_)) => f.write_str("text"),
            Some(Encoding::Ipv6) => f.write_str("an IPv6 address"),
            Some(_) => f.write_str("a number").and_then(|()| self.write_range(f)),
        }
    }
}

fn write_list<'a>(
    f: &mut fmt::Formatter<'_>,
    start: &str,
    names: impl Iterator<Item = &'a str>,
) -> fmt::Result {
    f.write_str(start)?;
    names
        .enumerate()
        .try_for_each(|(at, name)| write!(f, "{} {name}", if at > 0 { "," } else { "" }))
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DPT {}", self.ty.id)?;
        let name = self.field.map(Field::name).filter(|name| !name.is_empty());
        name.into_iter().try_for_each(|name| write!(f, ", {name}"))?;
        f.write_str(": ")?;
        match self.fault {
            Fault::Octets(found) => match self.ty.bits.map(|bits| bits.div_ceil(8)) {
                Some(1) => write!(f, "wrong length: expected 1 octet, found {found}"),
                Some(wanted) => write!(f, "wrong length: expected {wanted} octets, found {found}"),
                None => write!(f, "wrong length: no telegram holds {found} octets"),
            },
            Fault::TooLong(most) => write!(f, "wrong length: the text has room for {most} octets"),
            Fault::Unterminated => f.write_str("wrong length: the text must end at its only NUL"),
            Fault::Range(value) => {
                write!(f, "{} is out of range", FieldValue::Real(value))?;
                self.write_range(f)
            }
            Fault::NotDecimal => f.write_str("a digit is out of range (0 to 9)"),
            Fault::Intervals => {
                f.write_str("the intervals are out of range (1, 2, 4 and on to 64)")
            }
            Fault::Character => {
                let charset = match self.field.map(|field| field.encoding) {
                    Some(Encoding::Text(Charset::Ascii)) => "ASCII",
                    Some(Encoding::Text(Charset::Latin1)) => "ISO 8859-1",
                    _ => "UTF-8",
                };
                write!(f, "a character is out of range for {charset}")
            }
            Fault::NoSuchDay => f.write_str("the day is out of range for its month"),
            Fault::PastMidnight => f.write_str("a time after 24:00:00 is out of range"),
            Fault::ReservedBits => f.write_str("a reserved bit is set"),
            Fault::ReservedCode(code) => write!(f, "the value {code} is reserved"),
            Fault::InvalidData => f.write_str("this is the marker for invalid data"),
            Fault::NotUnderstood | Fault::UnknownField => {
                f.write_str("expected ").and_then(|()| self.write_expected(f))
            }
            Fault::Fraction => f.write_str("expected a whole number"),
            Fault::Missing => f.write_str("a value is missing"),
            Fault::Repeated => f.write_str("it is given twice"),
            Fault::NoGroupValue => f.write_str("the APDU is no group value write or response"),
        }
    }
}

// `main` and `unwrap` print errors with `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}
