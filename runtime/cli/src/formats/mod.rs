//! What the command knows about each format: one module a format, behind [`Content`].

mod knx;

use std::io::{self, Write};

use fieldbind::{AnyFile, Diagnostic};

use crate::args::ExportFormat;
use crate::failure::Failure;
use crate::text::Page;

/// The resolved content of a file. Neither `show` nor `export` may reveal a key or a password.
pub(crate) trait Content {
    /// What resolving found.
    fn diagnostics(&self) -> &[Diagnostic];

    fn show(&self, page: &mut Page<'_>) -> io::Result<()>;

    /// Refuses a format that does not apply, before writing anything.
    fn export(&self, format: ExportFormat, output: &mut dyn Write) -> Result<(), Failure>;
}

pub(crate) fn resolve(file: &AnyFile) -> Result<Box<dyn Content + '_>, Failure> {
    Ok(match file {
        AnyFile::Knx(project) => Box::new(project.resolve()?),
        _ => return Err(Failure::usage("this format can only be checked and rewritten")),
    })
}
