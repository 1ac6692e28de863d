//! An application program as it was read: its ids and its texts.

use fieldbind_support::value::Text;
use fieldbind_support::{AnyTyped, Element};

use super::account::Account;
use super::ids;
use super::lookup::Lookup;
use super::schema::{ApplicationProgram, Knx};

#[derive(Clone, Copy)]
pub(super) struct Program<'a> {
    pub(super) lookup: &'a Lookup<'a>,
    pub(super) element: &'a ApplicationProgram,
    pub(super) account: &'a Account,
    /// Whether it is being used for something that is worked out only once, which always counts as work.
    pub(super) is_running: bool,
}

impl<'a> Program<'a> {
    pub(super) fn new(
        lookup: &'a Lookup<'a>,
        element: &'a ApplicationProgram,
        account: &'a Account,
    ) -> Self {
        Self { lookup, element, account, is_running: false }
    }

    /// Counts work, and tells whether to go on.
    pub(super) fn spend(self, steps: usize) -> bool {
        if self.is_running { self.account.spend(steps) } else { self.account.ask(steps) }
    }

    pub(super) fn relative(self, id: &str) -> &str {
        ids::relative(id, &self.element.id)
    }

    /// What a full or relative id names. A module instance in it leads to the definition.
    pub(super) fn any(self, id: &str) -> Option<AnyTyped<'a>> {
        let index = &self.lookup.index;
        self.spend(5 + id.len() / 32);
        index.find(id).or_else(|| {
            self.spend(15 + (self.element.id.len() + id.len()) / 8);
            index.find(&ids::join(&self.element.id, &ids::definition(self.relative(id))))
        })
    }

    pub(super) fn find<T: Element>(self, id: &str) -> Option<&'a T> {
        self.any(id)?.get()
    }

    /// An attribute of the element `id` in the wanted language. A translation may have no original.
    pub(super) fn text(self, id: &str, attribute: &str, own: Option<&'a Text>) -> Option<&'a str> {
        let language = Some(&*self.element.default_language);
        let text = self.lookup.translate(id, attribute, language).or(own.map(Text::as_str));
        self.spend(1 + (id.len() + text.map_or(0, str::len)) / 16);
        text
    }
}

pub(super) fn programs_of(knx: &Knx) -> impl Iterator<Item = &ApplicationProgram> {
    knx.manufacturer_data().iter().flat_map(|manufacturer| manufacturer.application_programs())
}
