//! Finds what can be opened under a folder.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::any_file::is_recognised;
use crate::shared::detect::Shape;
use crate::shared::input::{Input, has_extension, visible_entries};
use crate::shared::limits::Limits;
use crate::shared::options::Options;

/// A file with one of these endings is meant to be read, whatever is in it.
const OWN_EXTENSIONS: [&str; 2] = ["knxproj", "knxprod"];
/// Endings that other tools use too. Each comes with a word that stands near the start of a file of ours.
const SHARED_EXTENSIONS: [(&str, &str); 6] = [
    ("xdd", "ISO15745"),
    ("xdc", "ISO15745"),
    ("xpd", "ISO15745"),
    ("csml", "<CSML"),
    ("eds", "[FileInfo]"),
    ("dcf", "[FileInfo]"),
];
const HEAD_BYTES: u64 = 4096;

/// The files, and the folders that are one project or configuration, in the order of their names.
///
/// Files of other formats are left out, and so is a CSML file that another of them includes. What cannot be
/// read is not, so that opening it tells why.
pub fn inputs_under(folder: &Path, options: &Options) -> Vec<PathBuf> {
    let found = candidates(folder, options);
    #[cfg(feature = "csml")]
    let found = without_included(found, options);
    found
}

fn candidates(folder: &Path, options: &Options) -> Vec<PathBuf> {
    let limits = &options.limits;
    let mut found = Vec::new();
    // The latest folder that is one input, and whether all files in it are parts of that, or only the XML.
    let mut whole: Option<(PathBuf, bool)> = None;
    for entry in visible_entries(folder) {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                found.extend(error.path().map(Path::to_owned));
                continue;
            }
        };
        let path = entry.path();
        let around = whole.as_ref().filter(|(folder, _)| path.starts_with(folder));
        let is_input = match around.map(|&(_, holds_all)| holds_all) {
            Some(true) => false,
            Some(false) if entry.file_type().is_dir() => false,
            None if entry.file_type().is_dir() => {
                let is_project = is_knx_project(path);
                whole = (is_project || is_d2000_export(path, limits))
                    .then(|| (path.to_owned(), is_project));
                whole.is_some()
            }
            _ if !entry.file_type().is_file() => false,
            None if has_extension(path, "xml") => {
                shape(path, limits).is_none_or(|shape| is_recognised(&shape))
            }
            None if has_extension(path, "csv") => {
                matches!(shape(path, limits), Some(shape @ Shape::Foreign(_)) if is_recognised(&shape))
            }
            _ => match SHARED_EXTENSIONS.iter().find(|(ending, _)| has_extension(path, ending)) {
                Some((_, mark)) => may_be_ours(path, mark, options),
                None => OWN_EXTENSIONS.iter().any(|it| has_extension(path, it)),
            },
        };
        found.extend(is_input.then(|| entry.into_path()));
    }
    found
}

/// A damaged file of ours still has its `mark`, or is a placeholder that Git LFS left for it.
fn may_be_ours(path: &Path, mark: &str, options: &Options) -> bool {
    let limits = &options.limits;
    let is_marked = || {
        let mut head = Vec::new();
        let read = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
        let head = String::from_utf8_lossy(&head);
        read.is_err() || head.contains(mark) || head.starts_with("version https://git-lfs")
    };
    match shape(path, limits) {
        None => true,
        #[cfg(feature = "csml")]
        Some(Shape::Zip) => Input::open(path, limits)
            .is_ok_and(|input| super::zipped::is_zipped_csml(&input, options)),
        #[cfg(not(feature = "csml"))]
        Some(Shape::Zip) => false,
        Some(shape) => is_recognised(&shape) || is_marked(),
    }
}

/// A part of a CSML library is sound only together with the other parts, so it is read through its includer.
#[cfg(feature = "csml")]
fn without_included(paths: Vec<PathBuf>, options: &Options) -> Vec<PathBuf> {
    let mut included = foldhash::HashSet::default();
    let is_among = |path: &Path, files: &foldhash::HashSet<PathBuf>| {
        path.canonicalize().is_ok_and(|real| files.contains(&real))
    };
    for path in paths.iter().filter(|path| path.is_file()) {
        // An included file is not opened, so of files that include one another the first stays.
        if !is_among(path, &included)
            && let Ok(model) = crate::csml::Model::open_with(path, options)
        {
            included.extend(model.other_files());
        }
    }
    paths.into_iter().filter(|path| !is_among(path, &included)).collect()
}

fn shape(path: &Path, limits: &Limits) -> Option<Shape> {
    Shape::of(&Input::open(path, limits).ok()?, limits).ok()
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

fn is_knx_project(folder: &Path) -> bool {
    children(folder).any(|path| crate::knx::marks_a_project(&path))
}

/// It holds an object's file itself, or else nothing but such files further down.
fn is_d2000_export(folder: &Path, limits: &Limits) -> bool {
    let own = children(folder).filter(|path| has_extension(path, "xml") && path.is_file());
    let mut own = own.filter_map(|path| shape(&path, limits));
    own.any(|shape| (crate::d2000::FORMAT.recognises)(&shape))
        || matches!(shape(folder, limits), Some(Shape::Folder(roots))
            if !roots.is_empty() && roots.iter().all(crate::d2000::is_root))
}
