//! An opened KNX file, and the way to its parts.

use std::fmt;
use std::io;

use fieldbind_support::Document;

use super::FORMAT;
use super::account::{Account, Purpose};
use super::container::{Container, Entry};
use super::list::AddressList;
use super::origin::Origin;
use super::outline::head_start;
use super::part::{Part, PartKind, Slot};
use super::schema::Knx;
use super::view::Resolved;
use crate::shared::budget::{Held, refused};
use crate::shared::container::limits::size_of_entry;
use crate::shared::error::{Error, ErrorKind};
use crate::shared::input::Input;
use crate::shared::limits::Limits;
use crate::shared::options::Options;
use crate::shared::xml_file::openers;

/// A `.knxproj` or `.knxprod`, the folder unzipped from one, one of its XML files on its own, or a list of
/// group addresses as CSV or XML.
///
/// Opening lists the parts and settles the password. A part is read when it is first needed, so damage
/// inside one shows only then; [`check`](Self::check) reads them all. Threads can share a project.
/// The one part of an XML file in memory is named `document.xml`.
pub struct Project {
    pub(super) container: Container,
    pub(super) origin: Origin,
    pub(super) options: Options,
    /// Set if the file is a list of group addresses. Its one part then holds what a project would have for them.
    pub(super) list: Option<AddressList>,
    /// What is kept for each part, in the order of their entries.
    slots: Vec<Slot>,
    /// The memory of the container's entries and of the slots.
    _listing: Held,
}

impl Project {
    openers!(FORMAT);

    pub(crate) fn from_recognised(input: &Input, options: &Options) -> Result<Self, Error> {
        let refusal = |refusal| refused(refusal).in_file(input.name().as_deref());
        let mut started = None;
        let container = Container::open(input, options, &mut |entry, stream| {
            let file = Origin::new(input, None).of_entry(entry.name());
            let reading = head_start(stream, entry.size(), file, options);
            started = reading.map(|reading| (entry.name().to_owned(), reading));
        });
        options.budget.verdict().map_err(refusal)?;
        let container = container.map_err(|error| Origin::new(input, None).explain(&error))?;
        let origin = Origin::new(input, Some(&container));
        let mut slots = Slot::list(&container, options);
        let (list, made) = AddressList::read(input, options)?.unzip();
        slots.iter_mut().zip(made).for_each(|(slot, document)| slot.fill(document));
        let (listing, entries) = (options.budget.share(), container.entries().iter());
        let bytes: usize = entries.map(|entry| size_of_entry(entry.name())).sum();
        listing.grow((bytes + size_of_val(&slots[..])) as u64).map_err(refusal)?;
        let options = options.clone();
        let mut project = Self { container, origin, options, list, slots, _listing: listing };
        if let Some((name, reading)) = started
            && let Some(index) = project.slot_index(&name)
        {
            project.slots[index].keep_head_start(reading);
        }
        Ok(project)
    }

    /// Whether it took a password to open.
    pub fn is_protected(&self) -> bool {
        self.container.is_protected()
    }

    /// Whether it is a list of group addresses, which has no devices, rooms or name.
    ///
    /// Such a file is saved as it was read, and cannot be edited. The ids in its views are made up.
    pub fn is_address_list(&self) -> bool {
        self.list.is_some()
    }

