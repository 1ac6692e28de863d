//! The module instances of a device or a product, with the values of their arguments.

use fieldbind_support::Element;
use foldhash::HashMap;

use super::ids;
use super::program::Program;
use super::schema::{
    Allocator, ArgumentBinding, ArgumentType, DynamicItem, Module, ModuleArgument, ModuleDef,
    ModuleInstance, NumericBinding, ParameterDefinition, ParameterRef,
};

/// An instance counts as this many nodes, besides what its definition holds.
const NODES_PER_INSTANCE: usize = 16;
/// An instance in the list and in both tables, without its texts.
const BYTES_PER_INSTANCE: usize = 512;
/// Ends a sub-module that contains itself.
const DEEPEST: usize = 8;

/// It borrows nothing, so that it can be cached beside the borrowed views.
#[derive(Default)]
pub(super) struct Modules {
    instances: Vec<Instance>,
    /// What counts against the limit so far.
    nodes: usize,
    longest_search: usize,
    /// Whether a repeat of unknown count came by, after which no allocator's position is known.
    has_gap: bool,
    by_id: HashMap<String, usize>,
    /// By parent and by the relative id of the `Module`, in the order of their repetitions.
    by_use: HashMap<(Option<usize>, String), Vec<usize>>,
}

pub(super) struct Instance {
    /// `MD-1_M-2_MI-1`.
    pub(super) id: String,
    /// `MD-1`.
    pub(super) definition: String,
    /// `MD-1_M-2`.
    usage: String,
    pub(super) parent: Option<usize>,
    /// Counted from 1. `None` if the id does not end in a number.
    pub(super) repetition: Option<u32>,
    pub(super) arguments: Vec<Argument>,
    /// How many instances and arguments a search from here outwards passes.
    search: usize,
}

pub(super) struct Argument {
    /// The full id.
    id: String,
    pub(super) name: String,
    pub(super) value: Option<String>,
}

/// The next free position of each allocator, by its id and the instance within which it counts.
type Positions<'a> = HashMap<(&'a str, Option<usize>), Position>;

struct Position {
    /// `None` once a number that it depends on is not known.
    next: Option<i64>,
    /// The use and the repetition that took from it last.
    latest: Option<(String, u32)>,
}

impl Modules {
    /// The module instances that a project states for a device.
    pub(super) fn of_device(program: Program<'_>, stated: &[ModuleInstance]) -> Self {
        let mut stated: Vec<_> =
            stated.iter().filter_map(|it| Some((program.relative(it.id.as_ref()?), it))).collect();
        // Allocators run in the order of the dynamic section, and parents come before their children.
        stated.sort_by_cached_key(|&(id, instance)| {
            let module = program.find::<Module>(&usage(id));
            let place = module.map(Element::position);
            (ids::depth(id), place_in_repeats(instance), place, repetition(id))
        });
        let (mut modules, mut positions) = (Self::default(), Positions::default());
        for (id, instance) in stated {
            modules.add(program, id, Some(instance), &mut positions);
        }
        modules
    }

    /// All that the program can have while its repeats keep their default counts.
    pub(super) fn of_product(program: Program<'_>) -> Self {
        let mut modules = Self::default();
        let items = program.element.dynamic_section();
        modules.instantiate(program, items, None, 1, &mut Positions::default());
        modules
    }

    pub(super) fn get(&self, position: usize) -> &Instance {
        &self.instances[position]
    }

    pub(super) fn len(&self) -> usize {
        self.instances.len()
    }

    /// How many instances and arguments a search for an argument passes at most.
    pub(super) fn longest_search(&self) -> usize {
        self.longest_search
    }

    pub(super) fn position(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    /// The repetitions of a `Module` inside `parent`.
    pub(super) fn uses(&self, parent: Option<usize>, usage: &str) -> &[usize] {
        self.by_use.get(&(parent, usage.to_owned())).map_or(&[], Vec::as_slice)
    }

    /// The instance and those around it, from the inside out.
    pub(super) fn chain(&self, start: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(start, |&position| self.instances[position].parent)
    }

    pub(super) fn argument_named(&self, start: Option<usize>, name: &str) -> Option<&str> {
        self.arguments(start).find(|argument| argument.name == name)?.value.as_deref()
    }

    pub(super) fn number(&self, start: Option<usize>, argument: &str) -> Option<i64> {
        self.arguments(start).find(|it| it.id == argument)?.value.as_ref()?.trim().parse().ok()
    }

    fn arguments(&self, start: Option<usize>) -> impl Iterator<Item = &Argument> {
        self.chain(start).flat_map(|position| &self.instances[position].arguments)
    }

    fn instantiate<'a>(
        &mut self,
        program: Program<'a>,
        items: &'a [DynamicItem],
        parent: Option<usize>,
        count: u32,
        positions: &mut Positions<'a>,
    ) {
        // A list, not recursion: each level of sub-modules would add the whole depth of a document.
        let mut pending: Vec<_> = items.iter().rev().map(|item| (item, count)).collect();
        while let Some((item, count)) = pending.pop().filter(|_| program.lookup.admits(self.nodes))
        {
            self.nodes += 1;
            if !program.spend(2) {
                return;
            }
            let count = match item {
                DynamicItem::Module(module) => {
                    self.repeat(program, module, parent, count, positions);
                    continue;
                }
                DynamicItem::Repeat(repeat) => {
                    let own = match &repeat.parameter_ref_id {
                        Some(id) => default_count(program, id),
                        None => super::dynamic::fixed_count(repeat),
                    };
                    self.has_gap |= own.is_none();
                    count.saturating_mul(own.unwrap_or(0))
                }
                _ => count,
            };
            pending.extend(super::dynamic::inside(item).rev().map(|item| (item, count)));
        }
    }

