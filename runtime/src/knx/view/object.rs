//! A communication object: the device's instance over the program's reference over its definition.

use std::borrow::Cow;

use fieldbind_generated::dpt;
use fieldbind_support::Element;
use fieldbind_support::value::{List, Ref, Text};

use super::program_use::ProgramUse;
use super::registry::links_of;
use super::{Device, Group, Link, Module, Node, Parameter};
use crate::knx::ids;
use crate::knx::schema::{
    ComObject, ComObjectFlags, ComObjectInstanceRef, ComObjectPriority, ComObjectRef,
    ComObjectSize, DatapointDefinition, Enable,
};
use crate::knx::setup::{Scope, Setup};

/// A communication object of a device or of an application program.
///
/// If the file lacks the program, only what the device itself states is known.
#[derive(Clone, Copy)]
pub struct Object<'a> {
    program_use: ProgramUse<'a>,
    /// `None` for an object that is listed from the program's side.
    stated_id: Option<&'a str>,
    instance: Option<&'a ComObjectInstanceRef>,
    program_side: Option<ProgramSide<'a>>,
}

/// The program's side of an object.
#[derive(Clone, Copy)]
struct ProgramSide<'a> {
    setup: Setup<'a>,
    /// `None` for a leftover of a module instance that is gone.
    scope: Option<Scope>,
    reference: &'a ComObjectRef,
    definition: Option<&'a ComObject>,
}

impl<'a> ProgramSide<'a> {
    fn new(setup: Setup<'a>, scope: Option<Scope>, reference: &'a ComObjectRef) -> Self {
        // An export lists the terms one by one, and the usual few are in the price of the object.
        let semantics = reference.semantics.as_ref().map_or(0, |terms| terms.len());
        setup.program.account.answer(8 * semantics.saturating_sub(128));
        Self { setup, scope, reference, definition: setup.program.find(&reference.ref_id) }
    }

    fn find(program_use: ProgramUse<'a>, id: &str) -> Option<Self> {
        let mut setup = program_use.setup()?;
        setup = program_use.fuller_setup_for(id).unwrap_or(setup);
        let reference: &ComObjectRef = setup.program.find(id)?;
        setup = program_use.fuller_setup_for(&reference.ref_id).unwrap_or(setup);
        Some(Self::new(setup, setup.scope_of(id), reference))
    }
}

debug_by_name!(Object);

impl<'a> Object<'a> {
    pub(super) fn of_instance(device: Device<'a>, instance: &'a ComObjectInstanceRef) -> Self {
        let program_use = device.program_use_of(&instance.ref_id);
        let id = program_use.relative(&instance.ref_id);
        Self {
            program_use,
            stated_id: Some(id),
            instance: Some(instance),
            program_side: ProgramSide::find(program_use, id),
        }
    }

    pub(super) fn by_id(program_use: ProgramUse<'a>, id: &'a str) -> Self {
        Self {
            program_use,
            stated_id: Some(id),
            instance: program_use.instance(id),
            program_side: ProgramSide::find(program_use, id),
        }
    }

    pub(super) fn of_reference(
        program_use: ProgramUse<'a>,
        setup: Setup<'a>,
        scope: Scope,
        reference: &'a ComObjectRef,
    ) -> Self {
        let program_side = Some(ProgramSide::new(setup, Some(scope), reference));
        Self { program_use, stated_id: None, instance: None, program_side }
    }

