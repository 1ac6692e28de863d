//! Runs a program's dynamic section: which parameters and objects are active under a setup.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::condition::Condition;
use super::schema::{Assign, Choose, DynamicItem, Module, ModuleDef, ParameterRef, Repeat, When};
use super::setup::{Scope, Setup};
use super::tree::{ROOT, Tree};

/// A branch can depend on a parameter or an assignment further down. Real programs settle in a few rounds.
const MOST_ROUNDS: usize = 16;

/// All ids in it are a device's relative ones.
#[derive(Default)]
pub(super) struct Evaluation {
    pub(super) tree: Tree,
    /// In the order of the dialog.
    pub(super) parameters: Vec<String>,
    pub(super) active: HashSet<String>,
    /// The full id of the first active reference to each parameter.
    in_use: HashMap<String, String>,
    /// The values that the program gives to parameters.
    pub(super) assigned: HashMap<String, String>,
}

pub(super) fn evaluate(setup: Setup<'_>) -> Evaluation {
    let mut earlier = Evaluation::default();
    for _ in 0..MOST_ROUNDS {
        let latest = Round::new(setup, &earlier).run();
        if latest.assigned == earlier.assigned && latest.active == earlier.active {
            return latest;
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
}

struct Round<'a, 'e> {
    setup: Setup<'a>,
    earlier: &'e Evaluation,
    found: Evaluation,
    /// A stack, whose top is next in the document.
    pending: Vec<(&'a DynamicItem, Place)>,
    /// Each module instance runs once, whatever a broken program says.
    has_run: Vec<bool>,
}

impl<'a, 'e> Round<'a, 'e> {
    fn new(setup: Setup<'a>, earlier: &'e Evaluation) -> Self {
        let has_run = vec![false; setup.modules().len()];
        Self { setup, earlier, found: Evaluation::default(), pending: Vec::new(), has_run }
    }

    fn run(mut self) -> Evaluation {
        let top = Place { scope: None, node: ROOT, count: 1 };
        self.enter(self.setup.program.element.dynamic_section(), top);
        let lookup = self.setup.program.lookup;
        for visited in 0.. {
            let next = self.pending.pop().filter(|_| lookup.admits(visited + self.pending.len()));
            let Some((item, place)) = next else { break };
            self.visit(item, place);
        }
        self.found
    }

    fn enter(&mut self, items: &'a [DynamicItem], place: Place) {
        self.pending.extend(items.iter().rev().map(|item| (item, place)));
    }

    fn visit(&mut self, item: &'a DynamicItem, mut place: Place) {
        let setup = self.setup;
        let id = |id: &str| setup.instance_id(place.scope, id);
        match item {
            DynamicItem::ChannelIndependentBlock(block) => self.enter(&block.items, place),
            DynamicItem::Channel(channel) => {
                place.node = self.found.tree.add_node(place.node, id(&channel.id), true);
                self.enter(&channel.items, place);
            }
            DynamicItem::ParameterBlock(block) => {
                // A block of ETS 3 is itself a parameter, on which its content may depend.
                block
                    .param_ref_id
                    .iter()
                    .for_each(|parameter| self.activate(place.scope, parameter));
                if block.show_in_com_object_tree() {
                    place.node = self.found.tree.add_node(place.node, id(&block.id), false);
                }
                self.enter(&block.items, place);
            }
            DynamicItem::ComObjectRefRef(it) => {
                self.found.tree.add_object(place.node, &id(&it.ref_id))
            }
            DynamicItem::ParameterRefRef(it) => self.activate(place.scope, &it.ref_id),
            DynamicItem::Choose(choose) => self.choose(choose, place),
            DynamicItem::Assign(assign) => self.assign(assign, place.scope),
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

    fn activate(&mut self, scope: Scope, reference: &str) {
        let parameter = self.setup.instance_id(scope, reference);
        if let Some(definition) = self.definition(scope, reference) {
            self.found.in_use.entry(definition).or_insert_with(|| reference.to_owned());
        }
        if self.found.active.insert(parameter.clone()) {
            self.found.parameters.push(parameter);
        }
    }

    fn value(&self, scope: Scope, id: &str) -> Option<Cow<'_, str>> {
        let assigned = [&self.found.assigned, &self.earlier.assigned];
        if assigned.iter().any(|values| !values.is_empty()) {
            let id = self.setup.instance_id(scope, id);
            if let Some(value) = assigned.iter().find_map(|values| values.get(&id)) {
                return Some(value.into());
            }
        }
        self.setup.value(scope, self.setup.program.find::<ParameterRef>(id)?)
    }

    fn number(&self, scope: Scope, id: &str) -> Option<i64> {
        self.value(scope, id)?.trim().parse().ok()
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
        let Some(reference) = is_active.then_some(&*choose.param_ref_id).or_else(other) else {
            return;
        };
        let value = self.number(place.scope, reference);
        let holds = |branch: &When| {
            let condition = branch.test.as_ref().and_then(|test| test.parse::<Condition>().ok());
            condition.zip(value).is_some_and(|(condition, value)| condition.holds(value))
        };
        let has_match = choose.branches.iter().any(holds);
        for branch in choose.branches.iter().rev() {
            if if has_match { holds(branch) } else { branch.is_default() } {
                self.enter(&branch.items, place);
            }
        }
    }

    fn assign(&mut self, assign: &Assign, scope: Scope) {
        let value = match &assign.source_param_ref_ref {
            Some(source) => self.value(scope, source).map(Cow::into_owned),
            None => assign.value.as_deref().map(str::to_owned),
        };
        let target = self.setup.instance_id(scope, &assign.target_param_ref_ref);
        self.found.assigned.extend(value.map(|value| (target, value)));
    }

    fn repeat(&mut self, repeat: &'a Repeat, place: Place) {
        let count = match &repeat.parameter_ref_id {
            Some(id) => self.number(place.scope, id).and_then(|it| it.try_into().ok()).unwrap_or(0),
            None => repeat.count(),
        };
        if count > 0 {
            self.enter(&repeat.items, Place { count: place.count.saturating_mul(count), ..place });
        }
    }

    fn module(&mut self, module: &Module, place: Place) {
        let (program, modules) = (self.setup.program, self.setup.modules());
        let Some(definition) = program.find::<ModuleDef>(&module.ref_id) else { return };
        for &instance in modules.uses(place.scope, program.relative(&module.id)).iter().rev() {
            if modules.get(instance).repetition <= place.count
                && !std::mem::replace(&mut self.has_run[instance], true)
            {
                let inner = Place { scope: Some(instance), count: 1, ..place };
                self.enter(definition.dynamic_section(), inner);
            }
        }
    }
}
