//! Runs a program's dynamic section: which parameters and objects are active under a setup.

use std::borrow::Cow;
use std::hash::BuildHasher;

use fieldbind_support::Element;
use foldhash::{HashMap, HashSet};

use super::condition::Condition;
use super::ids;
use super::schema::{
    Assign, Choose, DynamicItem, Module, ModuleDef, ParameterKind, ParameterRef, Repeat, When,
};
use super::setup::{Scope, Setup};
use super::tree::{BYTES_PER_ID, ROOT, Tree};
use crate::shared::budget::Held;

/// A branch can depend on a parameter or an assignment further down. Real programs settle in a few rounds.
const MOST_ROUNDS: usize = 32;
/// Memory is charged to the budget in pieces of this size.
const BATCH_BYTES: usize = 64 << 10;

/// All ids in it are a device's relative ones.
#[derive(Default)]
pub(super) struct Evaluation {
    pub(super) tree: Tree,
    /// The ids of the active parameters, in the order of the dialog.
    pub(super) parameters: Vec<String>,
    pub(super) active: HashSet<String>,
    /// The full id of the first active reference to each parameter.
    in_use: HashMap<String, String>,
    /// The values that the program gives to parameters. `None` stands for one that is not known.
    pub(super) assigned: HashMap<String, Option<String>>,
    /// The canonical ids of the objects and parameters whose condition needs a number that is not known.
    undecided: HashSet<String>,
    /// Whether the budget ran out, so that nothing is known.
    is_refused: bool,
    /// An estimate of its memory without the tree's, and its share of the budget.
    bytes: usize,
    _share: Option<Held>,
}

impl Evaluation {
    /// Whether an object or a parameter that is not active for certain may still be.
    pub(super) fn is_undecided(&self, id: &str) -> bool {
        self.is_refused
            || !self.undecided.is_empty() && self.undecided.contains(&*ids::canonical(id))
    }

    fn leave_undecided(&mut self, id: &str) {
        if self.undecided.insert(ids::canonical(id).into_owned()) {
            self.bytes += BYTES_PER_ID + id.len();
        }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        self.assigned == other.assigned
            && self.active == other.active
            && self.undecided == other.undecided
    }

    /// Tells a state that was there before, without the memory for all earlier ones.
    fn fingerprint(&self) -> u64 {
        let hasher = foldhash::quality::FixedState::default();
        let values = self.assigned.iter().map(|entry| hasher.hash_one(entry));
        let ids = self.active.iter().chain(&self.undecided).map(|id| hasher.hash_one(id));
        values.chain(ids).fold(0, u64::wrapping_add)
    }
}

pub(super) fn evaluate(setup: Setup<'_>) -> Evaluation {
    let mut earlier = Evaluation::default();
    let (mut seen, mut is_circling) = (HashSet::default(), false);
    for _ in 0..MOST_ROUNDS {
        let Some(mut latest) = EvaluationRound::new(setup, &earlier).run() else {
            return Evaluation { is_refused: true, ..Evaluation::default() };
        };
        if latest.agrees_with(&earlier) {
            return latest;
        }
        // An assignment that switches its own branch off would come and go for ever, so its value stays.
        is_circling |= !seen.insert(latest.fingerprint());
        if is_circling {
            for (target, value) in &earlier.assigned {
                latest.assigned.entry(target.clone()).or_insert_with(|| value.clone());
            }
            if latest.agrees_with(&earlier) {
                return latest;
            }
        }
        earlier = latest;
    }
    earlier
}

/// The items directly inside an item, those of all branches included.
pub(super) fn inside(item: &DynamicItem) -> impl DoubleEndedIterator<Item = &DynamicItem> {
    let (items, branches): (&[DynamicItem], &[When]) = match item {
        DynamicItem::ChannelIndependentBlock(block) => (&block.items, &[]),
        DynamicItem::Channel(channel) => (&channel.items, &[]),
        DynamicItem::ParameterBlock(block) => (&block.items, &[]),
        DynamicItem::Repeat(repeat) => (&repeat.items, &[]),
        DynamicItem::Choose(choose) => (&[], &choose.branches),
        _ => (&[], &[]),
    };
    items.iter().chain(branches.iter().flat_map(|branch| &branch.items))
}

