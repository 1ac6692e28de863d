//! XML that no Rust type describes: wildcard content, and whatever a lenient reader does not know.

use std::sync::Arc;

use crate::diagnostic::Position;
use crate::model::node::{Look, Node};
use crate::model::origin::{Inherited, Origin};
use crate::model::root::{Root, Roots};
use crate::model::table::Schema;
use crate::value::{QName, Text};

/// An element as a plain tree.
///
/// If a schema declares it, [`to_typed`](Self::to_typed) and [`from_typed`](Self::from_typed) lead to and from its type.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct AnyElement {
    /// Its name. Where the schema fixes the name, the writer uses that one.
    pub name: QName,
    /// Its attributes, without namespace declarations.
    pub attributes: Vec<AnyAttribute>,
    /// The namespaces that it declares. The writer adds those that names need.
    pub namespaces: Vec<Namespace>,
    /// Its content in document order, white space included.
    pub children: Vec<AnyNode>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) origin: Origin,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) inherited: Option<Arc<Inherited>>,
}

/// An attribute that has no field.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct AnyAttribute {
    /// Its name.
    pub name: QName,
    /// Its value, with references replaced.
    pub value: Text,
}

/// A namespace declaration.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Namespace {
    /// Empty for the default namespace.
    pub prefix: Text,
    /// Empty where the default namespace is undone.
    pub uri: Text,
}

/// One piece of an element's content.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum AnyNode {
    /// A child element.
    Element(Box<AnyElement>),
    /// A run of text, with references replaced and CDATA sections opened.
    Text(Text),
    /// What stands between `<!--` and `-->`.
    Comment(Text),
    /// What stands between `<?` and `?>`.
    Instruction(Text),
}

impl AnyElement {
    /// An element without attributes or content.
    pub fn new(name: QName) -> Self {
        Self { name, ..Self::default() }
    }

    /// Where it was read.
    pub fn position(&self) -> Position {
        self.origin.position
    }

    pub(crate) fn was_read(&self) -> bool {
        self.origin.position.offset().is_some()
    }

    /// What `prefix` meant around the element, where that came from.
    pub(crate) fn inherited_namespace(&self, prefix: &str) -> Option<&str> {
        self.inherited.as_ref()?.namespace(prefix)
    }

    /// The value of the attribute that has this name and no namespace.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self
            .attributes
            .iter()
            .find(|a| a.name.local() == name && a.name.namespace().is_empty());
        found.map(|attribute| attribute.value.as_str())
    }

    /// Its child elements.
    pub fn elements(&self) -> impl Iterator<Item = &AnyElement> {
        self.children.iter().filter_map(AnyNode::as_element)
    }

    /// All text in it and in its descendants.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.append_text(&mut text);
        text
    }

    fn append_text(&self, out: &mut String) {
        for child in &self.children {
            match child {
                AnyNode::Element(element) => element.append_text(out),
                AnyNode::Text(text) => out.push_str(text),
                AnyNode::Comment(_) | AnyNode::Instruction(_) => {}
            }
        }
    }
}

/// Compares names, attributes and content; not positions or where namespaces are declared.
impl PartialEq for AnyElement {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.attributes == other.attributes
            && self.children == other.children
    }
}

impl AnyAttribute {
    /// An attribute with this name and value.
    pub fn new(name: QName, value: impl Into<Text>) -> Self {
        Self { name, value: value.into() }
    }
}

impl Namespace {
    /// A declaration of `prefix`, which is empty for the default namespace.
    pub fn new(prefix: impl Into<Text>, uri: impl Into<Text>) -> Self {
        Self { prefix: prefix.into(), uri: uri.into() }
    }
}

impl AnyNode {
    /// The element, if this is one.
    pub fn as_element(&self) -> Option<&AnyElement> {
        match self {
            Self::Element(element) => Some(element),
            _ => None,
        }
    }
}

impl From<AnyElement> for AnyNode {
    fn from(element: AnyElement) -> Self {
        Self::Element(Box::new(element))
    }
}

impl Node for AnyElement {
    fn look(&self, _: usize) -> Look<'_> {
        Look::Opaque
    }
}

impl Root for AnyElement {
    fn roots() -> Roots {
        static NO_SCHEMA: Schema = Schema {
            elements: &[],
            attributes: &[],
            types: &[],
            aliases: &[],
            prefixes: &[],
            dialect: crate::model::table::Dialect::PLAIN,
        };
        Roots { schema: &NO_SCHEMA, elements: &[], is_enum: false }
    }
}
