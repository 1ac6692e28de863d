//! What `Default` puts into fields and variants, which is the fixed value where the schema has one.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use crate::model::{Constant, Holder, ItemId, Member, Preset, Ty};

impl Emitter<'_> {
    /// What follows a field in `bind_struct!`. A plain `None` compiles faster than a call of `default`.
    pub(super) fn blank_field(&self, id: ItemId, index: usize) -> Option<TokenStream> {
        let is_optional = self.model[id].members[index].holder == Holder::Option;
        let value = self.preset(id, index).or_else(|| is_optional.then(|| quote!(None)))?;
        Some(quote!(= #value))
    }

    /// The expression for a member that has a fixed value.
    pub(super) fn preset(&self, id: ItemId, index: usize) -> Option<TokenStream> {
        let preset = self.model.presets.get(&(id, index))?;
        Some(self.preset_value(&self.model[id].members[index], preset))
    }

    fn preset_value(&self, member: &Member, preset: &Preset) -> TokenStream {
        let value = match preset {
            Preset::Value(constant) => self.constant(constant),
            Preset::Inside(id, index, inner) => {
                let (item, names) = (&self.model[*id], &self.names[*id]);
                let (ty, name) = (&names.ty, &names.members[*index]);
                let inner = self.preset_value(&item.members[*index], inner);
                let has_more = item.members.len() > 1 || self.has_extras(*id);
                let rest = has_more.then(|| quote!(..Default::default()));
                match item.kind.is_struct() {
                    true => quote!(#ty { #name: #inner, #rest }),
                    false => quote!(#ty::#name(#inner)),
                }
            }
        };
        match member.ty {
            Ty::Nillable(_) => quote!(support::Nillable::Value(#value)),
            _ if member.boxed => quote!(Box::new(#value)),
            _ => value,
        }
    }

    fn constant(&self, constant: &Constant) -> TokenStream {
        match constant {
            Constant::Bool(value) => quote!(#value),
            Constant::Integer(value) => {
                let literal = Literal::i128_unsuffixed(*value);
                quote!(#literal)
            }
            Constant::Text(text) => quote!(#text.into()),
            Constant::Variant(id, index) => {
                let (ty, variant) = (&self.names[*id].ty, &self.names[*id].members[*index]);
                quote!(#ty::#variant)
            }
            Constant::Parsed(table, text) => {
                let table = self.simple_table_from_outside(*table);
                quote!(#table.value_or(&None, #text))
            }
        }
    }
}