    /// Joins the parts into views of the topology, the group addresses and the products.
    ///
    /// This reads the project's own parts, and a little of the master and hardware data. An application
    /// program is read when a view first needs it, and only as far as it does.
    ///
    /// # Errors
    ///
    /// Fails if a part that the views cannot do without cannot be read, is damaged or exceeds the [limits](crate::Limits).
    pub fn resolve(&self) -> Result<Resolved<'_>, Error> {
        Resolved::new(self, Account::new(&self.options.budget.for_call(), Purpose::Queries))
    }

    /// Joins the parts into views, for one walk that keeps all that it is told. Each question to the views
    /// counts against the budget, and past it their lists end early. For the command; not a stable API.
    ///
    /// # Errors
    ///
    /// Fails if a part that the views cannot do without cannot be read, is damaged or exceeds the [limits](crate::Limits).
    #[doc(hidden)]
    pub fn resolve_for_output(&self) -> Result<Resolved<'_>, Error> {
        Resolved::new(self, Account::new(&self.options.budget.for_call(), Purpose::Output))
    }

    /// The limits with which the file was opened. For `fieldbind-export`; not a stable API.
    #[doc(hidden)]
    pub fn limits(&self) -> &Limits {
        &self.options.limits
    }

    /// The KNX documents in the file. Signatures, baggage and users' files are not among them.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part<'_>> + Clone {
        self.slots.iter().map(|slot| Part { project: self, slot })
    }

    /// The part of this [name](Part::name), in any letter case.
    pub fn part(&self, name: &str) -> Option<Part<'_>> {
        self.slot_index(name).map(|index| Part { project: self, slot: &self.slots[index] })
    }

    /// The document of the part of this name, for changing it. [`save`](Self::save) then writes it.
    ///
    /// ```
    /// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/knx/orchard-house");
    /// # let folder = tempfile::tempdir()?;
    /// # let target = folder.path().join("renamed.knxproj");
    /// let mut project = fieldbind::knx::Project::open(path)?;
    /// let document = project.edit("P-0A51/project.xml")?;
    /// if let Some(information) = &mut document.projects[0].project_information {
    ///     information.name = "Cider House".into();
    /// }
    /// project.save(target)?;
    /// # Ok::<(), fieldbind::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if there is no part of this name, or if it cannot be read, is damaged or exceeds the
    /// [limits](crate::Limits). It also fails for an [address list](Self::is_address_list).
    pub fn edit(&mut self, name: &str) -> Result<&mut Document<Knx>, Error> {
        self.expect_editable()?;
        let missing = |origin: &Origin| {
            let cause = format!("there is no part named {name:?}");
            Error::from(io::Error::new(io::ErrorKind::NotFound, cause)).in_file(origin.name())
        };
        let index = self.slot_index(name).ok_or_else(|| missing(&self.origin))?;
        Part { project: self, slot: &self.slots[index] }.document()?;
        self.slots[index].begin_edit().ok_or_else(|| missing(&self.origin))
    }

    pub(super) fn expect_editable(&self) -> Result<(), Error> {
        let message = "a list of group addresses cannot be edited; only a project can";
        let refusal = || Error::new(ErrorKind::InvalidEdit, message).in_file(self.origin.name());
        if self.is_address_list() { Err(refusal()) } else { Ok(()) }
    }

    fn slot_index(&self, name: &str) -> Option<usize> {
        let entry = self.container.position(name)?;
        self.slots.binary_search_by_key(&entry, Slot::entry).ok()
    }

    /// The project as it would be if it were saved and opened again.
    pub(super) fn reopened(&self) -> Result<Self, Error> {
        let mut bytes = io::Cursor::new(Vec::new());
        self.write(&mut bytes)?;
        let input = Input::from_bytes(bytes.into_inner(), &self.options);
        Ok(Self {
            origin: self.origin.clone(),
            ..Self::from_recognised(&input, &self.options.for_file())?
        })
    }

    /// The parts of one kind. Those of projects go by id and number, whatever their order in the archive.
    pub(super) fn parts_of(&self, kind: PartKind) -> Vec<Part<'_>> {
        let mut parts: Vec<_> = self.parts().filter(|part| part.kind() == kind).collect();
        parts.sort_by_key(|part| part.entry().kind().place_in_project());
        parts
    }

    /// The files in the container that are not among the [parts](Self::parts).
    pub(super) fn other_entries(&self) -> impl Iterator<Item = &Entry> {
        let is_part = |position| self.slots.binary_search_by_key(&position, Slot::entry).is_ok();
        let entries = self.container.entries().iter().enumerate();
        entries.filter(move |&(position, _)| !is_part(position)).map(|(_, entry)| entry)
    }

    pub(super) fn has(&self, kind: PartKind) -> bool {
        self.parts().any(|part| part.kind() == kind)
    }
}

impl fmt::Debug for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Project")
            .field("name", &self.origin.name())
            .field("container", &self.container)
            .finish_non_exhaustive()
    }
}
