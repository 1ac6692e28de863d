//! Opens what the command line names.

use std::io::{self, IsTerminal};
use std::path::Path;

use fieldbind::{AnyFile, Error, ErrorKind, Options};
use fieldbind_export::internal::Safe;

use crate::args::Opening;

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens a file that will only be read, so that its style need not be recorded.
pub(crate) fn open(path: &Path, opening: &Opening) -> Result<AnyFile, Error> {
    open_with(Options::new().keep_style(false), path, opening)
}

/// Opens a file for an export that needs the objects of all KNX devices, and little else of their programs.
pub(crate) fn open_for_objects(path: &Path, opening: &Opening) -> Result<AnyFile, Error> {
    open_with(Options::new().keep_style(false).expect_objects(true), path, opening)
}

/// Opens a file that will be written again.
pub(crate) fn open_with_style(path: &Path, opening: &Opening) -> Result<AnyFile, Error> {
    open_with(Options::new(), path, opening)
}

/// Adds what the command line says to `options`.
pub(crate) fn options(options: Options, opening: &Opening) -> Options {
    let options = opening.password.iter().fold(options, Options::password);
    let options = opening.language.as_deref().into_iter().fold(options, Options::language);
    let options = opening.with.iter().fold(options, Options::with).for_writing(opening.for_writing);
    let options = opening.root.iter().fold(options, Options::root);
    let options = opening.node_id.into_iter().fold(options, Options::node_id);
    options.limits(crate::limits::apply(&opening.limits))
}

fn open_with(base: Options, path: &Path, opening: &Opening) -> Result<AnyFile, Error> {
    let options = options(base, opening);
    if is_standard_stream(path) {
        if io::stdin().is_terminal() {
            crate::progress::clear();
        }
        return options.file_name("<stdin>").read(io::stdin().lock());
    }
    match options.open(path) {
        Err(error) if error.kind() == ErrorKind::PasswordMissing => match ask_password(path) {
            Some(password) => options.password(password).open(path),
            None => Err(error),
        },
        outcome => outcome,
    }
}

/// Asks only where a person is listening, and where the file can be opened a second time.
fn ask_password(path: &Path) -> Option<String> {
    let is_attended = io::stdin().is_terminal() && io::stderr().is_terminal();
    if !is_attended || !(path.is_file() || path.is_dir()) {
        return None;
    }
    crate::progress::clear();
    rpassword::prompt_password(format!("Password for {}: ", Safe(path.display()))).ok()
}
