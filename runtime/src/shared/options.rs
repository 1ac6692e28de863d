//! What opening needs besides the file.

use std::fmt;
use std::path::PathBuf;

use fieldbind_support::ReadOptions;

use crate::shared::budget::Budget;
use crate::shared::language::Language;
use crate::shared::limits::Limits;

/// Settings for opening a file. A format ignores those that do not apply to it.
///
/// ```no_run
/// let file = fieldbind::Options::new().password("attic").open("house.knxproj")?;
/// # Ok::<(), fieldbind::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) password: Option<String>,
    pub(crate) language: Option<Language>,
    pub(crate) with: Vec<PathBuf>,
    pub(crate) root: Option<PathBuf>,
    pub(crate) for_writing: bool,
    pub(crate) forgets_style: bool,
    pub(crate) expects_objects: bool,
    pub(crate) node_id: Option<u8>,
    pub(crate) limits: Limits,
    pub(crate) file_name: Option<String>,
    /// The budget of the opened file which keeps these options. A caller's own options have none that could run out.
    pub(crate) budget: Budget,
}

impl Options {
    /// No password, and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The password of a protected file.
    #[must_use]
    pub fn password(mut self, password: impl Into<String>) -> Self {
        self.password = Some(password.into());
        self
    }

    /// The language of texts, such as `de` or `de-DE`. Another region of the language stands in for a
    /// missing one, and then the file's own text.
    #[must_use]
    pub fn language(mut self, tag: &str) -> Self {
        self.language = Some(Language::new(tag));
        self
    }

    /// Adds a CSML file whose definitions and overlays apply. The opened file's own come first.
    #[must_use]
    pub fn with(mut self, path: impl Into<PathBuf>) -> Self {
        self.with.push(path.into());
        self
    }

    /// The folder that paths inside a file may not leave. By default it is the file's own.
    #[must_use]
    pub fn root(mut self, folder: impl Into<PathBuf>) -> Self {
        self.root = Some(folder.into());
        self
    }

    /// Has CSML data checked against the limits for writing, and not those for reading.
    #[must_use]
    pub fn for_writing(mut self, is_for_writing: bool) -> Self {
        self.for_writing = is_for_writing;
        self
    }

    /// The number that stands for `$NODEID` in a device profile, whatever the file says.
    #[must_use]
    pub fn node_id(mut self, node_id: u8) -> Self {
        self.node_id = Some(node_id);
        self
    }

    /// Whether to record how each XML document is written, so that saving it changes no byte besides your edits.
    /// That is the default. A program that only reads saves a little time and memory without.
    #[must_use]
    pub fn keep_style(mut self, keep: bool) -> Self {
        self.forgets_style = !keep;
        self
    }

    /// Says that the objects of a KNX project's devices will be asked for, so that opening may start on a program.
    /// For the command; not a stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn expect_objects(mut self, is_expected: bool) -> Self {
        self.expects_objects = is_expected;
        self
    }

    /// What diagnostics call a file that comes from bytes or from a stream.
    #[must_use]
    pub fn file_name(mut self, name: impl Into<String>) -> Self {
        self.file_name = Some(name.into());
        self
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// How to read one XML document, which diagnostics will call `file`.
    pub(crate) fn of_reader(&self, file: Option<&str>) -> ReadOptions {
        let options =
            ReadOptions::lenient().limits(self.limits.of_reader()).budget(self.budget.clone());
        file.into_iter().fold(options.keep_style(!self.forgets_style), ReadOptions::file_name)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("password", &self.password.as_ref().map(|_| "(hidden)"))
            .field("language", &self.language)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
