//! A short way for a child that becomes a struct, and whose declaration and start tag have nothing special.
//!
//! It takes only a child that is in order and has room. Its attributes and its content are read as on the long way,
//! which must give the same result for the ones that are taken here.

use super::log::BYTES_PER_CHILD;
use super::parent::Parent;
use super::typing::Demands;
use super::{Reader, placement};
use crate::diagnostic::error::Result;
use crate::model::binding::Binding;
use crate::model::origin::Spot;
use crate::xml::Tag;
use crate::xml::style::Started;

impl Reader<'_> {
    /// Reads the child if it is such a one, and tells whether it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn usual_child(
        &mut self,
        parent: &mut Parent<'_, '_>,
        tag: &Tag<'_>,
    ) -> Result<bool> {
        let Some(fields) = parent.fields.as_deref_mut() else { return Ok(false) };
        if parent.disorder.is_some() || !self.is_usual(tag) {
            return Ok(false);
        }
        let Some(leaf) = parent.order.obvious_step(tag.local_bytes(), &tag.namespace) else {
            return Ok(false);
        };
        let target = &parent.plan.leaves[leaf as usize];
        let Some((element, ty)) = target.usual_struct else { return Ok(false) };
        let fresh = placement::room(parent.plan, &self.cells[parent.cells..], fields, leaf);
        let Some(place) =
            fresh.and_then(|fresh| placement::make(fields, &target.steps, fresh, None))
        else {
            return Ok(false);
        };
        parent.order.take(leaf);
        let started = Started { is_bare: false, name_key: std::ptr::from_ref(element).addr() };
        let style_size = self.tokens.record_start(tag, started);
        self.tokens.hold(size_of_val(place) + tag.overhead() + style_size + BYTES_PER_CHILD)?;
        let (plan, mut kept) = (ty.plan(), None);
        self.attributes(tag, plan, true, Some(&mut *place), &mut kept)?;
        self.children(tag, plan, Demands::default(), Some(&mut *place), &mut kept)?;
        self.close(tag, &kept)?;
        self.keep_extras(tag, place, kept);
        self.keep_placed(parent, leaf, None, Spot::default());
        Ok(true)
    }

    /// Whether nothing but its declaration has a say in how an element is read, and its name leaves nothing to keep.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_usual(&self, tag: &Tag<'_>) -> bool {
        !tag.may_override_type
            && tag.declarations_after.is_none()
            && self.reads_usually(&tag.namespace)
    }

    /// Whether an element of this namespace is free of extra handling: aliases, letter case, keys and skipping.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn reads_usually(&self, namespace: &Binding) -> bool {
        let has_usual_alias = self.schema.aliases.is_empty()
            || (namespace.is_usual.get() && !self.aliases.is_mixed());
        has_usual_alias
            && !self.schema.dialect.is_any_case
            && !self.identities.is_active()
            && self.options.skip.is_none()
    }
}