/// Where an item stands.
#[derive(Clone, Copy)]
struct Place {
    scope: Scope,
    node: usize,
    /// How often the repeats around it repeat.
    count: u32,
    /// Whether a condition around it needs a number that is not known.
    is_undecided: bool,
}

impl Place {
    fn undecided_if(self, is_undecided: bool) -> Self {
        Self { is_undecided: self.is_undecided || is_undecided, ..self }
    }
}

struct EvaluationRound<'a, 'e> {
    setup: Setup<'a>,
    earlier: &'e Evaluation,
    found: Evaluation,
    /// A stack, whose top is next in the document.
    pending: Vec<(&'a DynamicItem, Place)>,
    /// Each module instance runs once, whatever a broken program says.
    has_run: Vec<bool>,
    /// The source of each parameter whose last assignment copies another.
    sources: HashMap<String, String>,
}

impl<'a, 'e> EvaluationRound<'a, 'e> {
    fn new(setup: Setup<'a>, earlier: &'e Evaluation) -> Self {
        let has_run = vec![false; setup.modules().len()];
        let (found, sources) = Default::default();
        Self { setup, earlier, found, pending: Vec::new(), has_run, sources }
    }

    /// Goes once through the dynamic section. `None` if the budget runs out.
    fn run(mut self) -> Option<Evaluation> {
        let top = Place { scope: None, node: ROOT, count: 1, is_undecided: false };
        self.enter(self.setup.program.element.dynamic_section(), top);
        let lookup = self.setup.program.lookup;
        let account = self.setup.program.account;
        let (mut share, mut settled) = (account.budget().share(), 0);
        for visited in 0.. {
            let next = self.pending.pop().filter(|_| lookup.admits(visited + self.pending.len()));
            let Some((item, place)) = next else { break };
            self.visit(item, place);
            account.spend(4).then_some(())?;
            if self.bytes() > settled + BATCH_BYTES {
                settled = self.bytes();
                share.resize(settled as u64).ok()?;
            }
        }
        self.follow_chains(&share)?;
        share.resize(self.bytes() as u64).ok()?;
        // Filling the tables and comparing them with the last round's.
        account.spend(self.bytes() / 8).then_some(())?;
        Some(Evaluation { _share: Some(share), ..self.found })
    }

    fn bytes(&self) -> usize {
        self.found.bytes + self.found.tree.bytes
    }

    /// Hands each value down its chain of assignments, which would else take a round for each link that points back.
    /// A cycle has no start, and keeps what the order of the document gives it.
    fn follow_chains(&mut self, share: &Held) -> Option<()> {
        let (mut copies, mut pending) = (HashMap::<_, Vec<_>>::default(), Vec::new());
        for (target, source) in &self.sources {
            if self.sources.contains_key(source) {
                copies.entry(source).or_default().push(target);
            } else {
                pending.push(target);
            }
        }
        while let Some(source) = pending.pop() {
            let value = self.found.assigned.get(source).cloned().flatten();
            for target in copies.remove(source).unwrap_or_default() {
                let length = value.as_ref().map_or(0, String::len);
                share.grow(length as u64).ok()?;
                self.found.bytes += length;
                self.found.assigned.insert(target.clone(), value.clone());
                pending.push(target);
            }
        }
        Some(())
    }

    fn enter(&mut self, items: &'a [DynamicItem], place: Place) {
        self.setup.program.spend(items.len() / 2);
        self.pending.extend(items.iter().rev().map(|item| (item, place)));
    }

