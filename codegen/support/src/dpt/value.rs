//! The value of a type that is known only at run time.

use core::fmt;
use core::net::Ipv6Addr;

use super::number::times_ten_to;
use super::payload::Payload;
use super::step::StepCode;
use super::table::{Field, Label, Rule, Type};
use super::text::Text;

/// A valid payload together with its type.
///
/// It displays for people, in a form that [`Type::parse`] reads. With serde it is a number, a boolean,
/// a string, or a map of fields.
#[derive(Clone)]
pub struct Value {
    pub(super) ty: &'static Type,
    pub(super) payload: Payload,
}

/// The value of one field.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum FieldValue<'a> {
    /// The payload marks the field as not valid.
    Absent,
    /// A bit that says yes or no.
    Flag(bool),
    /// One value of an enumeration.
    Label(&'static Label),
    /// A whole number.
    Integer(i64),
    /// A scaled number, or a two-octet float.
    Real(f64),
    /// A four-octet float.
    Float(f32),
    /// A step of dimming or moving.
    Step(StepCode),
    /// Characters. Given for any other field, they are parsed.
    Text(Text<'a>),
    /// An IPv6 address.
    Address(Ipv6Addr),
}

impl FieldValue<'_> {
    /// The number, of whichever kind.
    pub fn as_f64(self) -> Option<f64> {
        match self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            Self::Float(number) => Some(number.into()),
            _ => None,
        }
    }
}

macro_rules! conversions {
    ($($from:ty => $variant:ident),*) => {$(
        impl<'a> From<$from> for FieldValue<'a> {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions!(bool => Flag, i32 => Integer, i64 => Integer, f64 => Real, f32 => Float, &'a str => Text);

impl Value {
    /// Its type.
    pub fn ty(&self) -> &'static Type {
        self.ty
    }

    /// Its octets.
    pub fn payload(&self) -> &Payload {
        &self.payload
    }

    /// Its fields, each with its value.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&'static Field, FieldValue<'_>)> {
        self.ty.fields.iter().enumerate().map(|(position, field)| (field, self.at(position)))
    }

    /// The value of the field of this name.
    pub fn field(&self, name: &str) -> Option<FieldValue<'_>> {
        self.ty.position(name).map(|position| self.at(position))
    }

    /// The one number, label or text of a scalar type.
    pub fn scalar(&self) -> Option<FieldValue<'_>> {
        self.field("")
    }

    /// The number and the unit, of a scalar that has one or of a meter reading that states its own.
    pub fn quantity(&self) -> Option<(f64, &'static str)> {
        let measured = self.ty.rules.iter().find_map(|rule| {
            let Rule::Measured([count, measure]) = *rule else { return None };
            let FieldValue::Label(label) = self.at(measure.into()) else { return None };
            let (exponent, unit) = label.measure?;
            Some((times_ten_to(self.at(count.into()).as_f64()?, exponent), unit))
        });
        measured.or_else(|| self.scalar()?.as_f64().zip(self.ty.unit()))
    }

    pub(super) fn at(&self, position: usize) -> FieldValue<'_> {
        // The payload was checked when the value was made.
        self.ty.fields[position].read(&self.payload).unwrap_or(FieldValue::Absent)
    }
}

/// Compares what the payloads mean, since one value can have several.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.ty == other.ty && (0..self.ty.fields.len()).all(|it| self.at(it) == other.at(it))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Value({}: {self})", self.ty.id)
    }
}
