//! Builds a container's entries from what its archive or folder lists.

use std::collections::{BTreeMap, HashMap};

use super::entry::{self, Location};
use super::folder::Folder;
use super::{Container, Entry, Kind, Meanwhile, Store, password};
use crate::shared::budget::Held;
use crate::shared::container::archive::{Archive, ListedFile};
use crate::shared::container::error::ContainerError;
use crate::shared::container::limits::{
    ChargedStream, DeclaredSizes, size_of_directory, size_of_entry,
};
use crate::shared::error::ErrorKind;
use crate::shared::options::Options;
use crate::shared::source::{MAX_SPOOLED_IN_MEMORY, Source};

/// Deriving the key from a password is slow by design.
const STEPS_PER_KEY: u64 = 2_000_000;

pub(super) fn of_file(
    source: Source,
    name: &str,
    options: &Options,
    meanwhile: Meanwhile<'_>,
) -> Result<Container, ContainerError> {
    let mut index = Index::new(options);
    if !source.is_zip()? {
        let size = source.size();
        index.sizes.claim(name, size)?;
        let location = Location { file: 0, member: None };
        index.add(Entry { name: name.to_owned(), size, kind: Kind::OtherXml, location })?;
        return Ok(index.finish(Store::Loose(source)));
    }
    let mut archive = Archive::open(&source)?;
    let files = archive.list()?;
    index.claim(&files)?;
    let root = entry::find_root(files.iter().map(|file| file.name.as_str()))?;
    archive.unlock(&files, options.password.as_deref(), password::aes_keys)?;
    index.add_files(Store::Archive(archive), &files, root, Some(meanwhile))
}

pub(super) fn of_folder(folder: Folder, options: &Options) -> Result<Container, ContainerError> {
    let mut index = Index::new(options);
    let files = folder.list();
    index.claim(&files)?;
    index.add_files(Store::Folder(folder), &files, "", None)
}

fn largest_program(files: &[ListedFile], root: &str) -> Option<Entry> {
    let entry = |file: &ListedFile| {
        let name = file.name.strip_prefix(root)?;
        let (kind, location) = (Kind::of(name), Location { file: file.index, member: None });
        let is_program = matches!(kind, Kind::Application { .. });
        is_program.then(|| Entry { name: name.to_owned(), size: file.size, kind, location })
    };
    files.iter().filter_map(entry).max_by_key(Entry::size)
}

struct Index<'a> {
    options: &'a Options,
    sizes: DeclaredSizes<'a>,
    /// The memory of the lists while they are made. The project counts it from then on.
    share: Held,
    memory_left: u64,
    nested: BTreeMap<usize, Archive>,
    entries: Vec<Entry>,
    by_name: HashMap<String, usize>,
}

impl<'a> Index<'a> {
    fn new(options: &'a Options) -> Self {
        Self {
            options,
            sizes: DeclaredSizes::new(options),
            share: options.budget.share(),
            memory_left: MAX_SPOOLED_IN_MEMORY,
            nested: BTreeMap::new(),
            entries: Vec::new(),
            by_name: HashMap::new(),
        }
    }

    fn claim(&mut self, files: &[ListedFile]) -> Result<(), ContainerError> {
        let bytes = files.iter().map(|file| size_of_entry(&file.name) as u64).sum::<u64>();
        let spent = self.options.budget.spend(bytes / 4).and_then(|()| self.share.grow(bytes));
        spent.map_err(ContainerError::over_budget)?;
        files.iter().try_for_each(|file| self.sizes.claim(&file.name, file.size))
    }

    fn add_files(
        mut self,
        store: Store,
        files: &[ListedFile],
        root: &str,
        mut meanwhile: Option<Meanwhile<'_>>,
    ) -> Result<Container, ContainerError> {
        let limit = self.options.limits.document_bytes;
        let mut before_key = || {
            if let Some((meanwhile, entry)) = meanwhile.take().zip(largest_program(files, root))
                && let Ok(stream) = store.read(entry.location.file, limit)
            {
                meanwhile(&entry, stream);
            }
        };
        for file in files {
            let inside = file.name.strip_prefix(root);
            let name = inside.unwrap_or(&file.name);
            if let Some(project) = inside.and_then(entry::zipped_project) {
                self.add_project(&store, file.index, project, &mut before_key).map_err(
                    |error| {
                        match error.kind() {
                            // The password belongs to the whole project, wherever it was first needed.
                            ErrorKind::PasswordMissing | ErrorKind::PasswordWrong => error,
                            _ => error.in_entry(name),
                        }
                    },
                )?;
            } else {
                let kind = inside.map_or(Kind::Other, Kind::of);
                let location = Location { file: file.index, member: None };
                self.add(Entry { name: name.to_owned(), size: file.size, kind, location })?;
            }
        }
        Ok(self.finish(store))
    }

    fn add_project(
        &mut self,
        store: &Store,
        file: usize,
        id: &str,
        before_key: &mut dyn FnMut(),
    ) -> Result<(), ContainerError> {
        // Reading a zip takes seeking, which an inflating stream cannot do.
        let stream = store.read(file, self.options.limits.document_bytes)?;
        let share = &self.options.budget.share();
        let stream = ChargedStream { stream, share, memory: size_of_directory };
        let source = Source::spool(stream, self.memory_left)?;
        self.memory_left = self.memory_left.saturating_sub(source.size());

        let mut archive = Archive::open(&source)?;
        let mut members = archive.list()?;
        let folder = format!("{id}/");
        // Zipped again by hand, the members may have the project's folder in their names already.
        for member in members.iter_mut().filter(|member| !member.name.starts_with(&folder)) {
            member.name.insert_str(0, &folder);
        }
        self.claim(&members)?;
        if self.options.password.is_some() {
            self.options.budget.spend(STEPS_PER_KEY).map_err(ContainerError::over_budget)?;
        }
        archive.unlock(&members, self.options.password.as_deref(), |password| {
            before_key();
            password::aes_keys(password)
        })?;
        self.nested.insert(file, archive);
        members.into_iter().try_for_each(|ListedFile { index, name, size }| {
            let location = Location { file, member: Some(index) };
            self.add(Entry { kind: Kind::of(&name), name, size, location })
        })
    }

    fn add(&mut self, entry: Entry) -> Result<(), ContainerError> {
        let position = self.entries.len();
        let known = self.by_name.entry(entry.name.to_lowercase()).or_insert(position);
        // Files that are only copied may clash; with two parts there is no telling which is meant.
        if let Some(earlier) = self.entries.get(*known).filter(|_| entry.kind != Kind::Other) {
            if earlier.kind != Kind::Other {
                let message = if earlier.location.member.is_some()
                    == entry.location.member.is_some()
                {
                    "there are two files of this name"
                } else {
                    "there are two files of this name, one in the project's folder and one in its zip"
                };
                return Err(ContainerError::new(ErrorKind::Damaged, message).in_entry(&entry.name));
            }
            *known = position;
        }
        self.entries.push(entry);
        Ok(())
    }

    fn finish(self, store: Store) -> Container {
        let Self { options, nested, entries, by_name, .. } = self;
        Container { store, nested, entries, by_name, max_part_bytes: options.limits.document_bytes }
    }
}
