//! Small elements that are looked at whole in the window, and then consumed without ever being opened.
//!
//! Looking changes nothing, so the reader can still decide to take such an element token by token.

use std::io::BufRead;

use super::Tokens;
use super::shapes::Repeated;
use super::start_tags::LONGEST_NAME;
use super::style::{Started, is_notable};
use super::tag::{Buffers, Spans};
use crate::diagnostic::error::Result;
use crate::model::binding::Binding;
use crate::value::Text;
use crate::value::scan::{are_same_bytes, first_in_blocks, part_of};

/// An element such as `<name>text</name>`, with no prefix, no attribute and no special character.
///
/// Its text is not empty and does not start with a space. Its name has not been checked.
pub(crate) struct PlainElement<'t> {
    pub name: &'t [u8],
    pub text: &'t str,
}

/// An element such as `<name a="1"/>`, whose shape is known and whose values need no decoding.
pub(crate) struct EmptyElement<'t> {
    pub shape: u32,
    pub namespace: &'t Binding,
    pub local: &'t [u8],
    /// All of its tag after the `<`.
    text: &'t str,
    spans: &'t [Spans],
}

impl EmptyElement<'_> {
    #[inline(always)]
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.spans.iter().map(|spans| part_of(self.text, spans.value.clone()))
    }

    /// The memory that its values may take besides their fields and their text.
    #[inline(always)]
    pub fn overhead(&self) -> usize {
        self.spans.len() * Text::OVERHEAD
    }
}

impl Tokens<'_> {
    /// The length of the next start tag's name, if that tag may begin a plain element.
    #[inline(always)]
    pub fn peek_plain_name(&self) -> Option<usize> {
        let rest = self.xml.get_ref().in_view().strip_prefix(b"<")?;
        let length = first_in_blocks(rest, may_end_name)?;
        matches!(rest.get(length..)?, [b'>', first, ..] if *first > b' ').then_some(length)
    }

    /// The element whose name has just been peeked at, if all of it is in view and it is a plain one.
    /// Nothing is consumed.
    #[inline(always)]
    pub fn peek_plain_element(&self, name_length: usize) -> Option<PlainElement<'_>> {
        let input = self.xml.get_ref();
        let (name, rest) = input.in_view().get(1..)?.split_at_checked(name_length)?;
        let rest = rest.get(1..)?;
        let (text, rest) = rest.split_at(first_in_blocks(rest, is_notable)?);
        let (end_name, rest) = rest.strip_prefix(b"</")?.split_at_checked(name.len())?;
        let is_plain = !text.is_empty() && are_same_bytes(end_name, name) && rest.starts_with(b">");
        let is_undisturbed =
            self.is_after_markup && self.open.len() < self.deepest && input.doubts.is_empty();
        if !(is_plain && is_undisturbed) {
            return None;
        }
        let text_start = name.len() + "<>".len();
        Some(PlainElement { name, text: input.text_in_view(text_start..text_start + text.len()) })
    }

    /// The name that has just been peeked at, as a text.
    #[inline]
    pub fn peeked_name(&self, length: usize) -> &str {
        self.xml.get_ref().text_in_view(1..1 + length)
    }

    /// Consumes a plain element whose name and text have these lengths, and counts the memory that is kept for it.
    /// Returns its offset.
    #[inline(always)]
    pub fn take_plain_element(
        &mut self,
        [name_length, text_length]: [usize; 2],
        started: Started,
        mut size: usize,
    ) -> Result<u64> {
        let line_end = self.line_end();
        let input = self.xml.get_mut();
        self.offset = input.release();
        if let Some(recorder) = &mut self.recorder {
            let name = || input.text_in_view(1..1 + name_length);
            recorder.plain_element(name, self.offset, started, line_end);
            size += recorder.take_cost();
        }
        input.consume(2 * name_length + text_length + "<></>".len());
        self.hold(size).map(|()| self.offset)
    }

    /// The element of the empty tag that has just been found, unless a limit, a pending warning or an `xsi` attribute
    /// could concern it. Nothing is consumed.
    #[inline(always)]
    pub fn peek_empty_element<'t>(
        &'t self,
        tag: Repeated,
        buffers: &'t Buffers,
    ) -> Option<EmptyElement<'t>> {
        let (Repeated { shape, length, .. }, input) = (tag, self.xml.get_ref());
        let is_undisturbed = self.open.len() < self.deepest && input.doubts.is_empty();
        // A long tag has to be held against the limits first.
        if !is_undisturbed || length > LONGEST_NAME || shape.may_override_type {
            return None;
        }
        let text = input.text_in_view(1..1 + length);
        Some(EmptyElement {
            shape: shape.id,
            namespace: self.namespaces.get(shape.prefix_in(text))?,
            local: text.as_bytes().get(shape.local_start.into()..shape.name_length.into())?,
            text,
            spans: &buffers.attributes,
        })
    }

    /// Consumes the element that has just been peeked at, and counts the memory that is kept for it. Returns its offset.
    #[inline(always)]
    pub fn take_empty_element(
        &mut self,
        tag: Repeated,
        started: Started,
        mut size: usize,
    ) -> Result<u64> {
        let line_end = self.line_end();
        let input = self.xml.get_mut();
        if let Some(recorder) = &mut self.recorder {
            let name = usize::from(tag.shape.local_start)..tag.shape.name_length.into();
            let local = || input.text_in_view(1 + name.start..1 + name.end);
            recorder.empty_element(local, tag.shape.id, self.offset, started, line_end);
            size += recorder.take_cost();
        }
        input.consume(1 + tag.length);
        self.discretion.is_tag_irregular = false;
        self.hold(size).map(|()| self.offset)
    }
}

/// Whether a byte ends the name in a start tag, or its prefix.
#[inline(always)]
fn may_end_name(byte: u8) -> bool {
    (byte <= b' ') | (byte == b'/') | (byte == b':') | (byte == b'>')
}
