//! Modules, and the slots that admit them.

use std::fmt;

use fieldbind_support::Element;
use fieldbind_support::value::HexDec;

use super::device::{of_vendor, word};
use super::pdos::Shift;
use super::resolved::Resolved;
use super::schema::{self, Increments};
use crate::profile;

/// A place for a module, or several that are alike.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub(super) resolved: &'a Resolved<'a>,
    pub(super) all: &'a schema::Slots,
    pub(super) element: &'a schema::Slot,
}

impl<'a> Slot<'a> {
    /// The generated type behind this view.
    pub fn element(self) -> &'a schema::Slot {
        self.element
    }

    /// Its name in the wanted language.
    pub fn name(self) -> &'a str {
        self.resolved.text(&self.element.names)
    }

    /// The modules that it admits, by their number or by their class.
    pub fn modules(self) -> impl Iterator<Item = Module<'a>> {
        let by_ident =
            self.element.module_idents.iter().filter_map(move |it| self.module(it.value));
        by_ident.chain(self.element.module_classes.iter().flat_map(move |class| {
            let members =
                self.resolved.module_classes.get(class.class.trim()).into_iter().flatten();
            let modules = members.map(move |&position| self.resolved.module_at(position));
            modules.filter(|module| class.vendor_id.is_none_or(|id| id == module.vendor.id))
        }))
    }

    /// The module that it has unless another is chosen.
    pub fn default_module(self) -> Option<Module<'a>> {
        let marked = self
            .element
            .module_idents
            .iter()
            .find(|it| it.is_default.is_some_and(|mark| mark.get() != Some(0)));
        self.module(self.element.default_module.or(marked.map(|it| it.value))?)
    }

    /// A module as it appears in this slot, which is the one at `position` in the device, counted from 0.
    ///
    /// Each index that depends on the slot moves by that position times the slot's increment.
    pub fn view(self, module: Module<'a>, position: u16) -> profile::Device<'a> {
        let group = self.element.slot_group.and_then(HexDec::get).unwrap_or(0);
        let by = |count: i64, increment: fn(&Increments) -> Option<HexDec>| {
            let stated = increment(&self.element.increments).or(increment(&self.all.increments));
            count.saturating_mul(stated.and_then(HexDec::get).unwrap_or(0))
        };
        module.shifted(Shift {
            pdos: [
                by(position.into(), |it| it.slot_pdo_increment),
                by(group, |it| it.slot_group_pdo_increment),
            ],
            objects: [
                by(position.into(), |it| it.slot_index_increment),
                by(group, |it| it.slot_group_index_increment),
            ],
        })
    }

    pub(super) fn module(self, ident: HexDec) -> Option<Module<'a>> {
        self.resolved
            .module_idents
            .get(&word(ident)?)
            .map(|&position| self.resolved.module_at(position))
    }
}

/// Something that plugs into a slot.
#[derive(Clone, Copy)]
pub struct Module<'a> {
    pub(super) resolved: &'a Resolved<'a>,
    pub(super) vendor: &'a schema::Vendor,
    pub(super) element: &'a schema::Module,
    pub(super) file: usize,
}

impl<'a> Module<'a> {
    /// The generated type behind this view.
    pub fn element(self) -> &'a schema::Module {
        self.element
    }

    /// Its order code.
    pub fn type_name(self) -> &'a str {
        self.element.module_type.value.trim()
    }

    /// Its name in the wanted language.
    pub fn name(self) -> &'a str {
        self.resolved.text(&self.element.names)
    }

    /// The number by which slots name it.
    pub fn ident(self) -> Option<u32> {
        let ty = &self.element.module_type;
        ty.stated(&ty.module_ident).copied().and_then(word)
    }

    /// Its objects and its PDOs as in the first slot, with its ident as the product code.
    pub fn view(self) -> profile::Device<'a> {
        self.shifted(Shift::default())
    }

    fn shifted(self, shift: Shift) -> profile::Device<'a> {
        let dictionary =
            self.element.profile.as_ref().and_then(|it| self.resolved.dictionary_of(it, self.file));
        let mut device = profile::Device {
            product_name: self.name(),
            product_code: self.ident(),
            objects: dictionary
                .map(|(it, _)| super::dictionary::objects(self.resolved, it))
                .unwrap_or_default(),
            pdos: super::pdos::pdos(
                self.resolved,
                [&self.element.rx_pdos, &self.element.tx_pdos],
                shift,
            ),
            ..of_vendor(self.resolved, self.vendor)
        };
        for object in &mut device.objects {
            object.index = object
                .entry
                .element
                .get::<schema::Object>()
                .and_then(|it| shift.index(&it.index, 0));
        }
        device.sort();
        device
    }
}

impl fmt::Debug for Slot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Slot").field(&self.name()).finish()
    }
}

impl fmt::Debug for Module<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Module").field(&self.type_name()).finish()
    }
}
