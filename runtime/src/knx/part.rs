//! One XML document of a KNX file, read on demand.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use fieldbind_support::internal::root_name;
use fieldbind_support::{Document, ReadOptions, StartTag};

use super::container::{Container, Entry, Form, Kind};
use super::project::Project;
use super::schema::Knx;
use crate::error::Error;
use crate::limits::Limits;

/// What a [`Part`] holds, going by its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PartKind {
    /// `knx_master.xml`.
    Master,
    /// `M-hhhh/Catalog.xml`.
    Catalog,
    /// `M-hhhh/Hardware.xml`.
    Hardware,
    /// `M-hhhh/Baggages.xml`.
    Baggages,
    /// `M-hhhh/M-hhhh_A-….xml`.
    Application,
    /// `P-hhhh/project.xml`.
    ProjectInformation,
    /// `P-hhhh/0.xml`, and so on.
    Installation,
    /// A KNX document under another name, or one that was opened on its own.
    Other,
}

/// One XML document of a [`Project`].
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub(super) project: &'a Project,
    pub(super) slot: &'a Slot,
}

impl<'a> Part<'a> {
    /// Its name, such as `P-01C3/0.xml`, whether or not the project is protected.
    pub fn name(self) -> &'a str {
        self.entry().name()
    }

    /// What it holds.
    pub fn kind(self) -> PartKind {
        self.slot.kind
    }

    /// Its size in bytes after inflating, as it was when the file was opened.
    pub fn size(self) -> u64 {
        self.entry().size()
    }

    /// The whole document, with any edits. The first call reads it, and the project then keeps it.
    pub fn document(self) -> Result<&'a Document<Knx>, Error> {
        match self.slot.loaded() {
            Some(document) => Ok(document),
            None => self.read_whole().map(|document| self.slot.whole.get_or_init(|| document)),
        }
    }

    /// The whole document, without making the project keep it.
    pub(super) fn borrow_or_read(self) -> Result<Cow<'a, Document<Knx>>, Error> {
        match self.slot.loaded() {
            Some(document) => Ok(Cow::Borrowed(document)),
            None => self.read_whole().map(Cow::Owned),
        }
    }

    /// At least as much of the document as the views use.
    pub(super) fn outline(self) -> Result<&'a Document<Knx>, Error> {
        if let Some(document) = self.slot.loaded().or(self.slot.outline.get()) {
            return Ok(document);
        }
        if !matches!(self.kind(), PartKind::Master | PartKind::Hardware) {
            return self.document();
        }
        let outline = self.read(|options| options.skip(is_beyond_outline))?;
        Ok(self.slot.outline.get_or_init(|| outline))
    }

    pub(super) fn read_whole(self) -> Result<Document<Knx>, Error> {
        self.read(|options| options)
    }

    fn read(self, adjust: fn(ReadOptions) -> ReadOptions) -> Result<Document<Knx>, Error> {
        let Project { container, origin, options, .. } = self.project;
        let stream = container.read(self.entry()).map_err(|error| origin.explain(&error))?;
        Ok(Document::read(stream, &adjust(options.of_reader(self.file().as_deref())))?)
    }

    /// What diagnostics call it.
    pub(super) fn file(self) -> Option<String> {
        self.project.origin.of_entry(self.name())
    }

    pub(super) fn is_edited(self) -> bool {
        self.slot.edited.is_some()
    }

    pub(super) fn entry(self) -> &'a Entry {
        &self.project.container.entries()[self.slot.entry]
    }
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Part").field(&self.name()).finish()
    }
}

fn is_beyond_outline(tag: &StartTag<'_>) -> bool {
    match tag.parent() {
        "MasterData" => !matches!(tag.name(), "MediumTypes" | "Manufacturers"),
        "Manufacturer" => tag.name() != "Hardware",
        _ => false,
    }
}

/// What a project keeps for each part.
pub(super) struct Slot {
    /// The position among the container's entries.
    entry: usize,
    kind: PartKind,
    outline: OnceLock<Document<Knx>>,
    whole: OnceLock<Document<Knx>>,
    edited: Option<Box<Document<Knx>>>,
}

impl Slot {
    pub(super) fn list(container: &Container, limits: &Limits) -> Vec<Self> {
        let slot = |(position, entry)| {
            let kind = kind_of(entry, container, limits)?;
            let (outline, whole) = Default::default();
            Some(Self { entry: position, kind, outline, whole, edited: None })
        };
        container.entries().iter().enumerate().filter_map(slot).collect()
    }

    pub(super) fn entry(&self) -> usize {
        self.entry
    }

    fn loaded(&self) -> Option<&Document<Knx>> {
        self.edited.as_deref().or(self.whole.get())
    }

    pub(super) fn take(&mut self) -> Option<Document<Knx>> {
        self.edited.take().map(|document| *document).or(self.whole.take())
    }

    pub(super) fn begin_edit(&mut self, document: Document<Knx>) -> &mut Document<Knx> {
        self.outline.take();
        self.edited.insert(Box::new(document))
    }
}

fn kind_of(entry: &Entry, container: &Container, limits: &Limits) -> Option<PartKind> {
    let has_knx_root = || {
        let root = root_name(container.read(entry).ok()?, &limits.of_reader()).ok()?;
        root.filter(super::is_root)
    };
    Some(match entry.kind() {
        Kind::Master => PartKind::Master,
        Kind::Catalog { .. } => PartKind::Catalog,
        Kind::Hardware { .. } => PartKind::Hardware,
        Kind::Baggages { .. } => PartKind::Baggages,
        Kind::Application { .. } => PartKind::Application,
        Kind::ProjectInformation { .. } => PartKind::ProjectInformation,
        Kind::Installation { .. } => PartKind::Installation,
        Kind::OtherXml if container.form() == Form::Loose || has_knx_root().is_some() => {
            PartKind::Other
        }
        Kind::OtherXml | Kind::Other => return None,
    })
}
