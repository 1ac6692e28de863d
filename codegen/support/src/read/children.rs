//! The content of an element that holds other elements, with or without text among them.

use std::ops::ControlFlow;

use super::log::Mark;
use super::parent::Parent;
use super::typing::{Demands, Typing};
use super::{Filled, Leftovers, Reader, StartTag, placement};
use crate::diagnostic::error::Result;
use crate::model::any::AnyNode;
use crate::model::extras::Entry;
use crate::model::node::Node;
use crate::model::origin::Spot;
use crate::model::plan::Plan;
use crate::model::table::{Holder, Term};
use crate::value::scan::append_start;
use crate::value::syntax::is_blank;
use crate::xml::{Buffers, Repeat, Skipper, Tag, Token};

/// The name of the child that `local` stands for, if letter case does not count. An exact match comes first.
#[cold]
fn declared_spelling<'a>(plan: &'static Plan, local: &'a str) -> &'a str {
    let names = plan.leaves.iter().filter_map(|leaf| match leaf.term {
        Term::Element(element) => Some(element.name),
        _ => None,
    });
    names
        .filter(|name| name.eq_ignore_ascii_case(local))
        .min_by_key(|&name| name != local)
        .unwrap_or(local)
}

impl Reader<'_> {
    #[inline(always)]
    pub(super) fn children(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        demands: Demands,
        fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        if tag.is_empty && plan.may_have_no_children() {
            return Ok(());
        }
        self.some_children(tag, plan, demands, fields, kept)
    }

    #[inline(never)]
    fn some_children(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        demands: Demands,
        fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let mut parent = Parent::new(tag, plan, demands, fields, self.log.mark(), self.cells.len());
        parent.needs_layout |= self.preserves_space();
        self.cells.resize(parent.cells + plan.cells, 0);
        if !tag.is_empty {
            self.content(&mut parent)?;
        }
        self.finish(&mut parent, kept)
    }

    #[inline]
    fn finish(&mut self, parent: &mut Parent<'_, '_>, kept: &mut Leftovers) -> Result<()> {
        let plan = parent.plan;
        let ends_early = !parent.order.may_end() && !parent.is_sifted;
        if parent.disorder.is_some() || ends_early || plan.model.all.is_some() {
            self.check_completeness(parent)?;
        }
        if let Some(fields) =
            parent.fields.as_deref_mut().filter(|_| self.log.count_since(parent.mark) > 2)
        {
            placement::shrink(plan, &self.cells[parent.cells..], fields);
        }
        if parent.needs_layout || self.tokens.recorder.as_ref().is_some_and(|it| it.needs_spots()) {
            if let Some(fields) = parent.fields.as_deref_mut().filter(|_| plan.has_bare_fields) {
                placement::clear_missing(plan, &self.cells[parent.cells..], fields);
            }
            let verbatim =
                parent.has_stray_text || parent.fields.is_none() || self.preserves_space();
            let layout = self.log.layout(parent.mark, plan, parent.fields.as_deref(), verbatim);
            let kept = kept.get_or_insert_default();
            kept.has_placeholders = layout.iter().any(Entry::is_placeholder);
            (kept.layout, kept.owner) = (Some(layout), Some(plan.owner));
        }
        self.log.discard(parent.mark);
        self.cells.truncate(parent.cells);
        Ok(())
    }

    /// Reads up to the end tag.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content(&mut self, parent: &mut Parent<'_, '_>) -> Result<()> {
        let mut buffers = self.spare_buffers.pop().unwrap_or_default();
        let is_mixed = parent.plan.text_leaf.is_some();
        let mut skipper = self.sieve(parent.tag);
        parent.is_sifted = skipper.is_some();
        let may_have_plain = parent.plan.has_value_children
            && !(is_mixed || parent.is_sifted || self.schema.dialect.is_any_case)
            && self.options.skip.is_none();
        loop {
            if let Some(skipper) = &mut skipper {
                self.tokens.pass(skipper)?;
            } else if !is_mixed {
                self.log_blank()?;
            }
            if may_have_plain
                && self.has_met_value
                && let Some(name_length) = self.tokens.peek_plain_name()
                && self.plain_child(parent, name_length)?
            {
                parent.has_elements = true;
                continue;
            }
            match self.tokens.next_repeat(&mut buffers) {
                Some(Repeat::Start(repeated)) => {
                    self.before_child(parent);
                    if repeated.is_plain_and_empty()
                        && self.known_slots.may_be_empty(repeated.shape_id())
                        && self.empty_child(parent, repeated, &buffers)?
                    {
                        continue;
                    }
                    let namespace = self.tokens.open_repeated(repeated, &mut buffers)?;
                    let tag = self.tokens.repeated_tag(repeated, namespace, &buffers);
                    if !self.usual_child(parent, &tag)? {
                        self.child(parent, &tag)?;
                    }
                }
                Some(Repeat::End) => break,
                other if self.other_token(parent, other, &mut buffers)?.is_break() => break,
                _ => {}
            }
        }
        self.place_run(parent);
        self.spare_buffers.push(buffers);
        if parent.fixed.is_none() && !parent.plan.is_empty() {
            return Ok(());
        }
        self.check_text(parent)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn before_child(&mut self, parent: &mut Parent<'_, '_>) {
        if self.indent.is_none() {
            self.note_indent(parent.mark);
        }
        parent.has_elements = true;
        self.place_run(parent);
    }

    /// Deals with a token that is not a tag of a known shape, and tells whether it ends the content.
    #[inline(never)]
    fn other_token(
        &mut self,
        parent: &mut Parent<'_, '_>,
        repeat: Option<Repeat>,
        buffers: &mut Buffers,
    ) -> Result<ControlFlow<()>> {
        match &mut self.tokens.token(repeat, buffers)? {
            Token::Start(tag) => {
                self.before_child(parent);
                self.child(parent, tag)?;
            }
            Token::End | Token::Eof => return Ok(ControlFlow::Break(())),
            other => self.between_children(parent, std::mem::replace(other, Token::Eof))?,
        }
        Ok(ControlFlow::Continue(()))
    }

    #[inline(never)]
    fn between_children(&mut self, parent: &mut Parent<'_, '_>, token: Token<'_>) -> Result<()> {
        match token {
            Token::Text(text) if parent.plan.text_leaf.is_some() => {
                parent.fixed.iter_mut().for_each(|fixed| fixed.take(&text));
                parent.run.push_str(&text);
            }
            Token::Text(text) if is_blank(&text) && !text.contains('\r') => {
                self.log.blanks.extend(text.bytes())
            }
            Token::Text(text) => self.stray_text(parent, &text)?,
            other => {
                self.place_run(parent);
                let node = self.aside(other)?;
                self.keep_loose(parent, None, false, node);
            }
        }
        Ok(())
    }

    /// XML 1.0, 2.10.
    #[inline]
    pub(super) fn preserves_space(&self) -> bool {
        self.spaces.last().is_some_and(|&(_, preserves)| preserves)
    }

    /// The first child of the root shows how the document is indented.
    fn note_indent(&mut self, mark: Mark) {
        let blanks = String::from_utf8_lossy(self.log.blanks_since(mark));
        let last_line = blanks
            .rsplit_once(['\n', '\r'])
            .map(|(_, indent)| indent)
            .filter(|indent| indent.len() <= 8);
        self.indent = Some(last_line.unwrap_or(crate::xml::USUAL_INDENT).into());
    }

    /// The leaf and the type of a child, unless it is skipped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit(
        &mut self,
        parent: &mut Parent<'_, '_>,
        tag: &Tag<'_>,
    ) -> Result<Option<(Option<u32>, Typing)>> {
        let local = match self.schema.dialect.is_any_case {
            true => declared_spelling(parent.plan, tag.local()),
            false => tag.local(),
        };
        let in_order =
            if parent.disorder.is_none() { parent.order.step(local, &tag.namespace) } else { None };
        let leaf = match in_order {
            Some(leaf) => Some(leaf),
            None => match parent.open_content(local, tag) {
                Some(_) if self.skips(tag)? => return Ok(None),
                Some(process) => return Ok(Some((None, self.wildcard_typing(tag, process)?))),
                None => self.out_of_order(parent, tag, local)?,
            },
        };
        if self.skips(tag)? {
            if let Some(leaf) = leaf {
                parent.needs_layout |= parent.plan.leaves[leaf as usize]
                    .steps
                    .iter()
                    .all(|step| step.holder == Holder::One);
                self.log.skipped(leaf);
            }
            return Ok(None);
        }
        let typing = match leaf.map(|leaf| parent.plan.leaves[leaf as usize].term) {
            Some(Term::Element(element)) => self.typing(tag, element)?,
            Some(Term::Wildcard(wildcard)) => self.wildcard_typing(tag, wildcard.process)?,
            _ => Typing::unchecked(),
        };
        Ok(Some((leaf, typing)))
    }

    #[inline(never)]
    fn child(&mut self, parent: &mut Parent<'_, '_>, tag: &Tag<'_>) -> Result<()> {
        let Some((leaf, typing)) = self.admit(parent, tag)? else { return Ok(()) };
        let (Some(leaf), Some(fields), true) = (leaf, parent.fields.as_deref_mut(), typing.fits)
        else {
            let unparsed = !typing.fits;
            let node = AnyNode::Element(self.tree(tag, typing)?);
            self.keep_loose(parent, leaf, unparsed, node);
            return Ok(());
        };
        let target = &parent.plan.leaves[leaf as usize];
        let fresh = placement::room(parent.plan, &self.cells[parent.cells..], fields, leaf);
        let place = fresh
            .and_then(|fresh| placement::make(&mut *fields, &target.steps, fresh, typing.variant));
        let (Some(fresh), Some(place)) = (fresh, place) else {
            return self.surplus(parent, tag, leaf, typing);
        };
        let filled = match target.term {
            Term::Wildcard(_) => self.fill_tree(tag, typing, place),
            _ => self.fill(tag, typing, place),
        };
        match filled? {
            Filled::Yes(kept) => {
                let spot = self.tokens.recorder.as_ref().map(|recorder| recorder.latest_spot());
                self.keep_placed(parent, leaf, kept, spot.unwrap_or_default())
            }
            Filled::No(element) => {
                placement::unmake(fields, &target.steps, fresh);
                self.keep_loose(parent, Some(leaf), true, AnyNode::Element(element));
            }
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skips(&mut self, tag: &Tag<'_>) -> Result<bool> {
        let Some(skip) = &self.options.skip else { return Ok(false) };
        if !skip(&StartTag { tag, parent: self.tokens.parent().unwrap_or_default() }) {
            return Ok(false);
        }
        self.note_skipping();
        if !tag.is_empty {
            let mut buffers = self.spare_buffers.pop().unwrap_or_default();
            self.tokens.pass(&mut self.tokens.skipper(&[]))?;
            self.tokens.next(&mut buffers)?;
            self.spare_buffers.push(buffers);
        }
        self.tokens.close();
        Ok(true)
    }

    /// A document that lacks a part cannot be written, so its style is of no use.
    #[inline]
    fn note_skipping(&mut self) {
        (self.skipped, self.tokens.recorder) = (true, None);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn log_blank(&mut self) -> Result<()> {
        let room = self.log.blanks.capacity();
        self.tokens.take_blank(|text, length| append_start(&mut self.log.blanks, text, length));
        match self.log.blanks.capacity() - room {
            0 => Ok(()),
            added => self.tokens.hold(added),
        }
    }

    #[inline]
    fn sieve(&mut self, tag: &Tag<'_>) -> Option<Box<Skipper>> {
        let sift = self.options.sift.as_ref()?;
        let wanted = sift(&StartTag { tag, parent: self.tokens.parent().unwrap_or_default() })?;
        self.note_skipping();
        let mut skipper = Box::new(self.tokens.skipper(wanted));
        skipper.pick.clone_from(&self.options.pick);
        Some(skipper)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn keep_placed(
        &mut self,
        parent: &mut Parent<'_, '_>,
        leaf: u32,
        kept: Leftovers,
        spot: Spot,
    ) {
        let bucket = parent.plan.leaves[leaf as usize].bucket;
        parent.needs_layout |= bucket < parent.latest_bucket || kept.is_some();
        parent.latest_bucket = bucket;
        placement::occupy(parent.plan, &mut self.cells[parent.cells..], leaf);
        self.log.placed(leaf, kept, spot);
    }

    #[inline(never)]
    pub(super) fn keep_loose(
        &mut self,
        parent: &mut Parent<'_, '_>,
        leaf: Option<u32>,
        unparsed: bool,
        node: AnyNode,
    ) {
        parent.needs_layout = true;
        self.log.loose(leaf, unparsed, node);
    }

    /// Gives the mixed text so far its place.
    #[inline(always)]
    fn place_run(&mut self, parent: &mut Parent<'_, '_>) {
        if let Some(leaf) = parent.plan.text_leaf.filter(|_| !parent.run.is_empty()) {
            self.place_text(parent, leaf);
        }
    }

    fn place_text(&mut self, parent: &mut Parent<'_, '_>, leaf: u32) {
        let run = std::mem::take(&mut parent.run);
        let placed = parent.fields.as_deref_mut().and_then(|fields| {
            let fresh = placement::room(parent.plan, &self.cells[parent.cells..], fields, leaf)?;
            placement::make(fields, &parent.plan.leaves[leaf as usize].steps, fresh, None)?
                .assign(&run, &())
                .ok()
        });
        match placed {
            Some(_) => self.keep_placed(parent, leaf, None, Spot::default()),
            None => self.keep_loose(parent, None, false, AnyNode::Text(run.into())),
        }
    }
}
