//! A complex type's table, worked out once into the form that reading and writing need.

mod model;
mod plain;
mod shape;
mod successors;

pub(crate) use model::{All, Model, Move};
pub(crate) use plain::PlainValue;
pub(crate) use shape::{Item, key_of, keyed};
pub(crate) use successors::Successors;

use std::sync::OnceLock;

use crate::datatype::{Shortcut, SimpleType};
use crate::model::binding::Binding;
use crate::model::handle::Handle;
use crate::model::table::{
    Attribute, ComplexType, Compositor, Content, Element, Holder, OpenContent, Particle, Step,
    Term, Wildcard,
};

pub(crate) struct Plan {
    pub owner: Handle<ComplexType>,
    /// Inherited ones first.
    pub attributes: Vec<AttributeSlot>,
    pub required_attributes: usize,
    /// The position of the attribute that is the element's id.
    pub identifier: Option<usize>,
    pub any_attribute: Option<Wildcard>,
    pub open_content: Option<OpenContent>,
    pub text: Option<TextSlot>,
    /// In schema order.
    pub leaves: Vec<Leaf>,
    /// The leaf that takes the text of mixed content.
    pub text_leaf: Option<u32>,
    pub model: Model,
    shape: Vec<shape::Branch>,
    /// How many cells of memory placing one element's children takes; see [`Leaf::bucket`].
    pub cells: usize,
    /// The steps to each `Vec` that is not inside another, with its bucket.
    pub lists: Vec<(u32, Vec<Step>)>,
    pub has_qnames: bool,
    /// Whether the declaration of some child has text as its content.
    pub has_value_children: bool,
    /// Whether some child has a field that holds a value even if the document lacks the child.
    pub has_bare_fields: bool,
    /// Even a content model that admits no element admits white space.
    has_model: bool,
}

pub(crate) struct AttributeSlot {
    pub attribute: &'static Attribute,
    pub handle: Handle<Attribute>,
    /// Its name, unless that needs a prefix.
    pub key: &'static str,
    pub path: Vec<u16>,
    pub shortcut: Shortcut,
    /// Whether a value needs more than its facets checked.
    pub has_rules: bool,
}

pub(crate) struct TextSlot {
    pub ty: &'static SimpleType,
    pub path: Vec<u16>,
}

/// An element, a wildcard or the text of a content model.
pub(crate) struct Leaf {
    pub term: Term,
    pub steps: Vec<Step>,
    /// The first leaf that has the same steps. The Rust value cannot tell such twins apart.
    pub twin: u32,
    /// The outermost `Vec` on the way, or else the leaf's own field. Children in one bucket keep their order by
    /// themselves. Buckets ascend in schema order, and each has a cell for the latest leaf put there.
    pub bucket: u32,
    pub repeats: bool,
    /// If each such child becomes a new item of a list, the index of that list among `steps`. Most repeated leaves have one.
    pub own_item: Option<usize>,
    /// For each enum on the way that is outside any `Vec`: a cell for the variant chosen, and the variant needed.
    pub choices: Vec<(u32, u16)>,
    /// Worked out when it is first needed, because that takes the plan of the child.
    plain_value: OnceLock<Option<Box<PlainValue>>>,
    /// The declaration and its type, if it is a struct without a text and has no further rules.
    pub usual_struct: Option<(&'static Element, &'static ComplexType)>,
}

impl Leaf {
    pub fn name(&self) -> Option<&'static str> {
        if let Term::Element(element) = self.term { Some(element.name) } else { None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn admits_namespace(&self, namespace: &Binding) -> bool {
        match &self.term {
            Term::Element(element) => namespace.stands_for(element.namespace),
            Term::Wildcard(wildcard) => wildcard.admits(namespace.in_schema()),
            Term::Text | Term::Group(..) => false,
        }
    }
}

impl Plan {
    pub fn new(ty: &'static ComplexType) -> Self {
        let mut plan = Self {
            owner: Handle::register(ty),
            attributes: Vec::new(),
            required_attributes: 0,
            identifier: None,
            any_attribute: ty.any_attribute,
            open_content: ty.open_content,
            text: None,
            leaves: Vec::new(),
            text_leaf: None,
            model: Model::default(),
            shape: Vec::new(),
            cells: 0,
            lists: Vec::new(),
            has_qnames: false,
            has_value_children: false,
            has_bare_fields: false,
            has_model: false,
        };
        let chain: Vec<_> = std::iter::successors(Some(ty), |ty| ty.embedded_base()).collect();
        let mut particles = Vec::new();
        for (depth, ty) in chain.iter().enumerate().rev() {
            // A base is field 0 of the type that embeds it.
            let path = vec![0; depth];
            plan.add_attributes(ty.attributes, &path, ty.embeds_base.into());
            match ty.content {
                Content::Empty => {}
                Content::Text { field, ty } => {
                    plan.text = Some(TextSlot { ty, path: [&path[..], &[field]].concat() })
                }
                Content::Elements(particle) => {
                    plan.add_leaves(particle, &mut vec![Step::field(0, Holder::One); depth]);
                    particles.push(particle);
                }
            }
        }
        plan.required_attributes =
            plan.attributes.iter().filter(|slot| slot.attribute.required).count();
        plan.identifier = plan.attributes.iter().position(|slot| slot.attribute.ty.is_identifier());
        plan.has_qnames = plan.attributes.iter().any(|slot| slot.attribute.ty.has_qnames())
            || plan.text.as_ref().is_some_and(|slot| slot.ty.has_qnames());
        plan.has_model = !particles.is_empty() || ty.open_content.is_some();
        plan.has_value_children = plan.leaves.iter().any(Leaf::holds_text);
        let is_bare = |leaf: &Leaf| leaf.steps.iter().all(|step| step.holder == Holder::One);
        plan.has_bare_fields = plan.leaves.iter().any(is_bare);
        plan.assign_cells();
        plan.model = Model::new(&particles, &plan.leaves);
        plan.model.is_plain &= ty.open_content.is_none();
        plan.model.is_uncounted &=
            ty.open_content.is_none() && (plan.model.is_plain || plan.model.all.is_none());
        plan.shape = shape::branches(&plan.leaves);
        plan
    }

