//! What each model group can hold, worked out once.

use crate::components::{Compositor, GroupId, Particle, Schema, Term};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Facts {
    /// Whether any element can occur in it.
    pub has_leaves: bool,
    pub may_be_empty: bool,
    /// Whether any particle in it can occur more than once.
    pub repeats: bool,
}

pub(super) struct Groups(Vec<Option<Facts>>);

impl Groups {
    pub fn new(schema: &Schema) -> Self {
        let mut groups = Self(vec![None; schema.groups.len()]);
        (0..schema.groups.len()).for_each(|index| groups.learn(schema, GroupId(index)));
        groups
    }

    fn learn(&mut self, schema: &Schema, id: GroupId) {
        if self.0[id.0].is_some() {
            return;
        }
        let group = &schema[id];
        for particle in &group.particles {
            if let Term::Group(inner) = particle.term {
                self.learn(schema, inner);
            }
        }
        let inner = || group.particles.iter().map(|particle| self.of(particle));
        let may_be_empty = match group.compositor {
            Compositor::Choice => inner().any(|facts| facts.may_be_empty),
            Compositor::Sequence | Compositor::All => inner().all(|facts| facts.may_be_empty),
        };
        let (has_leaves, repeats) = (inner().any(|it| it.has_leaves), inner().any(|it| it.repeats));
        self.0[id.0] = Some(Facts { has_leaves, may_be_empty, repeats });
    }

    /// The facts of one occurrence of a group.
    pub fn once(&self, id: GroupId) -> Facts {
        self.0[id.0].unwrap_or_default()
    }

    /// Whether at most one of the group's particles can hold anything.
    pub fn is_thin(&self, schema: &Schema, id: GroupId) -> bool {
        schema[id].particles.iter().filter(|it| self.of(it).has_leaves).count() <= 1
    }

    pub fn of(&self, particle: &Particle) -> Facts {
        let once = match particle.term {
            Term::Group(id) => self.once(id),
            Term::Element(_) | Term::Wildcard(_) => Facts { has_leaves: true, ..Facts::default() },
        };
        Facts {
            has_leaves: once.has_leaves,
            may_be_empty: once.may_be_empty || particle.min == 0,
            repeats: once.repeats || particle.max != Some(1),
        }
    }
}
