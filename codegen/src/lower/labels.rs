//! What each type is called after: its own name, or else the path that leads to it.
//!
//! A path depends on nothing beside it, so an addition to the schema does not change one.

use std::collections::{BTreeMap, HashMap};

use super::anchors::{Anchor, Anchors};
use crate::components::{
    About, AttributeGroupId, AttributeId, AttributeItem, ComplexId, Compositor, Content, ElementId,
    GroupId, Name, Particle, Schema, SimpleDerivation, SimpleId, Term, TypeId,
};
use crate::model::{Doc, Label};

/// Named types come first, then those called after a global component, then the rest.
const NAMED: u8 = 0;
const AFTER_GLOBAL: u8 = 2;
pub(super) const DERIVED: u8 = 3;

/// A type without a label is unreachable, as that of an element with `maxOccurs="0"` is.
#[derive(Default)]
pub(super) struct Labels {
    pub complex: BTreeMap<ComplexId, (Label, Doc)>,
    pub simple: BTreeMap<SimpleId, (Label, Doc)>,
    pub attribute_groups: BTreeMap<AttributeGroupId, (Label, Doc)>,
    pub groups: HashMap<GroupId, GroupLabel>,
    pub anchors: HashMap<GroupId, Anchor>,
}

#[derive(Clone)]
pub(super) struct GroupLabel {
    /// That of the named group or the type around it.
    pub owner: Label,
    /// Whether it is all that a named group consists of.
    pub is_named: bool,
    pub documentation: String,
}

/// A name without the marks by which many schemas tell types and groups from elements.
pub(super) fn bare(name: &str) -> &str {
    let stem = ["t_", "g_", "ag_"].iter().find_map(|mark| name.strip_prefix(mark)).unwrap_or(name);
    let stem = ["_t", "_T"].iter().find_map(|mark| stem.strip_suffix(mark)).unwrap_or(stem);
    if stem.is_empty() { name } else { stem }
}

pub(super) fn global(name: &Name, suffix: &'static str, rank: u8) -> Label {
    let stem = bare(&name.local);
    let label = Label::new(stem, suffix, rank + u8::from(rank == NAMED && stem != name.local));
    Label { namespace: name.namespace.clone(), ..label }
}

/// The label of something inside `owner`.
pub(super) fn inside(owner: &Label, word: &str, suffix: &'static str) -> Label {
    let mut words =
        owner.stated.as_ref().map_or_else(|| owner.words.clone(), |(name, _)| vec![name.clone()]);
    words.push(word.to_owned());
    Label { words, suffix, namespace: owner.namespace.clone(), rank: DERIVED, ..Label::default() }
}

impl Labels {
    pub fn new<'s>(schema: &'s Schema, anchors: Anchors<'s>) -> Self {
        let mut walk = Walk { schema, anchors, labels: Self::default(), pending: Vec::new() };
        walk.named_types();
        walk.globals();
        while let Some(id) = walk.pending.pop() {
            walk.inside_complex(id);
        }
        walk.labels
    }
}

struct Walk<'s> {
    schema: &'s Schema,
    anchors: Anchors<'s>,
    labels: Labels,
    /// Labelled types whose insides are still to do.
    pending: Vec<ComplexId>,
}

