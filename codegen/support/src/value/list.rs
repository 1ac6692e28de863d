use std::fmt;
use std::ops::{Deref, DerefMut};
use std::str::FromStr;

use super::xml_chars::words;
use super::{QName, Scope, Value, ValueError};

/// The value of a list type: items with blanks between them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct List<T>(Vec<T>);

impl<T> List<T> {
    /// The empty list.
    pub const fn new() -> Self {
        Self(Vec::new())
    }
}

impl<T: Value> Value for List<T> {
    fn parse(text: &str, scope: &dyn Scope) -> Result<Self, ValueError> {
        if text.is_empty() {
            return Ok(Self::new());
        }
        // Most lists have one item, for which a growing `Vec` would reserve four.
        let mut items = Vec::with_capacity(1 + text.bytes().filter(|&byte| byte == b' ').count());
        for word in words(text) {
            items.push(T::parse(word, scope).map_err(ValueError::in_list)?);
        }
        Ok(Self(items))
    }

    fn write(&self, out: &mut String) {
        for (index, item) in self.iter().enumerate() {
            if index > 0 {
                out.push(' ');
            }
            item.write(out);
        }
    }

    fn is_spelled(&self, text: &str) -> bool {
        // Any blank but a single space between items makes the text longer or is found below.
        let mut length = self.len().saturating_sub(1);
        let items_match = self.iter().zip(words(text)).all(|(item, word)| {
            length += word.len();
            item.is_spelled(word)
        });
        items_match && length == text.len() && text.bytes().all(|byte| byte >= b' ')
    }

    fn names(&self, visit: &mut dyn FnMut(&QName)) {
        self.iter().for_each(|item| item.names(visit));
    }

    fn texts<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        self.iter().for_each(|item| item.texts(visit));
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for List<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T> From<List<T>> for Vec<T> {
    fn from(list: List<T>) -> Self {
        list.0
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Vec::from_iter(items))
    }
}

impl<T> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut List<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

impl<T: FromStr> FromStr for List<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        words(text).map(str::parse).collect()
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T: fmt::Display> fmt::Display for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, item) in self.iter().enumerate() {
            if index > 0 {
                f.write_str(" ")?;
            }
            item.fmt(f)?;
        }
        Ok(())
    }
}
