//! Content that does not fit its model: children that are unknown, misplaced or missing, and stray text.

use super::Reader;
use super::order::{alternatives, missing};
use super::parent::{FixedText, Parent};
use super::typing::Typing;
use crate::diagnostic::error::Result;
use crate::diagnostic::{Code, Diagnostic, Quoted};
use crate::model::any::AnyNode;
use crate::model::table::Term;
use crate::value::syntax::is_blank;
use crate::xml::Tag;

impl Reader<'_> {
    /// Finds the leaf for a child that the content model does not expect here.
    #[cold]
    pub(super) fn out_of_order(
        &mut self,
        parent: &mut Parent<'_, '_>,
        tag: &Tag<'_>,
        local: &str,
    ) -> Result<Option<u32>> {
        let (name, around) = (tag.quoted(), parent.tag.quoted());
        parent.needs_layout = true;
        let Some(leaf) = parent.order.find_anywhere(local, &tag.namespace) else {
            if self.schema.dialect.is_open && !parent.is_nil {
                return Ok(None);
            }
            let has_name =
                |term| matches!(term, Term::Element(element) if element.name == tag.local());
            let (code, message) = if parent.is_nil {
                (Code::InvalidNil, format!("{around} is nil, so it must be empty"))
            } else if parent.order.open_content_for(local, &tag.namespace).is_some() {
                (
                    Code::MisplacedElement,
                    format!("{name} may only follow the required elements of {around}"),
                )
            } else if parent.plan.leaves.iter().any(|leaf| has_name(leaf.term)) {
                (
                    Code::UnknownElement,
                    format!(
                        "{name} is not known in the namespace {}",
                        self.tokens.discretion.value(&tag.namespace.uri)
                    ),
                )
            } else {
                (Code::UnknownElement, format!("{around} has the unknown element {name}"))
            };
            return self.report(code, tag.offset, message).map(|()| None);
        };
        if parent.disorder.is_none() {
            let latest = parent.order.latest_leaf();
            let message = match parent.order.expected() {
                _ if latest == Some(leaf) => {
                    format!("{name} occurs more often in {around} than is allowed")
                }
                Some(expected) => {
                    format!("{name} is out of place in {around}: expected {expected}")
                }
                None => format!("{name} is out of place in {around}: expected its end"),
            };
            let diagnostic =
                Code::MisplacedElement.diagnostic(message).at(self.tokens.locate(tag.offset));
            if self.options.strict {
                return Err(diagnostic.into());
            }
            parent.disorder = Some((diagnostic, latest < Some(leaf)));
        }
        Ok(Some(leaf))
    }

    /// Keeps a child whose field is taken. Its data is out of reach of the fields, so it is always reported.
    #[cold]
    pub(super) fn surplus(
        &mut self,
        parent: &mut Parent<'_, '_>,
        tag: &Tag<'_>,
        leaf: u32,
        typing: Typing,
    ) -> Result<()> {
        let here = Some(self.tokens.locate(tag.offset));
        let is_reported =
            |(first, _): &&mut (Diagnostic, bool)| first.clone().at(here.clone()) == *first;
        match parent.disorder.as_mut().filter(is_reported) {
            Some((_, jumped_ahead)) => *jumped_ahead = false,
            // The members of an `xs:all` are counted at the end.
            None if parent.plan.model.all.is_some() => {}
            None => {
                let message =
                    format!("{} is one too many in {}", tag.quoted(), parent.tag.quoted());
                self.report(Code::MisplacedElement, tag.offset, message)?;
            }
        }
        let node = AnyNode::Element(self.tree(tag, typing)?);
        self.keep_loose(parent, Some(leaf), false, node);
        Ok(())
    }

    #[cold]
    pub(super) fn stray_text(&mut self, parent: &mut Parent<'_, '_>, text: &str) -> Result<()> {
        self.tokens.hold(super::log::BYTES_PER_LOOSE_TEXT)?;
        let is_allowed = is_blank(text) && !parent.plan.is_empty();
        if !is_allowed && !std::mem::replace(&mut parent.has_stray_text, true) {
            let name = parent.tag.quoted();
            let (code, message) = match parent.is_nil {
                true => (Code::InvalidNil, format!("{name} is nil, so it must be empty")),
                false => (Code::UnexpectedText, format!("{name} may not contain text")),
            };
            self.report(code, self.tokens.offset, message)?;
        }
        if parent.has_stray_text || parent.fields.is_none() || self.preserves_space() {
            self.keep_loose(parent, None, false, AnyNode::Text(text.into()));
        }
        Ok(())
    }

    #[cold]
    pub(super) fn check_completeness(&mut self, parent: &mut Parent<'_, '_>) -> Result<()> {
        let plan = parent.plan;
        let (name, offset) = (parent.tag.quoted(), parent.tag.offset);
        let counts = self.log.counts(parent.mark, plan);
        let mut lacks_some = false;
        for leaves in missing(plan, &counts) {
            lacks_some = true;
            self.report(
                Code::MissingElement,
                offset,
                format!("{name} lacks the required element {}", alternatives(plan, leaves)),
            )?;
        }
        for (leaves, limit) in plan.model.all.iter().flat_map(|all| &all.members) {
            let count: u32 = leaves.clone().map(|leaf| counts[leaf as usize]).sum();
            let (code, how, rule) = match count {
                _ if count > limit.max => (Code::MisplacedElement, "more", "allowed"),
                1.. if count < limit.min => (Code::MissingElement, "less", "required"),
                _ => continue,
            };
            let member = alternatives(plan, leaves.clone());
            self.report(
                code,
                offset,
                format!("{member} occurs {how} often in {name} than is {rule}"),
            )?;
        }
        parent.needs_layout |= lacks_some || !parent.order.may_end();
        match parent.disorder.take() {
            // A child that jumps over a missing one is not at fault itself.
            Some((_, true)) if lacks_some => Ok(()),
            Some((diagnostic, _)) => self.record(diagnostic, true),
            None if lacks_some || parent.order.may_end() => Ok(()),
            None => {
                let expected = parent.order.expected().unwrap_or_else(|| alternatives(plan, []));
                self.report(
                    Code::MissingElement,
                    offset,
                    format!("{name} ends too early: expected {expected}"),
                )
            }
        }
    }

    #[inline(never)]
    pub(super) fn check_text(&mut self, parent: &Parent<'_, '_>) -> Result<()> {
        let (name, has_elements) = (parent.tag.quoted(), parent.has_elements);
        if let Some(FixedText { text: fixed, .. }) =
            parent.fixed.filter(|fixed| has_elements || !fixed.is_met())
        {
            self.report(
                Code::InvalidValue,
                parent.tag.offset,
                format!("the content of {name} must be {}", Quoted(fixed)),
            )?;
        }
        if parent.plan.is_empty()
            && !(has_elements || parent.has_stray_text)
            && !self.log.blanks_since(parent.mark).is_empty()
        {
            self.report(
                Code::UnexpectedText,
                parent.tag.offset,
                format!("{name} must be empty, even of white space"),
            )?;
        }
        Ok(())
    }
}
