//! Leaves out the parameters that no name is made from, which are most of a large program.
//!
//! A program lists its types, then its parameters and then their references. So one pass can keep the types of texts
//! and headings, the parameters of those types, and the references to those parameters.

use std::sync::{Mutex, PoisonError};

use fieldbind_support::AnyTyped;
use fieldbind_support::internal::Glimpse;
use fieldbind_support::value::Ref;
use foldhash::HashSet;

use crate::knx::lookup::Lookup;
use crate::knx::schema::{
    Assign, ComObjectRef, DynamicContainer, ParameterDefinition, ParameterRef, ParameterType,
};

#[derive(Default)]
struct Picked {
    ids: HashSet<Box<str>>,
    /// Once the id of something that is kept could not be told, all that could refer to it has to be kept too.
    keeps_all: bool,
}

pub(super) fn picker() -> impl Fn(Option<&Glimpse<'_>>) -> bool + Send + Sync {
    let picked = Mutex::new(Picked::default());
    move |tag| {
        if tag.is_some_and(|tag| {
            !matches!(tag.name(), "ParameterType" | "Parameter" | "ParameterRef")
        }) {
            return true;
        }
        picked.lock().unwrap_or_else(PoisonError::into_inner).takes(tag)
    }
}

impl Picked {
    fn takes(&mut self, tag: Option<&Glimpse<'_>>) -> bool {
        let Some(tag) = tag else {
            self.keeps_all = true;
            return true;
        };
        // An id that lacks the start of the program's id is relative, and could be any.
        let may_be_kept = |key| {
            tag.plain_word(key).is_none_or(|id| self.ids.contains(id) || !id.starts_with("M-"))
        };
        let is_taken = match tag.name() {
            "ParameterType" => {
                tag.next_name().is_none_or(|kind| matches!(kind, "TypeText" | "TypeNone"))
            }
            // One with an offset is a member of a union, and would be misread outside of it.
            "Parameter" => {
                (self.keeps_all || may_be_kept("ParameterType"))
                    && tag.plain_word("Offset").is_none()
            }
            _ => return self.keeps_all || may_be_kept("RefId"),
        };
        match is_taken.then(|| tag.plain_word("Id")) {
            Some(Some(id)) => drop(self.ids.insert(id.into())),
            Some(None) => self.keeps_all = true,
            None => {}
        }
        is_taken
    }
}

/// Whether every name can be made from the parameters that were kept, and every secret among them be told.
///
/// The heading of a block does not count, because few are ever asked for. That view reads more if it has to.
pub(in crate::knx) fn has_all_needed(lookup: &Lookup<'_>) -> bool {
    let is_whole = |id: &Ref<ParameterRef>| {
        let definition = lookup
            .find::<ParameterRef>(id)
            .and_then(|reference| lookup.find::<ParameterDefinition>(&reference.ref_id));
        definition.is_some_and(|definition| {
            lookup.find::<ParameterType>(&definition.parameter_type).is_some()
        })
    };
    let may_be_kept =
        |id: &Ref<ParameterRef>| lookup.find::<ParameterRef>(id).is_some() || !id.starts_with("M-");
    let mut has_all = true;
    AnyTyped::new(&lookup.document.root).walk(|element| {
        let has = |id: &Option<Ref<ParameterRef>>| {
            id.as_ref().is_none_or(|id| id.is_empty() || is_whole(id))
        };
        if let Some(object) = element.get::<ComObjectRef>() {
            has_all &= has(&object.text_parameter_ref_id);
        } else if let Some(node) = element.get::<DynamicContainer>() {
            has_all &= has(&node.text_parameter_ref_id);
        } else if let Some(Assign {
            source_param_ref_ref: Some(source),
            target_param_ref_ref: target,
            ..
        }) = element.get()
        {
            // A copy of a secret is one too, and the original may have been left out.
            has_all &= (is_whole(source) && is_whole(target))
                || !(may_be_kept(source) || may_be_kept(target));
        }
    });
    has_all
}
