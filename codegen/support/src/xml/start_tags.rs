//! Opens an element: reads the attributes of its start tag, declares its namespaces and resolves its name.

use std::io::BufRead;
use std::ops::Range;
use std::rc::Rc;

use quick_xml::events::BytesStart;
use quick_xml::events::attributes::Attributes;

use super::budget::cost_of_tag;
use super::shapes::Repeated;
use super::style::{Piece, is_notable};
use super::tag::{Buffers, Spans, Tag, split_name};
use super::{Tokens, common_escapes, rules};
use crate::datatype::is_ncname;
use crate::diagnostic::Code;
use crate::diagnostic::error::{Error, Result};
use crate::model::binding::Binding;
use crate::value::scan::{any_byte, append_start};
use crate::value::syntax::is_space;

/// Names are copied into each path and each unknown element, so one long name would cost many times its size.
pub(super) const LONGEST_NAME: usize = 1024;
pub(super) const LARGE_TAG: usize = 4096;

impl Tokens<'_> {
    /// Opens the element of a start tag that quick-xml has found.
    pub(super) fn start<'b>(
        &mut self,
        text: BytesStart<'b>,
        is_empty: bool,
        spans: &'b mut Vec<Spans>,
        decoded: &'b mut String,
    ) -> Result<Tag<'b>> {
        let (name, declared) = (text.name().0, self.namespaces.count());
        self.open_element(&text, name.len())?;
        decoded.clear();
        let may_override_type = self.attributes(&text, name.len(), spans, decoded)?;
        let (prefix, local) = split_name(name);
        Ok(Tag {
            local: name.len() - local.len()..name.len(),
            namespace: self.binding_of(prefix)?,
            offset: self.offset,
            is_empty,
            may_override_type,
            discretion: self.discretion,
            declarations_after: (self.namespaces.count() > declared).then_some(declared),
            shape: None,
            text,
            spans,
            decoded,
        })
    }

    /// Consumes a tag of a known shape, opens its element, and gives its namespace for [`Self::repeated_tag`].
    ///
    /// The two are apart because a tag inside a `Result` would be copied several times.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_repeated(&mut self, tag: Repeated, buffers: &mut Buffers) -> Result<Rc<Binding>> {
        let Buffers { repeat: text, attributes: spans, decoded, .. } = buffers;
        let input = self.xml.get_mut();
        text.push_str(input.text_in_view(1..tag.length - usize::from(tag.shape.is_empty)));
        input.consume(1 + tag.length);
        self.open_element(text, tag.shape.name_length.into())?;
        if tag.has_notable_value {
            decoded.clear();
            for (number, found) in (0..).zip(spans) {
                if found.decoded.is_some() {
                    self.decode(text, number, found, decoded)?;
                }
            }
        }
        self.binding_of(tag.shape.prefix_in(text))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn repeated_tag<'b>(
        &self,
        tag: Repeated,
        namespace: Rc<Binding>,
        buffers: &'b Buffers,
    ) -> Tag<'b> {
        let shape = tag.shape;
        Tag {
            local: shape.local_start.into()..shape.name_length.into(),
            namespace,
            offset: self.offset,
            is_empty: shape.is_empty,
            may_override_type: shape.may_override_type,
            discretion: self.discretion,
            declarations_after: None,
            shape: Some(shape.id),
            text: BytesStart::from_content(buffers.repeat.as_str(), shape.name_length.into()),
            spans: &buffers.attributes,
            decoded: &buffers.decoded,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_element(&mut self, text: &str, name_length: usize) -> Result<()> {
        if text.len() > LONGEST_NAME {
            self.admit_large_tag(name_length, text)?;
        }
        self.open.push((self.path.len(), self.namespaces.count()));
        self.xml.get_mut().open.push(self.offset);
        self.path.push(b'/');
        append_start(&mut self.path, text.as_bytes(), name_length);
        if self.open.len() > self.deepest {
            return Err(self.too_deep());
        }
        self.discretion.is_tag_irregular = false;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn binding_of(&mut self, prefix: &str) -> Result<Rc<Binding>> {
        match self.namespaces.get(prefix) {
            Some(binding) => Ok(binding.clone()),
            None => Err(self.unbound(prefix, self.offset)),
        }
    }

    #[cold]
    fn admit_large_tag(&mut self, name_length: usize, text: &str) -> Result<()> {
        if name_length > LONGEST_NAME {
            return Err(self.too_long("name", self.offset));
        }
        self.hold(if text.len() > LARGE_TAG { cost_of_tag(text) } else { 0 })?;
        let offset = self.xml.get_ref().offset();
        self.meter().settle(offset).map_err(|refusal| self.error(refusal, self.offset))
    }

    fn too_long(&mut self, what: &str, offset: u64) -> Error {
        let message = format!("this {what} is beyond the limit of {LONGEST_NAME} bytes");
        self.error(Code::Limit.diagnostic(message), offset)
    }

    /// Finds the attributes of a tag, and returns whether one of them could be `xsi:type` or `xsi:nil`.
    fn attributes(
        &mut self,
        text: &str,
        from: usize,
        spans: &mut Vec<Spans>,
        decoded: &mut String,
    ) -> Result<bool> {
        spans.clear();
        let range_of = |part: &str| -> Range<usize> {
            let start = part.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
            start..start + part.len()
        };
        let mut may_override_type = false;
        // Whoever takes the attributes finds duplicates more cheaply.
        for (number, attribute) in (0..).zip(Attributes::new(text, from).with_checks(false)) {
            let attribute = attribute.map_err(|error| self.explain_attribute(&error))?;
            let (key, raw) = (attribute.key.0, &*attribute.value);
            let mut found = Spans { key: range_of(key), value: range_of(raw), decoded: None };
            let offset = self.offset + 1 + found.key.start as u64;
            if !text.as_bytes().get(found.key.start.wrapping_sub(1)).copied().is_some_and(is_space)
            {
                self.discretion.is_tag_irregular = true;
                self.irregular(offset, "a space is missing before this attribute".into());
            }
            if any_byte(raw, is_notable) {
                self.decode(text, number, &mut found, decoded)?;
            }
            if key.starts_with("xmlns") && matches!(key.as_bytes().get(5), None | Some(b':')) {
                let uri = found.decoded.map_or(raw, |range| &decoded[range]);
                self.declare(key.get(6..), uri, offset)?;
                continue;
            }
            may_override_type |= key.ends_with(":type") || key.ends_with(":nil");
            spans.push(found);
        }
        Ok(may_override_type)
    }

    /// Replaces the references and the line ends of a value, and records how they are spelled.
    #[inline(never)]
    fn decode(
        &mut self,
        text: &str,
        number: u32,
        found: &mut Spans,
        decoded: &mut String,
    ) -> Result<()> {
        let (raw, start) = (&text[found.value.clone()], decoded.len());
        let is_common = common_escapes::decode(raw, decoded, &mut self.escapes).is_some();
        if !is_common {
            let offset = self.offset + 1 + found.key.start as u64;
            self.entities.attribute(raw, decoded).map_err(|fault| self.error(fault, offset))?;
            self.note_odd_references(offset);
        }
        if let Some(recorder) = &mut self.recorder {
            let place = (self.offset, Piece::Attribute(number));
            let quote = text.as_bytes()[found.value.start - 1].into();
            recorder.value(
                place,
                [raw, &decoded[start..]],
                quote,
                is_common.then_some(&self.escapes),
            );
        }
        found.decoded = Some(start..decoded.len());
        Ok(())
    }

    #[cold]
    fn declare(&mut self, prefix: Option<&str>, uri: &str, offset: u64) -> Result<()> {
        let before = self.open.last().map_or(0, |&(_, declared)| declared);
        let fault = match prefix {
            _ if uri.len() > LONGEST_NAME => return Err(self.too_long("namespace", offset)),
            Some(prefix) if !is_ncname(prefix) || prefix == "xmlns" => {
                format!("{} cannot be a prefix", self.discretion.attribute(prefix))
            }
            Some(prefix) if uri.is_empty() => {
                format!(
                    "the prefix {} is declared without a namespace",
                    self.discretion.attribute(prefix)
                )
            }
            _ if self.namespaces.is_declared_since(before, prefix.unwrap_or_default()) => {
                "this namespace declaration occurs twice".to_owned()
            }
            _ => {
                if let Some(fault) = rules::binding_fault(prefix.unwrap_or_default(), uri) {
                    self.irregular(offset, fault.into());
                }
                self.namespaces.declare(prefix.unwrap_or_default(), uri);
                return Ok(());
            }
        };
        Err(self.error(Code::IllFormed.diagnostic(fault), offset))
    }
}
