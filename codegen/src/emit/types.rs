//! The public structs and enums.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, number};
use super::{doc, sentence};
use crate::components::ElementId;
use crate::model::{ItemId, Kind, Role, Ty};

impl Emitter<'_> {
    pub(super) fn item(&self, id: ItemId) -> TokenStream {
        let body = match self.model[id].kind {
            Kind::Struct { table, root } => self.structure(id, table.is_some(), root),
            Kind::Choice { default } => self.choice(id, default),
            Kind::Enumeration => self.enumeration(id),
            Kind::Union => self.union(id),
        };
        let doc = doc(&self.model[id].doc);
        let derives =
            self.style.derives.iter().filter(|(ty, _)| ty == "*" || self.names[id].ty == ty);
        let derives = derives.filter_map(|(_, path)| syn::parse_str::<syn::Path>(path).ok());
        let name = &self.names[id].ty;
        let stop = self.model.proof_stops.contains(&id);
        let stop = stop.then(|| quote!(support::internal::bind_thread_safety!(#name);));
        let shortcuts = self.shortcuts(id);
        quote!(#doc #(#[derive(#derives)])* #body #stop #shortcuts)
    }

    fn serde_derives(&self) -> TokenStream {
        self.with_serde(quote!(derive(serde::Serialize, serde::Deserialize)))
    }

    fn base_of(&self, id: ItemId) -> Option<ItemId> {
        self.model[id].members.first().filter(|first| first.role == Role::Base)?.ty.item()
    }

    pub(super) fn has_extras(&self, id: ItemId) -> bool {
        matches!(self.model[id].kind, Kind::Struct { table: Some(_), .. })
            && self.base_of(id).is_none()
    }

    fn structure(&self, id: ItemId, is_element: bool, root: Option<ElementId>) -> TokenStream {
        let names = &self.names[id];
        let (name, table, fields) = (&names.ty, &names.table, &names.members);
        let members = &self.model[id].members;
        let docs = members.iter().map(|member| doc(&member.doc));
        let types = members.iter().map(|member| self.member_type(member));
        let hints = members.iter().map(|member| self.serde_member(member));
        let extras = self.has_extras(id).then(|| {
            let doc = sentence("Its position, and all that the other fields cannot hold.");
            let serde = self.serde_extras();
            quote!(#doc #serde pub extras: support::Extras,)
        });
        let bases = std::iter::successors(Some(id), |&level| self.base_of(level));
        let path = bases
            .filter(|&level| !self.has_extras(level))
            .map(|level| &self.names[level].members[0]);
        let element = is_element.then(|| match self.has_extras(id) {
            true => quote!(extras; tables::#table),
            false => quote!((#(#path.)* extras); tables::#table),
        });
        let blanks = (0..members.len()).map(|index| self.blank_field(id, index));
        let indexes = (0..members.len()).map(number);
        let deref = self.base_of(id).map(|base| {
            let (base, field) = (&self.names[base].ty, &fields[0]);
            quote!(support::internal::bind_base!(#name, #field: #base);)
        });
        let boxed = self.is_boxed_option(id).then(|| quote!(support::internal::bind_box!(#name);));
        let root = root.map(|element| {
            let element = &self.names.global_elements[&element];
            quote!(support::internal::bind_root!(#name, tables #element);)
        });
        let (serde, methods) = (self.serde_derives(), self.methods(id));
        quote! {
            #[derive(Clone, PartialEq)]
            #serde
            #[non_exhaustive]
            pub struct #name { #(#docs #hints pub #fields: #types,)* #extras }
            #methods
            support::internal::bind_struct!(#name [#(#indexes #fields #blanks),*] #element);
            #deref #boxed #root
        }
    }

    fn is_boxed_option(&self, id: ItemId) -> bool {
        let structs = self.model.items.iter().filter(|item| item.kind.is_struct());
        structs.flat_map(|item| &item.members).any(|field| field.boxed && field.ty == Ty::Item(id))
    }

    fn roots(&self, id: ItemId, elements: &[ElementId]) -> TokenStream {
        let name = &self.names[id].ty;
        let elements = elements.iter().map(|element| &self.names.global_elements[element]);
        quote!(support::internal::bind_root!(#name, tables [#(#elements),*]);)
    }

    fn payload_enum(&self, id: ItemId) -> TokenStream {
        let (name, variants) = (&self.names[id].ty, &self.names[id].members);
        let docs = self.model[id].members.iter().map(|member| doc(&member.doc));
        let types = self.model[id].members.iter().map(|member| self.member_type(member));
        let hints = self.model[id].members.iter().map(|member| self.serde_member(member));
        let serde = self.serde_derives();
        let is_root = self.model.root.as_ref().is_some_and(|(root, _)| *root == id);
        // A document has only one.
        let size = is_root.then(|| quote!(#[allow(clippy::large_enum_variant)]));
        let debug = matches!(self.model[id].kind, Kind::Union).then(|| quote!(Debug,));
        quote! {
            #size
            #[derive(#debug Clone, PartialEq)]
            #serde
            #[non_exhaustive]
            pub enum #name { #(#docs #hints #variants(#types),)* }
        }
    }

    fn choice(&self, id: ItemId, default: usize) -> TokenStream {
        let (name, variants) = (&self.names[id].ty, &self.names[id].members);
        let fixed = self.preset(id, default).map(|value| quote!((#value)));
        let (declaration, default) = (self.payload_enum(id), &variants[default]);
        let indexes = (0..variants.len()).map(number);
        let boxes = self.model[id].members.iter().map(|member| member.boxed.then(|| quote!([*])));
        let root = self.model.root.as_ref().filter(|(root, _)| *root == id);
        // The enum of all roots brings a box for each of them, which a program with one root type never needs.
        let lazy = root.map(|_| quote!(#[cfg_attr(not(debug_assertions), inline)]));
        let root = root.map(|(_, elements)| self.roots(id, elements));
        quote! {
            #declaration
            support::internal::bind_enum!(#lazy #name [#(#indexes #variants #boxes),*] #default #fixed);
            #root
        }
    }

    fn union(&self, id: ItemId) -> TokenStream {
        let (name, variants) = (&self.names[id].ty, &self.names[id].members);
        let (declaration, default) = (self.payload_enum(id), &variants[0]);
        let tables = self.model[id].members.iter().filter_map(|member| match member.role {
            Role::UnionMember(table) => Some(self.simple_table_from_outside(table)),
            _ => None,
        });
        quote! {
            #declaration
            support::internal::bind_union!(#name [#(#variants #tables),*] #default);
        }
    }

    fn enumeration(&self, id: ItemId) -> TokenStream {
        let (name, variants) = (&self.names[id].ty, &self.names[id].members);
        let members = &self.model[id].members;
        let attributes = members.iter().enumerate().map(|(index, member)| {
            let (doc, default) = (doc(&member.doc), (index == 0).then(|| quote!(#[default])));
            quote!(#doc #default)
        });
        let texts = members.iter().filter_map(|member| match &member.role {
            Role::Enumerator(text) => Some(text),
            _ => None,
        });
        quote! {
            #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub enum #name { #(#attributes #variants,)* }
            support::internal::bind_enumeration!(#name [#(#variants #texts),*]);
        }
    }
}
