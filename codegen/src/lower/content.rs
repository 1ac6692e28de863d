//! Content models: which particles become fields, which variants, and which leave no trace.

use super::Lowering;
use super::labels::inside;
use crate::components::{About, Compositor, ElementId, GroupId, Particle, Term};
use crate::model::{Doc, Holder, ItemId, Kind, Label, Member, Part, PartTerm, Role, Ty};

/// The Rust type that a model group gets.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Struct,
    /// An enum for one choice, so a branch that repeats is a `Vec`.
    Choice,
    /// An enum for the items of a `Vec`, in which a branch that repeats is several items.
    Items,
}

/// How often a particle can occur, with the traceless groups around it counted in.
#[derive(Clone, Copy, Default)]
struct Occurrence<'s> {
    optional: bool,
    repeated: bool,
    /// The outermost of those groups that has an `fb:name`.
    named_by: Option<&'s About>,
}

impl<'s> Occurrence<'s> {
    fn with(self, particle: &'s Particle) -> Self {
        Self {
            optional: self.optional || particle.min == 0,
            repeated: self.repeated || particle.max != Some(1),
            named_by: self.named_by.or(particle.about.rust_name.as_ref().map(|_| &particle.about)),
        }
    }

    fn holder(self) -> Holder {
        match self {
            Self { repeated: true, .. } => Holder::Vec,
            Self { optional: true, .. } => Holder::Option,
            _ => Holder::One,
        }
    }
}

/// The enum that branches are added to.
#[derive(Clone, Copy)]
struct Branching {
    owner: ItemId,
    shape: Shape,
    /// Text may stand between any two elements, so not even a sequence holds together.
    is_mixed: bool,
}

