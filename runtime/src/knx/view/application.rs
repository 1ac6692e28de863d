//! An application program, apart from any device.

use super::product_index::ProgramEntry;
use super::program_use::ProgramUse;
use super::{BYTES_PER_VIEW, Module, Node, Object, Parameter, Resolved};
use crate::knx::part::Part;
use crate::knx::program::Program;
use crate::knx::schema::{ApplicationProgram, ModuleDef, StaticSection};
use crate::knx::setup::{Scope, Setup};
use crate::shared::error::{Error, ErrorKind};

/// The software of a product. Its objects and parameters are those of a new device.
///
/// Its id costs nothing, its name and numbers a quick pass over its part, and all else a whole reading.
#[derive(Clone, Copy)]
pub struct Application<'a> {
    pub(super) resolved: &'a Resolved<'a>,
    pub(super) entry: &'a ProgramEntry<'a>,
}

impl std::fmt::Debug for Application<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Application").field(&self.id()).finish()
    }
}

impl<'a> Application<'a> {
    pub(super) fn of_pairing(
        resolved: &'a Resolved<'a>,
        id: &str,
    ) -> impl Iterator<Item = Self> + use<'a> {
        let positions = resolved.product_index.programs_for(id).flatten();
        positions.map(move |position| Self {
            resolved,
            entry: &resolved.product_index.programs[position],
        })
    }

    /// Its id, such as `M-0083_A-0014-11-EA36`.
    pub fn id(self) -> &'a str {
        self.entry.id
    }

    /// The part of the file that holds it.
    pub fn part(self) -> Part<'a> {
        self.entry.part
    }

    /// The generated type behind this view.
    ///
    /// # Errors
    ///
    /// Fails if its part cannot be read, is damaged, exceeds the [limits](crate::Limits) or holds no program.
    pub fn element(self) -> Result<&'a ApplicationProgram, Error> {
        let program = self.entry.within(Ok(self.part().whole()?), &self.resolved.account);
        program.map(|program| program.element).ok_or_else(|| {
            let error = Error::new(ErrorKind::Damaged, "the part holds no application program");
            error.in_file(self.part().file().as_deref())
        })
    }

    fn outline(self) -> Option<Program<'a>> {
        self.entry.within(self.resolved.outline_of(self.entry), &self.resolved.account)
    }

    /// Its name.
    pub fn name(self) -> &'a str {
        let name =
            self.outline().and_then(|it| it.text(&it.element.id, "Name", Some(&it.element.name)));
        name.unwrap_or_default()
    }

    /// The manufacturer's number for it.
    pub fn number(self) -> Option<u16> {
        self.stated(|program| &program.application_number)
    }

    /// Its version. ETS shows the high and the low four bits with a dot between them.
    pub fn version(self) -> Option<u8> {
        self.stated(|program| &program.application_version)
    }

    fn stated<T: Copy + 'static>(self, field: fn(&ApplicationProgram) -> &T) -> Option<T> {
        let program = self.outline()?.element;
        fieldbind_support::Element::stated(program, field(program)).copied()
    }

    /// The id of the device model that it is written for, such as `MV-07B0`.
    pub fn mask_version(self) -> Option<&'a str> {
        Some(&self.outline()?.element.mask_version)
    }

    /// The manufacturer's name, if the master data has it.
    pub fn manufacturer(self) -> Option<&'a str> {
        self.resolved.master.manufacturer(self.id().split('_').next()?)
    }

    /// Every object that it can have, in each module instance. [`Object::is_active`] picks those of a new device.
    pub fn objects(self) -> impl Iterator<Item = Object<'a>> {
        self.sections().flat_map(move |(setup, scope, section)| {
            let references = section.com_object_refs().iter();
            let references = self.resolved.account.answers(BYTES_PER_VIEW, references);
            references.map(move |reference| {
                Object::of_reference(self.program_use(), setup, scope, reference)
            })
        })
    }

    /// Every parameter that it can have, in each module instance.
    pub fn parameters(self) -> impl Iterator<Item = Parameter<'a>> {
        self.sections().flat_map(move |(setup, scope, section)| {
            let references = section.parameter_refs().iter();
            let references = self.resolved.account.answers(BYTES_PER_VIEW, references);
            references.filter_map(move |reference| {
                Parameter::new(self.program_use(), setup, scope, reference)
            })
        })
    }

    /// The instances of its modules, with each repeat at its default count.
    pub fn modules(self) -> impl Iterator<Item = Module<'a>> {
        self.program_use().whole().into_iter().flat_map(Module::all)
    }

    /// The outermost channels and folders of a new device.
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        Node::outermost(self.program_use())
    }

    fn program_use(self) -> ProgramUse<'a> {
        ProgramUse::of_program(self.resolved, self.entry)
    }

    fn sections(self) -> impl Iterator<Item = (Setup<'a>, Scope, &'a StaticSection)> {
        self.program_use().whole().into_iter().flat_map(|setup| {
            let instances = (0..setup.modules().len()).filter_map(move |position| {
                let definition =
                    setup.program.find::<ModuleDef>(&setup.modules().get(position).definition)?;
                Some((setup, Some(position), &definition.static_section))
            });
            std::iter::once((setup, None, &setup.program.element.static_section)).chain(instances)
        })
    }
}
