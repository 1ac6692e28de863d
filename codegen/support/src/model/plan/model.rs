//! A content model as an automaton whose states are its leaves, with counters for bounded repetition.

use std::ops::Range;
use std::sync::OnceLock;

use super::Leaf;
use crate::model::table::{Compositor, Particle, Term, UNBOUNDED};

#[derive(Default)]
pub(crate) struct Model {
    pub parts: Vec<Part>,
    /// State 0 is the start; state `leaf + 1` follows that leaf.
    pub states: Vec<State>,
    /// Whether a child's name alone decides the next state.
    pub is_plain: bool,
    /// Whether it does for a child that only one leaf can take, because nothing is counted.
    pub is_uncounted: bool,
    /// Runs of leaves of which at least one must occur.
    pub required: Vec<Range<u32>>,
    /// The automaton takes the members of an `xs:all` in any number, and these are counted at the end.
    pub all: Option<All>,
}

/// A particle.
pub(crate) struct Part {
    /// The leaves that can come first in it.
    pub first: Vec<u32>,
    leaves: Range<u32>,
    may_be_empty: bool,
    limit: Limit,
    is_sequence: bool,
    parent: Option<usize>,
    children: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub min: u32,
    pub max: u32,
}

#[derive(Default)]
pub(crate) struct State {
    pub moves: Vec<Move>,
    /// The leaves that the moves lead to and that have no rival for a child, each with its name unless it is a
    /// wildcard. Filled on first use.
    pub successors: OnceLock<super::Successors>,
    pub may_end: bool,
    /// Of the counted particles around the leaf, outermost first.
    pub limits: Vec<Limit>,
}

/// A way on, to one of the first leaves of `part`.
pub(crate) struct Move {
    pub part: usize,
    /// How many counters go on. The others must have reached their minimum.
    pub kept: usize,
    /// Whether the last of the kept counters goes up by one.
    pub counts: bool,
}

/// The members of an `xs:all`, of those inside it, and of those that extend it.
#[derive(Default)]
pub(crate) struct All {
    pub optional: bool,
    /// The leaves of each member, and how often it may occur.
    pub members: Vec<(Range<u32>, Limit)>,
    /// Whether they come from several groups, which the automaton would keep apart.
    is_joined: bool,
}

impl Limit {
    fn needs_counter(self) -> bool {
        self.min > 1 || (self.max > 1 && self.max != UNBOUNDED)
    }
}

