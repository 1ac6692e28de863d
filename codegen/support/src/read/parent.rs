//! What the reader knows about an element while it reads its children.

use super::log::Mark;
use super::order::Order;
use super::typing::Demands;
use crate::diagnostic::Diagnostic;
use crate::model::node::Node;
use crate::model::plan::Plan;
use crate::model::table::Process;
use crate::xml::Tag;

/// The state of reading one element's content.
pub(super) struct Parent<'p, 'n> {
    pub tag: &'p Tag<'p>,
    pub plan: &'static Plan,
    pub fields: Option<&'n mut dyn Node>,
    pub is_nil: bool,
    pub order: Order,
    /// The first child that broke the order, and whether it only jumped ahead. Later ones are not judged.
    pub disorder: Option<(Diagnostic, bool)>,
    pub mark: Mark,
    /// Where this element's cells begin.
    pub cells: usize,
    pub latest_bucket: u32,
    pub needs_layout: bool,
    pub fixed: Option<FixedText>,
    pub has_elements: bool,
    pub has_stray_text: bool,
    /// Whether children may have been passed over, so that none can be missed.
    pub is_sifted: bool,
    /// Mixed text that has no place yet.
    pub run: String,
}

/// The only text that mixed content may have, unless it has none.
#[derive(Clone, Copy)]
pub(super) struct FixedText {
    pub text: &'static str,
    /// What is still to come. `None` once something else has come.
    rest: Option<&'static str>,
}

impl FixedText {
    pub fn take(&mut self, piece: &str) {
        self.rest = self.rest.and_then(|rest| rest.strip_prefix(piece));
    }

    pub fn is_met(self) -> bool {
        self.rest.is_some_and(|rest| rest.is_empty() || rest == self.text)
    }
}

impl<'p, 'n> Parent<'p, 'n> {
    #[inline(always)]
    pub fn new(
        tag: &'p Tag<'p>,
        plan: &'static Plan,
        demands: Demands,
        fields: Option<&'n mut dyn Node>,
        mark: Mark,
        cells: usize,
    ) -> Self {
        Self {
            tag,
            plan,
            needs_layout: fields.is_none(),
            fields,
            is_nil: demands.is_nil,
            order: Order::new(plan),
            disorder: None,
            mark,
            cells,
            latest_bucket: 0,
            fixed: demands.fixed.map(|text| FixedText { text, rest: Some(text) }),
            has_elements: false,
            has_stray_text: false,
            is_sifted: false,
            run: String::new(),
        }
    }

    /// How to check a child, if it is open content. Once the order is lost, only names that the model lacks are.
    #[cold]
    pub fn open_content(&mut self, local: &str, tag: &Tag<'_>) -> Option<Process> {
        if self.disorder.is_none() {
            return self.order.step_aside(local, &tag.namespace);
        }
        let wildcard = self.plan.open_content?.wildcard;
        let is_open = self.plan.wildcard_admits(&wildcard, local, &tag.namespace)
            && self.order.find_anywhere(local, &tag.namespace).is_none();
        is_open.then_some(wildcard.process)
    }
}
