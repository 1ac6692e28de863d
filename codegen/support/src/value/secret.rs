use std::fmt;

use super::{QName, Scope, Value, ValueError};

/// A password or key, which `Debug` does not show.
///
/// It is still written to XML, and serde serialises it as it would a `T`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Secret<T>(T);

impl<T> Secret<T> {
    /// Hides `value`.
    pub const fn new(value: T) -> Self {
        Self(value)
    }

    /// The hidden value.
    pub const fn expose(&self) -> &T {
        &self.0
    }
}

impl<T: Value> Value for Secret<T> {
    fn parse(text: &str, scope: &dyn Scope) -> Result<Self, ValueError> {
        T::parse(text, scope).map(Self)
    }

    fn write(&self, out: &mut String) {
        self.0.write(out);
    }

    fn is_spelled(&self, text: &str) -> bool {
        self.0.is_spelled(text)
    }

    fn names(&self, visit: &mut dyn FnMut(&QName)) {
        self.0.names(visit);
    }
}

impl<T> From<T> for Secret<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

impl<T: std::str::FromStr> std::str::FromStr for Secret<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.parse().map(Self)
    }
}

impl<T> fmt::Debug for Secret<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(..)")
    }
}
