use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Deref;
use std::str::FromStr;

use super::{Scope, Text, Value, ValueError};

/// The id of another element, whose type is `T`.
pub struct Ref<T: ?Sized = Unspecified> {
    id: Text,
    target: PhantomData<fn() -> T>,
}

/// The target of a [`Ref`] whose schema does not say what it refers to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unspecified {}

impl<T: ?Sized> Ref<T> {
    /// A reference to the element with this id.
    #[inline]
    pub fn new(id: impl Into<Text>) -> Self {
        Self { id: id.into(), target: PhantomData }
    }

    /// The id, as the document has it.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.id
    }
}

impl<T: ?Sized + 'static> Value for Ref<T> {
    #[inline]
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        Ok(Self::new(text))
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

// None of the following is derived, because a derive would ask the same trait of `T`.

impl<T: ?Sized> Clone for Ref<T> {
    fn clone(&self) -> Self {
        Self::new(self.id.clone())
    }
}

impl<T: ?Sized> Default for Ref<T> {
    fn default() -> Self {
        Self::new(Text::new())
    }
}

impl<T: ?Sized> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<T: ?Sized> Eq for Ref<T> {}

impl<T: ?Sized> PartialEq<str> for Ref<T> {
    fn eq(&self, other: &str) -> bool {
        self.id == *other
    }
}

impl<T: ?Sized> PartialEq<&str> for Ref<T> {
    fn eq(&self, other: &&str) -> bool {
        self.id == *other
    }
}

impl<T: ?Sized> PartialOrd for Ref<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: ?Sized> Ord for Ref<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.id.cmp(&other.id)
    }
}

impl<T: ?Sized> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<T: ?Sized> Deref for Ref<T> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.id
    }
}

impl<T: ?Sized> AsRef<str> for Ref<T> {
    fn as_ref(&self) -> &str {
        self
    }
}

impl<T: ?Sized> Borrow<str> for Ref<T> {
    fn borrow(&self) -> &str {
        self
    }
}

impl<T: ?Sized> From<&str> for Ref<T> {
    fn from(id: &str) -> Self {
        Self::new(id)
    }
}

impl<T: ?Sized> From<String> for Ref<T> {
    fn from(id: String) -> Self {
        Self::new(id)
    }
}

impl<T: ?Sized> From<Text> for Ref<T> {
    fn from(id: Text) -> Self {
        Self::new(id)
    }
}

impl<T: ?Sized> FromStr for Ref<T> {
    type Err = ValueError;

    fn from_str(id: &str) -> Result<Self, ValueError> {
        Ok(Self::new(id))
    }
}

impl<T: ?Sized> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ref({:?})", self.id)
    }
}

impl<T: ?Sized> fmt::Display for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

#[cfg(feature = "serde")]
impl<T: ?Sized> serde::Serialize for Ref<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: ?Sized> serde::Deserialize<'de> for Ref<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(Self::new)
    }
}
