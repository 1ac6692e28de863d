//! One section with its keys, and what its name says that it is for.

use fieldbind_support::internal::{ComplexType, EXTRAS, Look, Node, extras_at, position_at};
use fieldbind_support::{Element, Extras, Position};

use super::values;
use crate::shared::work;

/// A name in square brackets, with the keys under it. The `element` of an [`Entry`](crate::profile::Entry) is one.
#[derive(Debug, Clone)]
pub struct Section {
    name: Box<str>,
    pub(super) keys: Vec<Key>,
    extras: Extras,
}

impl Node for Section {
    fn look(&self, index: usize) -> Look<'_> {
        if index == EXTRAS { Look::Part(&self.extras) } else { Look::Opaque }
    }
}

impl Element for Section {
    fn table() -> &'static ComplexType {
        static TABLE: ComplexType = ComplexType::new("Section");
        &TABLE
    }
}

#[derive(Debug, Clone)]
pub(super) struct Key {
    pub name: Box<str>,
    pub value: Box<str>,
    /// Where its value starts in the decoded text.
    pub offset: usize,
}

impl Key {
    pub(super) fn position(&self) -> Position {
        position_at(self.offset)
    }

    /// The number that is its name, as in a list.
    pub(super) fn number<T: TryFrom<i128>>(&self) -> Option<T> {
        values::ordinal(&self.name)?.try_into().ok()
    }

    pub(super) fn integer<T: TryFrom<i128>>(&self) -> Option<T> {
        values::integer(&self.value)?.try_into().ok()
    }
}

impl Section {
    pub(super) fn new(name: &str, offset: usize) -> Self {
        Self { name: name.into(), keys: Vec::new(), extras: extras_at(offset) }
    }

    /// Its name, as the file spells it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name and the value of each key, in the order of the file. Of a repeated key only the first is there.
    pub fn keys(&self) -> impl Iterator<Item = (&str, &str)> {
        self.keys.iter().map(|key| (&*key.name, &*key.value))
    }

    /// The value of a key in any letter case. `None` if the key is missing or empty.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.key(key).map(|key| &*key.value)
    }

    /// The value of a key as a decimal, octal or hexadecimal integer. `None` if it is none, or does not fit.
    pub fn integer<T: TryFrom<i128>>(&self, key: &str) -> Option<T> {
        self.key(key)?.integer()
    }

    /// Files write an empty key where they mean none.
    pub(super) fn key(&self, name: &str) -> Option<&Key> {
        work::spend(self.keys.len());
        let key = self.keys.iter().find(|key| key.name.eq_ignore_ascii_case(name));
        key.filter(|key| !key.value.is_empty())
    }

    /// The keys of a list, whose names are numbers.
    pub(super) fn numbered(&self) -> impl Iterator<Item = (u32, &Key)> {
        work::spend(self.keys.len());
        let filled = self.keys.iter().filter(|key| !key.value.is_empty());
        filled.filter_map(|key| Some((key.number()?, key)))
    }
}

/// Whose objects a section describes: the device's own, or the fixed ones of the module with this number.
pub(super) type Owner = Option<u16>;

/// What a section is for. Two spellings of one name have the same role.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// An object, or with a sub-index one of its members.
    Entry(Owner, u16, Option<u8>),
    /// What the module with the first number adds to the array at the second.
    Extension(u16, u16),
    /// The name and the order code of a module.
    Module(u16),
    /// The names of an object's members.
    Names(u16),
    /// The actual values of an object's members.
    Values(u16),
    /// Any other section, by its name in lower case.
    Other(String),
}

impl Role {
    pub(super) fn of(name: &str) -> Self {
        let name = name.to_ascii_lowercase();
        let numbered = Self::of_module(&name)
            .or_else(|| Self::of_entry(None, &name))
            .or_else(|| hex(name.strip_suffix("name")?).map(Self::Names))
            .or_else(|| hex(name.strip_suffix("value")?).map(Self::Values));
        // CiA 306 misspells the word, and some tools correct it.
        numbered.unwrap_or_else(|| Self::Other(name.replace("commissioning", "comissioning")))
    }

    fn of_entry(owner: Owner, name: &str) -> Option<Self> {
        Some(match name.split_once("sub") {
            Some((index, member)) => {
                Self::Entry(owner, hex(index)?, Some(hex(member)?.try_into().ok()?))
            }
            None => Self::Entry(owner, hex(name)?, None),
        })
    }

    fn of_module(name: &str) -> Option<Self> {
        let name = name.strip_prefix('m')?;
        let (number, rest) = name.split_at(name.find(|digit: char| !digit.is_ascii_digit())?);
        let number = number.parse().ok()?;
        match (rest.strip_prefix("fixed"), rest.strip_prefix("subext")) {
            (Some(entry), _) => Self::of_entry(Some(number), entry),
            (_, Some(index)) => Some(Self::Extension(number, hex(index)?)),
            _ => (rest == "moduleinfo").then_some(Self::Module(number)),
        }
    }
}

pub(super) fn hex(digits: &str) -> Option<u16> {
    let digits = digits.trim();
    u16::from_str_radix(digits.strip_prefix("0x").unwrap_or(digits), 16).ok()
}