    fn add_attributes(&mut self, attributes: &'static [Attribute], path: &[u16], first_field: u16) {
        for (field, attribute) in (first_field..).zip(attributes) {
            let path = [path, &[field]].concat();
            match attribute.members {
                Some(members) => self.add_attributes(members, &path, 0),
                None => {
                    let has_rules =
                        attribute.ty.has_ids() || attribute.constraint.is_some_and(|c| c.fixed);
                    let key = if attribute.namespace.is_empty() { attribute.name } else { " " };
                    let shortcut = Shortcut::of(attribute.ty);
                    self.attributes.push(AttributeSlot {
                        attribute,
                        handle: Handle::register(attribute),
                        key,
                        path,
                        shortcut,
                        has_rules,
                    });
                }
            }
        }
    }

    fn add_leaves(&mut self, particle: &'static Particle, steps: &mut Vec<Step>) {
        steps.extend(particle.step);
        if let Term::Group(Compositor::Sequence | Compositor::Choice | Compositor::All, particles) =
            particle.term
        {
            particles.iter().for_each(|particle| self.add_leaves(particle, steps));
        } else {
            let index = self.leaves.len() as u32;
            if let Term::Text = particle.term {
                self.text_leaf = Some(index);
            }
            let twin = self
                .leaves
                .iter()
                .position(|leaf| leaf.steps == *steps)
                .map_or(index, |twin| twin as u32);
            let repeats = steps.iter().any(|step| step.holder == Holder::Vec);
            self.leaves.push(Leaf {
                term: particle.term,
                steps: steps.clone(),
                twin,
                bucket: 0,
                repeats,
                own_item: own_item(steps),
                choices: Vec::new(),
                plain_value: OnceLock::new(),
                usual_struct: plain::usual_struct(particle.term),
            });
        }
        steps.truncate(steps.len() - usize::from(particle.step.is_some()));
    }

    fn assign_cells(&mut self) {
        fn cell_for(owners: &mut Vec<Vec<Step>>, steps: &[Step]) -> u32 {
            owners.iter().rposition(|owner| owner == steps).unwrap_or_else(|| {
                owners.push(steps.to_vec());
                owners.len() - 1
            }) as u32
        }
        let outside_lists = |steps: &[Step]| {
            steps
                .iter()
                .position(|step| step.holder == Holder::Vec)
                .map_or(steps.len(), |at| at + 1)
        };
        let mut buckets = Vec::new();
        for leaf in &mut self.leaves {
            leaf.bucket = cell_for(&mut buckets, &leaf.steps[..outside_lists(&leaf.steps)]);
        }
        let mut enums = Vec::new();
        for leaf in &mut self.leaves {
            for (depth, step) in leaf.steps[..outside_lists(&leaf.steps)].iter().enumerate() {
                if step.is_variant {
                    leaf.choices.push((
                        buckets.len() as u32 + cell_for(&mut enums, &leaf.steps[..depth]),
                        step.index,
                    ));
                }
            }
        }
        self.cells = buckets.len() + enums.len();
        self.lists = (0..)
            .zip(buckets)
            .filter(|(_, steps)| steps.last().is_some_and(|s| s.holder == Holder::Vec))
            .collect();
    }

    /// Whether a leaf takes an element of this name.
    pub fn admits(&self, leaf: u32, local: &str, namespace: &Binding) -> bool {
        let leaf = &self.leaves[leaf as usize];
        match &leaf.term {
            Term::Wildcard(wildcard) => self.wildcard_admits(wildcard, local, namespace),
            _ => leaf.name() == Some(local) && leaf.admits_namespace(namespace),
        }
    }

    pub fn wildcard_admits(&self, wildcard: &Wildcard, local: &str, namespace: &Binding) -> bool {
        let declares = |leaf: &Leaf| leaf.name() == Some(local) && leaf.admits_namespace(namespace);
        wildcard.admits_name(namespace.in_schema(), local)
            && !(wildcard.excludes_siblings && self.leaves.iter().any(declares))
    }

    /// Whether an element without children is complete, as far as that is known without counting.
    #[inline]
    pub fn may_have_no_children(&self) -> bool {
        self.model.states[0].may_end && self.model.all.is_none()
    }

    /// Whether not even white space may stand in the element.
    pub fn is_empty(&self) -> bool {
        !self.has_model && self.text.is_none()
    }
}

fn own_item(steps: &[Step]) -> Option<usize> {
    let list = steps.iter().position(|step| step.holder == Holder::Vec)?;
    let is_plain_variant = |step: &Step| step.is_variant && step.holder == Holder::One;
    steps[list + 1..].iter().all(is_plain_variant).then_some(list)
}
