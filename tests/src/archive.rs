//! Sets of files, in memory, on disk and zipped, handled without our own container code.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// Content by name, with `/` between folders.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Files(pub BTreeMap<String, Vec<u8>>);

impl Files {
    /// All that is in a folder.
    pub fn of_folder(folder: impl AsRef<Path>) -> Self {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(folder).expect("the folder is listed").flatten() {
            let (name, path) = (entry.file_name().display().to_string(), entry.path());
            if path.is_dir() {
                let inner = Self::of_folder(path).0.into_iter();
                files.extend(inner.map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)));
            } else {
                files.insert(name, fs::read(path).expect("the file is read"));
            }
        }
        Self(files)
    }

    /// All that is in an archive without a password.
    pub fn of_zip(bytes: &[u8]) -> Self {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).expect("it is an archive");
        let mut files = BTreeMap::new();
        for index in 0..archive.len() {
            let (mut entry, mut bytes) = (archive.by_index(index).expect("it opens"), Vec::new());
            entry.read_to_end(&mut bytes).expect("the entry is read");
            if entry.is_file() {
                files.insert(entry.name().expect("it has a name").to_string(), bytes);
            }
        }
        Self(files)
    }

    /// Replaces the first `from` in a text file.
    ///
    /// # Panics
    /// If there is none.
    #[must_use]
    #[track_caller]
    pub fn replacing(mut self, name: &str, from: &str, to: &str) -> Self {
        let bytes = self.0.get_mut(name).expect("there is such a file");
        let text = String::from_utf8_lossy(bytes);
        assert!(text.contains(from), "{name} has no {from}");
        *bytes = text.replacen(from, to, 1).into_bytes();
        self
    }

    /// In a temporary folder.
    pub fn on_disk(&self) -> tempfile::TempDir {
        let folder = tempfile::tempdir().expect("the folder is made");
        for (name, bytes) in &self.0 {
            let path = folder.path().join(name);
            let made = path.parent().map_or(Ok(()), fs::create_dir_all);
            made.and_then(|()| fs::write(path, bytes)).expect("the file is written");
        }
        folder
    }

    /// As an archive.
    pub fn zipped(&self) -> Vec<u8> {
        self.zipped_with(SimpleFileOptions::default())
    }

    /// As an archive, perhaps an encrypted one.
    pub fn zipped_with(&self, options: zip::write::FileOptions<'_, '_, ()>) -> Vec<u8> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in &self.0 {
            archive.start_file(name, options).expect("the entry starts");
            archive.write_all(bytes).expect("the entry is written");
        }
        archive.finish().expect("the archive ends").into_inner()
    }

    /// Describes the first thing that `written` does not keep. XML may differ in form.
    pub fn difference(&self, written: &Self) -> Option<String> {
        if !self.0.keys().eq(written.0.keys()) {
            return Some(format!("{:?} became {:?}", self.0.keys(), written.0.keys()));
        }
        let pairs = self.0.iter().zip(written.0.values());
        pairs.filter(|((_, old), new)| old != new).find_map(|((name, old), new)| {
            let difference = match name.ends_with(".xml") {
                true => crate::lossless::difference(old, new)?,
                false => "changed".to_owned(),
            };
            Some(format!("{name}: {difference}"))
        })
    }
}
