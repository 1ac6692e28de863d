//! Following one element's children through its content model.

use std::ops::Range;

use crate::diagnostic::Quoted;
use crate::model::binding::Binding;
use crate::model::plan::{All, Move, Plan, Successors};
use crate::model::table::{OpenContent, Process, Term, UNBOUNDED};
use crate::value::sort::sort;

pub(super) struct Order {
    plan: &'static Plan,
    state: usize,
    /// For a model that is not plain, every reading of the children so far. Empty until the first child.
    runs: Vec<Run>,
    /// For an `xs:all` that is not plain, how often each member has occurred.
    taken: Vec<u32>,
    /// Whether open content has begun that may only follow the model.
    is_in_suffix: bool,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Run {
    state: usize,
    counts: Vec<u32>,
}

/// Schemas that obey Unique Particle Attribution stay far below this.
const MOST_RUNS: usize = 256;

impl Order {
    pub fn new(plan: &'static Plan) -> Self {
        Self { plan, state: 0, runs: Vec::new(), taken: Vec::new(), is_in_suffix: false }
    }

    pub fn latest_leaf(&self) -> Option<u32> {
        (self.state as u32).checked_sub(1)
    }

    /// The leaf that takes a child of this name next. If there is none, nothing changes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self, local: &str, namespace: &Binding) -> Option<u32> {
        if let Some(leaf) = self.obvious_step(local.as_bytes(), namespace) {
            self.take(leaf);
            return Some(leaf);
        }
        let is_refused = self.plan.model.is_plain && self.is_only_a_state();
        if is_refused { None } else { self.step_counting(local, namespace) }
    }

    #[inline(always)]
    fn is_only_a_state(&self) -> bool {
        self.plan.model.is_uncounted && self.runs.is_empty()
    }