    fn repeat<'a>(
        &mut self,
        program: Program<'a>,
        module: &Module,
        parent: Option<usize>,
        count: u32,
        positions: &mut Positions<'a>,
    ) {
        let usage = program.relative(&module.id);
        let stem = parent.map_or(usage.into(), |it| ids::in_instance(&self.get(it).id, usage));
        let definition = program.find::<ModuleDef>(&module.ref_id);
        for repetition in 1..=count {
            let Some(added) =
                self.add(program, &format!("{stem}_MI-{repetition}"), None, positions)
            else {
                return;
            };
            if let Some(definition) = definition.filter(|_| self.chain(parent).count() < DEEPEST) {
                self.instantiate(program, definition.dynamic_section(), Some(added), 1, positions);
            }
        }
    }

    /// Refuses an id that it has, and any beyond the limit.
    fn add<'a>(
        &mut self,
        program: Program<'a>,
        id: &str,
        stated: Option<&ModuleInstance>,
        positions: &mut Positions<'a>,
    ) -> Option<usize> {
        if self.by_id.contains_key(id) || !program.lookup.admits(self.nodes) {
            return None;
        }
        let parent = ids::parent_instance(id).and_then(|parent| self.position(parent));
        let mut instance = Instance {
            id: id.to_owned(),
            definition: ids::definition(id).into_owned(),
            usage: usage(id),
            parent,
            repetition: repetition(id),
            arguments: Vec::new(),
            search: 1 + parent.map_or(0, |parent| self.get(parent).search),
        };
        let definition = program.find::<ModuleDef>(&instance.definition);
        let declared = definition.map(ModuleDef::arguments).unwrap_or_default();
        // Only a product lists all objects and parameters of each instance.
        let held = definition.filter(|_| stated.is_none()).map(|it| &it.static_section);
        let held = held.map_or(0, |it| it.com_object_refs().len() + it.parameter_refs().len());
        self.nodes += NODES_PER_INSTANCE + declared.len() + held;
        instance.search += declared.len();
        self.longest_search = self.longest_search.max(instance.search);
        let bound = program.find::<Module>(&instance.usage).map_or(0, |it| it.arguments.len());
        let searched = instance.search + bound + stated.map_or(0, |it| it.arguments().len());
        program.account.keep(BYTES_PER_INSTANCE + 5 * id.len()).then_some(())?;
        for argument in declared {
            let value = self.value(program, &instance, argument, stated, positions);
            let (id, name) = (argument.id.to_string(), argument.name.to_string());
            let texts = id.len() + name.len() + value.as_ref().map_or(0, String::len);
            let has_room = program.account.keep(2 * size_of::<Argument>() + texts);
            (has_room && program.spend(searched)).then_some(())?;
            instance.arguments.push(Argument { id, name, value });
        }
        let position = self.instances.len();
        self.by_id.insert(instance.id.clone(), position);
        self.by_use.entry((parent, instance.usage.clone())).or_default().push(position);
        self.instances.push(instance);
        Some(position)
    }

    /// The project's value, or else the one that the `Module` binds.
    fn value<'a>(
        &self,
        program: Program<'a>,
        instance: &Instance,
        argument: &ModuleArgument,
        stated: Option<&ModuleInstance>,
        positions: &mut Positions<'a>,
    ) -> Option<String> {
        // The project may leave out the program's id, and for a sub-module that of its parent too.
        let is_named = |id: &str| {
            argument.id.strip_suffix(id).is_some_and(|rest| rest.is_empty() || rest.ends_with('_'))
        };
        let stated = stated.and_then(|module| {
            module.arguments().iter().find(|argument| is_named(&argument.ref_id))
        });
        let bindings = program.find::<Module>(&instance.usage).map_or(&[][..], |it| &it.arguments);
        let mut numeric: Option<&NumericBinding> = None;
        for binding in bindings {
            match binding {
                ArgumentBinding::Numeric(it) if is_named(&it.ref_id) => numeric = Some(it),
                ArgumentBinding::Text(it) if is_named(&it.ref_id) => {
                    // The project holds the text untranslated.
                    let own = stated.map_or(&it.value, |stated| &stated.value);
                    let translated =
                        program.text(&it.id, "Value", None).filter(|_| *own == it.value);
                    return Some(translated.unwrap_or(own).to_owned());
                }
                _ => {}
            }
        }
        let is_literal = |text: &str| text.trim().parse::<i64>().is_ok();
        if let Some(stated) = stated
            && (argument.kind() != ArgumentType::Numeric || is_literal(&stated.value))
        {
            return Some(stated.value.to_string());
        }
        let base = numeric.and_then(|binding| binding.base_value.as_deref());
        let named = stated.and_then(|stated| allocator(program, instance, &stated.value));
        let bound = || {
            let id = numeric?.allocator_ref_id.as_deref()?;
            // An argument of the parent may hand an allocator down.
            let handed = self.arguments(instance.parent).find(|argument| argument.id == id);
            allocator(
                program,
                instance,
                handed.map_or(Some(id), |argument| argument.value.as_deref())?,
            )
        };
        let own = match named.or_else(bound) {
            Some(allocator) if argument.kind() == ArgumentType::AllocatorRef => {
                return Some(program.relative(&allocator.id).to_owned());
            }
            Some(allocator) => {
                let is_local = base.is_some() || program.relative(&allocator.id).starts_with("MD-");
                let key = (&*allocator.id, instance.parent.filter(|_| is_local));
                let next = allocator.stated(&allocator.start).copied();
                let position = positions.entry(key).or_insert(Position { next, latest: None });
                position.take(instance, argument).filter(|_| !self.has_gap)?
            }
            None => {
                let binding = numeric?;
                binding.stated(&binding.value)?.or(base.map(|_| 0))?
            }
        };
        // The project's value wins even if it is neither a number nor an allocator, and then nothing is known.
        if stated
            .is_some_and(|it| !it.value.is_empty() && named.is_none() && !it.value.contains("L-"))
        {
            return None;
        }
        let base = base.map_or(Some(0), |id| self.number(instance.parent, id))?;
        Some(own.checked_add(base)?.to_string())
    }
}

