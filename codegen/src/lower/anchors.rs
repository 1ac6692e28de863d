//! Finds a model group again after elements were added to it, so that it keeps its name and its shape.
//!
//! A group may have no name, so a listing knows it by one of its elements: its anchor.

use std::collections::{BTreeSet, HashMap};

use super::groups::Groups;
use super::labels::bare;
use crate::components::{ElementId, GroupId, Particle, Schema, Term};
use crate::model::Label;

#[derive(Clone, Default)]
pub(super) struct Anchor {
    /// What an unnamed group is called after.
    pub word: String,
    pub element: Option<ElementId>,
    /// Which of the group's particles holds the anchor.
    pub particle: usize,
    /// Whether the group had only that particle when it was first listed, and so got no type.
    pub is_flat: bool,
    key: String,
}

impl Anchor {
    /// What the listing says about the group.
    pub fn line(&self) -> String {
        format!("{} {}", if self.is_flat { "flat" } else { "after" }, self.key)
    }
}

pub(super) struct Anchors<'s> {
    schema: &'s Schema,
    groups: &'s Groups,
    listed: &'s BTreeSet<String>,
    /// How many groups of an owner have held a name so far.
    seen: HashMap<String, usize>,
}

impl<'s> Anchors<'s> {
    pub fn new(schema: &'s Schema, groups: &'s Groups, listed: &'s BTreeSet<String>) -> Self {
        Self { schema, groups, listed, seen: HashMap::new() }
    }

    /// The listed anchor of a group, or else its first element.
    pub fn find(&mut self, id: GroupId, owner: &Label) -> Anchor {
        let (mut candidates, mut words) = (Vec::new(), BTreeSet::new());
        for (particle, inner) in self.schema[id].particles.iter().enumerate() {
            let mut leaves = Vec::new();
            self.leaves(inner, &mut leaves);
            for (word, element) in leaves.into_iter().filter(|(word, _)| words.insert(*word)) {
                let path = format!("{}|{}|{word}", owner.words.join(" "), owner.suffix);
                let count = self.seen.entry(path.clone()).or_default();
                *count += 1;
                let key = format!("{path}|{count}").escape_debug().to_string();
                candidates.push(Anchor {
                    word: word.into(),
                    element,
                    particle,
                    is_flat: false,
                    key,
                });
            }
        }
        let is_thin = self.groups.is_thin(self.schema, id);
        let mut shapes = candidates
            .iter()
            .flat_map(|anchor| [true, false].map(|is_flat| Anchor { is_flat, ..anchor.clone() }));
        let listed = shapes.find(|anchor| self.listed.contains(&anchor.line()));
        let anchor = listed.or(candidates.into_iter().next()).unwrap_or_default();
        Anchor { is_flat: anchor.is_flat || is_thin, ..anchor }
    }

    fn leaves(&self, particle: &Particle, out: &mut Vec<(&'s str, Option<ElementId>)>) {
        let schema = self.schema;
        match particle.term {
            _ if !self.groups.of(particle).has_leaves => {}
            Term::Element(id) => out.push((&schema[id].name.local, Some(id))),
            Term::Wildcard(_) => out.push(("Any", None)),
            Term::Group(id) => match &schema[id].name {
                Some(name) => out.push((bare(&name.local), None)),
                None => schema[id].particles.iter().for_each(|inner| self.leaves(inner, out)),
            },
        }
    }
}
