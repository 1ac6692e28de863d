//! A short way for the most common child of many formats, `<name>text</name>`.
//!
//! It takes only a child that is in order and valid, and whose field writes the same text. All others, and so all
//! findings, are left to the long way, which must give the same result for the ones that are taken here.

use super::accepted::Accepted;
use super::log::BYTES_PER_CHILD;
use super::parent::Parent;
use super::trees::BYTES_PER_TREE;
use super::{Reader, placement};
use crate::diagnostic::error::Result;
use crate::model::node::Node;
use crate::model::plan::PlainValue;
use crate::value::scan::is_same;
use crate::value::{Scope, Text};
use crate::xml::style::Started;

impl Reader<'_> {
    /// Reads the next child if it is such a one, and tells whether it was.
    #[inline(never)]
    pub(super) fn plain_child(
        &mut self,
        parent: &mut Parent<'_, '_>,
        name_length: usize,
    ) -> Result<bool> {
        let Some(found) = self.tokens.peek_plain_element(name_length) else { return Ok(false) };
        let (Some(fields), Some(namespace)) =
            (parent.fields.as_deref_mut(), self.tokens.namespaces.get(""))
        else {
            return Ok(false);
        };
        if parent.disorder.is_some() || self.indent.is_none() || self.identities.is_active() {
            return Ok(false);
        }
        let Some(leaf) = parent.order.obvious_step(found.name, namespace) else { return Ok(false) };
        let target = &parent.plan.leaves[leaf as usize];
        let Some(value) = target.plain_value() else { return Ok(false) };
        let is_bare = value.path.is_none();
        let has_usual_alias = self.schema.aliases.is_empty()
            || (!is_bare && namespace.is_usual.get() && !self.aliases.is_mixed());
        let fresh = placement::room(parent.plan, &self.cells[parent.cells..], fields, leaf);
        let Some(fresh) = fresh.filter(|_| has_usual_alias) else { return Ok(false) };
        let Some(place) = placement::make(&mut *fields, &target.steps, fresh, None) else {
            return Ok(false);
        };
        if !store(value, found.text, place, &self.tokens.namespaces, &mut self.accepted) {
            placement::unmake(fields, &target.steps, fresh);
            return Ok(false);
        }
        let size = if is_bare { BYTES_PER_TREE } else { size_of_val(place) + Text::OVERHEAD };
        let started = Started { is_bare, name_key: std::ptr::from_ref(value.element).addr() };
        let lengths = [found.name.len(), found.text.len()];
        let offset = self.tokens.take_plain_element(lengths, started, size + BYTES_PER_CHILD)?;
        if !is_bare && let Some(extras) = place.node_extras_mut() {
            extras.position = self.tokens.position(offset);
        }
        parent.order.take(leaf);
        let spot = self.tokens.recorder.as_ref().map(|recorder| recorder.latest_spot());
        self.keep_placed(parent, leaf, None, spot.unwrap_or_default());
        Ok(true)
    }
}

/// Tells whether the text is valid, and is now in a field that writes it the same.
#[inline(always)]
fn store(
    value: &PlainValue,
    text: &str,
    place: &mut dyn Node,
    scope: &dyn Scope,
    accepted: &mut Accepted,
) -> bool {
    let Some(field) = place.field_mut(value.path.unwrap_or_default()) else { return false };
    if value.shortcut.admits(text) || accepted.has(value.ty, text) {
        return field.assign_exactly(text, scope);
    }
    let is_stored = is_same(&value.ty.normalize(text), text)
        && field.assign_exactly(text, scope)
        && value.ty.check_facets(text, scope).is_ok();
    if is_stored {
        accepted.add(value.ty, text);
    }
    is_stored
}