impl Position {
    fn take(&mut self, instance: &Instance, argument: &ModuleArgument) -> Option<i64> {
        let (next, repetition) = (self.next.take()?, instance.repetition?);
        let size = argument.allocates.and_then(|size| i64::try_from(size).ok());
        argument.stated(&argument.alignment)?;
        let alignment = i64::from(argument.alignment().max(1));
        let align = |at: i64| at.checked_add((alignment - at.rem_euclid(alignment)) % alignment);
        // Repetitions that the project does not list keep their room.
        let before = match &self.latest {
            Some((usage, latest)) if *usage == instance.usage => *latest,
            Some(_) => repetition,
            None => 0,
        };
        let skipped = match repetition.saturating_sub(before).saturating_sub(1) {
            0 => 0,
            count => align(size?)?.checked_mul(count.into())?,
        };
        let start = align(next)?.checked_add(skipped)?;
        self.next = size.and_then(|size| start.checked_add(size));
        self.latest = Some((instance.usage.clone(), repetition));
        Some(start)
    }
}

/// The allocator of this id, which may be relative to a module around the instance.
fn allocator<'a>(program: Program<'a>, instance: &Instance, id: &str) -> Option<&'a Allocator> {
    let mut scopes = std::iter::successors(Some(&*instance.definition), |scope| {
        scope.rsplit_once('_').map(|(outer, _)| outer)
    });
    program.find(id).or_else(|| scopes.find_map(|scope| program.find(&ids::join(scope, id))))
}

/// The relative id of the `Module` that an instance repeats.
fn usage(instance: &str) -> String {
    let segment = instance.rsplit('_').nth(1).unwrap_or_default();
    ids::join(&ids::definition(instance), segment)
}

/// The last number of `MI-1-1-2`.
fn repetition(instance: &str) -> Option<u32> {
    instance.rsplit('-').next().and_then(|number| number.parse().ok())
}

/// `RepeatIndex` has a place in the dynamic section and a repetition, `12x3`, for each level.
fn place_in_repeats(instance: &ModuleInstance) -> Vec<u64> {
    let levels = instance.repeat_index.iter().flatten();
    levels.flat_map(|level| level.split('x')).filter_map(|number| number.parse().ok()).collect()
}

fn default_count(program: Program<'_>, id: &str) -> Option<u32> {
    let reference = program.find::<ParameterRef>(id)?;
    let defined = || Some(&program.find::<ParameterDefinition>(&reference.ref_id)?.value);
    reference.value.as_ref().or_else(defined)?.trim().parse().ok()
}