impl Model {
    /// `particles` follow one another, as those of a base and its extensions do.
    pub(super) fn new(particles: &[&'static Particle], leaves: &[Leaf]) -> Self {
        let mut model = Self::default();
        let mut leaf_parts = Vec::new();
        let children =
            particles.iter().map(|particle| model.add(particle, &mut leaf_parts)).collect();
        let root =
            model.add_group(true, children, Limit { min: 1, max: 1 }, 0..leaves.len() as u32);
        let start = Move { part: root, kept: 0, counts: false };
        model.states.push(State {
            moves: vec![start],
            may_end: model.parts[root].may_be_empty,
            ..State::default()
        });
        for part in leaf_parts {
            model.states.push(model.state_after(part));
        }
        model.add_required(root);
        model.is_uncounted = !model.parts.iter().any(|part| part.limit.needs_counter())
            && !model.all.as_ref().is_some_and(|all| all.is_joined);
        model.is_plain = model.is_uncounted && !overlap(leaves);
        model
    }

    fn add(&mut self, particle: &'static Particle, leaf_parts: &mut Vec<usize>) -> usize {
        let limit = Limit { min: particle.min, max: particle.max };
        let first_leaf = leaf_parts.len() as u32;
        let Term::Group(compositor, particles) = particle.term else {
            let is_text = matches!(particle.term, Term::Text);
            leaf_parts.push(self.parts.len());
            self.parts.push(Part {
                first: if is_text { Vec::new() } else { vec![first_leaf] },
                leaves: first_leaf..first_leaf + 1,
                may_be_empty: is_text || limit.min == 0,
                limit,
                is_sequence: false,
                parent: None,
                children: Vec::new(),
            });
            return self.parts.len() - 1;
        };
        let children: Vec<usize> =
            particles.iter().map(|particle| self.add(particle, leaf_parts)).collect();
        let leaves = first_leaf..leaf_parts.len() as u32;
        if compositor != Compositor::All {
            return self.add_group(compositor == Compositor::Sequence, children, limit, leaves);
        }
        let is_joined = self.all.is_some();
        let all = self.all.get_or_insert_default();
        (all.optional, all.is_joined) = (limit.min == 0, is_joined);
        for (particle, &child) in particles.iter().zip(&children) {
            if !matches!(particle.term, Term::Group(Compositor::All, _)) {
                let member = &mut self.parts[child];
                all.members.push((member.leaves.clone(), member.limit));
                member.limit = Limit { min: member.limit.min.min(1), max: 1 };
            }
        }
        self.add_group(false, children, Limit { min: 0, max: UNBOUNDED }, leaves)
    }

    fn add_group(
        &mut self,
        is_sequence: bool,
        children: Vec<usize>,
        mut limit: Limit,
        leaves: Range<u32>,
    ) -> usize {
        let index = self.parts.len();
        let mut first = Vec::new();
        let mut round_may_be_empty = is_sequence;
        for &child in &children {
            let child = &mut self.parts[child];
            child.parent = Some(index);
            if round_may_be_empty || !is_sequence {
                first.extend(&child.first);
            }
            if child.may_be_empty != is_sequence {
                round_may_be_empty = !is_sequence;
            }
        }
        // Empty rounds make up for any that are lacking.
        if round_may_be_empty {
            limit.min = 0;
        }
        self.parts.push(Part {
            first,
            leaves,
            may_be_empty: limit.min == 0,
            limit,
            is_sequence,
            parent: None,
            children,
        });
        index
    }

    fn state_after(&self, leaf_part: usize) -> State {
        let around = || std::iter::successors(Some(leaf_part), |&part| self.parts[part].parent);
        let mut limits: Vec<Limit> =
            around().map(|part| self.parts[part].limit).filter(|l| l.needs_counter()).collect();
        limits.reverse();
        let mut kept = limits.len();
        let mut moves = Vec::new();
        for index in around() {
            let part = &self.parts[index];
            if part.limit.max > 1 {
                moves.push(Move { part: index, kept, counts: part.limit.needs_counter() });
            }
            kept -= usize::from(part.limit.needs_counter());
            let Some(parent) =
                part.parent.map(|parent| &self.parts[parent]).filter(|p| p.is_sequence)
            else {
                continue;
            };
            for &sibling in parent.children.iter().filter(|&&sibling| sibling > index) {
                moves.push(Move { part: sibling, kept, counts: false });
                if !self.parts[sibling].may_be_empty {
                    return State { moves, limits, ..State::default() };
                }
            }
        }
        State { moves, may_end: true, limits, ..State::default() }
    }

    fn add_required(&mut self, index: usize) {
        let part = &self.parts[index];
        match (part.may_be_empty, part.is_sequence) {
            (true, _) => {}
            (false, true) => {
                part.children.clone().into_iter().for_each(|child| self.add_required(child))
            }
            (false, false) => self.required.push(part.leaves.clone()),
        }
    }
}

/// Whether one name could match two leaves, or a wildcard looks at more than the namespace.
fn overlap(leaves: &[Leaf]) -> bool {
    let mut names = foldhash::HashSet::default();
    leaves.iter().any(|leaf| match leaf.term {
        Term::Element(element) => !names.insert(element.name),
        Term::Wildcard(wildcard) if !wildcard.excluded.is_empty() => true,
        Term::Wildcard(_) => {
            leaves.iter().filter(|other| !matches!(other.term, Term::Text)).count() > 1
        }
        Term::Text | Term::Group(..) => false,
    })
}
