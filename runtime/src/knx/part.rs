//! One XML document of a KNX file, read on demand.

use std::fmt;
use std::sync::{Arc, OnceLock};

use fieldbind_support::internal::root_name;
use fieldbind_support::{Document, ReadOptions};

use super::container::{Container, Entry, Form, Kind};
use super::lookup::{IndexedDocument, Lookup};
use super::outline;
use super::project::Project;
use super::schema::Knx;
use crate::shared::budget::Budget;
use crate::shared::container::limits::ChargedStream;
use crate::shared::container::read_ahead::read_ahead;
use crate::shared::error::{Error, ErrorKind};
use crate::shared::options::Options;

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
    ///
    /// # Errors
    ///
    /// Fails if the part cannot be read, is damaged or exceeds the [limits](crate::Limits).
    pub fn document(self) -> Result<&'a Document<Knx>, Error> {
        self.shared().map(|document| &**document)
    }

    fn shared(self) -> Result<&'a Arc<Document<Knx>>, Error> {
        match self.slot.document.get() {
            Some(document) => Ok(document),
            None => {
                let read = self.read(|options| options)?;
                Ok(self.slot.document.get_or_init(|| read.into()))
            }
        }
    }

    /// The whole document, without making the project keep it. The call that needs it pays for the reading.
    pub(super) fn borrow_or_read(self, budget: &Budget) -> Result<Arc<Document<Knx>>, Error> {
        match self.slot.document.get() {
            Some(document) => Ok(Arc::clone(document)),
            None => self.read(|options| options.budget(budget.clone())).map(Arc::new),
        }
    }

    /// The whole document with its ids and translations.
    pub(super) fn whole(self) -> Result<&'a Lookup<'a>, Error> {
        self.indexed(&self.slot.whole, || self.shared().cloned())
    }

    /// At least as much of the document as the views always need.
    pub(super) fn outline(self) -> Result<&'a Lookup<'a>, Error> {
        use PartKind::{Application, Catalog, Hardware, Master};
        let is_large = matches!(self.kind(), Application | Catalog | Hardware | Master);
        if self.slot.outline.get().is_none() && (!is_large || self.slot.document.get().is_some()) {
            return self.whole();
        }
        let language = self.project.options.language.clone();
        let read = || {
            self.read(|options| outline::options(options.keep_style(false), language)).map(Arc::new)
        };
        self.indexed(&self.slot.outline, read)
    }

    /// The fullest of the readings that views have asked for so far.
    pub(super) fn latest(self) -> Option<Result<&'a Lookup<'a>, &'a Error>> {
        let outcome = self.slot.whole.get().or(self.slot.outline.get())?;
        Some(outcome.as_ref().map(IndexedDocument::borrow_dependent))
    }

    /// The refusal, if a view has had to stop expanding the modules of a program in it.
    pub(super) fn overflow(self) -> Option<Error> {
        let mut read =
            [&self.slot.outline, &self.slot.whole].into_iter().flat_map(OnceLock::get).flatten();
        read.any(|it| it.borrow_dependent().has_overflowed()).then(|| {
            let limit = self.project.options.limits.expanded_nodes;
            let message = format!(
                "modules and repeats add up to more than the limit of {limit} nodes; {}",
                crate::shared::limits::Limit::Nodes
            );
            Error::new(ErrorKind::Limit, message).in_file(self.file().as_deref())
        })
    }

    fn indexed(
        self,
        cell: &'a OnceLock<Result<IndexedDocument, Error>>,
        read: impl FnOnce() -> Result<Arc<Document<Knx>>, Error>,
    ) -> Result<&'a Lookup<'a>, Error> {
        let options = &self.project.options;
        let outcome = cell.get_or_init(|| {
            IndexedDocument::of(read()?, options)
                .map_err(|error| error.in_file(self.file().as_deref()))
        });
        outcome.as_ref().map(IndexedDocument::borrow_dependent).map_err(Error::duplicate)
    }

    fn read(self, adjust: impl FnOnce(ReadOptions) -> ReadOptions) -> Result<Document<Knx>, Error> {
        let Project { container, origin, options, .. } = self.project;
        let stream = container.read(self.entry()).map_err(|error| origin.explain(&error))?;
        let stream = match container.form() {
            Form::Archive => read_ahead(stream, self.size()),
            Form::Folder | Form::Loose => stream,
        };
        Ok(Document::read(stream, &adjust(options.of_reader(self.file().as_deref())))?)
    }

    /// What diagnostics call it.
    pub(super) fn file(self) -> Option<String> {
        self.project.origin.of_entry(self.name())
    }

    pub(super) fn is_edited(self) -> bool {
        self.slot.is_edited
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

/// What a project keeps for each part.
pub(super) struct Slot {
    /// The position among the container's entries.
    entry: usize,
    kind: PartKind,
    document: OnceLock<Arc<Document<Knx>>>,
    is_edited: bool,
    // A failure is kept too, or each question would read a damaged part again.
    outline: OnceLock<Result<IndexedDocument, Error>>,
    whole: OnceLock<Result<IndexedDocument, Error>>,
}

impl Slot {
    pub(super) fn list(container: &Container, options: &Options) -> Vec<Self> {
        let slot = |(position, entry)| {
            let kind = kind_of(entry, container, options)?;
            let (document, outline, whole) = Default::default();
            Some(Self { entry: position, kind, document, is_edited: false, outline, whole })
        };
        container.entries().iter().enumerate().filter_map(slot).collect()
    }

    pub(super) fn entry(&self) -> usize {
        self.entry
    }

    /// Gives the part a document that was made, and not read.
    pub(super) fn fill(&mut self, document: Document<Knx>) {
        self.document = Arc::new(document).into();
    }

    /// The document, for changing it. `None` unless it has been read.
    pub(super) fn begin_edit(&mut self) -> Option<&mut Document<Knx>> {
        (self.outline, self.whole) = Default::default();
        let document = self.document.get_mut()?;
        self.is_edited = true;
        Some(Arc::make_mut(document))
    }
}

/// Whether the root element is that of KNX. `None` if the entry does not begin as an XML document.
pub(super) fn has_knx_root(
    entry: &Entry,
    container: &Container,
    options: &Options,
) -> Option<bool> {
    // Even an empty file takes a reader with its buffers.
    options.budget.spend(2000).ok()?;
    let (stream, share) = (container.read(entry).ok()?, &options.budget.share());
    // All that stands before the root may be one comment, of which the reader makes several copies.
    let stream = ChargedStream { stream, share, memory: |bytes| 6 * bytes.len() };
    let root = root_name(stream, &options.limits.of_reader()).ok()??;
    Some(super::is_root(&root))
}

fn kind_of(entry: &Entry, container: &Container, options: &Options) -> Option<PartKind> {
    let is_knx = || has_knx_root(entry, container, options) == Some(true);
    Some(match entry.kind() {
        Kind::Master => PartKind::Master,
        Kind::Catalog { .. } => PartKind::Catalog,
        Kind::Hardware { .. } => PartKind::Hardware,
        Kind::Baggages { .. } => PartKind::Baggages,
        Kind::Application { .. } => PartKind::Application,
        Kind::ProjectInformation { .. } => PartKind::ProjectInformation,
        Kind::Installation { .. } => PartKind::Installation,
        Kind::OtherXml if container.form() == Form::Loose || is_knx() => PartKind::Other,
        Kind::OtherXml | Kind::Other => return None,
    })
}
