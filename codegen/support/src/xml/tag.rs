//! A start tag, with its name resolved and its attribute values decoded.

use std::ops::Range;
use std::rc::Rc;

use quick_xml::events::BytesStart;

use crate::diagnostic::Quoted;
use crate::diagnostic::discretion::Discretion;
use crate::model::binding::Binding;
use crate::value::QName;

/// What a token borrows from. Each level of nesting has its own, so that a tag outlives its children.
#[derive(Default)]
pub(crate) struct Buffers {
    /// For a token that quick-xml parses.
    pub(super) event: Vec<u8>,
    /// For one that needs no parsing.
    pub(super) repeat: String,
    pub(super) attributes: Vec<Spans>,
    pub(super) decoded: String,
}

pub(super) struct Spans {
    pub key: Range<usize>,
    pub value: Range<usize>,
    /// The value's range in the decoded text, if it has anything that could need decoding.
    pub decoded: Option<Range<usize>>,
}

pub(crate) struct Tag<'b> {
    pub namespace: Rc<Binding>,
    /// Of the `<`.
    pub offset: u64,
    /// Written as `<name/>`, so no content or end follows.
    pub is_empty: bool,
    /// Whether an attribute could be `xsi:type` or `xsi:nil`.
    pub may_override_type: bool,
    /// Set if the tag declares namespaces, to how many declarations came before.
    pub declarations_after: Option<usize>,
    /// Tags with the same number differ only in their values.
    pub shape: Option<u32>,
    /// Whether a value may have needed decoding.
    pub(super) has_decoded: bool,
    pub(super) discretion: Discretion,
    pub(super) text: BytesStart<'b>,
    pub(super) local: Range<usize>,
    pub(super) spans: &'b [Spans],
    pub(super) decoded: &'b str,
}

/// Any attribute but a namespace declaration.
#[derive(Clone, Copy)]
pub(crate) struct TagAttribute<'b> {
    /// With its prefix.
    pub key: &'b str,
    pub value: &'b str,
    pub offset: u64,
}

impl Tag<'_> {
    #[inline(always)]
    pub fn local(&self) -> &str {
        self.text.get(self.local.clone()).unwrap_or_default()
    }

    /// Its local name for a message, unless that is misshapen and could hold a secret.
    pub fn quoted(&self) -> Quoted<'_> {
        self.discretion.element(self.local())
    }

    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = TagAttribute<'_>> {
        (0..).map_while(|number| self.attribute(number))
    }

    #[inline(always)]
    pub fn attribute(&self, number: usize) -> Option<TagAttribute<'_>> {
        let spans = self.spans.get(number)?;
        let value = match spans.decoded.clone() {
            Some(range) => self.decoded.get(range),
            None => self.text.get(spans.value.clone()),
        };
        Some(TagAttribute {
            key: self.text.get(spans.key.clone()).unwrap_or_default(),
            value: value.unwrap_or_default(),
            offset: self.offset + 1 + spans.key.start as u64,
        })
    }

    pub fn name(&self) -> QName {
        QName::new(self.namespace.uri.as_str(), self.local())
            .with_prefix(self.namespace.prefix.as_str())
    }
}

/// Splits a name into its prefix, which may be empty, and its local part.
#[inline]
pub(super) fn split_name(name: &str) -> (&str, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) if colon > 0 => (&name[..colon], &name[colon + 1..]),
        _ => ("", name),
    }
}

impl<'b> TagAttribute<'b> {
    pub fn split(&self) -> (&'b str, &'b str) {
        split_name(self.key)
    }
}
