//! The private module that describes the schema to the reader and the writer.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::attribute_lists::AttributeLists;
use super::{Emitter, number};
use crate::components::{
    Attribute, AttributeItem, Blocked, ComplexId, Compositor, ElementId, Identity, IdentityKind,
    Method, Name, NameTest, Path, Reference, Schema, TypeId, ValueConstraint, Wildcard,
};
use crate::model::{Body, ComplexTable, Holder, ItemId, Part, PartTerm};

impl Emitter<'_> {
    pub(super) fn tables(&self) -> TokenStream {
        let (model, names) = (self.model, self.names);
        let (uris, constants) = (names.namespaces.keys(), names.namespaces.values());
        let schema = self.schema_table();
        let elements = names.global_elements.iter().map(|(&id, name)| {
            let element = self.element(id);
            quote!(pub static #name: Element = #element;)
        });
        let lists = self.shared_attribute_lists();
        let complex =
            model.complex_tables.iter().map(|(&id, table)| self.complex(id, table, &lists));
        let lists = lists.statics();
        let groups = model.group_tables.iter().map(|(&item, parts)| {
            self.array(item, quote!(Particle), parts.iter().map(|part| self.part(part)).collect())
        });
        let attribute_groups = model.attribute_groups.iter().map(|(&id, &item)| {
            self.array(item, quote!(Attribute), self.attributes(&self.schema[id].items))
        });
        let simple = model.simple_tables.keys().map(|&id| self.simple_definition(id));
        quote! {
            #[allow(dead_code)]
            mod tables {
                use super::support::internal::*;
                #(const #constants: &str = #uris;)*
                #schema #(#elements)* #(#complex)* #(#groups)* #(#attribute_groups)* #lists #(#simple)*
            }
        }
    }

    fn array(&self, item: ItemId, ty: TokenStream, entries: Vec<TokenStream>) -> TokenStream {
        let (name, length) = (&self.names[item].table, number(entries.len()));
        quote!(static #name: [#ty; #length] = [#(#entries),*];)
    }

    fn schema_table(&self) -> TokenStream {
        let schema = self.schema;
        let elements = self.names.global_elements.values();
        let attributes = schema.attributes.iter().filter(|attribute| attribute.global);
        let attributes = attributes.map(|it| self.attribute(it, false, it.constraint.as_ref()));
        let complex = self.model.complex_tables.keys().filter(|&&id| schema[id].name.is_some());
        let simple = self.model.simple_tables.keys().filter(|&&id| schema[id].name.is_some());
        let types =
            complex.map(|&id| TypeId::Complex(id)).chain(simple.map(|&id| TypeId::Simple(id)));
        let types = types.map(|ty| self.type_table(ty));
        let aliases = schema.aliases.iter().map(|(namespace, alias)| quote!((#namespace, #alias)));
        let prefixes = schema.prefixes.iter().map(|(namespace, prefix)| {
            let namespace = self.namespace(namespace);
            quote!((#namespace, #prefix))
        });
        let dialect = self.dialect();
        quote! {
            pub static SCHEMA: Schema = Schema {
                elements: &[#(&#elements),*],
                attributes: &[#(#attributes),*],
                types: &[#(#types),*],
                aliases: &[#(#aliases),*],
                prefixes: &[#(#prefixes),*],
                dialect: #dialect,
            };
        }
    }

    /// Names only what differs from the plain one.
    fn dialect(&self) -> TokenStream {
        let Schema { is_open, is_any_case, encoding, unqualified, left_out, simple_types, .. } =
            self.schema;
        let settings = [
            is_open.then(|| quote!(is_open: true)),
            is_any_case.then(|| quote!(is_any_case: true)),
            (!encoding.is_empty()).then(|| quote!(encoding: #encoding)),
            (!unqualified.is_empty()).then(|| quote!(unqualified: &[#(#unqualified),*])),
            (!left_out.is_empty()).then(|| quote!(left_out: &[#(#left_out),*])),
            simple_types.iter().any(|ty| ty.secret).then(|| quote!(has_secrets: true)),
        ];
        match &settings.into_iter().flatten().collect::<Vec<_>>()[..] {
            [] => quote!(Dialect::PLAIN),
            settings => quote!(Dialect { #(#settings,)* ..Dialect::PLAIN }),
        }
    }

    fn namespace(&self, uri: &str) -> TokenStream {
        self.names.namespaces.get(uri).map_or_else(|| quote!(#uri), |constant| quote!(#constant))
    }

    /// A namespace and a local name, as two arguments.
    pub(super) fn name(&self, name: &Name) -> TokenStream {
        let (namespace, local) = (self.namespace(&name.namespace), &name.local);
        quote!(#namespace, #local)
    }

    fn complex_table(&self, id: ComplexId) -> TokenStream {
        let name = &self.names[self.model.complex_tables[&id].item].table;
        quote!(&#name)
    }

    fn type_table(&self, ty: TypeId) -> TokenStream {
        match ty {
            TypeId::Any => quote!(Type::Any),
            TypeId::Simple(id) => {
                let table = self.simple_table(id);
                quote!(Type::Simple(&#table))
            }
            TypeId::Complex(id) => {
                let table = self.complex_table(id);
                quote!(Type::Complex(#table))
            }
        }
    }

    fn complex(&self, id: ComplexId, table: &ComplexTable, lists: &AttributeLists) -> TokenStream {
        let (ty, names) = (&self.schema[id], &self.names[table.item]);
        let (name, label) = (&names.table, names.ty.to_string());
        let start = match ty.name.as_ref().map(|name| self.name(name)) {
            Some(name) => quote!(global(#label, #name)),
            None => quote!(new(#label)),
        };
        let base = self.type_table(ty.base);
        let derivation = match (ty.base, ty.method) {
            (TypeId::Complex(base), _) if table.embeds_base => {
                let base = self.complex_table(base);
                quote!(.embeds(#base))
            }
            (_, Method::Extension) => quote!(.extends(#base)),
            (TypeId::Any, Method::Restriction) => TokenStream::new(),
            (_, Method::Restriction) => quote!(.restricts(#base)),
        };
        let is_abstract = ty.is_abstract.then(|| quote!(.only_derived()));
        let blocks = blocks(ty.blocked);
        let attributes = lists.of(id).map(|list| quote!(.attributes(&#list)));
        let wildcard = ty.any_attribute.as_ref().map(|wildcard| self.wildcard(wildcard));
        let wildcard = wildcard.map(|wildcard| quote!(.any_attribute(#wildcard)));
        let open = ty.open_content.as_ref().map(|open| {
            let (wildcard, is_suffix) = (self.wildcard(&open.wildcard), open.is_suffix);
            quote!(.open_content(#wildcard, #is_suffix))
        });
        let body = match &table.body {
            Body::Empty => TokenStream::new(),
            Body::Text { field, table } => {
                let (field, table) = (number(*field), self.simple_table(*table));
                quote!(.text(#field, &#table))
            }
            Body::Elements(part) => {
                let part = self.part(part);
                quote!(.content(&#part))
            }
        };
        quote! {
            pub static #name: ComplexType = ComplexType::#start
                #derivation #is_abstract #blocks #attributes #wildcard #open #body;
        }
    }

    pub(super) fn attributes(&self, items: &[AttributeItem]) -> Vec<TokenStream> {
        let entry = |item: &AttributeItem| match item {
            AttributeItem::Use(used) => self.attribute(
                &self.schema[used.attribute],
                used.required,
                used.constraint.as_ref(),
            ),
            AttributeItem::Group { id, .. } => {
                let table = &self.names[self.model.attribute_groups[id]].table;
                quote!(Attribute::group(&#table))
            }
        };
        items.iter().map(entry).collect()
    }

    fn attribute(
        &self,
        attribute: &Attribute,
        required: bool,
        value: Option<&ValueConstraint>,
    ) -> TokenStream {
        let (Name { namespace, local }, table) = (&attribute.name, self.simple_table(attribute.ty));
        let qualified = (!namespace.is_empty()).then(|| self.namespace(namespace));
        let qualified = qualified.map(|namespace| quote!(.qualified(#namespace)));
        let required = required.then(|| quote!(.required()));
        let (value, refers) = (constraint(value), self.refers(attribute.reference.as_ref()));
        quote!(Attribute::new(#local, &#table) #qualified #required #value #refers)
    }

    fn refers(&self, reference: Option<&Reference>) -> Option<TokenStream> {
        let Reference { target, scope } = reference?;
        let target = optional(target.map(|target| self.complex_table(target)));
        let scope = optional(scope.as_ref());
        Some(quote!(.refers(#target, #scope)))
    }

    fn element(&self, id: ElementId) -> TokenStream {
        let element = &self.schema[id];
        let name = self.name(&element.name);
        let declaration = match element.ty {
            TypeId::Any if element.is_unchecked => quote!(any(#name).unchecked()),
            TypeId::Any => quote!(any(#name)),
            TypeId::Simple(ty) => {
                let table = self.simple_table(ty);
                quote!(simple(#name, &#table))
            }
            TypeId::Complex(ty) => {
                let table = self.complex_table(ty);
                match element.nillable {
                    true => quote!(nillable_complex(#name, #table)),
                    false => quote!(complex(#name, #table)),
                }
            }
        };
        let variants = self.model.type_variants.get(&id).map(|types| {
            let types = types.iter().map(|&ty| self.complex_table(ty));
            quote!(.variants(&[#(#types),*]))
        });
        let is_complex = matches!(element.ty, TypeId::Complex(_));
        let nillable = (element.nillable && !is_complex).then(|| quote!(.nillable()));
        let is_abstract = element.is_abstract.then(|| quote!(.only_substitutes()));
        // What the type blocks already needs no repeating.
        let is_covered = matches!(element.ty, TypeId::Complex(ty)
            if self.schema[ty].blocked.extension && self.schema[ty].blocked.restriction);
        let blocks = blocks(element.blocked).filter(|_| !is_covered);
        let value = constraint(element.constraint.as_ref());
        let refers = self.refers(element.reference.as_ref());
        let identities = element.identities.iter().map(|identity| self.identity(identity));
        let identities =
            (!element.identities.is_empty()).then(|| quote!(.identities(&[#(#identities),*])));
        quote!(Element::#declaration #variants #nillable #is_abstract #blocks #value #refers #identities)
    }

    fn part(&self, part: &Part) -> TokenStream {
        let compositor = |compositor| match compositor {
            Compositor::Sequence => quote!(sequence),
            Compositor::Choice => quote!(choice),
            Compositor::All => quote!(all),
        };
        let term = match &part.term {
            PartTerm::Element(id) => {
                let global = self.names.global_elements.get(id);
                let element = global.map_or_else(|| self.element(*id), |name| quote!(#name));
                if let Some((constructor, field)) = self.usual_field(part) {
                    return quote!(Particle::#constructor(#field, &#element));
                }
                quote!(element(&#element))
            }
            PartTerm::Wildcard(wildcard) => {
                let wildcard = self.wildcard(wildcard);
                quote!(wildcard(#wildcard))
            }
            PartTerm::Text => quote!(text()),
            PartTerm::Group(kind, parts) => {
                let (kind, parts) = (compositor(*kind), parts.iter().map(|part| self.part(part)));
                quote!(#kind(&[#(#parts),*]))
            }
            PartTerm::Shared(kind, item) => {
                let (kind, table) = (compositor(*kind), &self.names[*item].table);
                quote!(#kind(&#table))
            }
        };
        let occurs = ((part.min, part.max) != (1, Some(1))).then(|| {
            let (min, max) =
                (Literal::u32_unsuffixed(part.min), part.max.map(Literal::u32_unsuffixed));
            let max = max.map_or_else(|| quote!(UNBOUNDED), |max| quote!(#max));
            quote!(.occurs(#min, #max))
        });
        let step = part.step.map(|(owner, index)| self.step(owner, index));
        quote!(Particle::#term #occurs #step)
    }

    /// The constructor that makes an element's particle in one call, if there is one, and the field's number.
    fn usual_field(&self, part: &Part) -> Option<(TokenStream, Literal)> {
        let (owner, index) = part.step?;
        let is_field = self.model[owner].kind.is_struct();
        let constructor = match (part.min, part.max, self.model[owner].members[index].holder) {
            (1, Some(1), Holder::One) if is_field => quote!(once),
            (1, Some(1), Holder::One) => quote!(alternative),
            (0, Some(1), Holder::Option) if is_field => quote!(optional),
            (0, None, Holder::Vec) if is_field => quote!(repeated),
            _ => return None,
        };
        Some((constructor, number(index)))
    }

    fn step(&self, owner: ItemId, index: usize) -> TokenStream {
        let owner = &self.model[owner];
        let method = match (owner.kind.is_struct(), owner.members[index].holder) {
            (true, Holder::One) => quote!(field),
            (true, Holder::Option) => quote!(option),
            (true, Holder::Vec) => quote!(vec),
            (false, Holder::Vec) => quote!(vec_variant),
            (false, _) => quote!(variant),
        };
        let index = number(index);
        quote!(.#method(#index))
    }

    fn wildcard(&self, wildcard: &Wildcard) -> TokenStream {
        let kind = if wildcard.negated { quote!(except) } else { quote!(only) };
        let namespaces = wildcard.namespaces.iter().map(|namespace| self.namespace(namespace));
        let process = format_ident!("{}", format!("{:?}", wildcard.process));
        let (names, siblings) = (&wildcard.excluded, wildcard.excludes_siblings);
        let excluded = (siblings || !names.is_empty()).then(|| {
            let names = names.iter().map(|name| self.name(name));
            quote!(.excluding(&[#((#names)),*], #siblings))
        });
        quote!(Wildcard::#kind(&[#(#namespaces),*], Process::#process) #excluded)
    }

    fn identity(&self, identity: &Identity) -> TokenStream {
        let name = self.name(&identity.name);
        let kind = match &identity.kind {
            IdentityKind::Unique => quote!(Unique),
            IdentityKind::Key => quote!(Key),
            IdentityKind::KeyRef(key) => {
                let key = self.name(key);
                quote!(KeyRef(#key))
            }
        };
        let selector = self.paths(&identity.selector);
        let fields = identity.fields.iter().map(|field| self.paths(field));
        quote!(Identity { name: (#name), kind: IdentityKind::#kind, selector: #selector, fields: &[#(#fields),*] })
    }

    fn paths(&self, paths: &[Path]) -> TokenStream {
        let test = |test: &NameTest| {
            let namespace = optional(test.namespace.as_deref().map(|uri| self.namespace(uri)));
            let local = optional(test.local.as_ref());
            quote!((#namespace, #local))
        };
        let paths = paths.iter().map(|Path { descendants, steps, attribute }| {
            let (steps, attribute) =
                (steps.iter().map(test), optional(attribute.as_ref().map(test)));
            quote!(Path { descendants: #descendants, steps: &[#(#steps),*], attribute: #attribute })
        });
        quote!(&[#(#paths),*])
    }
}

fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

fn constraint(constraint: Option<&ValueConstraint>) -> Option<TokenStream> {
    constraint.map(|ValueConstraint { value, fixed }| match fixed {
        true => quote!(.fixed(#value)),
        false => quote!(.defaults_to(#value)),
    })
}

fn blocks(Blocked { extension, restriction, .. }: Blocked) -> Option<TokenStream> {
    (extension || restriction).then(|| quote!(.blocks(#extension, #restriction)))
}
