//! An application program as it was read: its ids and its texts.

use fieldbind_support::value::Text;
use fieldbind_support::{AnyTyped, Element};

use super::ids;
use super::lookup::Lookup;
use super::schema::{ApplicationProgram, Knx};

#[derive(Clone, Copy)]
pub(super) struct Program<'a> {
    pub(super) lookup: &'a Lookup<'a>,
    pub(super) element: &'a ApplicationProgram,
}

impl<'a> Program<'a> {
    pub(super) fn relative(self, id: &str) -> &str {
        ids::relative(id, &self.element.id)
    }

    /// What a full or relative id names. A module instance in it leads to the definition.
    pub(super) fn any(self, id: &str) -> Option<AnyTyped<'a>> {
        let index = &self.lookup.index;
        index.find(id).or_else(|| {
            index.find(&format!("{}_{}", self.element.id, ids::definition(self.relative(id))))
        })
    }

    pub(super) fn find<T: Element>(self, id: &str) -> Option<&'a T> {
        self.any(id)?.get()
    }

    /// An attribute of the element `id` in the wanted language. A translation may have no original.
    pub(super) fn text(self, id: &str, attribute: &str, own: Option<&'a Text>) -> Option<&'a str> {
        let language = Some(&*self.element.default_language);
        self.lookup.translate(id, attribute, language).or(own.map(Text::as_str))
    }
}

pub(super) fn programs_of(knx: &Knx) -> impl Iterator<Item = &ApplicationProgram> {
    knx.manufacturer_data().iter().flat_map(|manufacturer| manufacturer.application_programs())
}