impl<'s> Lowering<'s> {
    pub(super) fn element_content(&mut self, owner: ItemId, particles: &[&'s Particle]) -> Part {
        let mut parts: Vec<_> =
            particles.iter().map(|it| self.fields(owner, it, Occurrence::default())).collect();
        match parts.len() {
            1 => parts.remove(0),
            _ => Part::once(PartTerm::Group(Compositor::Sequence, parts)),
        }
    }

    pub(super) fn mixed_content(&mut self, owner: ItemId, particles: &[&'s Particle]) -> Part {
        let label = inside(&self.model[owner].label, "Content", "Item");
        let item = self.add_item((label, Doc::ours("A piece of mixed content.")), Kind::CHOICE);
        let text = self.variant(Label::new("Text", "", 0), Doc::ours("A run of text."), Ty::TEXT);
        let mut parts =
            vec![Part { step: Some(self.add_member(item, text)), ..Part::once(PartTerm::Text) }];
        let into = Branching { owner: item, shape: Shape::Items, is_mixed: true };
        parts.extend(particles.iter().map(|it| self.branches(into, it, Occurrence::default())));
        let doc = Doc::ours("The text and the elements, in document order.");
        let field = Member::new(Label::new("content", "", 0), doc, Ty::Item(item), Role::Child);
        let step = Some(self.add_member(owner, Member { holder: Holder::Vec, ..field }));
        Part { step, ..Part::once(PartTerm::Group(Compositor::Sequence, parts)) }
    }

    /// Adds to a struct the fields that hold `particle`.
    fn fields(&mut self, owner: ItemId, particle: &'s Particle, around: Occurrence<'s>) -> Part {
        let mut occurs = around.with(particle);
        if let Term::Group(id) = particle.term {
            let group = &self.schema[id];
            let anchor = &self.labels.anchors[&id];
            let is_plain =
                group.compositor != Compositor::Choice && group.name.is_none() && !occurs.repeated;
            if anchor.is_flat || is_plain {
                occurs.optional |=
                    group.compositor == Compositor::Choice && group.particles.len() > 1;
                let heir = group.particles.get(anchor.particle).filter(|_| anchor.is_flat);
                if !is_plain || occurs.named_by.is_some() {
                    self.list_anchor(id);
                }
                return self.traceless(particle, id, |this, inner| {
                    let inherits = heir.is_some_and(|heir| std::ptr::eq(heir, inner));
                    let named_by = occurs.named_by.filter(|_| inherits);
                    this.fields(owner, inner, Occurrence { named_by, ..occurs })
                });
            }
        }
        let (term, mut member) = self.member(particle, occurs);
        let may_be_empty = self.groups.of(particle).may_be_empty;
        let is_struct =
            matches!(term, PartTerm::Shared(_, item) if self.model[item].kind.is_struct());
        if let Term::Group(id) = particle.term
            && self.groups.once(id).may_be_empty
        {
            // An empty struct says "absent" by itself, which an enum cannot.
            occurs.optional = !is_struct;
        }
        member.holder = occurs.holder();
        member.label.plural &= occurs.repeated;
        member.required = !occurs.optional && !may_be_empty;
        part(particle, term, Some(self.add_member(owner, member)))
    }

    /// Adds to an enum the variants that hold `particle`.
    fn branches(
        &mut self,
        into: Branching,
        particle: &'s Particle,
        around: Occurrence<'s>,
    ) -> Part {
        let mut occurs = around.with(particle);
        occurs.repeated &= into.shape == Shape::Choice;
        match particle.term {
            Term::Group(id) if self.groups.is_thin(self.schema, id) => {
                self.list_anchor(id);
                return self.traceless(particle, id, |this, it| this.branches(into, it, occurs));
            }
            Term::Group(id)
                if into.is_mixed
                    || (!occurs.repeated && self.is_choice(id, into.shape == Shape::Items)) =>
            {
                let occurs = Occurrence::default();
                return self.traceless(particle, id, |this, it| this.branches(into, it, occurs));
            }
            Term::Element(head) if !occurs.repeated => {
                if let Some(members) = self.stand_ins(head) {
                    let parts =
                        members.into_iter().map(|id| self.substitute(into.owner, id)).collect();
                    return part(particle, PartTerm::Group(Compositor::Choice, parts), None);
                }
            }
            _ => {}
        }
        let (term, member) = self.member(particle, occurs);
        let mut variant = self.variant(member.label, member.doc, member.ty);
        variant.label.plural = false;
        if let Term::Group(id) = particle.term {
            let anchor = &self.labels.anchors[&id];
            match anchor.element.filter(|_| anchor.is_flat) {
                // The variant was this element alone. It needs a struct now, and keeps its name.
                Some(element) => variant.label = self.describe_element(element, &particle.about).0,
                None if self.labels.groups[&id].is_named => {}
                None => {
                    (variant.label.words, variant.label.suffix) =
                        (vec![anchor.word.clone()], "Group")
                }
            }
            self.list_anchor(id);
        }
        if occurs.repeated {
            (variant.holder, variant.boxed) = (Holder::Vec, false);
        }
        part(particle, term, Some(self.add_variant(into.owner, variant)))
    }

    fn substitute(&mut self, owner: ItemId, id: ElementId) -> Part {
        let variant = self.element_variant(id, &About::default());
        Part { step: Some(self.add_variant(owner, variant)), ..Part::once(PartTerm::Element(id)) }
    }

    /// An element that occurs in several branches needs only one variant.
    fn add_variant(&mut self, owner: ItemId, variant: Member) -> (ItemId, usize) {
        let same = |other: &Member| {
            (
                &other.ty,
                other.holder,
                &other.label.words,
                &other.label.namespace,
                other.label.suffix,
            ) == (
                &variant.ty,
                variant.holder,
                &variant.label.words,
                &variant.label.namespace,
                variant.label.suffix,
            )
        };
        match self.model[owner].members.iter().position(same) {
            Some(index) => (owner, index),
            None => self.add_member(owner, variant),
        }
    }

    fn traceless(
        &mut self,
        particle: &Particle,
        id: GroupId,
        mut lower: impl FnMut(&mut Self, &'s Particle) -> Part,
    ) -> Part {
        let group = &self.schema[id];
        let mut parts: Vec<_> = group.particles.iter().map(|inner| lower(self, inner)).collect();
        let is_once = particle.min == 1 && particle.max == Some(1);
        if is_once && parts.len() == 1 && group.compositor != Compositor::All {
            return parts.remove(0);
        }
        part(particle, PartTerm::Group(group.compositor, parts), None)
    }

    /// The member for a particle that has a Rust type of its own.
    fn member(&mut self, particle: &'s Particle, occurs: Occurrence<'s>) -> (PartTerm, Member) {
        let (term, (mut label, doc), ty) = match &particle.term {
            Term::Element(id) => {
                let (label, doc) = self.describe_element(*id, &particle.about);
                let description = (Label { plural: true, ..label }, doc);
                match self.stand_ins(*id) {
                    None => (PartTerm::Element(*id), description, self.element_type(*id)),
                    Some(members) => {
                        let item = self.substitution_enum(*id, &members);
                        (PartTerm::Shared(Compositor::Choice, item), description, Ty::Item(item))
                    }
                }
            }
            Term::Wildcard(wildcard) => {
                let doc =
                    Doc::new(&particle.about, "What the schema's wildcard admits.".to_owned());
                let description = (Label::new("any", "Elements", 3), doc);
                (PartTerm::Wildcard(wildcard.clone()), description, Ty::AnyElement)
            }
            Term::Group(id) => {
                let item = self.group_item(*id, occurs);
                let term = PartTerm::Shared(self.schema[*id].compositor, item);
                (term, self.describe_group_member(*id, item, particle, occurs), Ty::Item(item))
            }
        };
        if let Some(about) = occurs.named_by {
            label = label.or_stated(about);
        }
        (term, Member::new(label, doc, ty, Role::Child))
    }

    fn describe_group_member(
        &self,
        id: GroupId,
        item: ItemId,
        particle: &Particle,
        occurs: Occurrence<'_>,
    ) -> (Label, Doc) {
        let group = &self.labels.groups[&id];
        let word = match group.owner.words.last() {
            Some(name) if group.is_named => name,
            _ if occurs.repeated => "item",
            _ => "choice",
        };
        let doc = match particle.about.documentation.as_str() {
            "" if occurs.repeated => Doc::ours("The children, in document order."),
            "" => self.model[item].doc.clone(),
            _ => Doc::new(&particle.about, String::new()),
        };
        (Label { plural: true, ..Label::new(word, "Group", 3) }, doc)
    }

    fn group_item(&mut self, id: GroupId, occurs: Occurrence<'_>) -> ItemId {
        let group = &self.schema[id];
        let is_single_choice = group.compositor == Compositor::Choice && !occurs.repeated;
        let shape = match self.is_choice(id, occurs.repeated) {
            false => Shape::Struct,
            // Where it makes no difference, single and repeated uses share one enum.
            true if is_single_choice && self.needs_own_choice(id) => Shape::Choice,
            true => Shape::Items,
        };
        if let Some(&item) = self.group_items.get(&(id, shape)) {
            return item;
        }
        if shape == Shape::Struct && !self.labels.groups[&id].is_named {
            self.list_anchor(id);
        }
        let kind = if shape == Shape::Struct { Kind::GROUP } else { Kind::CHOICE };
        let owner = self.add_item(self.describe_group(id, shape, occurs), kind);
        self.group_items.insert((id, shape), owner);
        let into = Branching { owner, shape, is_mixed: false };
        let parts = group.particles.iter().map(|inner| match shape {
            Shape::Struct => self.fields(owner, inner, Occurrence::default()),
            Shape::Choice | Shape::Items => self.branches(into, inner, Occurrence::default()),
        });
        let parts = parts.collect();
        self.model.group_tables.insert(owner, parts);
        owner
    }

    fn describe_group(&self, id: GroupId, shape: Shape, occurs: Occurrence<'_>) -> (Label, Doc) {
        let group = &self.labels.groups[&id];
        let label = match (occurs.named_by.and_then(|about| about.rust_name.as_ref()), shape) {
            _ if group.is_named => group.owner.clone(),
            (_, Shape::Struct) => {
                inside(&inside(&group.owner, &self.labels.anchors[&id].word, ""), "Group", "")
            }
            _ if occurs.repeated => inside(&group.owner, "Item", ""),
            (Some(name), _) => inside(&group.owner, name, "Choice"),
            (None, _) => inside(&group.owner, "Choice", ""),
        };
        let fallback = match shape {
            Shape::Struct => "Elements that belong together.",
            Shape::Choice | Shape::Items => "One of several elements.",
        };
        (label, Doc { text: group.documentation.clone(), fallback: fallback.to_owned() })
    }

    fn list_anchor(&mut self, id: GroupId) {
        let anchor = &self.labels.anchors[&id];
        self.model.anchors.extend((!anchor.word.is_empty()).then(|| anchor.line()));
    }

    /// A repeated sequence of optional particles is a repeated choice in all but name.
    fn is_choice(&self, id: GroupId, repeated: bool) -> bool {
        self.schema[id].compositor == Compositor::Choice
            || (repeated && self.groups.once(id).may_be_empty)
    }

    /// Whether one occurrence of a choice can be more than one of its items.
    fn needs_own_choice(&self, id: GroupId) -> bool {
        let facts = self.groups.once(id);
        facts.repeats || facts.may_be_empty
    }
}

fn part(particle: &Particle, term: PartTerm, step: Option<(ItemId, usize)>) -> Part {
    Part { term, min: particle.min, max: particle.max, step }
}