    fn visit(&mut self, item: &'a DynamicItem, mut place: Place) {
        let setup = self.setup;
        let id = |id: &str| setup.instance_id(place.scope, id);
        match item {
            DynamicItem::ChannelIndependentBlock(block) => self.enter(&block.items, place),
            DynamicItem::Channel(channel) => {
                if !place.is_undecided {
                    place.node = self.found.tree.add_node(place.node, id(&channel.id), true);
                }
                self.enter(&channel.items, place);
            }
            DynamicItem::ParameterBlock(block) => {
                // A block of ETS 3 is itself a parameter, on which its content may depend.
                block.param_ref_id.iter().for_each(|parameter| self.activate(place, parameter));
                if block.show_in_com_object_tree() && !place.is_undecided {
                    place.node = self.found.tree.add_node(place.node, id(&block.id), false);
                }
                self.enter(&block.items, place);
            }
            DynamicItem::ComObjectRefRef(it) if place.is_undecided => {
                self.found.leave_undecided(&id(&it.ref_id));
            }
            DynamicItem::ComObjectRefRef(it) => {
                self.found.tree.add_object(place.node, &id(&it.ref_id))
            }
            DynamicItem::ParameterRefRef(it) => self.activate(place, &it.ref_id),
            DynamicItem::Choose(choose) => self.choose(choose, place),
            DynamicItem::Assign(assign) => self.assign(assign, place),
            DynamicItem::Repeat(repeat) => self.repeat(repeat, place),
            DynamicItem::Module(module) => self.module(module, place),
            _ => {}
        }
    }

    fn definition(&self, scope: Scope, reference: &str) -> Option<String> {
        Some(
            self.setup
                .instance_id(scope, &self.setup.program.find::<ParameterRef>(reference)?.ref_id),
        )
    }

    fn activate(&mut self, place: Place, reference: &str) {
        let parameter = self.setup.instance_id(place.scope, reference);
        if place.is_undecided {
            self.found.leave_undecided(&parameter);
            return;
        }
        if let Some(definition) = self.definition(place.scope, reference) {
            self.found.in_use.entry(definition).or_insert_with_key(|definition| {
                self.found.bytes += BYTES_PER_ID + definition.len() + reference.len();
                reference.to_owned()
            });
        }
        if self.found.active.insert(parameter.clone()) {
            self.found.bytes += BYTES_PER_ID + 2 * parameter.len();
            self.found.parameters.push(parameter);
        }
    }

    fn value(&self, scope: Scope, id: &str) -> Option<Cow<'_, str>> {
        let assigned = [&self.found.assigned, &self.earlier.assigned];
        if assigned.iter().any(|values| !values.is_empty()) {
            let id = self.setup.instance_id(scope, id);
            if let Some(value) = assigned.iter().find_map(|values| values.get(&id)) {
                self.setup.program.spend(value.as_ref().map_or(0, String::len) / 8);
                return value.as_deref().map(Cow::from);
            }
        }
        self.setup.value(scope, self.setup.program.find::<ParameterRef>(id)?)
    }

    fn number(&self, scope: Scope, id: &str) -> Option<i64> {
        self.value(scope, id)?.trim().parse().ok()
    }

    /// A heading or a text has no number to begin with, so a `choose` on it takes its default.
    fn should_have_number(&self, id: &str) -> bool {
        let program = self.setup.program;
        let definition = program.find::<ParameterRef>(id).and_then(|it| program.find(&it.ref_id));
        matches!(
            definition.and_then(|it| self.setup.kind(it)),
            Some(ParameterKind::Number(_) | ParameterKind::Enumeration(_) | ParameterKind::Time(_))
        )
    }

