//! What a file means, as a tree of things that have natural keys. The comparison walks two of these, and the page
//! shows one. What is inside a thing is worked out when it is asked for, so a walk holds little of a large file.

pub(crate) mod from_json;

use std::borrow::Cow;

use serde_json::Value;

/// Something that can be added and removed as a whole, such as a device.
pub(crate) struct Thing<'a> {
    /// Such as `device 1.1.1`.
    pub label: String,
    /// What it is matched by, if not by its label.
    pub key: Option<String>,
    /// Finds it again after its key has changed.
    pub alias: Option<String>,
    /// It is there only as a result of something else, so its coming and going is no change of its own.
    pub is_implied: bool,
    /// Its fields may repeat those of things before it.
    pub is_echo: bool,
    /// The label of a thing whose coming and going explains its own.
    pub depends_on: Option<String>,
    pub contents: Box<dyn Fn() -> Contents<'a> + 'a>,
}

impl<'a> Thing<'a> {
    pub fn new(label: impl Into<String>, contents: impl Fn() -> Contents<'a> + 'a) -> Self {
        let (label, contents) = (label.into(), Box::new(contents));
        Self {
            label,
            key: None,
            alias: None,
            is_implied: false,
            is_echo: false,
            depends_on: None,
            contents,
        }
    }

    pub fn key(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..self }
    }

    pub fn alias(self, alias: impl Into<String>) -> Self {
        Self { alias: Some(alias.into()), ..self }
    }

    pub fn implied(self, is_implied: bool) -> Self {
        Self { is_implied, ..self }
    }

    pub fn depends_on(self, label: String) -> Self {
        Self { depends_on: Some(label), ..self }
    }

    pub fn contents(&self) -> Contents<'a> {
        (self.contents)()
    }
}

#[derive(Default)]
pub(crate) struct Contents<'a> {
    pub fields: Vec<Field>,
    pub things: Vec<Thing<'a>>,
    /// Things whose label starts with this mean something else in another order.
    pub ordered: Option<&'static str>,
    /// The whole thing is inherited, so all that differs in it is reported where it comes from.
    pub is_inherited: bool,
}

impl Contents<'_> {
    /// Adds a field that the file states, and returns it for further settings.
    pub fn field(
        &mut self,
        name: impl Into<Cow<'static, str>>,
        value: impl Into<Value>,
    ) -> &mut Field {
        let value = match value.into() {
            Value::String(text) if text.is_empty() => Value::Null,
            // Line ends are those of the program that saved the file.
            Value::String(text) if text.contains('\r') => text.replace("\r\n", "\n").into(),
            Value::Array(items) if items.is_empty() => Value::Null,
            other => other,
        };
        let (name, position) = (name.into(), self.fields.len());
        self.fields.push(Field {
            name,
            value,
            source: Source::Stated,
            is_secret: false,
            target: None,
        });
        &mut self.fields[position]
    }
}

/// One value of a thing. It is null if the thing has none.
pub(crate) struct Field {
    pub name: Cow<'static, str>,
    pub value: Value,
    pub source: Source,
    pub is_secret: bool,
    /// The alias and the label of the thing that the value names. A change of that thing is none of this field.
    pub target: Option<(String, String)>,
}

/// A difference is reported only if one of the two files states the value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Stated,
    Inherited,
    Default,
}

/// A value for people: text as it is, and all else as JSON spells it.
pub(crate) fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}
