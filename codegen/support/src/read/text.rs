//! The content of an element that holds a simple value.

use super::typing::Typing;
use super::values::{Found, Stored};
use super::{Leftovers, Reader};
use crate::datatype::SimpleType;
use crate::diagnostic::Code;
use crate::diagnostic::error::Result;
use crate::model::any::AnyNode;
use crate::model::extras::TextForm;
use crate::model::node::Node;
use crate::model::table::Type;
use crate::value::ExpandedNames;
use crate::xml::{Tag, Token};

impl Reader<'_> {
    pub(super) fn text(
        &mut self,
        tag: &Tag<'_>,
        ty: &'static SimpleType,
        typing: &Typing,
        mut field: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let mut text = std::mem::take(&mut self.spare_text);
        let is_read = tag.is_empty || self.tokens.take_plain_content(&mut text).is_some();
        let mut written = if is_read { Vec::new() } else { self.gather_text(tag, &mut text)? };
        let constraint = typing.element.and_then(|element| element.constraint);
        let default = constraint.filter(|_| text.is_empty()).map(|constraint| constraint.value);
        let found =
            Found { text: default.unwrap_or(&text), ty, owner: tag.local(), offset: tag.offset };
        // The field was made for the declared type, so its parsing proves nothing about a narrower one.
        let is_narrowed = matches!(typing.element.map(|e| e.ty), Some(Type::Simple(declared)) if !std::ptr::eq(declared, ty));
        let stored = match (default, field.as_deref_mut()) {
            (Some(default), field) => {
                if !ty.has_qnames() {
                    self.value(&found, None)?;
                }
                let parsed = field.is_some_and(|field| {
                    field.assign(&ty.normalize(default), &ExpandedNames).is_ok()
                });
                if parsed { Stored::Respelled } else { Stored::No }
            }
            (None, Some(field)) if is_narrowed => {
                self.value(&found, None)?;
                let parsed = field.assign(&ty.normalize(&text), &self.tokens.namespaces).is_ok();
                if parsed { Stored::Respelled } else { Stored::No }
            }
            (None, field) => self.value(&found, field)?,
        };
        if let Some(field) = field.as_deref_mut().filter(|_| stored == Stored::No) {
            field.clear();
        }
        if ty.has_ids() || constraint.is_some() {
            self.value_rules(&found, constraint.filter(|_| default.is_none()))?;
        }
        if self.identities.is_active() {
            self.offer_text(&found);
        }
        if stored != Stored::Exactly || !written.is_empty() {
            if written.is_empty() && !text.is_empty() {
                written.push(AnyNode::Text(text.as_str().into()));
            }
            let stand_in = field.and_then(|field| field.printed()).unwrap_or_default().into();
            kept.get_or_insert_default().text =
                Some(Box::new(TextForm { written, stand_in, parsed: stored != Stored::No }));
        }
        text.clear();
        self.spare_text = text;
        Ok(())
    }

    /// Reads up to the end tag. Returns all of the content if there is more than text, and otherwise nothing.
    #[inline(never)]
    fn gather_text(&mut self, tag: &Tag<'_>, text: &mut String) -> Result<Vec<AnyNode>> {
        let mut buffers = self.spare_buffers.pop().unwrap_or_default();
        let mut nodes = Vec::new();
        let mut run_start = 0;
        loop {
            let other = match self.tokens.next(&mut buffers)? {
                Token::Text(piece) => {
                    text.push_str(&piece);
                    continue;
                }
                Token::End | Token::Eof => None,
                Token::Start(child) => {
                    let message = format!(
                        "{} holds a value, so the element {} has no place in it",
                        tag.quoted(),
                        child.quoted()
                    );
                    self.report(Code::UnknownElement, child.offset, message)?;
                    Some(AnyNode::Element(self.tree(&child, Typing::unchecked())?))
                }
                other => Some(self.aside(other)?),
            };
            if run_start < text.len() && (other.is_some() || !nodes.is_empty()) {
                nodes.push(AnyNode::Text(text[run_start..].into()));
                run_start = text.len();
            }
            let Some(other) = other else { break };
            nodes.push(other);
        }
        self.spare_buffers.push(buffers);
        Ok(nodes)
    }

    /// A comment or a processing instruction, which are all else that an element may contain.
    pub(super) fn aside(&mut self, token: Token<'_>) -> Result<AnyNode> {
        self.tokens.hold(super::log::BYTES_PER_LOOSE_TEXT)?;
        self.report_doubts()?;
        match token {
            Token::Comment(text) => Ok(AnyNode::Comment(text.as_ref().into())),
            Token::Instruction(text) => Ok(AnyNode::Instruction(text.as_ref().into())),
            _ => {
                let message =
                    "an XML declaration or a DOCTYPE can stand only at the start of the file";
                Err(self.tokens.error(Code::IllFormed.diagnostic(message), self.tokens.offset))
            }
        }
    }
}
