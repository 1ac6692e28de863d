//! An opened data sheet.

use std::fmt;
use std::path::Path;

use fieldbind_support::Diagnostic;
use fieldbind_support::internal::{how_to_raise, locate_in_text};

use super::ini::{self, Sections};
use super::resolved::Resolved;
use crate::shared::atomic_file;
use crate::shared::budget::{Held, refused};
use crate::shared::error::{Error, ErrorKind};
use crate::shared::findings::Findings;
use crate::shared::input::Input;
use crate::shared::limits::in_words;
use crate::shared::options::Options;
use crate::shared::report::Report;
use crate::shared::source::Source;
use crate::shared::xml_file::openers;

/// An EDS or a DCF. A DCF is an EDS with a node and actual values.
pub struct DataSheet {
    bytes: Vec<u8>,
    text: String,
    pub(super) sections: Sections,
    /// What is wrong with its lines.
    pub(super) found: Findings,
    pub(super) name: Option<String>,
    pub(crate) options: Options,
    _memory: Held,
}

impl DataSheet {
    openers!(super::FORMAT);

    pub(crate) fn from_recognised(input: &Input, options: &Options) -> Result<Self, Error> {
        let name = input.name();
        let sheet = match input {
            Input::File(source, _) => Self::read(source, name.clone(), options),
            Input::Folder(_) => Err(Error::new(ErrorKind::UnknownFormat, "this is a folder")),
        };
        sheet.map_err(|error| error.in_file(name.as_deref()))
    }

    fn read(source: &Source, name: Option<String>, options: &Options) -> Result<Self, Error> {
        let (size, limits, memory) = (source.size(), &options.limits, options.budget.share());
        limits.admit(size)?;
        // The bytes are kept, and each becomes at most three in the decoded text.
        let for_text = size.saturating_mul(4);
        memory.grow(for_text).and_then(|()| options.budget.spend(size)).map_err(refused)?;
        let (bytes, mut found) = (source.head(size)?, Findings::new(limits));
        let text = crate::shared::plain_text::decode(&bytes, &mut found);
        let mut left = limits.memory_bytes;
        let sections = ini::parse(&text, &mut found, |taken| {
            let taken = taken as u64;
            left = left.checked_sub(taken).ok_or_else(|| too_much_memory(limits.memory_bytes))?;
            memory.grow(taken).and_then(|()| options.budget.spend(taken / 4)).map_err(refused)
        })?;
        Ok(Self { bytes, text, sections, found, name, options: options.clone(), _memory: memory })
    }

    /// The way to its device, its modules and its sections.
    pub fn resolve(&self) -> Resolved<'_> {
        Resolved::new(self)
    }

    /// Reports what is wrong with its lines, lists, values, modules and PDOs.
    pub fn check(&self) -> Report {
        let mut report = Report::default();
        report.add(super::check::check(self.resolve()));
        report
    }

    /// Writes the bytes that were read to `path`, and replaces that in one step.
    ///
    /// # Errors
    ///
    /// Fails if `path` cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        atomic_file::write(path, |output| Ok(output.write_all(&self.bytes)?))
            .map_err(|error: Error| error.in_file(Some(&path.to_string_lossy())))
    }

    pub(crate) fn reading_diagnostics(&self) -> Vec<Diagnostic> {
        self.place(self.found.clone())
    }

    /// Gives each finding its line and column.
    pub(super) fn place(&self, found: Findings) -> Vec<Diagnostic> {
        found.place(Vec::new(), self.name.as_deref(), |positions| {
            locate_in_text(&self.text, positions)
        })
    }
}

fn too_much_memory(limit: u64) -> Error {
    let (limit, advice) = (in_words(limit), how_to_raise("memory_bytes", "memory"));
    let message = format!("its keys take more than the limit of {limit} of memory; {advice}");
    Error::new(ErrorKind::Limit, message)
}

impl fmt::Debug for DataSheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DataSheet").field(&self.name).finish()
    }
}
