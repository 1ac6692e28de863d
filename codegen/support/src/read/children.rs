//! The content of an element that holds other elements, with or without text among them.

use super::log::{Event, Mark};
use super::order::{Order, alternatives, missing};
use super::typing::Typing;
use super::{Filled, Leftovers, Reader, StartTag, placement};
use crate::diagnostic::error::Result;
use crate::diagnostic::{Code, Diagnostic, Quoted};
use crate::model::any::AnyNode;
use crate::model::extras::Entry;
use crate::model::node::Node;
use crate::model::origin::Spot;
use crate::model::plan::Plan;
use crate::model::table::{Holder, Process, Term};
use crate::value::syntax::is_blank;
use crate::xml::{Skipper, Tag, Token};

/// The state of reading one element's content.
pub(super) struct Parent<'p, 'n> {
    tag: &'p Tag<'p>,
    pub plan: &'static Plan,
    pub fields: Option<&'n mut dyn Node>,
    is_nil: bool,
    pub order: Order,
    /// The first child that broke the order, and whether it only jumped ahead. Later ones are not judged.
    pub disorder: Option<(Diagnostic, bool)>,
    mark: Mark,
    /// Where this element's cells begin.
    pub cells: usize,
    latest_bucket: u32,
    needs_layout: bool,
    has_stray_text: bool,
    /// Whether children may have been passed over, so that none can be missed.
    is_sifted: bool,
    /// Mixed text that has no place yet.
    run: String,
}

impl Parent<'_, '_> {
    /// How to check a child, if it is open content. Once the order is lost, only names that the model lacks are.
    #[cold]
    fn open_content(&mut self, local: &str, tag: &Tag<'_>) -> Option<Process> {
        if self.disorder.is_none() {
            return self.order.step_aside(local, &tag.namespace);
        }
        let wildcard = self.plan.open_content?.wildcard;
        let is_open = self.plan.wildcard_admits(&wildcard, local, &tag.namespace)
            && self.order.find_anywhere(local, &tag.namespace).is_none();
        is_open.then_some(wildcard.process)
    }
}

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
        typing: &Typing,
        fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        if tag.is_empty && plan.model.states[0].may_end && plan.model.all.is_none() {
            return Ok(());
        }
        self.some_children(tag, plan, typing, fields, kept)
    }

    #[inline(never)]
    fn some_children(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        typing: &Typing,
        fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let mut parent = Parent {
            tag,
            plan,
            needs_layout: fields.is_none() || self.preserves_space(),
            fields,
            is_nil: typing.nil,
            order: Order::new(plan),
            disorder: None,
            mark: self.log.mark(),
            cells: self.cells.len(),
            latest_bucket: 0,
            has_stray_text: false,
            is_sifted: false,
            run: String::new(),
        };
        self.cells.resize(parent.cells + plan.cells, 0);
        if !tag.is_empty {
            let fixed = typing
                .element
                .and_then(|element| element.constraint)
                .filter(|constraint| constraint.fixed);
            self.content(&mut parent, fixed.map(|constraint| constraint.value))?;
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
            if let Some(fields) = parent.fields.as_deref_mut() {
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

    /// Reads up to the end tag. `fixed` is the only text that mixed content may have.
    fn content(&mut self, parent: &mut Parent<'_, '_>, fixed: Option<&str>) -> Result<()> {
        let mut buffers = self.spare_buffers.pop().unwrap_or_default();
        let is_mixed = parent.plan.text_leaf.is_some();
        let (mut whole_text, mut has_elements) = (String::new(), false);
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
            if may_have_plain && self.plain_child(parent)? {
                has_elements = true;
                continue;
            }
            match self.tokens.next(&mut buffers)? {
                Token::Start(tag) => {
                    if self.indent.is_none() {
                        self.note_indent(parent.mark);
                    }
                    has_elements = true;
                    self.place_run(parent);
                    self.child(parent, &tag)?;
                }
                Token::End | Token::Eof => break,
                other => self.between_children(parent, other, fixed.map(|_| &mut whole_text))?,
            }
        }
        self.place_run(parent);
        self.spare_buffers.push(buffers);
        if fixed.is_none() && !parent.plan.is_empty() {
            return Ok(());
        }
        self.check_text(parent, fixed, &whole_text, has_elements)
    }

    /// `whole_text` gathers mixed text, for those who need it.
    #[inline(never)]
    fn between_children(
        &mut self,
        parent: &mut Parent<'_, '_>,
        token: Token<'_>,
        whole_text: Option<&mut String>,
    ) -> Result<()> {
        match token {
            Token::Text(text) if parent.plan.text_leaf.is_some() => {
                whole_text.into_iter().for_each(|whole| whole.push_str(&text));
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

    #[inline(never)]
    fn check_text(
        &mut self,
        parent: &Parent<'_, '_>,
        fixed: Option<&str>,
        whole_text: &str,
        has_elements: bool,
    ) -> Result<()> {
        let name = parent.tag.quoted();
        if let Some(fixed) =
            fixed.filter(|&fixed| has_elements || !(whole_text.is_empty() || whole_text == fixed))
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

    /// XML 1.0, 2.10.
    #[inline]
    fn preserves_space(&self) -> bool {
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
                self.log.push(Event::Skipped { leaf });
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

    #[cfg_attr(not(debug_assertions), inline(always))]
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
        self.log.blanks.extend_from_slice(self.tokens.take_blank());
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

    /// Finds the leaf for a child that the content model does not expect here.
    #[cold]
    fn out_of_order(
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
    fn surplus(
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
        self.log.push(Event::Placed { leaf, kept, spot });
    }

    #[inline(never)]
    fn keep_loose(
        &mut self,
        parent: &mut Parent<'_, '_>,
        leaf: Option<u32>,
        unparsed: bool,
        node: AnyNode,
    ) {
        parent.needs_layout = true;
        self.log.push(Event::Loose { leaf, unparsed, node: Box::new(node) });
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

    #[cold]
    fn stray_text(&mut self, parent: &mut Parent<'_, '_>, text: &str) -> Result<()> {
        self.tokens.hold(size_of::<AnyNode>() + super::log::BYTES_PER_CHILD)?;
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
    fn check_completeness(&mut self, parent: &mut Parent<'_, '_>) -> Result<()> {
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
}