    /// Its id within the device, such as `O-4_R-12`, whatever the schema version.
    pub fn id(self) -> Cow<'a, str> {
        match (self.stated_id, self.program_side) {
            (None, Some(program_side)) => {
                let id = program_side
                    .setup
                    .instance_id(program_side.scope.flatten(), &program_side.reference.id);
                self.program_use.account().answer(id.len() / 2);
                id.into()
            }
            (stated, _) => stated.unwrap_or_default().into(),
        }
    }

    /// What the project states for it. `None` if it is left at its defaults.
    pub fn instance(self) -> Option<&'a ComObjectInstanceRef> {
        self.instance
    }

    /// The program's variant of the object.
    pub fn reference(self) -> Option<&'a ComObjectRef> {
        Some(self.program_side?.reference)
    }

    /// The program's definition of the object.
    pub fn definition(self) -> Option<&'a ComObject> {
        self.program_side?.definition
    }

    /// Its device. An object of an [`Application`](super::Application) has none.
    pub fn device(self) -> Option<Device<'a>> {
        self.program_use.device()
    }

    /// The module instance that it belongs to.
    pub fn module(self) -> Option<Module<'a>> {
        let program_side = self.program_side?;
        Some(Module::at(program_side.setup, program_side.scope??))
    }

    /// Its number in the device, with a module's base number added.
    pub fn number(self) -> Option<u32> {
        let (program_side, definition) = (self.program_side?, self.definition()?);
        let number = *definition.stated(&definition.number)?;
        let Some(argument) = &definition.base_number else { return Some(number) };
        let base = program_side.setup.modules().number(program_side.scope?, argument)?;
        base.checked_add(number.into())?.try_into().ok()
    }

    /// The manufacturer's internal name.
    pub fn name(self) -> Cow<'a, str> {
        self.inherited("Name", |it| it.name.as_ref(), |it| it.name.as_ref())
    }

    /// The name that ETS shows.
    pub fn text(self) -> Cow<'a, str> {
        let inherited = || {
            self.inherited(
                "Text",
                |reference| reference.text.as_ref(),
                |definition| Some(&definition.text),
            )
        };
        self.own(|instance| &instance.text).unwrap_or_else(inherited)
    }

    /// What it does, as ETS shows it.
    pub fn function_text(self) -> Cow<'a, str> {
        self.own(|instance| &instance.function_text).unwrap_or_else(|| {
            self.inherited(
                "FunctionText",
                |reference| reference.function_text.as_ref(),
                |definition| Some(&definition.function_text),
            )
        })
    }

    /// The user's description, or else the manufacturer's.
    pub fn description(self) -> Cow<'a, str> {
        let own = self.instance.and_then(|instance| instance.description.as_deref());
        own.map(Cow::Borrowed).unwrap_or_else(|| {
            self.inherited(
                "VisibleDescription",
                |reference| reference.visible_description.as_ref(),
                |definition| definition.visible_description.as_ref(),
            )
        })
    }

    fn own(self, field: fn(&ComObjectInstanceRef) -> &Option<Text>) -> Option<Cow<'a, str>> {
        field(self.instance?).as_deref().map(|text| self.fill(text))
    }

    fn inherited(
        self,
        attribute: &str,
        of_reference: fn(&ComObjectRef) -> Option<&Text>,
        of_definition: fn(&ComObject) -> Option<&Text>,
    ) -> Cow<'a, str> {
        let text =
            self.program_side.and_then(|ProgramSide { setup, reference, definition, .. }| {
                let defined =
                    || setup.program.text(&definition?.id, attribute, of_definition(definition?));
                setup
                    .program
                    .text(&reference.id, attribute, of_reference(reference))
                    .or_else(defined)
            });
        self.fill(text.unwrap_or_default())
    }

    fn fill(self, text: &'a str) -> Cow<'a, str> {
        self.program_side.map_or(text.into(), |ProgramSide { setup, scope, reference, .. }| {
            setup.fill(text, scope.flatten(), reference.text_parameter_ref_id.as_ref())
        })
    }

    /// The parameter whose value stands in its text.
    pub fn text_parameter(self) -> Option<Parameter<'a>> {
        let ProgramSide { setup, scope, reference, .. } = self.program_side?;
        let parameter = setup.program.find(reference.text_parameter_ref_id.as_ref()?)?;
        Parameter::new(self.program_use, setup, scope?, parameter)
    }

    /// The size of its value.
    pub fn size(self) -> Option<ComObjectSize> {
        let defined = || {
            self.definition()
                .and_then(|definition| definition.stated(&definition.object_size).copied())
        };
        let reference = self.reference()?;
        let is_unknown = reference.extras.unparsed("ObjectSize").is_some();
        reference.object_size.or_else(defined).filter(|_| !is_unknown)
    }

    /// The size of its value in bits. `None` where that is not known, or varies.
    pub fn size_in_bits(self) -> Option<u16> {
        let (count, unit) = self.size()?.as_str().split_once(' ')?;
        Some(count.parse::<u16>().ok()? * if unit == "Bit" { 1 } else { 8 })
    }

    /// The datapoint types that it can have, without repeats.
    ///
    /// A reference that states an empty list, or another size, does not take over the definition's.
    pub fn datapoint_types(self) -> impl Iterator<Item = dpt::Id> + use<'a> {
        type Types = Option<List<Ref<DatapointDefinition>>>;
        let stated = |types: &'a Types| types.as_deref();
        let own =
            self.instance.and_then(|it| stated(&it.datapoint_type)).filter(|it| !it.is_empty());
        let defined = self.definition().filter(|it| Some(it.object_size) == self.size());
        let referenced = self.reference().and_then(|it| stated(&it.datapoint_type));
        let listed = own.or(referenced).or(defined.and_then(|it| stated(&it.datapoint_type)));
        let mut seen = foldhash::HashSet::default();
        let listed = self.program_use.account().answers(32, listed.into_iter().flatten());
        let ids = listed.filter_map(|id| id.parse().ok());
        ids.filter(move |&id: &dpt::Id| seen.insert(id))
    }

    /// Its types, or else the one that its size suggests.
    pub(in crate::knx) fn likely_types(self) -> Vec<dpt::Id> {
        let mut ids: Vec<_> = self.datapoint_types().collect();
        if ids.is_empty() {
            let main =
                [(1, 1), (2, 2), (4, 3)].into_iter().find(|it| Some(it.0) == self.size_in_bits());
            ids.extend(main.map(|(_, main)| dpt::Id::new(main, None)));
        }
        ids
    }

    /// Its flags, each from the first of instance, reference and definition that has it.
    ///
    /// A flag that is not known is off. [`known_flags`](Self::known_flags) tells the two apart.
    pub fn flags(self) -> Flags {
        let known = self.known_flags();
        Flags {
            communication: known.communication == Some(true),
            read: known.read == Some(true),
            write: known.write == Some(true),
            transmit: known.transmit == Some(true),
            update: known.update == Some(true),
            read_on_init: known.read_on_init == Some(true),
        }
    }

    /// Its flags, with `None` for one that did not parse or that lies in a program which the file lacks.
    pub fn known_flags(self) -> KnownFlags {
        let flag = |field: fn(&ComObjectFlags) -> &Option<Enable>| {
            Some(self.setting(field, Enable::Disabled)? == Enable::Enabled)
        };
        KnownFlags {
            communication: flag(|flags| &flags.communication_flag),
            read: flag(|flags| &flags.read_flag),
            write: flag(|flags| &flags.write_flag),
            transmit: flag(|flags| &flags.transmit_flag),
            update: flag(|flags| &flags.update_flag),
            read_on_init: flag(|flags| &flags.read_on_init_flag),
        }
    }

    /// The priority of its telegrams. It is also `Low` where it is not known.
    pub fn priority(self) -> ComObjectPriority {
        self.known_priority().unwrap_or(ComObjectPriority::Low)
    }

    /// The priority of its telegrams. `None` if it did not parse, or lies in a program which the file lacks.
    pub fn known_priority(self) -> Option<ComObjectPriority> {
        self.setting(|flags| &flags.priority, ComObjectPriority::Low)
    }

    /// A level that is missing or did not parse hides those below it.
    fn setting<T: Copy + 'static>(
        self,
        field: fn(&ComObjectFlags) -> &Option<T>,
        default: T,
    ) -> Option<T> {
        if let Some(instance) = self.instance
            && let Some(own) = *instance.stated(field(&instance.flags))?
        {
            return Some(own);
        }
        let reference = self.reference()?;
        reference.stated(field(&reference.flags))?.or_else(|| {
            let definition = self.definition()?;
            Some(definition.stated(field(&definition.flags))?.unwrap_or(default))
        })
    }

    /// Whether the device has it with its present parameters, or the program with its defaults.
    ///
    /// It counts as active where that is not known. [`known_activity`](Self::known_activity) tells the two apart.
    pub fn is_active(self) -> bool {
        self.known_activity().unwrap_or(true)
    }

    /// Whether it is active. `None` if that depends on a number that is not known, or on a program which the file lacks.
    pub fn known_activity(self) -> Option<bool> {
        self.stated_activity().or_else(|| {
            let (evaluation, id) = (self.program_use.whole()?.evaluation(), self.id());
            let is_active = evaluation.tree.home(&id).is_some();
            (is_active || !evaluation.is_undecided(&id)).then_some(is_active)
        })
    }

    /// What the project says about that, without running the program.
    pub(in crate::knx) fn stated_activity(self) -> Option<bool> {
        if self.is_leftover() {
            return Some(false);
        }
        let listed = || Some(self.program_use.stated_tree()?.home(&self.id()).is_some());
        self.instance.and_then(|instance| instance.is_active).or_else(listed)
    }

    /// Whether it names a module instance that its device no longer has.
    pub fn is_leftover(self) -> bool {
        let is_gone = || {
            let instance = ids::split_instance(self.stated_id?).0?;
            let device = self.device()?.entry;
            let stated = device.element.module_instances().iter().flat_map(|module| &module.id);
            let ids = device.module_ids.get_or_init(|| stated.map(|id| id.to_string()).collect());
            Some(!ids.contains(instance))
        };
        self.program_side
            .map_or_else(|| is_gone() == Some(true), |program_side| program_side.scope.is_none())
    }

    /// The channel that it lies in.
    pub fn channel(self) -> Option<Node<'a>> {
        let node = Node::around(self.program_use, &self.id())?;
        std::iter::successors(Some(node), |node| node.parent()).find(|node| node.is_channel())
    }

    /// Its group addresses, the sending one first.
    pub fn links(self) -> impl Iterator<Item = Link<'a>> {
        let stated = self.instance.into_iter().flat_map(links_of);
        stated.take_while(move |_| self.program_use.account().ask(5)).filter_map(move |stated| {
            let Device { resolved, entry } = self.device()?;
            let position = resolved.registry.group(entry.installation, stated.id)?;
            Some(Link::new(Group::at(resolved, position), self, stated))
        })
    }
}

