//! Rust types for the values of XSD 1.0's simple types.
//!
//! Booleans, integers and floating-point numbers are Rust's own. The types here cover the rest, and
//! [`Value`] reads and writes them all.

/// Implements `FromStr`, and the serde traits as text, for a type that has `Display` and [`Value`].
macro_rules! text_conversions {
    ($name:ty) => {
        text_conversions!($name, &(), $crate::value::deserialize_text);
    };
    ($name:ty, $scope:expr, $deserialize:path) => {
        impl std::str::FromStr for $name {
            type Err = $crate::value::ValueError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::value::Value::parse(text, $scope)
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $deserialize(deserializer)
            }
        }
    };
}

/// Implements [`Value`] for a type whose `Display` is its usual spelling and which has a function
/// `read(&str) -> Option<Self>`.
macro_rules! displayed_value {
    ($name:ty, $complaint:expr) => {
        impl $crate::value::Value for $name {
            fn parse(
                text: &str,
                _: &dyn $crate::value::Scope,
            ) -> Result<Self, $crate::value::ValueError> {
                Self::read(text).ok_or_else(|| $crate::value::ValueError::new($complaint))
            }

            fn write(&self, out: &mut String) {
                $crate::value::spelling::append(self, out);
            }

            fn is_spelled(&self, text: &str) -> bool {
                $crate::value::spelling::displays_as(self, text)
            }
        }

        text_conversions!($name);
    };
}

/// Implements `Debug` as `Display`, for a type whose fields say less than its text.
macro_rules! debug_as_display {
    ($name:ty) => {
        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
}

mod binary;
mod calendar;
mod dates;
mod decimal;
mod dotted;
mod duration;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod floats;
mod list;
pub(crate) mod nillable;
mod number;
mod qname;
mod radix;
mod reference;
pub(crate) mod scan;
mod secret;
pub(crate) mod sort;
mod spelling;
pub(crate) mod syntax;
mod text;
mod times;
mod truth;
pub(crate) mod xml_chars;

use std::borrow::Cow;
use std::fmt;

pub use binary::{Base64Binary, HexBinary};
pub(crate) use calendar::Instant;
pub use dates::{Date, GDay, GMonth, GMonthDay, GYear, GYearMonth};
pub use decimal::Decimal;
pub use dotted::DottedDateTime;
pub use duration::Duration;
pub use list::List;
pub(crate) use number::read_integer;
pub(crate) use qname::ExpandedNames;
pub use qname::QName;
pub use radix::{Hex, HexDec};
pub use reference::{Ref, Unspecified};
pub use secret::Secret;
pub use text::Text;
pub use times::{DateTime, Time};
pub use truth::TrueFalse;

/// A type that the text of an attribute or element is read into and written from.
///
/// Implement it to give a simple type of a schema a Rust type of your own.
///
/// ```
/// use fieldbind_support::value::{Scope, Value, ValueError};
///
/// #[derive(Default)]
/// struct Percent(u8);
///
/// impl Value for Percent {
///     fn parse(text: &str, scope: &dyn Scope) -> Result<Self, ValueError> {
///         let number = text.strip_suffix('%').ok_or_else(|| ValueError::new("does not end in `%`"))?;
///         u8::parse(number, scope).map(Percent)
///     }
///
///     fn write(&self, out: &mut String) {
///         self.0.write(out);
///         out.push('%');
///     }
/// }
///
/// assert_eq!(Percent::parse("75%", &())?.0, 75);
/// # Ok::<(), ValueError>(())
/// ```
pub trait Value: Sized + Default + 'static + Send + Sync {
    /// Reads `text`, whose whitespace is already normalised for its type.
    ///
    /// Checks the lexical space and the range of the Rust type, but no facets.
    ///
    /// # Errors
    /// If the text is not a value of this type.
    fn parse(text: &str, scope: &dyn Scope) -> Result<Self, ValueError>;

    /// Appends the usual spelling, unescaped.
    fn write(&self, out: &mut String);

    /// Whether [`write`](Self::write) gives exactly `text`, from which `self` was just parsed.
    ///
    /// This runs for every value read. The default allocates, so override it where speed matters.
    fn is_spelled(&self, text: &str) -> bool {
        let mut written = String::with_capacity(text.len());
        self.write(&mut written);
        written == text
    }

    /// Says what is odd about a `text` that breaks a facet although its meaning is clear, which makes the finding a
    /// warning. It continues "the value …".
    fn advice(&self, text: &str) -> Option<&'static str> {
        let _ = text;
        None
    }

    /// Calls `visit` for each qualified name inside, so that the writer can declare its prefix.
    fn names(&self, visit: &mut dyn FnMut(&QName)) {
        let _ = visit;
    }

    /// Calls `visit` for each string inside. Only a type that serves as an id or a reference needs this.
    fn texts<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        let _ = visit;
    }
}

/// The namespace prefixes in force where a value is written. `()` has none.
pub trait Scope {
    /// The namespace bound to `prefix`, where `""` asks for the default namespace.
    fn namespace(&self, prefix: &str) -> Option<&str>;

    /// Whether qualified names are spelled `{namespace}local`, as in the constants of generated code.
    #[doc(hidden)]
    fn has_expanded_names(&self) -> bool {
        false
    }
}

impl Scope for () {
    fn namespace(&self, _: &str) -> Option<&str> {
        None
    }
}

/// Why a text is not a value of some type.
///
/// It displays as a clause that completes "the value `x` ...", such as "is longer than 50 characters".
/// It never contains the value, which may be a secret.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueError(Box<Cow<'static, str>>);

impl ValueError {
    /// An error that displays as `clause`.
    #[cold]
    pub fn new(clause: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(clause.into()))
    }

    /// The error of a list, one of whose items has this error.
    #[cold]
    pub(crate) fn in_list(self) -> Self {
        Self::new(format!("has an item that {self}"))
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ValueError {}

/// Deserialises a value from its spelling.
#[cfg(feature = "serde")]
#[doc(hidden)]
pub fn deserialize_text<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: std::str::FromStr<Err = ValueError>,
    D: serde::Deserializer<'de>,
{
    let text = <String as serde::Deserialize>::deserialize(deserializer)?;
    text.parse().map_err(|error| serde::de::Error::custom(format_args!("the value {error}")))
}
