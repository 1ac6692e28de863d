//! The attributes of one element.

use std::rc::Rc;

use super::values::{Found, Stored};
use super::{Leftovers, Reader};
use crate::datatype::{is_ncname, xs};
use crate::diagnostic::error::Result;
use crate::diagnostic::{Code, Quoted};
use crate::model::any::AnyAttribute;
use crate::model::extras::{AttributeKey, Spelling};
use crate::model::node::Node;
use crate::model::plan::{AttributeSlot, Plan};
use crate::model::table::{Attribute, Process};
use crate::value::scan::is_same;
use crate::value::syntax::INSTANCE_NAMESPACE;
use crate::value::{QName, Text};
use crate::xml::{Tag, TagAttribute};

/// The slots of a tag's attributes, in the tag's order.
type Slots = Rc<[&'static AttributeSlot]>;

/// This bounds the search for a shape that has many types.
const MOST_TYPES_PER_SHAPE: usize = 4;

/// For each shape of tag, the slots of its attributes in the types that it had last.
///
/// A shape is known only if its attributes are declared, distinct and complete, so that none of this is checked again.
#[derive(Default)]
pub(super) struct KnownSlots {
    by_shape: Vec<Vec<Known>>,
    /// Those of the latest tag that was searched.
    latest: Vec<&'static AttributeSlot>,
}

#[derive(Clone)]
struct Known {
    plan: &'static Plan,
    slots: Slots,
    /// Whether an element that has only these attributes is valid once their values pass their facets.
    needs_only_facets: bool,
}

impl KnownSlots {
    #[inline(always)]
    fn find(&self, shape: u32, plan: &'static Plan) -> Option<&Known> {
        self.by_shape.get(shape as usize)?.iter().find(|known| std::ptr::eq(known.plan, plan))
    }

    #[inline(always)]
    fn of(&self, tag: &Tag<'_>, plan: &'static Plan) -> Option<Slots> {
        Some(self.find(tag.shape?, plan)?.slots.clone())
    }

    /// A quick guess at whether [`Self::of_empty`] has slots for this shape.
    #[inline(always)]
    pub fn may_be_empty(&self, shape: u32) -> bool {
        let latest = self.by_shape.get(shape as usize).and_then(|known| known.first());
        latest.is_some_and(|known| known.needs_only_facets)
    }

    /// The slots of an element without content, if nothing but their facets has to be checked.
    #[inline(always)]
    pub fn of_empty(&self, shape: u32, plan: &'static Plan) -> Option<&[&'static AttributeSlot]> {
        self.find(shape, plan).filter(|known| known.needs_only_facets).map(|known| &*known.slots)
    }

    fn keep_latest(&mut self, shape: usize, plan: &'static Plan) {
        self.by_shape.resize(self.by_shape.len().max(shape + 1), Vec::new());
        let needs_only_facets =
            plan.may_have_no_children() && !self.latest.iter().any(|slot| slot.has_rules);
        let known = &mut self.by_shape[shape];
        known.truncate(MOST_TYPES_PER_SHAPE - 1);
        known.insert(0, Known { plan, slots: self.latest[..].into(), needs_only_facets });
    }
}

impl Reader<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn attributes(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        checked: bool,
        fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let has_none = !tag.has_attributes() && plan.required_attributes == 0;
        if has_none && !self.identities.is_active() {
            return Ok(());
        }
        self.some_attributes(tag, plan, checked, fields, kept)
    }

    #[inline(never)]
    fn some_attributes(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        checked: bool,
        mut fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let (Some(slots), Some(fields), false) =
            (self.known_slots.of(tag, plan), fields.as_deref_mut(), self.identities.is_active())
        else {
            return self.search_attributes(tag, plan, checked, fields, kept);
        };
        for (number, (slot, value)) in slots.iter().zip(tag.values()).enumerate() {
            let mut field = fields.field_mut(&slot.path);
            let is_stored = self.store_valid(value, slot, field.as_deref_mut());
            if (!is_stored || slot.has_rules)
                && let Some(attribute) = tag.attribute(number)
            {
                self.declared(attribute, slot, field, is_stored, kept)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn search_attributes(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        checked: bool,
        mut fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        // Each element marks with its own number, so that nothing has to be cleared.
        let mark = tag.offset + 1;
        if self.seen.len() < plan.attributes.len() {
            self.seen.resize(plan.attributes.len(), 0);
        }
        let is_watched = self.identities.is_active();
        let (mut others, mut is_usual) = (None, true);
        let (mut next, mut required) = (0, 0);
        self.known_slots.latest.clear();
        for attribute in tag.attributes() {
            let mut index = find_unqualified(plan, attribute.key, next);
            if index.is_none() {
                is_usual = false;
                index = self.unusual(tag, attribute, plan, checked, &mut others, kept)?;
            }
            let Some(index) = index else { continue };
            if std::mem::replace(&mut self.seen[index], mark) == mark {
                return Err(self.repeated(attribute));
            }
            let slot = &plan.attributes[index];
            (next, required) = (index + 1, required + usize::from(slot.attribute.required));
            self.known_slots.latest.push(slot);
            let mut field = fields.as_deref_mut().and_then(|fields| fields.field_mut(&slot.path));
            let is_stored = self.store_valid(attribute.value, slot, field.as_deref_mut());
            // An identity constraint may need the value.
            if !is_stored || slot.has_rules || is_watched {
                self.declared(attribute, slot, field, is_stored, kept)?;
            }
        }
        if required < plan.required_attributes || is_watched {
            return self.absent(tag, plan, fields, kept);
        }
        if let Some(shape) = tag.shape.filter(|_| is_usual && fields.is_some()) {
            self.known_slots.keep_latest(shape as usize, plan);
        }
        Ok(())
    }

    /// Stores a value that is known to be valid if it parses, and tells whether its field now writes it the same.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn store_valid(
        &self,
        value: &str,
        slot: &AttributeSlot,
        field: Option<&mut dyn Node>,
    ) -> bool {
        let Some(field) = field else { return false };
        (slot.shortcut.admits(value) || self.accepted.has(slot.attribute.ty, value))
            && field.assign_exactly(value, &self.tokens.namespaces)
    }

    /// Gives the slot of an attribute that has a prefix, or deals with one that has no slot.
    #[cold]
    fn unusual(
        &mut self,
        tag: &Tag<'_>,
        attribute: TagAttribute<'_>,
        plan: &Plan,
        checked: bool,
        others: &mut Option<foldhash::HashSet<QName>>,
        kept: &mut Leftovers,
    ) -> Result<Option<usize>> {
        let name = self.attribute_name(attribute)?;
        if attribute.key == "xml:space" {
            self.spaces
                .push((tag.offset, crate::value::syntax::trim(attribute.value) == "preserve"));
        }
        let index = plan.attributes.iter().position(|slot| self.is_named(slot.attribute, &name));
        if index.is_none() {
            if !others.get_or_insert_default().insert(name.clone()) {
                return Err(self.repeated(attribute));
            }
            self.undeclared(tag, attribute, name, plan, checked, kept)?;
        }
        Ok(index)
    }

    /// `is_stored` says that the value is valid, and that its field has it and writes it the same.
    #[inline(never)]
    fn declared(
        &mut self,
        attribute: TagAttribute<'_>,
        slot: &'static AttributeSlot,
        mut field: Option<&mut dyn Node>,
        is_stored: bool,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let found = Found {
            text: attribute.value,
            ty: slot.attribute.ty,
            owner: attribute.key,
            offset: attribute.offset,
        };
        if !is_stored {
            // Each item of a list takes far more memory than its text.
            let items = attribute.value.bytes().filter(|&byte| byte <= b' ').count();
            self.tokens.hold(items * (size_of::<Text>() + Text::OVERHEAD))?;
        }
        let stored =
            if is_stored { Stored::Exactly } else { self.value(&found, field.as_deref_mut())? };
        if let Some(field) = field.as_deref_mut().filter(|_| stored == Stored::No) {
            field.clear();
        }
        if slot.has_rules {
            self.value_rules(&found, slot.attribute.constraint)?;
        }
        if self.identities.is_active() {
            self.offer_attribute(slot.attribute.namespace, slot.attribute.name, &found)?;
        }
        match field {
            Some(_) if stored == Stored::Exactly => {}
            Some(field) => kept.get_or_insert_default().spellings.push(Spelling {
                attribute: AttributeKey::Declared(slot.handle),
                written: Some(attribute.value.into()),
                stand_in: field.printed().map(Into::into),
                parsed: stored == Stored::Respelled,
            }),
            None => {
                let name = self.attribute_name(attribute)?;
                kept.get_or_insert_default()
                    .attributes
                    .push(AnyAttribute::new(name, attribute.value));
            }
        }
        Ok(())
    }

    fn undeclared(
        &mut self,
        tag: &Tag<'_>,
        attribute: TagAttribute<'_>,
        name: QName,
        plan: &Plan,
        checked: bool,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let is_built_in = name.namespace() == INSTANCE_NAMESPACE
            && matches!(
                name.local(),
                "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
            );
        if is_built_in && checked && name.local() == "type" {
            return Ok(());
        }
        let binding =
            self.tokens.namespaces.get(name.prefix()).filter(|_| !name.prefix().is_empty());
        let namespace = binding.map_or("", |binding| binding.in_schema());
        let process = plan
            .any_attribute
            .filter(|wildcard| wildcard.admits_name(namespace, name.local()))
            .map(|wildcard| wildcard.process);
        let global = self.schema.attributes.iter().find(|global| self.is_named(global, &name));
        let mut found = Found {
            text: attribute.value,
            ty: &xs::STRING,
            owner: attribute.key,
            offset: attribute.offset,
        };
        match (process, global) {
            _ if is_built_in => {}
            (Some(Process::Skip), _) | (Some(Process::Lax), None) => {}
            (Some(_), Some(global)) => {
                found.ty = global.ty;
                self.value(&found, None)?;
                self.value_rules(&found, global.constraint)?;
            }
            _ => {
                let message = format!(
                    "{} has the unknown attribute {}",
                    tag.quoted(),
                    self.tokens.discretion.attribute(attribute.key)
                );
                self.report(Code::UnknownAttribute, attribute.offset, message)?;
            }
        }
        if self.identities.is_active() {
            self.offer_attribute(name.namespace(), name.local(), &found)?;
        }
        kept.get_or_insert_default().attributes.push(AnyAttribute::new(name, attribute.value));
        Ok(())
    }

    /// Deals with the declared attributes that the tag lacks.
    #[cold]
    fn absent(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        mut fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        for (index, AttributeSlot { attribute, handle, path, .. }) in
            plan.attributes.iter().enumerate()
        {
            if self.seen[index] == tag.offset + 1 {
                continue;
            }
            if attribute.required {
                let message = format!(
                    "{} lacks the required attribute {}",
                    tag.quoted(),
                    Quoted(attribute.name)
                );
                self.report(Code::MissingAttribute, tag.offset, message)?;
                if let Some(field) = fields.as_deref_mut().and_then(|it| it.field_mut(path)) {
                    field.clear();
                    let stand_in = field.printed().map(Into::into);
                    kept.get_or_insert_default().spellings.push(Spelling {
                        attribute: AttributeKey::Declared(*handle),
                        written: None,
                        stand_in,
                        parsed: false,
                    });
                }
            } else if let Some(default) =
                attribute.constraint.filter(|_| self.identities.is_active())
            {
                let found = Found {
                    text: default.value,
                    ty: attribute.ty,
                    owner: attribute.name,
                    offset: tag.offset,
                };
                self.offer_attribute(attribute.namespace, attribute.name, &found)?;
            }
        }
        Ok(())
    }

    fn attribute_name(&mut self, attribute: TagAttribute<'_>) -> Result<QName> {
        let (prefix, local) = attribute.split();
        if !is_ncname(local) {
            let message =
                format!("{} is not an XML name", self.tokens.discretion.attribute(attribute.key));
            return Err(self.tokens.error(Code::IllFormed.diagnostic(message), attribute.offset));
        }
        match self.tokens.namespaces.get(prefix) {
            // The default namespace does not apply to attributes.
            _ if prefix.is_empty() => Ok(QName::new("", local)),
            Some(binding) => Ok(QName::prefixed(&binding.uri, prefix, local)),
            None => Err(self.tokens.unbound(prefix, attribute.offset)),
        }
    }

    fn is_named(&self, attribute: &Attribute, name: &QName) -> bool {
        attribute.name == name.local()
            && match name.prefix() {
                "" => attribute.namespace.is_empty(),
                prefix => self
                    .tokens
                    .namespaces
                    .get(prefix)
                    .is_some_and(|b| b.stands_for(attribute.namespace)),
            }
    }

    #[cold]
    fn repeated(&mut self, attribute: TagAttribute<'_>) -> crate::diagnostic::error::Error {
        let message = format!(
            "the attribute {} occurs twice",
            self.tokens.discretion.attribute(attribute.key)
        );
        self.tokens.error(Code::IllFormed.diagnostic(message), attribute.offset)
    }
}

/// Tools tend to write attributes in schema order, so the search starts after the last find.
#[inline(always)]
fn find_unqualified(plan: &Plan, key: &str, from: usize) -> Option<usize> {
    let matches = |slot: &AttributeSlot| is_same(slot.key, key);
    let (before, after) = plan.attributes.split_at(from);
    after
        .iter()
        .position(matches)
        .map(|index| from + index)
        .or_else(|| before.iter().position(matches))
}