    /// Every branch whose test holds is active, and the default only if there is none. Nothing is, unless the
    /// controlling parameter is active itself, through any of its references.
    fn choose(&mut self, choose: &'a Choose, place: Place) {
        let rounds = [&self.found, self.earlier];
        let own = self.setup.instance_id(place.scope, &choose.param_ref_id);
        let other = || {
            let definition = self.definition(place.scope, &choose.param_ref_id)?;
            rounds.iter().find_map(|round| round.in_use.get(&definition)).map(String::as_str)
        };
        let is_active = rounds.iter().any(|round| round.active.contains(&own));
        let active = is_active.then_some(&*choose.param_ref_id).or_else(other);
        if active.is_none() && !rounds.iter().any(|round| round.is_undecided(&own)) {
            return;
        }
        let place = place.undecided_if(active.is_none());
        let reference = active.unwrap_or(&choose.param_ref_id);
        let value = self.number(place.scope, reference);
        let is_unknown = value.is_none() && self.should_have_number(reference);
        let tests = choose
            .branches
            .iter()
            .map(|branch| 10 + branch.test.as_ref().map_or(0, |test| 2 * test.len()));
        self.setup.program.spend(tests.sum());
        // `None` where it cannot be told.
        let holds = |branch: &When| match (&branch.test, value) {
            (Some(test), Some(value)) => Some(test.parse::<Condition>().ok()?.holds(value)),
            (Some(_), None) if is_unknown => None,
            _ => Some(false),
        };
        let has_match = choose.branches.iter().any(|branch| holds(branch) == Some(true));
        let may_match = || choose.branches.iter().any(|branch| holds(branch).is_none());
        let takes_default = (has_match || !may_match()).then_some(!has_match);
        for branch in choose.branches.iter().rev() {
            let applies = match branch.stated(&branch.is_default) {
                _ if has_match => holds(branch),
                None => None,
                Some(_) if branch.is_default() => takes_default,
                Some(_) => holds(branch),
            };
            if applies != Some(false) {
                self.enter(&branch.items, place.undecided_if(applies.is_none()));
            }
        }
    }

    /// The target becomes active, even if no page shows it.
    fn assign(&mut self, assign: &Assign, place: Place) {
        self.activate(place, &assign.target_param_ref_ref);
        let source = assign.source_param_ref_ref.as_ref();
        let value = match (source, &assign.value) {
            (None, None) => return,
            _ if place.is_undecided => None,
            (Some(source), _) => self.value(place.scope, source).map(Cow::into_owned),
            (None, Some(constant)) => Some(constant.to_string()),
        };
        let target = self.setup.instance_id(place.scope, &assign.target_param_ref_ref);
        self.found.bytes +=
            2 * (BYTES_PER_ID + target.len()) + value.as_ref().map_or(0, String::len);
        match source.filter(|_| !place.is_undecided) {
            Some(id) => {
                self.sources.insert(target.clone(), self.setup.instance_id(place.scope, id))
            }
            None => self.sources.remove(&target),
        };
        self.found.assigned.insert(target, value);
    }

    fn repeat(&mut self, repeat: &'a Repeat, place: Place) {
        let count = match &repeat.parameter_ref_id {
            Some(id) => self.number(place.scope, id).and_then(|it| it.try_into().ok()),
            None => fixed_count(repeat),
        };
        if count != Some(0) {
            let most = place.count.saturating_mul(count.unwrap_or(u32::MAX));
            self.enter(&repeat.items, Place { count: most, ..place.undecided_if(count.is_none()) });
        }
    }

    fn module(&mut self, module: &Module, place: Place) {
        let (program, modules) = (self.setup.program, self.setup.modules());
        let Some(definition) = program.find::<ModuleDef>(&module.ref_id) else { return };
        for &instance in modules.uses(place.scope, program.relative(&module.id)).iter().rev() {
            if !program.spend(1) {
                return;
            }
            let repetition = modules.get(instance).repetition;
            if repetition.is_none_or(|repetition| repetition <= place.count)
                && !std::mem::replace(&mut self.has_run[instance], true)
            {
                let place = place.undecided_if(repetition.is_none());
                let inner = Place { scope: Some(instance), count: 1, ..place };
                self.enter(definition.dynamic_section(), inner);
            }
        }
    }
}

/// The count of a repeat that no parameter controls. `None` if it did not parse.
pub(super) fn fixed_count(repeat: &Repeat) -> Option<u32> {
    repeat.stated(&repeat.count).map(|_| repeat.count())
}
