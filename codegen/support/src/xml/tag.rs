//! A start tag, with its name resolved and its attribute values decoded.

use std::ops::Range;
use std::rc::Rc;

use quick_xml::events::BytesStart;

use crate::diagnostic::Quoted;
use crate::diagnostic::discretion::Discretion;
use crate::model::binding::Binding;
use crate::value::scan::part_of;
use crate::value::{QName, Text};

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

impl Spans {
    #[inline(always)]
    fn value_in<'t>(&self, text: &'t str, decoded: &'t str) -> &'t str {
        match self.decoded.clone() {
            Some(range) => part_of(decoded, range),
            None => part_of(text, self.value.clone()),
        }
    }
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
        part_of(&self.text, self.local.clone())
    }

    /// Its local name, without the check that a `str` needs.
    #[inline(always)]
    pub fn local_bytes(&self) -> &[u8] {
        self.text.as_bytes().get(self.local.clone()).unwrap_or_default()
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
        Some(TagAttribute {
            key: self.text.get(spans.key.clone()).unwrap_or_default(),
            value: spans.value_in(&self.text, self.decoded),
            offset: self.offset + 1 + spans.key.start as u64,
        })
    }

    #[inline(always)]
    pub fn has_attributes(&self) -> bool {
        !self.spans.is_empty()
    }

    /// The memory that its values may take besides their fields and their text.
    #[inline(always)]
    pub fn overhead(&self) -> usize {
        self.spans.len() * Text::OVERHEAD
    }

    /// The values of its attributes.
    #[inline(always)]
    pub fn values(&self) -> impl Iterator<Item = &str> {
        let (text, decoded) = (&*self.text, self.decoded);
        self.spans.iter().map(move |spans| spans.value_in(text, decoded))
    }

    pub fn name(&self) -> QName {
        QName::prefixed(&self.namespace.uri, &self.namespace.prefix, self.local())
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
