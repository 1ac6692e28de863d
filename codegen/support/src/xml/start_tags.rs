//! Opens an element: reads the attributes of its start tag, declares its namespaces and resolves its name.

use std::ops::Range;

use quick_xml::events::BytesStart;
use quick_xml::events::attributes::Attributes;

use super::budget::cost_of_tag;
use super::shapes::Shape;
use super::style::is_notable;
use super::tag::{Spans, Tag, split_name};
use super::{Tokens, rules};
use crate::datatype::is_ncname;
use crate::diagnostic::Code;
use crate::diagnostic::error::{Error, Result};
use crate::value::scan::any_byte;
use crate::value::syntax::is_space;

/// Names are copied into each path and each unknown element, so one long name would cost many times its size.
const LONGEST_NAME: usize = 1024;
pub(super) const LARGE_TAG: usize = 4096;

impl Tokens<'_> {
    /// Opens the element of a start tag. If the tag has a known `shape`, `spans` holds its attributes already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn start<'b>(
        &mut self,
        text: BytesStart<'b>,
        is_empty: bool,
        shape: Option<Shape>,
        spans: &'b mut Vec<Spans>,
        decoded: &'b mut String,
    ) -> Result<Tag<'b>> {
        let name = text.name().0;
        if text.len() > LONGEST_NAME {
            self.admit_large_tag(name, &text)?;
        }
        let declared = self.namespaces.count();
        self.open.push((self.path.len(), declared));
        self.xml.get_mut().open.push(self.offset);
        self.path.push(b'/');
        self.path.extend_from_slice(name.as_bytes());
        if self.open.len() > self.deepest {
            return Err(self.too_deep());
        }
        self.discretion.is_tag_irregular = false;
        decoded.clear();
        let has_decoded = name.len() < text.len() && any_byte(&text, is_notable);
        let may_override_type = match shape {
            Some(shape) if !has_decoded => shape.may_override_type,
            Some(shape) => {
                spans.iter_mut().try_for_each(|found| self.decode(&text, found, decoded))?;
                shape.may_override_type
            }
            None => self.attributes(&text, name.len(), spans, decoded)?,
        };
        let may_have_prefix = shape.is_none_or(|shape| shape.has_prefix);
        let (prefix, local) = if may_have_prefix { split_name(name) } else { ("", name) };
        let Some(namespace) = self.namespaces.get(prefix).cloned() else {
            return Err(self.unbound(prefix, self.offset));
        };
        let declarations_after = (self.namespaces.count() > declared).then_some(declared);
        let local = name.len() - local.len()..name.len();
        Ok(Tag {
            local,
            namespace,
            offset: self.offset,
            is_empty,
            may_override_type,
            discretion: self.discretion,
            declarations_after,
            has_decoded,
            shape: shape.map(|shape| shape.id),
            text,
            spans,
            decoded,
        })
    }

    #[cold]
    fn admit_large_tag(&mut self, name: &str, text: &str) -> Result<()> {
        if name.len() > LONGEST_NAME {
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
            self.decode(text, &mut found, decoded)?;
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

    /// Replaces the references and the line ends of a value that has any.
    fn decode(&mut self, text: &str, found: &mut Spans, decoded: &mut String) -> Result<()> {
        let (raw, offset) = (&text[found.value.clone()], self.offset + 1 + found.key.start as u64);
        if any_byte(raw, is_notable) {
            let start = decoded.len();
            self.entities.attribute(raw, decoded).map_err(|fault| self.error(fault, offset))?;
            self.note_odd_references(offset);
            found.decoded = Some(start..decoded.len());
        }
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
