//! The attributes of one element.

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
use crate::value::QName;
use crate::value::scan::is_same;
use crate::value::syntax::INSTANCE_NAMESPACE;
use crate::xml::{Tag, TagAttribute};

/// For each shape of tag, the slots of its attributes in the type that it had last.
///
/// A shape is known only if its attributes are declared, distinct and complete, so that none of this is checked again.
#[derive(Default)]
pub(super) struct KnownSlots {
    by_shape: Vec<Option<(&'static Plan, Vec<usize>)>>,
    /// Those of the latest tag that was searched.
    latest: Vec<usize>,
}

impl KnownSlots {
    #[inline(always)]
    fn has(&self, shape: usize, plan: &'static Plan) -> bool {
        matches!(self.by_shape.get(shape), Some(Some((known, _))) if std::ptr::eq(*known, plan))
    }

    #[inline(always)]
    fn slot(&self, shape: usize, number: usize) -> Option<usize> {
        self.by_shape[shape].as_ref()?.1.get(number).copied()
    }

    fn keep_latest(&mut self, shape: usize, plan: &'static Plan) {
        self.by_shape.resize(self.by_shape.len().max(shape + 1), None);
        let (known, slots) = self.by_shape[shape].get_or_insert((plan, Vec::new()));
        *known = plan;
        std::mem::swap(slots, &mut self.latest);
    }
}

impl Reader<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn attributes(
        &mut self,
        tag: &Tag<'_>,
        plan: &'static Plan,
        checked: bool,
        mut fields: Option<&mut dyn Node>,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let is_watched = self.identities.is_active();
        if tag.attribute(0).is_none() && plan.required_attributes == 0 && !is_watched {
            return Ok(());
        }
        let shape = tag.shape.map(|shape| shape as usize);
        let Some(shape) = shape.filter(|&shape| self.known_slots.has(shape, plan) && !is_watched)
        else {
            return self.search_attributes(tag, plan, checked, fields, kept);
        };
        let mut number = 0;
        while let Some(index) = self.known_slots.slot(shape, number)
            && let Some(attribute) = tag.attribute(number)
        {
            self.store(attribute, &plan.attributes[index], fields.as_deref_mut(), false, kept)?;
            number += 1;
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
            self.known_slots.latest.push(index);
            self.store(attribute, slot, fields.as_deref_mut(), is_watched, kept)?;
        }
        if required < plan.required_attributes || is_watched {
            return self.absent(tag, plan, fields, kept);
        }
        if let Some(shape) = tag.shape.filter(|_| is_usual) {
            self.known_slots.keep_latest(shape as usize, plan);
        }
        Ok(())
    }

    /// `is_watched` says that an identity constraint may need the value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(
        &mut self,
        attribute: TagAttribute<'_>,
        slot: &'static AttributeSlot,
        fields: Option<&mut dyn Node>,
        is_watched: bool,
        kept: &mut Leftovers,
    ) -> Result<()> {
        let mut field = fields.and_then(|fields| fields.field_mut(&slot.path));
        let is_stored = match &mut field {
            Some(field) if slot.shortcut.admits(attribute.value) => {
                matches!(field.assign(attribute.value, &self.tokens.namespaces), Ok(true))
            }
            _ => false,
        };
        if !is_stored || slot.has_rules || is_watched {
            self.declared(attribute, slot, field, is_stored, kept)?;
        }
        Ok(())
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
            self.tokens.hold(items * size_of::<crate::value::Text>())?;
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
            Some(binding) => Ok(QName::new(binding.uri.as_str(), local).with_prefix(prefix)),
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
