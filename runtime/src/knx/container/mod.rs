//! The packaging of KNX data: a zip archive, a folder, or one loose file.
//!
//! This layer knows bytes, names and passwords, and no XML. It hides an extra top folder and the
//! nested archive of a protected project, so that every form shows the same entries.

mod archive;
mod entry;
mod error;
mod folder;
mod index;
mod limits;
mod password;
mod save;
mod source;
#[cfg(test)]
mod tests;
mod zip_output;

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use archive::Archive;
pub(crate) use entry::{Entry, Kind};
pub(crate) use error::{Category, ContainerError};
use folder::Folder;
use source::Source;

/// How much of what has to be copied before it can be read, or written, may stay in memory.
const MAX_SPOOLED_IN_MEMORY: u64 = 32 << 20;

/// What opening needs besides the bytes.
#[derive(Clone)]
pub(crate) struct Settings {
    /// Ignored unless the project is protected.
    pub(crate) password: Option<String>,
    /// The most that one entry may hold after inflating.
    pub(crate) max_part_bytes: u64,
    /// The most that all entries together may hold after inflating.
    pub(crate) max_archive_bytes: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { password: None, max_part_bytes: 1 << 30, max_archive_bytes: 4 << 30 }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("password", &self.password.as_ref().map(|_| "(hidden)"))
            .field("max_part_bytes", &self.max_part_bytes)
            .field("max_archive_bytes", &self.max_archive_bytes)
            .finish()
    }
}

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
    /// In the order of their locations.
    entries: Vec<Entry>,
    /// Positions in `entries`, by lower-case name.
    by_name: HashMap<String, usize>,
    max_part_bytes: u64,
}

enum Store {
    Archive(Archive),
    Folder(Folder),
    Loose(Source),
}

impl Container {
    /// Opens a zip archive, a folder or a loose file, going by content and never by extension.
    ///
    /// Passwords and declared sizes are checked here. Damage inside an entry shows when it is read.
    pub(crate) fn open(path: &Path, settings: &Settings) -> Result<Self, ContainerError> {
        if path.is_dir() {
            return index::of_folder(Folder::open(path)?, settings);
        }
        let file = File::open(path)?;
        let source = if file.metadata()?.is_file() {
            Source::from_file(file)?
        } else {
            // A pipe can neither seek nor tell its size.
            let stream = file.take(settings.max_part_bytes.saturating_add(1));
            let source = Source::spool(stream, MAX_SPOOLED_IN_MEMORY)?;
            limits::check_part(source.size(), settings.max_part_bytes)?;
            source
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        index::of_file(source, &name, settings)
    }

    /// Opens a zip archive or a loose file, whose one entry is then named `document.xml`.
    pub(crate) fn from_bytes(bytes: Vec<u8>, settings: &Settings) -> Result<Self, ContainerError> {
        index::of_file(Source::from_bytes(bytes), "document.xml", settings)
    }

    pub(crate) fn form(&self) -> Form {
        match self.store {
            Store::Archive(_) => Form::Archive,
            Store::Folder(_) => Form::Folder,
            Store::Loose(_) => Form::Loose,
        }
    }

    /// Whether it took a password to open.
    pub(crate) fn is_protected(&self) -> bool {
        self.nested.values().any(Archive::is_encrypted)
            || matches!(&self.store, Store::Archive(archive) if archive.is_encrypted())
    }

    /// Whether there are signature files. They are not verified.
    pub(crate) fn is_signed(&self) -> bool {
        self.entries.iter().any(|entry| entry::is_signature(&entry.name))
    }

    /// The files, in the archive's order, or sorted by name for a folder.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The entry of this name, in any letter case.
    pub(crate) fn find(&self, name: &str) -> Option<&Entry> {
        self.by_name.get(&name.to_lowercase()).map(|&position| &self.entries[position])
    }

    /// An unbuffered stream of one of this container's entries. The checksum is compared at its end.
    ///
    /// Its errors convert back into a [`ContainerError`]; a limit is of kind `FileTooLarge`.
    pub(crate) fn read(&self, entry: &Entry) -> Result<Box<dyn Read + Send>, ContainerError> {
        let file = entry.location.file;
        let stream = match entry.location.member {
            Some(member) => self.nested[&file].read(member).map(|stream| Box::new(stream) as _),
            None => self.store.read(file, self.max_part_bytes),
        };
        stream.map_err(|error| error.in_entry(&entry.name))
    }
}

impl Store {
    fn read(&self, file: usize, limit: u64) -> Result<Box<dyn Read + Send>, ContainerError> {
        Ok(match self {
            Self::Archive(archive) => Box::new(archive.read(file)?),
            Self::Folder(folder) => {
                // The file may have grown since it was listed.
                let source = folder.read(file)?;
                limits::check_part(source.size(), limit)?;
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
