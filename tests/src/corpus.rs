//! The real files, which `tests/corpus/fetch.py` fetches. Tests that use them are `#[ignore]`d, and begin with
//! [`needs_corpus!`](crate::needs_corpus).

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io, thread};

/// Ends a test, and says that it was skipped, if the corpus has not been fetched.
#[macro_export]
macro_rules! needs_corpus {
    () => {
        if $crate::corpus::folder().is_none() {
            return $crate::corpus::report_skipped();
        }
    };
}

/// The folder that `FIELDBIND_CORPUS` names, or else the fetched one, or else one that several checkouts share.
pub fn folder() -> Option<PathBuf> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    match env::var_os("FIELDBIND_CORPUS") {
        Some(named) => Some(PathBuf::from(named)).filter(|folder| folder.is_dir()),
        None => ["corpus/files", "../../shared/corpus"]
            .into_iter()
            .map(|folder| tests.join(folder))
            .find(|folder| folder.is_dir()),
    }
}

/// For [`needs_corpus!`](crate::needs_corpus).
pub fn report_skipped() {
    let test = thread::current();
    let line = format!(
        "SKIPPED {}: there is no corpus; `python3 tests/corpus/fetch.py` fetches it\n",
        test.name().unwrap_or("a test")
    );
    // The test runner would swallow `eprintln!` in a test that passes.
    drop(io::stderr().write_all(line.as_bytes()));
}

/// A file or folder of the corpus.
///
/// # Panics
/// If the corpus is not there.
pub fn path(path: impl AsRef<Path>) -> PathBuf {
    folder().expect("a test that uses the corpus begins with `needs_corpus!()`").join(path)
}

/// One row of a table in `tests/corpus`.
pub struct Entry {
    /// The file.
    pub path: PathBuf,
    /// Its name in the table.
    pub name: String,
    /// Its published password, or nothing.
    pub password: String,
    /// What is known about it, as words such as `wrong-encoding` or `devices=3`.
    facts: String,
}

impl Entry {
    /// The values of one fact. A fact that is a bare word has an empty value.
    pub fn facts(&self, key: &str) -> impl Iterator<Item = &str> {
        let pairs = self.facts.split(' ').map(|fact| fact.split_once('=').unwrap_or((fact, "")));
        pairs.filter(move |pair| pair.0 == key).map(|pair| pair.1)
    }

    /// The first value of a fact.
    pub fn fact(&self, key: &str) -> Option<&str> {
        self.facts(key).next()
    }

    /// Whether the table states this fact.
    pub fn has(&self, key: &str) -> bool {
        self.fact(key).is_some()
    }
}

/// The files of a folder whose names end in one of these ways.
pub fn manifest(folder: &str, endings: &[&str]) -> Vec<Entry> {
    let table = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("corpus/{folder}.tsv"));
    let table = fs::read_to_string(table).expect("the table is read");
    let entry = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let (name, facts) = (cells[0].to_owned(), cells.get(5).unwrap_or(&"").to_string());
        let entry = Entry { path: path(folder).join(&name), name, password: String::new(), facts };
        Entry { password: entry.fact("password").unwrap_or_default().to_owned(), ..entry }
    };
    let mut entries: Vec<_> = table.lines().skip(1).map(entry).collect();
    entries.retain(|entry| endings.iter().any(|ending| entry.name.ends_with(ending)));
    assert!(!entries.is_empty(), "the table of {folder} lists no such file");
    entries
}
