//! The packaging of KNX data: a zip archive, a folder, or one loose file.
//!
//! This layer knows bytes, names and passwords, and no XML. It hides an extra top folder and the
//! nested archive of a protected project, so that every form shows the same entries.

mod belonging;
mod entry;
mod folder;
mod index;
mod password;
mod save;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsStr;
use std::fmt;
use std::io::Read;
use std::path::Path;

#[cfg(feature = "csml")]
pub(crate) use entry::has_knx_names;
pub(crate) use entry::{Entry, Kind};
use folder::Folder;
pub(crate) use folder::marks_a_project;

use crate::shared::container::archive::Archive;
use crate::shared::container::error::ContainerError;
use crate::shared::container::limits::check_part;
use crate::shared::input::Input;
use crate::shared::options::Options;
use crate::shared::source::Source;

/// How the data was packaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Archive,
    Folder,
    Loose,
}

/// An opened project or product. Several threads can read from it at once.
pub(crate) struct Container {
    store: Store,
    /// Each `P-hhhh.zip`, by its position in the store.
    nested: BTreeMap<usize, Archive>,
    /// The entries, in the order of their locations.
    entries: Vec<Entry>,
    /// Positions in `entries`, by lower-case name.
    by_name: HashMap<String, usize>,
    max_part_bytes: u64,
}

/// Takes an entry and a stream of it.
pub(crate) type Meanwhile<'a> = &'a mut dyn FnMut(&Entry, Box<dyn Read + Send>);

enum Store {
    Archive(Archive),
    Folder(Folder),
    Loose(Source),
}

impl Container {
    /// Opens a zip archive, a folder or a loose file, going by content and never by extension.
    ///
    /// Passwords and declared sizes are checked here. Damage inside an entry shows when it is read.
    /// Before the key of a protected archive is derived, which is slow, `meanwhile` is offered its largest program.
    pub(crate) fn open(
        input: &Input,
        options: &Options,
        meanwhile: Meanwhile<'_>,
    ) -> Result<Self, ContainerError> {
        match input {
            Input::Folder(path) => index::of_folder(Folder::open(path)?, options),
            Input::File(source, label) => {
                let name =
                    label.path.as_deref().and_then(Path::file_name).map(OsStr::to_string_lossy);
                let name = name.as_deref().unwrap_or("document.xml");
                index::of_file(source.reader(), name, options, meanwhile)
            }
        }
    }

    pub(crate) fn form(&self) -> Form {
        match self.store {
            Store::Archive(_) => Form::Archive,
            Store::Folder(_) => Form::Folder,
            Store::Loose(_) => Form::Loose,
        }
    }

    /// The extra top folder between an opened folder and the entries. Empty for the other forms.
    pub(crate) fn top_folder(&self) -> &Path {
        match &self.store {
            Store::Folder(folder) => &folder.top,
            _ => Path::new(""),
        }
    }

    /// The folders beside the parts of an opened folder that were not entered, but seem to hold parts.
    pub(crate) fn skipped_folders(&self) -> &[String] {
        match &self.store {
            Store::Folder(folder) => &folder.skipped,
            _ => &[],
        }
    }

    /// Whether it took a password to open.
    pub(crate) fn is_protected(&self) -> bool {
        self.nested.values().any(Archive::is_encrypted)
            || matches!(&self.store, Store::Archive(archive) if archive.is_encrypted())
    }

    /// The `M-hhhh` and `P-hhhh` that have a signature file. Signatures are not verified.
    pub(crate) fn signed_folders(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter_map(|entry| entry::signed_folder(&entry.name))
    }

    /// The files, in the archive's order, or sorted by name for a folder.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Where the entry of this name, in any letter case, stands in [`Self::entries`].
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.by_name.get(&name.to_lowercase()).copied()
    }

    /// An unbuffered stream of one of this container's entries. The checksum is compared at its end.
    ///
    /// Its errors convert back into a [`ContainerError`]; a limit is of kind `FileTooLarge`.
    pub(crate) fn read(&self, entry: &Entry) -> Result<Box<dyn Read + Send>, ContainerError> {
        let file = entry.location.file;
        let stream = match entry.location.member {
            Some(member) => self.nested[&file].read(member),
            None => self.store.read(file, self.max_part_bytes),
        };
        stream.map_err(|error| error.in_entry(&entry.name))
    }
}

impl Store {
    fn read(&self, file: usize, limit: u64) -> Result<Box<dyn Read + Send>, ContainerError> {
        Ok(match self {
            Self::Archive(archive) => archive.read(file)?,
            Self::Folder(folder) => {
                // The file may have grown since it was listed.
                let source = folder.read(file)?;
                check_part(source.size(), limit)?;
                Box::new(source)
            }
            Self::Loose(source) => Box::new(source.reader()),
        })
    }
}

impl fmt::Debug for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Container")
            .field("form", &self.form())
            .field("protected", &self.is_protected())
            .field("entries", &self.entries.len())
            .finish_non_exhaustive()
    }
}
