//! A table with every `like` followed and every bit placed.

use std::collections::BTreeMap;
use std::fmt;

use crate::error::Place;

#[derive(Default)]
pub(super) struct Table {
    pub entries: BTreeMap<Id, Entry>,
    /// By their Rust names.
    pub enumerations: BTreeMap<String, Enumeration>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Id {
    pub main: u32,
    pub sub: Option<u32>,
}

impl Id {
    /// Only the usual spelling, so that no type can stand twice.
    pub fn parse(text: &str) -> Option<Self> {
        let id = match text.split_once('.') {
            Some((main, sub)) => Self { main: main.parse().ok()?, sub: Some(sub.parse().ok()?) },
            None => Self { main: text.parse().ok()?, sub: None },
        };
        (id.to_string() == text).then_some(id)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.main)?;
        self.sub.into_iter().try_for_each(|sub| write!(f, ".{sub:03}"))
    }
}

pub(super) struct Entry {
    pub place: Place,
    pub name: String,
    /// Empty for a main type, which has no Rust type.
    pub rust: String,
    pub about: String,
    pub layout: Layout,
    /// The fingerprint of the master data's definition, from which this one differs on purpose.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub master: Option<String>,
}

#[derive(Default)]
pub(super) struct Layout {
    /// 0 for text of any length.
    pub bits: u16,
    pub fields: Vec<Field>,
    /// A mask for each octet.
    pub reserved: Vec<u8>,
    pub rules: Vec<Rule>,
    pub template: Vec<Piece>,
}

impl Layout {
    pub fn scalar(&self) -> Option<&Field> {
        self.fields.first().filter(|field| field.name.is_empty())
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}

#[derive(Clone)]
pub(super) struct Field {
    pub name: String,
    pub about: String,
    pub start: u16,
    pub width: u16,
    pub encoding: Encoding,
    pub unit: Option<String>,
    pub validity: Option<(u16, bool)>,
    pub invalid: Option<u64>,
    pub default: Option<u64>,
}

impl Field {
    pub fn new(name: &str, width: u16, encoding: Encoding) -> Self {
        let (about, unit, validity, invalid, default) = Default::default();
        Self {
            name: name.into(),
            about,
            start: 0,
            width,
            encoding,
            unit,
            validity,
            invalid,
            default,
        }
    }

    pub fn is_optional(&self) -> bool {
        self.validity.is_some() || (self.invalid.is_some() && !self.name.is_empty())
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Encoding {
    Flag,
    /// With the name of its enumeration.
    Labels(String),
    Integer(Integer),
    Float16(f64, f64),
    Float32(f64, f64),
    Step,
    /// With the name of its character set in the support crate.
    Text(&'static str),
    Ipv6,
}

/// The limits and the offset are in steps.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Integer {
    pub min: i64,
    pub max: i64,
    pub scale: (u32, u32),
    pub is_signed: bool,
    pub is_decimal: bool,
    pub offset: i64,
    pub modulo: u32,
}

impl Integer {
    pub fn real(self, steps: i64) -> f64 {
        steps as f64 * f64::from(self.scale.0) / f64::from(self.scale.1)
    }
}

pub(super) struct Enumeration {
    pub place: Place,
    /// The type and the field that define it.
    pub owner: (Id, String),
    pub labels: Vec<Label>,
}

pub(super) struct Label {
    pub code: u16,
    pub name: String,
    pub about: String,
    pub measure: Option<(i8, String)>,
}

pub(super) struct Rule {
    /// The variant in the support crate.
    pub kind: &'static str,
    pub fields: Vec<u8>,
}

pub(super) enum Piece {
    Text(String),
    Field(u8, u8),
}
