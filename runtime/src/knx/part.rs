//! One XML document of a KNX file, read on demand.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use fieldbind_support::internal::root_name;
use fieldbind_support::{Document, ReadOptions};

use super::account::{Account, Purpose};
use super::container::{Container, Entry, Form, Kind};
use super::lookup::{IndexedDocument, Lookup};
use super::outline::{self, Extent, HeadStart, KeptObjects};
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
        Self::kept(&self.slot.whole, || self.index(Arc::clone(self.shared()?)))
    }

    /// At least as much of the document as the views always need.
    pub(super) fn outline(self) -> Result<&'a Lookup<'a>, Error> {
        self.lean_outline(|| None)
    }

    /// The outline for the views of this account. A check looks up every parameter that a device sets.
    ///
    /// If a program has to be read for it, `objects` tells which of its objects are likely to be asked for.
    pub(super) fn outline_for(
        self,
        account: &Account,
        objects: impl FnOnce() -> Option<KeptObjects>,
    ) -> Result<&'a Lookup<'a>, Error> {
        match account.purpose() {
            Purpose::Check => self.full_outline(),
            _ => self.lean_outline(objects),
        }
    }

    fn lean_outline(
        self,
        objects: impl FnOnce() -> Option<KeptObjects>,
    ) -> Result<&'a Lookup<'a>, Error> {
        let has_more = self.slot.outline.get().is_some() || self.slot.document.get().is_some();
        let lean = match self.kind() == PartKind::Application && !has_more {
            true => self.slot.lean_outline.get_or_init(|| self.read_lean(objects)).as_ref(),
            false => self.slot.lean_outline.get().and_then(Option::as_ref),
        };
        lean.map_or_else(|| self.full_outline(), |lean| Ok(lean.document.borrow_dependent()))
    }

    /// A failure shows again in the fuller reading, which keeps it.
    fn read_lean(self, objects: impl FnOnce() -> Option<KeptObjects>) -> Option<LeanOutline> {
        let started = self.slot.head_start.lock().ok()?.take();
        if let Some(started) = started {
            return Some(LeanOutline { document: started.join().ok()??, objects: None });
        }
        let objects = objects();
        let document = self.read_outline(Extent::Lean(objects.clone())).ok()?;
        let will_do = outline::has_all_needed(document.borrow_dependent());
        will_do.then_some(LeanOutline { document, objects })
    }

    /// Whether the lean outline has passed over the object or the reference of this id, if there is such a one.
    pub(super) fn has_left_out(self, id: &str) -> bool {
        let lean = self.slot.lean_outline.get().and_then(Option::as_ref);
        lean.and_then(|lean| lean.objects.as_ref()).is_some_and(|objects| !objects.has(id))
    }

    /// The outline with all parameters and objects.
    pub(super) fn full_outline(self) -> Result<&'a Lookup<'a>, Error> {
        use PartKind::{Application, Catalog, Hardware, Master};
        let is_large = matches!(self.kind(), Application | Catalog | Hardware | Master);
        if self.slot.outline.get().is_none() && (!is_large || self.slot.document.get().is_some()) {
            return self.whole();
        }
        Self::kept(&self.slot.outline, || self.read_outline(Extent::Full))
    }

    fn read_outline(self, extent: Extent) -> Result<IndexedDocument, Error> {
        let language = self.project.options.language.clone();
        let document = self.read(|options| outline::options(options, language, extent))?;
        self.index(Arc::new(document))
    }

    /// The fullest of the readings that views have asked for so far.
    pub(super) fn latest(self) -> Option<Result<&'a Lookup<'a>, &'a Error>> {
        match self.slot.whole.get().or(self.slot.outline.get()) {
            Some(outcome) => Some(outcome.as_ref().map(IndexedDocument::borrow_dependent)),
            None => Some(Ok(self.slot.lean_outline.get()?.as_ref()?.document.borrow_dependent())),
        }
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

    fn index(self, document: Arc<Document<Knx>>) -> Result<IndexedDocument, Error> {
        IndexedDocument::of(document, &self.project.options)
            .map_err(|error| error.in_file(self.file().as_deref()))
    }

    fn kept(
        cell: &'a OnceLock<Result<IndexedDocument, Error>>,
        read: impl FnOnce() -> Result<IndexedDocument, Error>,
    ) -> Result<&'a Lookup<'a>, Error> {
        cell.get_or_init(read)
            .as_ref()
            .map(IndexedDocument::borrow_dependent)
            .map_err(Error::duplicate)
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
    /// It holds `None` if the lean reading failed, or left out a parameter that a name needs.
    lean_outline: OnceLock<Option<LeanOutline>>,
    head_start: Mutex<Option<HeadStart>>,
    // A failure is kept too, or each question would read a damaged part again.
    outline: OnceLock<Result<IndexedDocument, Error>>,
    whole: OnceLock<Result<IndexedDocument, Error>>,
}

/// The outline of a program without the parameters that no name needs.
struct LeanOutline {
    document: IndexedDocument,
    /// `None` if it has all objects.
    objects: Option<KeptObjects>,
}

impl Slot {
    pub(super) fn list(container: &Container, options: &Options) -> Vec<Self> {
        let slot = |(position, entry)| {
            let kind = kind_of(entry, container, options)?;
            let (document, is_edited, head_start) = Default::default();
            let (lean_outline, outline, whole) = Default::default();
            let entry = position;
            Some(Self {
                entry,
                kind,
                document,
                is_edited,
                lean_outline,
                head_start,
                outline,
                whole,
            })
        };
        container.entries().iter().enumerate().filter_map(slot).collect()
    }

    pub(super) fn entry(&self) -> usize {
        self.entry
    }

    pub(super) fn keep_head_start(&mut self, started: HeadStart) {
        self.head_start = Some(started).into();
    }

    /// Gives the part a document that was made, and not read.
    pub(super) fn fill(&mut self, document: Document<Knx>) {
        self.document = Arc::new(document).into();
    }

    /// The document, for changing it. `None` unless it has been read.
    pub(super) fn begin_edit(&mut self) -> Option<&mut Document<Knx>> {
        (self.lean_outline, self.outline, self.whole) = Default::default();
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
