//! The exports of a file whose format is known only at run time.

use std::io::Write;

use fieldbind::{AnyFile, Diagnostic};

use crate::content::{self, Content};
use crate::{Error, Format, Options, Outcome};

/// Resolves a file of any format, and writes one export of it.
///
/// # Errors
///
/// Fails with [`Error::Unsupported`] if such a file has no such export, and with [`Error::FeatureDisabled`] if the
/// feature for its format is off. Otherwise it fails as the function for that export does, in the format's module.
pub fn write(
    file: &AnyFile,
    format: Format,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(&*resolve(file)?, format, options, output)
}

pub(crate) fn resolve(file: &AnyFile) -> Result<Box<dyn Content + '_>, Error> {
    match file {
        #[cfg(feature = "knx")]
        AnyFile::Knx(project) => Ok(Box::new(crate::knx::Knx::new(project)?)),
        #[cfg(feature = "csml")]
        AnyFile::Csml(model) => Ok(Box::new(model.resolve())),
        #[cfg(feature = "iso15745")]
        AnyFile::Iso15745(profile) => Ok(Box::new(profile.resolve())),
        #[cfg(feature = "eds")]
        AnyFile::Eds(sheet) => Ok(Box::new(sheet.resolve())),
        #[cfg(feature = "esi")]
        AnyFile::Esi(description) => Ok(Box::new(description.resolve())),
        #[cfg(feature = "d2000")]
        AnyFile::D2000(configuration) => Ok(Box::new(configuration.resolve())),
        _ => Err(Error::FeatureDisabled),
    }
}

/// The steps of [`write()`], one by one. The command refuses a file before it touches the output, and it prints
/// the warnings even after the reader of a pipe has gone.
pub struct Prepared<'a> {
    content: Box<dyn Content + 'a>,
    options: Options,
    warnings: Vec<Diagnostic>,
}

impl<'a> Prepared<'a> {
    /// Resolves the file.
    ///
    /// # Errors
    ///
    /// Fails if the file is damaged or beyond the limits, or lacks the device that the options ask for.
    pub fn new(file: &'a AnyFile, options: Options) -> Result<Self, Error> {
        let content = resolve(file)?;
        content.admit(&options)?;
        Ok(Self { content, options, warnings: Vec::new() })
    }

    /// Writes an export to an output that has a buffer of its own.
    ///
    /// # Errors
    ///
    /// Fails if the export does not fit the file or its limits, or if the output fails.
    pub fn write(&mut self, format: Format, output: &mut dyn Write) -> Result<(), Error> {
        content::write_admitted(&*self.content, format, &self.options, output, &mut self.warnings)
    }

    /// The warnings so far. Those of the export come first, since the command prints only the first few.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.iter().cloned().chain(self.content.diagnostics()).collect()
    }
}