impl Walk<'_> {
    fn named_types(&mut self) {
        let schema = self.schema;
        let describe = |name: &Name, about: &About| {
            let doc = Doc::new(about, format!("The type `{}`.", name.local));
            (global(name, "Type", NAMED), doc)
        };
        for (index, ty) in schema.simple_types.iter().enumerate() {
            if let Some(name) = &ty.name {
                self.simple(SimpleId(index), describe(name, &ty.about));
            }
        }
        for (index, ty) in schema.complex_types.iter().enumerate() {
            if let Some(name) = &ty.name {
                self.complex(ComplexId(index), describe(name, &ty.about));
            }
        }
    }

    fn globals(&mut self) {
        let schema = self.schema;
        for (index, element) in schema.elements.iter().enumerate().filter(|(_, it)| it.global) {
            self.element(ElementId(index), global(&element.name, "Element", AFTER_GLOBAL));
        }
        for (index, attribute) in schema.attributes.iter().enumerate().filter(|(_, it)| it.global) {
            self.attribute(AttributeId(index), global(&attribute.name, "Attribute", AFTER_GLOBAL));
        }
        for (index, group) in schema.attribute_groups.iter().enumerate() {
            let label = global(&group.name, "Attributes", AFTER_GLOBAL).or_stated(&group.about);
            let doc = Doc::new(&group.about, format!("The attributes `{}`.", group.name.local));
            self.attributes(&group.items, &label);
            self.labels.attribute_groups.insert(AttributeGroupId(index), (label, doc));
        }
        for (index, group) in schema.groups.iter().enumerate() {
            if let Some(name) = &group.name {
                let owner = global(name, "Group", AFTER_GLOBAL).or_stated(&group.about);
                let documentation = group.about.documentation.clone();
                self.group(GroupId(index), GroupLabel { owner, is_named: true, documentation });
            }
        }
    }

    fn element(&mut self, id: ElementId, label: Label) {
        let element = &self.schema[id];
        let doc = Doc::new(&element.about, format!("The element `{}`.", element.name.local));
        match element.ty {
            TypeId::Simple(ty) if self.schema[ty].name.is_none() => self.simple(ty, (label, doc)),
            TypeId::Complex(ty) => self.complex(ty, (label, doc)),
            _ => {}
        }
    }

    fn attribute(&mut self, id: AttributeId, label: Label) {
        let attribute = &self.schema[id];
        let fallback = format!("The values of the attribute `{}`.", attribute.name.local);
        self.anonymous_simple(attribute.ty, label, Doc::new(&attribute.about, fallback));
    }

    fn attributes(&mut self, items: &[AttributeItem], owner: &Label) {
        for item in items {
            if let AttributeItem::Use(used) = item {
                let name = &self.schema[used.attribute].name.local;
                self.attribute(used.attribute, inside(owner, name, "Attribute"));
            }
        }
    }

    fn anonymous_simple(&mut self, id: SimpleId, label: Label, doc: Doc) {
        if self.schema[id].name.is_none() {
            self.simple(id, (label, doc));
        }
    }

    fn simple(&mut self, id: SimpleId, (label, doc): (Label, Doc)) {
        let ty = &self.schema[id];
        if self.labels.simple.contains_key(&id) {
            return;
        }
        let label = label.or_stated(&ty.about);
        let parts: Vec<(SimpleId, &str)> = match &ty.derivation {
            SimpleDerivation::Builtin(_) => return,
            SimpleDerivation::Restriction { base, .. } => vec![(*base, "Base")],
            SimpleDerivation::List { item } => vec![(*item, "Item")],
            SimpleDerivation::Union { members } => {
                members.iter().map(|&member| (member, "Listed")).collect()
            }
        };
        self.labels.simple.insert(id, (label.clone(), prefer(&ty.about, doc)));
        for (part, word) in parts {
            let doc = Doc::ours("A part of another simple type.");
            self.anonymous_simple(part, inside(&label, word, "Value"), doc);
        }
    }

    fn complex(&mut self, id: ComplexId, (label, doc): (Label, Doc)) {
        let about = &self.schema[id].about;
        self.labels.complex.entry(id).or_insert_with(|| {
            self.pending.push(id);
            (label.or_stated(about), prefer(about, doc))
        });
    }

    fn inside_complex(&mut self, id: ComplexId) {
        let (ty, owner) = (&self.schema[id], self.labels.complex[&id].0.clone());
        // A restriction repeats what it inherits, which must be called after the base.
        if let TypeId::Complex(base) = ty.base {
            let doc = Doc::ours("A type as it was before its redefinition.");
            self.complex(base, (inside(&owner, "Original", "Type"), doc));
            if let Some(at) = self.pending.iter().position(|&pending| pending == base) {
                self.pending.remove(at);
                self.inside_complex(base);
            }
        }
        self.attributes(&ty.attributes, &owner);
        let value = |word| (inside(&owner, word, "Text"), Doc::ours("The text of an element."));
        if let TypeId::Simple(base) = ty.base {
            let (label, doc) = value("Original");
            self.anonymous_simple(base, label, doc);
        }
        match &ty.content {
            Content::Simple(text) => {
                let (label, doc) = value("Value");
                self.anonymous_simple(*text, label, doc);
            }
            Content::Complex { particle: Some(particle), .. } => {
                let around = GroupLabel { owner, is_named: false, documentation: String::new() };
                self.particle(particle, &around);
            }
            Content::Complex { particle: None, .. } => {}
        }
    }

    fn particle(&mut self, particle: &Particle, around: &GroupLabel) {
        match particle.term {
            Term::Element(id) if !self.schema[id].global => {
                self.element(id, inside(&around.owner, &self.schema[id].name.local, "Element"));
            }
            Term::Group(id) if self.schema[id].name.is_none() => self.group(id, around.clone()),
            _ => {}
        }
    }

    fn group(&mut self, id: GroupId, mut label: GroupLabel) {
        let group = &self.schema[id];
        if self.labels.groups.contains_key(&id) {
            return;
        }
        if !group.about.documentation.is_empty() {
            label.documentation = group.about.documentation.clone();
        }
        self.labels.groups.insert(id, label.clone());
        let anchor = self.anchors.find(id, &label.owner);
        let unnamed = GroupLabel { is_named: false, documentation: String::new(), ..label.clone() };
        for (at, particle) in group.particles.iter().enumerate() {
            let is_whole =
                anchor.is_flat && at == anchor.particle && group.compositor != Compositor::All;
            self.particle(particle, if is_whole { &label } else { &unnamed });
        }
        self.labels.anchors.insert(id, anchor);
    }
}

fn prefer(about: &About, doc: Doc) -> Doc {
    if about.documentation.is_empty() { doc } else { Doc::new(about, doc.fallback) }
}
