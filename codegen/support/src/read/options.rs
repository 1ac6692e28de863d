//! How to read: attitude, limits and what to leave out.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::budget::Budget;
use crate::diagnostic::limits::Limits;
use crate::model::origin::Origins;
use crate::xml::{Charset, Glimpse, Pick, Tag};

type Filter = dyn Fn(&StartTag<'_>) -> bool + Send + Sync;
type Sieve = dyn Fn(&StartTag<'_>) -> Option<&'static [&'static str]> + Send + Sync;

/// Settings for [`Document::read`](crate::Document::read). The default is [`lenient`](Self::lenient).
#[derive(Clone, Default)]
pub struct ReadOptions {
    pub(super) strict: bool,
    pub(super) limits: Limits,
    pub(super) file: Option<Arc<str>>,
    pub(super) skip: Option<Arc<Filter>>,
    pub(super) sift: Option<Arc<Sieve>>,
    pub(super) pick: Option<Arc<Pick>>,
    pub(super) budget: Option<Budget>,
    pub(super) forgets_style: bool,
    /// Whether even lenient reading makes no guess against the declared encoding.
    pub(super) trusts_encoding: bool,
    /// Set if the text is a part of another document.
    pub(super) origins: Option<Arc<Origins>>,
}

impl ReadOptions {
    /// Records each violation of the schema as a diagnostic and goes on. Only ill-formed XML, an unknown root and a
    /// limit stop the reading.
    pub fn lenient() -> Self {
        Self::default()
    }

    /// Stops at the first violation of the schema.
    pub fn strict() -> Self {
        Self { strict: true, ..Self::default() }
    }

    /// For a text that we wrote ourselves, whose control characters are no sign of another encoding.
    pub(crate) fn written_in(self, charset: Charset) -> Self {
        Self { trusts_encoding: charset.subset.is_some(), ..self }
    }

    pub(crate) fn for_part(self, origins: Origins) -> Self {
        Self { origins: Some(Arc::new(origins)), forgets_style: true, ..self }
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Whether to record how the document is written, so that writing it gives the same bytes. That is the default.
    ///
    /// A program that only reads saves a little time and memory without. Such a document is still written with all
    /// that it says, but white space, quotes, references and the order of attributes are the writer's own.
    #[must_use]
    pub fn keep_style(mut self, keep: bool) -> Self {
        self.forgets_style = !keep;
        self
    }

    /// The name under which diagnostics refer to the document.
    #[must_use]
    pub fn file_name(mut self, name: impl Into<Arc<str>>) -> Self {
        self.file = Some(name.into());
        self
    }

    /// Leaves out every element for which `skip` is true, with all that is inside it. The root is never offered.
    ///
    /// Skipped content is neither checked nor kept, so a document that lacks some refuses to be written.
    #[must_use]
    pub fn skip(mut self, skip: impl Fn(&StartTag<'_>) -> bool + Send + Sync + 'static) -> Self {
        self.skip = Some(Arc::new(skip));
        self
    }

    /// Where `sift` gives names for an element, only its descendants of these names are read, as if they were its
    /// children. All around them is skipped. For the other fieldbind crates; not a stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn sift(
        mut self,
        sift: impl Fn(&StartTag<'_>) -> Option<&'static [&'static str]> + Send + Sync + 'static,
    ) -> Self {
        self.sift = Some(Arc::new(sift));
        self
    }

    /// Of the descendants that [`sift`](Self::sift) asks for, only those are read for which `pick` is true. It gets
    /// `None` for a tag that is too long to look at. For the other fieldbind crates; not a stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn pick(
        mut self,
        pick: impl Fn(Option<&Glimpse<'_>>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.pick = Some(Arc::new(pick));
        self
    }

    /// Charges the reading to `budget`, and the document's memory for as long as it lives. For the other fieldbind
    /// crates; not a stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = Some(budget);
        self
    }
}

impl fmt::Debug for ReadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadOptions")
            .field("strict", &self.strict)
            .field("limits", &self.limits)
            .field("file", &self.file)
            .finish_non_exhaustive()
    }
}

/// An element that is about to be read; see [`ReadOptions::skip`].
pub struct StartTag<'a> {
    pub(super) tag: &'a Tag<'a>,
    pub(super) parent: &'a str,
}

impl StartTag<'_> {
    /// Its local name.
    pub fn name(&self) -> &str {
        self.tag.local()
    }

    /// The local name of the element around it.
    pub fn parent(&self) -> &str {
        self.parent
    }

    /// The value of the attribute that has this name and no prefix.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.tag
            .attributes()
            .find(|attribute| attribute.key == name)
            .map(|attribute| attribute.value)
    }
}