    /// The leaf that takes a child of this name next, where that needs no counting and no other leaf competes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn obvious_step(&self, local: &[u8], namespace: &Binding) -> Option<u32> {
        let Plan { model, leaves, .. } = self.plan;
        if !self.is_only_a_state() {
            return None;
        }
        let successors = model.states[self.state].successors.get_or_init(|| self.sole_successors());
        successors.find(local, |leaf| leaves[leaf as usize].admits_namespace(namespace))
    }

    /// Takes the step that `obvious_step` has found.
    #[inline(always)]
    pub fn take(&mut self, leaf: u32) {
        self.state = leaf as usize + 1;
    }

    #[cold]
    fn sole_successors(&self) -> Successors {
        let Plan { model, leaves, .. } = self.plan;
        let all =
            model.states[self.state].moves.iter().flat_map(|way| &model.parts[way.part].first);
        let (mut takers, mut wildcards) = (foldhash::HashMap::default(), Vec::new());
        for &leaf in all.clone() {
            match leaves[leaf as usize].term {
                Term::Element(element) => drop(
                    takers
                        .entry(element.name)
                        .and_modify(|only| *only = Some(leaf).filter(|_| *only == Some(leaf)))
                        .or_insert(Some(leaf)),
                ),
                Term::Wildcard(wildcard) => wildcards.push(wildcard),
                Term::Text | Term::Group(..) => {}
            }
        }
        let is_sole = |leaf: u32| match leaves[leaf as usize].term {
            _ if model.is_plain => true,
            Term::Element(element) => {
                takers[element.name].is_some()
                    && !wildcards.iter().any(|wildcard| wildcard.admits(element.namespace))
            }
            _ => false,
        };
        let sole = all.filter(|&&leaf| is_sole(leaf));
        Successors::new(sole.map(|&leaf| (leaves[leaf as usize].name(), leaf)).collect())
    }

    #[inline(never)]
    fn step_counting(&mut self, local: &str, namespace: &Binding) -> Option<u32> {
        let Plan { model, leaves, .. } = self.plan;
        if self.is_in_suffix {
            return None;
        }
        if let Some(all) = &model.all {
            return self.step_in_all(all, local, namespace);
        }
        let mut next: Vec<Run> = Vec::new();
        let mut best = None;
        self.for_each_move(|run, way| {
            let first = model.parts[way.part].first.iter();
            for &leaf in first.filter(|&&leaf| self.plan.admits(leaf, local, namespace)) {
                // Where a schema is ambiguous, the reading that placed the latest child goes on, and in it a
                // declaration comes before a wildcard (XSD 1.1, 3.8.4.2).
                let rank = (run.state != self.state, leaves[leaf as usize].name().is_none());
                if best.is_none_or(|(best_rank, _)| rank < best_rank) {
                    best = Some((rank, leaf));
                }
                let candidate = self.advance(run, way, leaf as usize + 1);
                if !next.iter().any(|other| self.dominates(other, &candidate)) {
                    next.retain(|other| !self.dominates(&candidate, other));
                    next.push(candidate);
                }
            }
        });
        next.truncate(MOST_RUNS);
        self.state = best?.1 as usize + 1;
        // One reading without counters is no more than its state.
        self.runs = if model.is_uncounted && next.len() == 1 { Vec::new() } else { next };
        self.latest_leaf()
    }

    /// A member that is full leaves the child to a wildcard. If none takes it, the count at the end tells.
    fn step_in_all(&mut self, all: &All, local: &str, namespace: &Binding) -> Option<u32> {
        let plan = self.plan;
        self.taken.resize(all.members.len(), 0);
        let fitting = all.members.iter().enumerate().filter_map(|(member, (leaves, limit))| {
            let leaf = leaves.clone().find(|&leaf| plan.admits(leaf, local, namespace))?;
            let is_wildcard = plan.leaves[leaf as usize].name().is_none();
            Some((self.taken[member] >= limit.max, is_wildcard, member, leaf))
        });
        let (is_full, _, member, leaf) = fitting.min()?;
        if is_full && self.open_content_for(local, namespace).is_some() {
            return None;
        }
        self.taken[member] = self.taken[member].saturating_add(1);
        self.state = leaf as usize + 1;
        Some(leaf)
    }

    pub fn open_content_for(&self, local: &str, namespace: &Binding) -> Option<OpenContent> {
        let open = self.plan.open_content?;
        self.plan.wildcard_admits(&open.wildcard, local, namespace).then_some(open)
    }

    /// How to check a child that the model has not taken, if it is open content (XSD 1.1, 3.4.4.3).
    #[cold]
    pub fn step_aside(&mut self, local: &str, namespace: &Binding) -> Option<Process> {
        let open = self.open_content_for(local, namespace)?;
        if open.is_suffix && !self.may_end() {
            return None;
        }
        self.is_in_suffix = open.is_suffix;
        Some(open.wildcard.process)
    }

    fn for_each_move(&self, mut visit: impl FnMut(&Run, &Move)) {
        let only = [Run { state: self.state, counts: Vec::new() }];
        for run in if self.runs.is_empty() { &only[..] } else { &self.runs } {
            let state = &self.plan.model.states[run.state];
            for way in &state.moves {
                let has_room =
                    !way.counts || run.counts[way.kept - 1] < state.limits[way.kept - 1].max;
                if has_room && self.satisfied(run, way.kept) {
                    visit(run, way);
                }
            }
        }
    }

    /// Whether the counters from `from` on have reached their minimum.
    fn satisfied(&self, run: &Run, from: usize) -> bool {
        run.counts
            .iter()
            .zip(&self.plan.model.states[run.state].limits)
            .skip(from)
            .all(|(&count, limit)| count >= limit.min)
    }

    fn advance(&self, run: &Run, way: &Move, state: usize) -> Run {
        let limits = &self.plan.model.states[state].limits;
        let mut counts = run.counts[..way.kept].to_vec();
        if way.counts {
            let (count, limit) = (&mut counts[way.kept - 1], limits[way.kept - 1]);
            *count += u32::from(limit.max != UNBOUNDED || *count < limit.min);
        }
        counts.resize(limits.len(), 1);
        Run { state, counts }
    }

    /// Whether `a` accepts whatever `b` does.
    fn dominates(&self, a: &Run, b: &Run) -> bool {
        let limits = &self.plan.model.states[a.state].limits;
        a.state == b.state
            && a.counts.iter().zip(&b.counts).zip(limits).all(|((&a, &b), limit)| {
                a == b || (a < b && a >= limit.min) || (a > b && limit.max == UNBOUNDED)
            })
    }

    #[inline]
    pub fn may_end(&self) -> bool {
        let states = &self.plan.model.states;
        if self.runs.is_empty() {
            return states[self.state].may_end;
        }
        self.runs.iter().any(|run| states[run.state].may_end && self.satisfied(run, 0))
    }

    /// The leaf for a child that is out of order: the nearest declaration of its name, or else a wildcard.
    pub fn find_anywhere(&self, local: &str, namespace: &Binding) -> Option<u32> {
        let leaves = &self.plan.leaves;
        let from = self.state.saturating_sub(1);
        let mut fitting = (from..leaves.len())
            .chain(0..from)
            .filter(|&leaf| self.plan.admits(leaf as u32, local, namespace));
        let declared = fitting.clone().find(|&leaf| matches!(leaves[leaf].term, Term::Element(_)));
        declared.or_else(|| fitting.next()).map(|leaf| leaf as u32)
    }

    /// What could come next, in words; `None` if nothing could.
    pub fn expected(&self) -> Option<String> {
        let mut leaves: Vec<u32> = Vec::new();
        self.for_each_move(|_, way| leaves.extend(&self.plan.model.parts[way.part].first));
        sort(&mut leaves, u32::cmp);
        (!leaves.is_empty() && !self.is_in_suffix).then(|| alternatives(self.plan, leaves))
    }
}

/// "`a`, `b` or `c`".
pub(super) fn alternatives(plan: &Plan, leaves: impl IntoIterator<Item = u32>) -> String {
    const MOST: usize = 6;
    let mut names: Vec<String> = Vec::new();
    for leaf in leaves {
        let name = match plan.leaves[leaf as usize].term {
            Term::Element(element) => Quoted(element.name).to_string(),
            Term::Wildcard(_) => "an element that the wildcard admits".to_owned(),
            Term::Text | Term::Group(..) => continue,
        };
        if names.len() == MOST {
            names.push("another".to_owned());
            break;
        }
        if !names.contains(&name) {
            names.push(name);
        }
    }
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "content that its type has no way to give".to_owned(),
    }
}

/// The runs of leaves that must occur and that `counts`, by leaf, does not have.
pub(super) fn missing<'a>(
    plan: &'a Plan,
    counts: &'a [u32],
) -> impl Iterator<Item = Range<u32>> + 'a {
    let any_child = counts.iter().any(|&count| count > 0);
    let all = plan
        .model
        .all
        .iter()
        .filter(move |all| any_child || !all.optional)
        .flat_map(|all| &all.members);
    let required = plan
        .model
        .required
        .iter()
        .chain(all.filter(|(_, limit)| limit.min > 0).map(|(leaves, _)| leaves));
    required.filter(|&leaves| leaves.clone().all(|leaf| counts[leaf as usize] == 0)).cloned()
}
