//! A short way for a child that has only attributes, such as `<name a="1" b="2"/>`, and whose shape is known.
//!
//! Its values go from the window straight into their fields, and the element is never opened. That is possible only
//! if there is nothing to report and nothing to keep. Any other child is taken back and left to the longer ways, which
//! must give the same result for the ones that are taken here.

use super::log::BYTES_PER_CHILD;
use super::parent::Parent;
use super::{Reader, placement};
use crate::diagnostic::error::Result;
use crate::model::origin::Spot;
use crate::xml::style::Started;
use crate::xml::{Buffers, Repeated};

impl Reader<'_> {
    /// Reads the child whose tag has just been found if it is such a one, and tells whether it was.
    #[inline(never)]
    pub(super) fn empty_child(
        &mut self,
        parent: &mut Parent<'_, '_>,
        tag: Repeated,
        buffers: &Buffers,
    ) -> Result<bool> {
        let Some(found) = self.tokens.peek_empty_element(tag, buffers) else { return Ok(false) };
        if parent.disorder.is_some() || !self.reads_usually(found.namespace) {
            return Ok(false);
        }
        let (Some(fields), Some(leaf)) =
            (parent.fields.as_deref_mut(), parent.order.obvious_step(found.local, found.namespace))
        else {
            return Ok(false);
        };
        let target = &parent.plan.leaves[leaf as usize];
        let Some((element, ty)) = target.usual_struct else { return Ok(false) };
        let (Some(slots), Some(fresh)) = (
            self.known_slots.of_empty(found.shape, ty.plan()),
            placement::room(parent.plan, &self.cells[parent.cells..], fields, leaf),
        ) else {
            return Ok(false);
        };
        let Some(place) = placement::make(&mut *fields, &target.steps, fresh, None) else {
            return Ok(false);
        };
        for (slot, value) in slots.iter().zip(found.values()) {
            if !self.store_valid(value, slot, place.field_mut(&slot.path)) {
                placement::unmake(fields, &target.steps, fresh);
                return Ok(false);
            }
        }
        let size = size_of_val(place) + found.overhead() + BYTES_PER_CHILD;
        let started = Started { is_bare: false, name_key: std::ptr::from_ref(element).addr() };
        let offset = self.tokens.take_empty_element(tag, started, size)?;
        if let Some(extras) = place.node_extras_mut() {
            extras.position = self.tokens.position(offset);
        }
        parent.order.take(leaf);
        self.keep_placed(parent, leaf, None, Spot::default());
        Ok(true)
    }
}
