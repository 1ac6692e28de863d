//! Opens an element: reads the attributes of its start tag, declares its namespaces and resolves its name.

use std::ops::Range;
use std::rc::Rc;

use quick_xml::events::BytesStart;
use quick_xml::events::attributes::Attributes;

use super::budget::cost_of_tag;
use super::shapes::Repeated;
use super::style::is_notable;
use super::tag::{Buffers, Spans, Tag, split_name};
use super::{Tokens, rules};
use crate::datatype::is_ncname;
use crate::diagnostic::Code;
use crate::diagnostic::error::{Error, Result};
use crate::model::binding::Binding;
use crate::value::scan::{any_byte, append_start, part_of};
use crate::value::syntax::is_space;

/// Names are copied into each path and each unknown element, so one long name would cost many times its size.
const LONGEST_NAME: usize = 1024;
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
            has_decoded: name.len() < text.len() && any_byte(&text, is_notable),
            shape: None,
            text,
            spans,
            decoded,
        })
    }

    /// Opens the element of a tag of a known shape, and gives its namespace for [`Self::repeated_tag`].
    ///
    /// The two are apart because a tag inside a `Result` would be copied several times.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_repeated(&mut self, tag: Repeated, buffers: &mut Buffers) -> Result<Rc<Binding>> {
        let Buffers { repeat: text, attributes: spans, decoded, .. } = buffers;
        self.open_element(text, tag.shape.name_length.into())?;
        if tag.has_notable_value {
            decoded.clear();
            for found in spans.iter_mut().filter(|found| found.decoded.is_some()) {
                self.decode(text, found, decoded)?;
            }
        }
        match tag.shape.local_start {
            0 => self.binding_of(""),
            start => self.binding_of(part_of(text, 0..usize::from(start) - ":".len())),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn repeated_tag<'b>(
        &self,
        tag: Repeated,
        namespace: Rc<Binding>,
        buffers: &'b Buffers,
    ) -> Tag<'b> {
        let Repeated { shape, has_notable_value } = tag;
        Tag {
            local: shape.local_start.into()..shape.name_length.into(),
            namespace,
            offset: self.offset,
            is_empty: shape.is_empty,
            may_override_type: shape.may_override_type,
            discretion: self.discretion,
            declarations_after: None,
            has_decoded: has_notable_value,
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
        for attribute in Attributes::new(text, from).with_checks(false) {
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
                self.decode(text, &mut found, decoded)?;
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

    /// Replaces the references and the line ends of a value.
    #[inline(never)]
    fn decode(&mut self, text: &str, found: &mut Spans, decoded: &mut String) -> Result<()> {
        let (raw, offset) = (&text[found.value.clone()], self.offset + 1 + found.key.start as u64);
        let start = decoded.len();
        self.entities.attribute(raw, decoded).map_err(|fault| self.error(fault, offset))?;
        self.note_odd_references(offset);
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
