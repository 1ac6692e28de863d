//! What the exports of all formats have in common. Each format's resolved view implements [`Content`].

use std::io::{BufWriter, Write};

use fieldbind::Diagnostic;

use crate::outline::Contents;
use crate::output::text::Page;
use crate::{Error, Format, Options};

/// What an export that was written has to tell.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    warnings: Vec<Diagnostic>,
}

impl Outcome {
    /// What the export had to alter or to leave out, and then what reading and resolving the file found.
    ///
    /// None of these stopped the export, though a fault of the file keeps its severity, which may be that of an error.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// The resolved content of a file. No method reveals a key or a password unasked.
pub(crate) trait Content {
    /// Refuses what no export could be written of, such as content that expands beyond the limits.
    fn admit(&self, _options: &Options) -> Result<(), Error> {
        Ok(())
    }

    /// What resolving found.
    fn diagnostics(&self) -> Vec<Diagnostic>;

    /// What the file means. With `only_addresses`, it has no more than a list of group addresses can have.
    fn outline<'a>(
        &'a self,
        options: &'a Options,
        only_addresses: bool,
    ) -> Result<Contents<'a>, Error>;

    fn is_address_list(&self) -> bool {
        false
    }

    /// Fails if the views have had to leave something out of what they were asked for so far.
    fn verdict(&self) -> Result<(), Error> {
        Ok(())
    }

    /// Writes the summary.
    fn show(&self, options: &Options, page: &mut Page<'_>) -> Result<(), Error>;

    /// Writes any other format. One that does not apply is refused before anything is written.
    fn export(
        &self,
        format: Format,
        options: &Options,
        output: &mut dyn Write,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Error>;
}

/// Runs one export from start to end.
pub(crate) fn write(
    content: &dyn Content,
    format: Format,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content.admit(options)?;
    let (mut output, mut warnings) = (BufWriter::with_capacity(64 << 10, output), Vec::new());
    write_admitted(content, format, options, &mut output, &mut warnings)?;
    output.flush()?;
    warnings.extend(content.diagnostics());
    Ok(Outcome { warnings })
}

/// Writes content that [`Content::admit`] has let through, without a buffer.
pub(crate) fn write_admitted(
    content: &dyn Content,
    format: Format,
    options: &Options,
    output: &mut dyn Write,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Error> {
    if format != Format::Summary {
        return content.export(format, options, output, warnings);
    }
    // Damage may show only on the way, and then no half of a summary is written.
    let mut text = Vec::new();
    let mut page = Page::cut(&mut text, options.section_lines, options.hints.all_lines);
    content.show(options, &mut page)?;
    page.end_section()?;
    Ok(output.write_all(&text)?)
}
