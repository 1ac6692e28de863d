//! The real files, which lie beside the repository. Tests that use them are `#[ignore]`d.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// A file or folder of the corpus.
///
/// # Panics
/// If the corpus is not there.
pub fn path(path: impl AsRef<Path>) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    assert!(folder.is_dir(), "the corpus is missing: there is no {}", folder.display());
    folder.join(path)
}

/// The rows of a table with tabs and a header, each by the names of the columns.
pub fn table(file: impl AsRef<Path>) -> Vec<HashMap<String, String>> {
    let text = fs::read_to_string(path(file)).expect("the table is read");
    let mut rows = text.lines().map(|line| line.split('\t').map(String::from));
    let header: Vec<_> = rows.next().expect("it has a header").collect();
    rows.map(|row| header.iter().cloned().zip(row).collect()).collect()
}

/// One row of a manifest.
pub struct Entry {
    /// The file.
    pub path: PathBuf,
    /// Its published password, or nothing.
    pub password: String,
    /// What is known about it, as phrases between semicolons.
    pub note: String,
}

impl Entry {
    /// The number in the phrase `12 things`, or 0 if there is no such phrase.
    pub fn count(&self, things: &str) -> usize {
        let mut phrases = self.note.split(';');
        phrases.find_map(|it| it.strip_suffix(things)?.trim().parse().ok()).unwrap_or(0)
    }
}

/// The files of a folder whose names end in one of these ways.
pub fn manifest(folder: &str, endings: &[&str]) -> Vec<Entry> {
    let rows = table(Path::new(folder).join("manifest.tsv")).into_iter();
    let wanted = rows.filter(|row| endings.iter().any(|ending| row["file"].ends_with(ending)));
    let entry = |row: HashMap<String, String>| Entry {
        path: path(folder).join(&row["file"]),
        password: row["password"].clone(),
        note: row["note"].clone(),
    };
    let entries: Vec<_> = wanted.map(entry).collect();
    assert!(!entries.is_empty(), "the manifest of {folder} lists no such file");
    entries
}
