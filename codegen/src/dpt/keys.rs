//! Typed access to TOML, with a place for every complaint.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Place, Result};

pub(super) struct Source<'a> {
    file: Arc<PathBuf>,
    text: &'a str,
    line_starts: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn new(path: &Path, text: &'a str) -> Self {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Self { file: Arc::new(path.to_owned()), text, line_starts: line_starts.collect() }
    }

    pub fn parse(&self) -> Result<Spanned<DeValue<'a>>> {
        match DeTable::parse(self.text) {
            Ok(table) => Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner()))),
            Err(error) => {
                Err(self.place(error.span().map_or(0, |it| it.start)).error(error.message()))
            }
        }
    }

    fn place(&self, offset: usize) -> Place {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = self.text.get(self.line_starts[line - 1]..offset).unwrap_or_default();
        Place {
            file: self.file.clone(),
            line: line as u64,
            column: before.chars().count() as u64 + 1,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub source: &'a Source<'a>,
    pub value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    pub fn place(self) -> Place {
        self.source.place(self.value.span().start)
    }

    pub fn error(self, cause: impl std::fmt::Display) -> Error {
        self.place().error(cause)
    }

    pub fn entries(self) -> Result<impl Iterator<Item = (&'a str, Self)>> {
        let table =
            self.value.get_ref().as_table().ok_or_else(|| self.error("expected a table"))?;
        Ok(table.iter().map(move |(key, value)| (key.get_ref().as_ref(), Self { value, ..self })))
    }

    pub fn items(self) -> Result<impl Iterator<Item = Self>> {
        let array =
            self.value.get_ref().as_array().ok_or_else(|| self.error("expected an array"))?;
        Ok(array.iter().map(move |value| Self { value, ..self }))
    }

    /// Refuses a table with other keys than these, which are between spaces.
    pub fn allow(self, keys: &str) -> Result<()> {
        let allowed: Vec<_> = keys.split_whitespace().collect();
        match self.entries()?.find(|(key, _)| !allowed.contains(key)) {
            Some((key, node)) => Err(node
                .error(format!("`{key}` does not belong here; expected {}", allowed.join(", ")))),
            None => Ok(()),
        }
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.value.get_ref().get(key).map(|value| Self { value, ..self })
    }

    pub fn require(self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    pub fn optional<T>(self, key: &str, read: fn(Self) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn text(self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.error("expected a string"))
    }

    pub fn owned(self) -> Result<String> {
        self.text().map(str::to_owned)
    }

    pub fn integer<T: TryFrom<i64>>(self) -> Result<T> {
        let digits = self.value.get_ref().as_integer();
        let number = digits.and_then(|it| i64::from_str_radix(it.as_str(), it.radix()).ok());
        let fitting = number.and_then(|number| T::try_from(number).ok());
        fitting.ok_or_else(|| self.error("expected a whole number that fits here"))
    }

    pub fn number(self) -> Result<f64> {
        let float = self.value.get_ref().as_float().and_then(|it| it.as_str().parse().ok());
        let number = float.or(self.integer::<i64>().ok().map(|whole| whole as f64));
        number.filter(|it| it.is_finite()).ok_or_else(|| self.error("expected a number"))
    }

    /// The name of a field or a label.
    pub fn snake_name(self) -> Result<&'a str> {
        let name = self.text()?;
        match crate::case::snake(name) == name {
            true => Ok(name),
            false => Err(self.error("expected a name in snake case that starts with a letter")),
        }
    }
}
