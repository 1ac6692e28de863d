//! A typed root together with all that surrounds it in a file.

mod typed;

use std::fmt;
use std::io::{Read, Write};
use std::ops::{Deref, DerefMut};

use crate::diagnostic::error::Error;
use crate::diagnostic::{Diagnostic, Location, Position};
use crate::model::any::{AnyElement, AnyNode};
use crate::model::index::AnyTyped;
use crate::model::node::Node;
use crate::model::root::Root;
use crate::model::table::Element;
use crate::read::ReadOptions;
use crate::value::Text;
use crate::write::WriteOptions;
use crate::xml::{Frame, Outside};

/// An XML document. It dereferences to its root.
///
/// Writing a document that was read gives the same bytes. After an edit they differ only in that edit, and what is
/// new takes the style of its neighbours. [`ReadOptions::keep_style`] turns that off for programs that only read.
#[derive(Clone)]
pub struct Document<T> {
    /// The root element.
    pub root: T,
    frame: Frame,
    diagnostics: Vec<Diagnostic>,
}

impl<T: Root> Document<T> {
    /// A document around a root that was built in code. It is written in UTF-8, and its root declares each
    /// namespace that it uses, with the schema's prefix.
    pub fn new(root: T) -> Self {
        Self { root, frame: Frame::built(), diagnostics: Vec::new() }
    }

    /// Reads a document from a slice, a file or any other stream, in any encoding that it declares.
    ///
    /// The source is read in large chunks and is never held whole, so it needs no buffering.
    ///
    /// # Errors
    /// If the source fails, is not well-formed XML, has another root or exceeds a limit. Strict reading also fails at the
    /// first violation of the schema.
    pub fn read(source: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        let mut root = T::default();
        let (frame, diagnostics) =
            crate::read::read(Box::new(source), options, &T::roots(), &mut root)?;
        Ok(Self { root, frame, diagnostics })
    }

    /// Writes the document, whether or not it is valid. The sink needs no buffering.
    ///
    /// # Errors
    /// If the sink fails, parts were skipped in reading, or XML has no way to write a name or a value.
    pub fn write(&self, sink: impl Write) -> Result<(), Error> {
        self.write_with(sink, &WriteOptions::default())
    }

    /// Writes the document compactly, or with the indent that `options` give.
    ///
    /// # Errors
    /// If the sink fails, parts were skipped in reading, or XML has no way to write a name, a value or the indent.
    pub fn write_with(&self, mut sink: impl Write, options: &WriteOptions) -> Result<(), Error> {
        crate::write::write(&mut sink, &self.frame, &T::roots(), &self.root, options)
    }

    /// Writes the document into memory.
    ///
    /// # Errors
    /// If parts were skipped in reading, or XML has no way to write a name or a value.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.to_bytes_with(&WriteOptions::default())
    }

    /// Writes the document into memory, compactly or with the indent that `options` give.
    ///
    /// # Errors
    /// If parts were skipped in reading, or XML has no way to write a name, a value or the indent.
    pub fn to_bytes_with(&self, options: &WriteOptions) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.write_with(&mut bytes, options).map(|()| bytes)
    }

    /// Checks the document as it is now, by writing it and reading it again. Lines refer to what was written.
    ///
    /// # Errors
    /// If the document cannot be written, or exceeds the default limits.
    pub fn validate(&self) -> Result<Vec<Diagnostic>, Error> {
        let options = ReadOptions::lenient().keep_style(false).written_in(self.frame.charset);
        Self::read(&self.to_bytes()?[..], &options).map(|document| document.diagnostics)
    }

    /// Finds the line, column and element path of each position, in one pass over the document that they came from.
    ///
    /// A position that is not the start of an element of `source` gives `None`.
    pub fn locate(source: impl Read, positions: &[Position]) -> Vec<Option<Location>> {
        crate::xml::locate(T::roots().schema, Box::new(source), positions)
    }

    /// The namespace of the root element as the document has it. Where a schema has aliases, it tells the version.
    pub fn namespace(&self) -> &str {
        let declared = self.root_element().map_or("", |element| element.namespace);
        match self.node().downcast::<AnyElement>() {
            Some(tree) if !self.frame.aliases.has_usual(declared) => tree.name.namespace(),
            _ => self.frame.aliases.usual(declared),
        }
    }

    /// Has the elements of the root's namespace written in this one, which should be an alias of it.
    pub fn set_namespace(&mut self, namespace: &str) {
        let Some(element) = self.root_element() else { return };
        let old = Text::from(self.namespace());
        self.frame.aliases.set_usual(element.namespace, namespace);
        let mut node: Option<&mut dyn Node> = Some(&mut self.root);
        while let Some(variant) = node.as_ref().and_then(|node| node.selected()) {
            node = node.and_then(|node| node.part_mut(variant));
        }
        if let Some(kept) = node.and_then(|node| node.node_extras_mut()?.kept.as_mut()) {
            kept.declarations
                .retain(|declaration| declaration.uri != old || !declaration.prefix.is_empty());
        }
    }

    /// The name of the root element and the root itself, if it has a complex type.
    ///
    /// For the other fieldbind crates; not a stable API.
    #[doc(hidden)]
    pub fn any_root(&self) -> Option<(&'static str, AnyTyped<'_>)> {
        let element = self.root_element()?;
        let node = if T::roots().is_enum {
            self.node().part(self.node().selected()?)?
        } else {
            &self.root
        };
        Some((element.name, AnyTyped::of(element, node)?))
    }

    fn node(&self) -> &dyn Node {
        &self.root
    }

    fn root_element(&self) -> Option<&'static Element> {
        T::roots().elements.get(self.node().selected().unwrap_or(0)).copied()
    }
}

impl<T> Document<T> {
    /// The comments before the root element.
    pub fn comments(&self) -> impl Iterator<Item = &str> {
        self.frame.before.iter().filter_map(|outside| match outside {
            Outside::Node(AnyNode::Comment(text)) => Some(text.as_str()),
            _ => None,
        })
    }

    /// What lenient reading found, in document order. Edits do not change it.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether reading [skipped](ReadOptions::skip) anything.
    pub fn is_partial(&self) -> bool {
        self.frame.is_partial
    }
}

impl<T> Deref for Document<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.root
    }
}

impl<T> DerefMut for Document<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.root
    }
}

impl<T: fmt::Debug> fmt::Debug for Document<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("root", &self.root)
            .field("diagnostics", &self.diagnostics)
            .finish_non_exhaustive()
    }
}
