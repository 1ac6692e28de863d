use std::borrow::{Borrow, Cow};
use std::fmt;
use std::ops::Deref;

use cold_string::ColdString;

use super::{Scope, Value, ValueError};

/// An owned string of the size of a pointer. The value of `xs:string` and its kin.
///
/// Most attributes that a schema allows are absent, and an `Option<Text>` takes a third of the room of an
/// `Option<String>`. A text that is no longer than a pointer needs no allocation.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(ColdString);

impl Text {
    /// About the memory that a text takes besides itself and its bytes, for the limits.
    pub(crate) const OVERHEAD: usize = 16;

    /// The empty text.
    pub const fn new() -> Self {
        Self(ColdString::new_inline_const(""))
    }

    /// The text as a string slice.
    #[inline]
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    /// Appends `text`. This copies the whole text, so gather many pieces in a `String`.
    pub fn push_str(&mut self, text: &str) {
        *self = [self, text].concat().into();
    }
}

impl Default for Text {
    #[inline]
    fn default() -> Self {
        const { Self::new() }
    }
}

impl Value for Text {
    #[inline]
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        Ok(text.into())
    }

    #[inline]
    fn write(&self, out: &mut String) {
        out.push_str(self);
    }

    #[inline]
    fn is_spelled(&self, _: &str) -> bool {
        true
    }

    fn texts<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        visit(self);
    }
}

text_conversions!(Text);

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Text {
    #[inline]
    fn as_ref(&self) -> &str {
        self
    }
}

impl Borrow<str> for Text {
    #[inline]
    fn borrow(&self) -> &str {
        self
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Self {
        Self(ColdString::new(text))
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl From<Cow<'_, str>> for Text {
    fn from(text: Cow<'_, str>) -> Self {
        Self(text.into())
    }
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        text.0.into()
    }
}

macro_rules! comparisons {
    ($($other:ty),*) => {$(
        impl PartialEq<$other> for Text {
            #[inline]
            fn eq(&self, other: &$other) -> bool {
                self[..] == other[..]
            }
        }

        impl PartialEq<Text> for $other {
            #[inline]
            fn eq(&self, other: &Text) -> bool {
                self[..] == other[..]
            }
        }
    )*};
}

comparisons!(str, &str, String);

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}
