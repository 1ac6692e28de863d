//! What objects and parameters belong to: a program in a device, or a program on its own.

use fieldbind_support::value::Text;

use super::product_index::ProgramEntry;
use super::registry::DeviceEntry;
use super::{Device, Resolved};
use crate::knx::account::Account;
use crate::knx::ids;
use crate::knx::lookup::Lookup;
use crate::knx::schema::ComObjectInstanceRef;
use crate::knx::setup::{Cache, Setup};
use crate::knx::tree::Tree;
use crate::shared::error::Error;

/// One of the programs that a device is loaded with.
pub(super) struct LoadedProgram {
    /// The position of the program in the index. `None` if the file does not have it.
    pub(super) program: Option<usize>,
    cache: Cache,
}

impl LoadedProgram {
    pub(super) fn new(program: Option<usize>) -> Self {
        Self { program, cache: Cache::default() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct ProgramUse<'a> {
    pub(super) resolved: &'a Resolved<'a>,
    device: Option<&'a DeviceEntry<'a>>,
    pub(super) program: Option<&'a ProgramEntry<'a>>,
    cache: &'a Cache,
}

impl<'a> ProgramUse<'a> {
    pub(super) fn of_loaded(device: Device<'a>, loaded: &'a LoadedProgram) -> Self {
        let Device { resolved, entry } = device;
        let program = loaded.program.map(|position| &resolved.product_index.programs[position]);
        Self { resolved, device: Some(entry), program, cache: &loaded.cache }
    }

    pub(super) fn of_program(resolved: &'a Resolved<'a>, program: &'a ProgramEntry<'a>) -> Self {
        Self { resolved, device: None, program: Some(program), cache: &program.cache }
    }

    pub(super) fn device(self) -> Option<Device<'a>> {
        self.device.map(|entry| Device { resolved: self.resolved, entry })
    }

    /// The setup, with enough of the program read for texts and numbers.
    pub(super) fn setup(self) -> Option<Setup<'a>> {
        if self.device.is_none() {
            return self.whole();
        }
        self.setup_in(self.resolved.outline_of(self.program?))
    }

    /// The setup to look up the object or the reference of this id in, if [`setup`](Self::setup) may lack it.
    pub(super) fn fuller_setup_for(self, id: &str) -> Option<Setup<'a>> {
        if self.program?.part.has_left_out(id) { self.full_setup() } else { None }
    }

    /// The setup with all objects and parameters. `None` for a program on its own, whose setup always has them.
    pub(super) fn full_setup(self) -> Option<Setup<'a>> {
        self.device?;
        self.setup_in(self.program?.part.full_outline())
    }

    /// The setup, with enough of the program read to run the dynamic section.
    pub(super) fn whole(self) -> Option<Setup<'a>> {
        self.setup_in(self.program?.part.whole())
    }

    fn setup_in(self, lookup: Result<&'a Lookup<'a>, Error>) -> Option<Setup<'a>> {
        let entry = self.program?;
        Some(Setup {
            program: entry.within(lookup, self.account())?,
            device: self.device.map(|device| device.element),
            cache: self.cache,
            evaluations: &entry.evaluations,
        })
    }

    pub(super) fn account(self) -> &'a Account {
        &self.resolved.account
    }

    pub(super) fn relative(self, id: &str) -> &str {
        self.program.map_or(id, |program| ids::relative(id, program.id))
    }

    /// Whether a full id lies in its program.
    pub(super) fn owns(self, id: &str) -> bool {
        self.relative(id).len() < id.len()
    }

    /// From schema 20, the project says which objects are active.
    pub(super) fn stated_tree(self) -> Option<&'a Tree> {
        let device = self.device?;
        let stated = device.element.group_object_tree.as_ref()?;
        let program = self.device()?.program_use().program.map_or("", |program| program.id);
        let made = || {
            self.account().keep(Tree::size_of_stated(stated)).then(|| Tree::stated(stated, program))
        };
        device.stated_tree.get_or_init(made).as_ref()
    }

    pub(super) fn tree(self) -> Option<&'a Tree> {
        self.stated_tree().or_else(|| Some(&self.whole()?.evaluation().tree))
    }

    /// What the project states for the object of this relative id.
    pub(super) fn instance(self, id: &str) -> Option<&'a ComObjectInstanceRef> {
        let device = self.device()?;
        let stated = device.element().com_object_instance_refs();
        let key = |program_use: ProgramUse<'_>, id: &str| {
            let program = program_use.program.map_or("", |program| program.id);
            ids::join(program, &ids::canonical(program_use.relative(id)))
        };
        let positions = device.entry.objects.get_or_init(|| {
            let objects = stated.iter().enumerate().rev();
            let keyed = objects.map(|(at, instance)| {
                (key(device.program_use_of(&instance.ref_id), &instance.ref_id), at)
            });
            keyed.take_while(|(key, _)| self.account().keep(64 + key.capacity())).collect()
        });
        positions.get(&key(self, id)).map(|&position| &stated[position])
    }

    /// The name that a user gave to the channel of this relative id.
    pub(super) fn channel_name(self, id: &str) -> Option<&'a Text> {
        let stated = self.device?.element.channel_instances();
        let positions = self.device?.channels.get_or_init(|| {
            let named =
                stated.iter().enumerate().rev().filter(|(_, channel)| channel.name.is_some());
            named
                .filter_map(|(at, channel)| {
                    Some((self.relative(channel.ref_id.as_ref()?).into(), at))
                })
                .collect()
        });
        stated[*positions.get(id)?].name.as_ref()
    }
}
