//! Elements that have no field, which are kept as trees.

use super::log::BYTES_PER_CHILD;
use super::typing::Typing;
use super::{Leftovers, Reader};
use crate::diagnostic::Code;
use crate::diagnostic::error::Result;
use crate::model::any::{AnyElement, AnyNode};
use crate::model::extras::Entry;
use crate::model::origin::Origin;
use crate::model::table::{Process, Type};
use crate::value::scan::is_same;
use crate::value::xml_chars::is_plain_name;
use crate::value::{QName, Text};
use crate::xml::style::Started;
use crate::xml::{Tag, Token, Tokens};

/// The memory of an untyped element, whose name has three texts.
pub(super) const BYTES_PER_TREE: usize = size_of::<AnyElement>() + 3 * Text::OVERHEAD;
/// A longer name takes the long way, where it meets the limit on names.
const LONGEST_USUAL_NAME: usize = 128;

impl Reader<'_> {
    /// Reads an element as a plain tree.
    pub(super) fn tree(&mut self, tag: &Tag<'_>, mut typing: Typing) -> Result<Box<AnyElement>> {
        self.admit_name(tag)?;
        let origin = self.tokens.origin(tag.offset);
        let has_rules = !matches!(typing.ty, Type::Any)
            || typing.nil
            || typing.element.is_some_and(|element| element.constraint.is_some());
        if has_rules || self.options.skip.is_some() || self.options.sift.is_some() {
            let kept = self.element(tag, &mut typing, None, None)?;
            return Ok(into_tree(tag, kept, origin, &mut self.tokens));
        }
        let mut kept = None;
        self.enter(tag, &mut typing, None, false, &mut kept)?;
        let process = if typing.checked { Process::Lax } else { Process::Skip };
        let children = if tag.is_empty { Vec::new() } else { self.free_content(process)? };
        self.leave(tag, &typing, false, &kept)?;
        let mut element = into_tree(tag, kept, origin, &mut self.tokens);
        element.children = children;
        Ok(element)
    }

    /// Reads up to the end tag of an element that may hold anything, so that there is no order to follow.
    fn free_content(&mut self, process: Process) -> Result<Vec<AnyNode>> {
        if self.tokens.take_plain_content(&mut self.spare_text).is_some() {
            let text = Text::from(self.spare_text.as_str());
            self.spare_text.clear();
            return Ok(if text.is_empty() { Vec::new() } else { vec![AnyNode::Text(text)] });
        }
        let mut buffers = self.spare_buffers.pop().unwrap_or_default();
        let start = self.open_nodes.len();
        loop {
            self.tokens.take_blank_text(&mut self.spare_text);
            if self.plain_tree(process)? {
                continue;
            }
            let token = self.tokens.next(&mut buffers)?;
            if let Token::Text(text) = &token {
                self.spare_text.push_str(text);
                continue;
            }
            self.end_run_of_text();
            let node = match token {
                Token::Start(child) => {
                    self.indent.get_or_insert_with(|| crate::xml::USUAL_INDENT.into());
                    let typing = self.wildcard_typing(&child, process)?;
                    AnyNode::Element(self.tree(&child, typing)?)
                }
                Token::End | Token::Eof => break,
                other => self.aside(other)?,
            };
            self.open_nodes.push(node);
        }
        self.spare_buffers.push(buffers);
        Ok(self.open_nodes.split_off(start))
    }

    /// Adds the next child to the content if it has only an undeclared name and a plain text, and tells whether it has.
    fn plain_tree(&mut self, process: Process) -> Result<bool> {
        let found = self.tokens.peek_plain_name().and_then(|it| self.tokens.peek_plain_element(it));
        let (Some(found), Some(namespace)) = (found, self.tokens.namespaces.get("")) else {
            return Ok(false);
        };
        let local = self.tokens.peeked_name(found.name.len());
        let may_be_declared = process != Process::Skip
            && (self.schema.elements.iter().any(|element| is_same(element.name, local))
                || !self.schema.dialect.left_out.is_empty());
        let is_usual_name = local.len() <= LONGEST_USUAL_NAME && is_plain_name(local);
        if may_be_declared || !is_usual_name || self.indent.is_none() || self.identities.is_active()
        {
            return Ok(false);
        }
        let name = QName::prefixed(&namespace.uri, "", local);
        let children = vec![AnyNode::Text(found.text.into())];
        let size = BYTES_PER_TREE + BYTES_PER_CHILD + namespace.uri.len();
        let (lengths, started) =
            ([found.name.len(), found.text.len()], Started { is_bare: false, name_key: 0 });
        let offset = self.tokens.take_plain_element(lengths, started, size)?;
        let (origin, inherited) = (self.tokens.origin(offset), self.tokens.inherited());
        let (attributes, namespaces) = Default::default();
        let element = AnyElement { name, attributes, namespaces, children, origin, inherited };
        self.end_run_of_text();
        self.open_nodes.push(AnyNode::Element(Box::new(element)));
        Ok(true)
    }

    /// Adds the text since the latest markup to the content. It may have come in several pieces.
    #[inline]
    fn end_run_of_text(&mut self) {
        if !self.spare_text.is_empty() {
            self.open_nodes.push(AnyNode::Text(self.spare_text.as_str().into()));
            self.spare_text.clear();
        }
    }

    pub(super) fn admit_name(&mut self, tag: &Tag<'_>) -> Result<()> {
        if !crate::datatype::is_ncname(tag.local()) {
            let message = format!("{} is not an XML name", tag.quoted());
            return Err(self.tokens.error(Code::IllFormed.diagnostic(message), tag.offset));
        }
        self.tokens.hold(tag.namespace.uri.len())
    }
}

/// The element has been closed, so `tokens` has the namespaces around it.
pub(super) fn into_tree(
    tag: &Tag<'_>,
    kept: Leftovers,
    origin: Origin,
    tokens: &mut Tokens<'_>,
) -> Box<AnyElement> {
    let mut element =
        AnyElement { origin, inherited: tokens.inherited(), ..AnyElement::new(tag.name()) };
    if let Some(kept) = kept {
        element.namespaces = kept.declarations;
        element.attributes = kept.attributes;
        element.attributes.extend(kept.instance_type.map(|instance| instance.attribute));
        element.children = kept.text.map(|text| text.written).unwrap_or_default();
        element.children.extend(kept.layout.into_iter().flatten().filter_map(
            |entry| match entry {
                Entry::Node { node, .. } => Some(node),
                _ => None,
            },
        ));
    }
    Box::new(element)
}
