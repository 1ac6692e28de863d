//! The Rust type of one element, which is an enum where `xsi:type` or a substitute may stand in.

use std::collections::HashMap;

use super::Lowering;
use super::labels::{self, DERIVED};
use crate::components::{About, Blocked, ComplexId, ElementId, Method, Schema, TypeId};
use crate::model::{Doc, ItemId, Kind, Label, Member, Part, PartTerm, Role, Ty};

pub(super) fn derived_types(schema: &Schema) -> HashMap<ComplexId, Vec<ComplexId>> {
    let mut derived: HashMap<_, Vec<_>> = HashMap::new();
    for (index, ty) in schema.complex_types.iter().enumerate() {
        if ty.name.is_some() && !ty.is_abstract {
            for base in chain(schema, ComplexId(index)).skip(1) {
                derived.entry(base).or_default().push(ComplexId(index));
            }
        }
    }
    derived
}

/// A type and its complex bases.
pub(super) fn chain(schema: &Schema, id: ComplexId) -> impl Iterator<Item = ComplexId> {
    std::iter::successors(Some(id), |&id| match schema[id].base {
        TypeId::Complex(base) => Some(base),
        _ => None,
    })
}

impl Lowering<'_> {
    pub(super) fn element_type(&mut self, id: ElementId) -> Ty {
        let element = &self.schema[id];
        match element.ty {
            TypeId::Any => Ty::AnyElement,
            TypeId::Simple(ty) => {
                let value = self.value(ty, element.reference.as_ref());
                if element.nillable { Ty::Nillable(Box::new(value)) } else { value }
            }
            TypeId::Complex(declared) => {
                let types = self.allowed_types(declared, element.blocked);
                if types.iter().all(|&ty| ty == declared) {
                    return Ty::Item(self.structs[&declared]);
                }
                self.model.type_variants.insert(id, types.clone());
                Ty::Item(self.type_enum(declared, types))
            }
        }
    }

    /// Type Derivation OK (3.4.6).
    fn allowed_types(&self, declared: ComplexId, by_element: Blocked) -> Vec<ComplexId> {
        let schema = self.schema;
        let by_type = schema[declared].blocked;
        let is_blocked = |step: ComplexId| match schema[step].method {
            Method::Extension => by_element.extension || by_type.extension,
            Method::Restriction => by_element.restriction || by_type.restriction,
        };
        let derived = self.derived.get(&declared).into_iter().flatten().copied();
        let allowed = derived
            .filter(|&ty| !chain(schema, ty).take_while(|&step| step != declared).any(is_blocked));
        (!schema[declared].is_abstract).then_some(declared).into_iter().chain(allowed).collect()
    }

    fn type_enum(&mut self, declared: ComplexId, types: Vec<ComplexId>) -> ItemId {
        let key = (declared, types);
        if let Some(&item) = self.type_enums.get(&key) {
            return item;
        }
        let name = self.schema[declared].name.as_ref().map_or("", |name| &name.local);
        let doc = Doc::ours(format!("The types that `xsi:type` can put in the place of `{name}`."));
        let label = any(&self.labels.complex[&declared].0, "Type");
        let item = self.add_item((label, doc), Kind::CHOICE);
        for ty in &key.1 {
            let (label, doc) = self.labels.complex[ty].clone();
            let variant = self.variant(label, doc, Ty::Item(self.structs[ty]));
            self.add_member(item, variant);
        }
        self.type_enums.insert(key, item);
        item
    }

    /// The elements that a reference to `head` admits, unless that is `head` alone.
    pub(super) fn stand_ins(&self, head: ElementId) -> Option<Vec<ElementId>> {
        let element = &self.schema[head];
        let itself = (!element.is_abstract).then_some(head);
        let all = itself.into_iter().chain(element.substitutes.iter().copied());
        (!element.substitutes.is_empty()).then(|| all.collect())
    }

    pub(super) fn substitution_enum(&mut self, head: ElementId, members: &[ElementId]) -> ItemId {
        if let Some(&item) = self.substitution_enums.get(&head) {
            return item;
        }
        let name = &self.schema[head].name;
        let doc = Doc::ours(format!("The elements that can stand for `{}`.", name.local));
        let label = any(&labels::global(name, "", DERIVED), "Element");
        let item = self.add_item((label, doc), Kind::CHOICE);
        self.substitution_enums.insert(head, item);
        let parts = members.iter().map(|&member| {
            let variant = self.element_variant(member, &About::default());
            let step = Some(self.add_member(item, variant));
            Part { step, ..Part::once(PartTerm::Element(member)) }
        });
        let parts = parts.collect();
        self.model.group_tables.insert(item, parts);
        item
    }

    /// The label and documentation of a member that holds `id`. `used` is about the particle.
    pub(super) fn describe_element(&self, id: ElementId, used: &About) -> (Label, Doc) {
        let element = &self.schema[id];
        let label = Label::new(&element.name.local, "Element", 2);
        let label = Label { namespace: element.name.namespace.clone(), ..label };
        let about = if used.documentation.is_empty() { &element.about } else { used };
        let doc = Doc::new(about, format!("The element `{}`.", element.name.local));
        (label.or_stated(&element.about).or_stated(used), doc)
    }

    pub(super) fn element_variant(&mut self, id: ElementId, used: &About) -> Member {
        let (label, doc) = self.describe_element(id, used);
        let ty = self.element_type(id);
        self.variant(label, doc, ty)
    }

    /// Structs are boxed whatever their size, so that one which grows changes no variant's type.
    pub(super) fn variant(&self, label: Label, doc: Doc, ty: Ty) -> Member {
        let boxed = ty.item().is_some_and(|item| self.model[item].kind.is_struct());
        Member { boxed, ..Member::new(label, doc, ty, Role::Child) }
    }

    pub(super) fn lower_roots(&mut self) {
        let globals = self.schema.elements.iter().enumerate().filter(|(_, it)| it.global);
        let globals: Vec<_> = globals.map(|(index, _)| ElementId(index)).collect();
        let mut roots = Vec::new();
        let mut variants = Vec::new();
        for id in globals {
            let variant = self.element_variant(id, &About::default());
            if self.schema[id].is_abstract {
                continue;
            }
            if let Some(item) = variant.ty.item()
                && let Kind::Struct { root: root @ None, .. } = &mut self.model[item].kind
            {
                *root = Some(id);
            }
            roots.push(id);
            variants.push(variant);
        }
        let doc =
            Doc::ours("An element that is not declared, and is checked against its `xsi:type`.");
        variants.push(self.variant(Label::new("undeclared", "Root", u8::MAX), doc, Ty::AnyElement));
        let doc = Doc::ours("The elements that a document can start with.");
        let item = self.add_item((Label::default(), doc), Kind::CHOICE);
        self.model[item].members = variants;
        self.model.root = Some((item, roots));
    }
}

fn any(label: &Label, suffix: &'static str) -> Label {
    let mut label = labels::inside(label, "Any", suffix);
    label.words.rotate_right(1);
    label
}
