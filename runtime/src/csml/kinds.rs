//! What the data elements have in common, by groups.

use super::Kind;

/// How a kind holds its members.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Primitive,
    /// Members are matched with the definition's by name.
    Record,
    Choice,
    /// Members share one type, and replace the definition's.
    Collection,
}

pub(super) fn shape(kind: Kind) -> Shape {
    match kind {
        Kind::Sequence | Kind::Object | Kind::Composition | Kind::Struct | Kind::Unknown => {
            Shape::Record
        }
        Kind::Choice => Shape::Choice,
        Kind::Array | Kind::List | Kind::SequenceOf | Kind::Collection => Shape::Collection,
        _ => Shape::Primitive,
    }
}

/// `Struct` is one vendor's word for `Composition`.
pub(super) fn is_same(a: Kind, b: Kind) -> bool {
    a == b || [a, b].iter().all(|kind| matches!(kind, Kind::Struct | Kind::Composition))
}

/// Whether data of any kind may take its place.
pub(super) fn is_open(kind: Kind) -> bool {
    matches!(kind, Kind::Any | Kind::Unknown)
}

pub(super) fn is_number(kind: Kind) -> bool {
    matches!(kind, Kind::Unsigned | Kind::Integer | Kind::Real | Kind::Double)
}

pub(super) fn may_be_unspecified(kind: Kind) -> bool {
    matches!(kind, Kind::Date | Kind::DateTime | Kind::Time | Kind::ObjectIdentifier)
}

/// The text says `;`, and its own examples and real files also use `,`.
pub(super) fn names(list: &str) -> impl Iterator<Item = &str> + Clone {
    list.split([';', ',']).map(str::trim).filter(|name| !name.is_empty())
}
