//! Finds the files that a file refers to, and keeps their paths inside one folder.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::atomic_file::folder_of;
use crate::options::Options;

/// The folder that references may not leave.
pub(crate) struct Fence(Option<PathBuf>);

/// Why a reference leads to no file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Miss {
    NotLocal,
    Outside,
    Absent,
}

impl Miss {
    pub(crate) fn code(self) -> &'static str {
        if self == Self::Absent { "missing-file" } else { "refused-path" }
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotLocal => "is not a relative path, and only those are followed",
            Self::Outside => "lies outside the root folder; a wider root would let it in",
            Self::Absent => "does not exist",
        })
    }
}

impl Fence {
    /// Around the root that the options give, or else around the folder of `file`.
    pub(crate) fn new(file: Option<&Path>, options: &Options) -> Self {
        Self(
            options
                .root
                .as_deref()
                .or(file.map(folder_of))
                .and_then(|root| root.canonicalize().ok()),
        )
    }

    /// Takes backslashes and any letter case, since most of these files are written on Windows.
    pub(crate) fn find(&self, from: Option<&Path>, reference: &str) -> Result<PathBuf, Miss> {
        let reference = reference.trim();
        if reference.starts_with(['/', '\\']) || reference.contains(':') {
            return Err(Miss::NotLocal);
        }
        let root = self.0.as_deref().ok_or(Miss::Outside)?;
        let inside = |path: &Path| match path.canonicalize() {
            Ok(real) if real.starts_with(root) => Ok(()),
            Ok(_) => Err(Miss::Outside),
            Err(_) => Err(Miss::Absent),
        };
        let mut path = from.map_or(root, |file| file.parent().unwrap_or(root)).to_owned();
        for step in reference.split(['/', '\\']).filter(|step| !matches!(*step, "" | ".")) {
            // Each step is checked, so that nothing is learnt about what lies outside.
            path = if step == ".." {
                path.join(step)
            } else {
                entry(&path, step).ok_or(Miss::Absent)?
            };
            inside(&path)?;
        }
        // A pipe or a device could block the reader.
        Some(path).filter(|path| path.is_file()).ok_or(Miss::Absent)
    }
}

fn entry(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.symlink_metadata().is_ok() {
        return Some(exact);
    }
    let (listed, wanted) = (folder_of(&exact).read_dir().ok()?, name.to_lowercase());
    let names = listed.flatten().map(|entry| entry.file_name());
    names
        .filter(|found| found.to_string_lossy().to_lowercase() == wanted)
        .min()
        .map(|found| folder.join(found))
}
