//! What the views take from the master data.

use fieldbind_support::Element;

use crate::knx::lookup::Lookup;
use crate::knx::schema::{Classification, Manufacturer};

/// The master data's own texts are in this language.
const LANGUAGE: &str = "en-US";

#[derive(Clone, Copy)]
pub(super) struct Master<'a>(Option<&'a Lookup<'a>>);

impl<'a> Master<'a> {
    pub(super) fn new(lookups: &[&'a Lookup<'a>]) -> Self {
        Self(lookups.iter().copied().find(|lookup| lookup.document.master_data.is_some()))
    }

    pub(super) fn find<T: Element>(self, id: &str) -> Option<&'a T> {
        self.0?.find(id)
    }

    pub(super) fn manufacturer(self, id: &str) -> Option<&'a str> {
        self.find::<Manufacturer>(id).map(|manufacturer| &*manufacturer.name)
    }

    /// The text of a function type or a space usage.
    pub(super) fn classification(self, id: &str) -> Option<&'a str> {
        let found = self.find::<Classification>(id)?;
        Some(self.0?.translate(id, "Text", Some(LANGUAGE)).unwrap_or(&found.text))
    }

    pub(super) fn languages(self) -> impl Iterator<Item = &'a str> {
        let master = self.0.and_then(|lookup| lookup.document.master_data.as_ref());
        let listed = master.into_iter().flat_map(|master| master.product_languages());
        listed.filter_map(|language| language.identifier.as_deref())
    }
}