/// What an object does on the bus. A flag that nothing states is off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Flags {
    /// It takes part in communication at all.
    pub communication: bool,
    /// It answers read requests.
    pub read: bool,
    /// It takes the values that others write.
    pub write: bool,
    /// It sends its value.
    pub transmit: bool,
    /// It takes the values that others answer with.
    pub update: bool,
    /// It asks for its value when the device starts.
    pub read_on_init: bool,
}

/// What an object does on the bus, with `None` for each flag that is not known.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct KnownFlags {
    /// Whether it takes part in communication at all.
    pub communication: Option<bool>,
    /// Whether it answers read requests.
    pub read: Option<bool>,
    /// Whether it takes the values that others write.
    pub write: Option<bool>,
    /// Whether it sends its value.
    pub transmit: Option<bool>,
    /// Whether it takes the values that others answer with.
    pub update: Option<bool>,
    /// Whether it asks for its value when the device starts.
    pub read_on_init: Option<bool>,
}

/// The letters of ETS, with a dash for each flag that is off: `C-WT--`.
impl std::fmt::Display for Flags {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let flags = [
            self.communication,
            self.read,
            self.write,
            self.transmit,
            self.update,
            self.read_on_init,
        ];
        let letters =
            "CRWTUI".chars().zip(flags).map(|(letter, is_on)| if is_on { letter } else { '-' });
        f.pad(&letters.collect::<String>())
    }
}
