//! The exports of KNX projects and product data.
//!
//! Each export has a budget of work of its own. The parts that it reads stay with the project, so the next is quicker.

mod budget;
mod ets;
mod home_assistant;
mod html;
mod json;
mod json_device;
mod json_product;
mod outline;
mod preload;
mod secrets;
mod show;
mod table;
mod xknxproject;
mod xknxproject_device;

use std::io::Write;

use fieldbind::Diagnostic;
use fieldbind::knx::schema::GroupAddressStyle;
use fieldbind::knx::{Device, GroupRange, Project, Resolved};
use fieldbind::support::Element;

use crate::content::{self, Content};
use crate::outline::Contents;
use crate::output::text::Page;
use crate::{Error, Format, Options, Outcome};

/// Writes the topology, the buildings and the group addresses for people, or else the products.
///
/// [`Options::section_lines`] cuts it short. Its wording and layout may change.
/// [`Options::include_secrets`] adds keys and passwords.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn summary(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::Summary, options, output)
}

/// Writes the installations, products and application programs as JSON.
///
/// [`Options::include_secrets`] adds keys and passwords.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn json(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::Json, options, output)
}

/// Writes one self-contained page with the building, the topology, the group addresses and the findings of a check.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn html(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::Html, options, output)
}

/// Writes a table with one row for each group address, with its type, devices and rooms.
///
/// The application programs that this needs are read on up to four threads.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::NoProject`] if the file has only product or master data.
/// - [`Error::Output`] if the writer fails.
pub fn csv(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::Csv, options, output)
}

/// Writes the JSON of the xknxproject library, which Home Assistant's importer reads.
///
/// The application programs that this needs are read on up to four threads.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::NoProject`] if the file has only product or master data.
/// - [`Error::Output`] if the writer fails.
pub fn xknxproject(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::Xknxproject, options, output)
}

/// Writes the group addresses as ETS imports them from CSV.
///
/// [`Options::three_name_columns`] and [`Options::separator`] choose the layout. A text that a spreadsheet would run is altered, with the
/// warning `altered-text`, unless [`Options::verbatim`] is set. A group without an address gets the warning `not-exported`.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::NoProject`] if the file has only product or master data.
/// - [`Error::SeveralInstallations`] if the project has more than one.
/// - [`Error::Output`] if the writer fails.
pub fn ets_csv(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::EtsCsv, options, output)
}

/// Writes the group addresses as ETS imports them from XML.
///
/// A group without an address is left out, with the warning `not-exported`.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::NoProject`] if the file has only product or master data.
/// - [`Error::SeveralInstallations`] if the project has more than one.
/// - [`Error::Output`] if the writer fails.
pub fn ets_xml(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::EtsXml, options, output)
}

/// Writes the YAML of Home Assistant's KNX integration.
///
/// A comment gives the evidence for each entity, and a list at the end has the addresses that are in none.
///
/// # Errors
///
/// - [`Error::Input`] if a part that it needs is damaged, or the export exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::NoProject`] if the file has only product or master data.
/// - [`Error::SeveralInstallations`] if the project has more than one.
/// - [`Error::Output`] if the writer fails.
pub fn home_assistant(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(&Knx::new(view.project())?, Format::HomeAssistant, options, output)
}

/// Views whose every answer counts against the budget. Those that a caller holds count none, so an export makes its own.
pub(crate) struct Knx<'a> {
    file: Resolved<'a>,
}

impl<'a> Knx<'a> {
    pub(crate) fn new(project: &'a Project) -> Result<Self, Error> {
        Ok(Self { file: project.resolve_for_output()? })
    }

    /// Programs are read as the result is put together, so only then is it known to be whole.
    fn unless_damaged<T>(&self, result: T) -> Result<T, Error> {
        self.file.failure().map_or(Ok(result), |error| Err(error.into()))
    }
}

impl Content for Knx<'_> {
    fn outline<'b>(&'b self, _: &'b Options, only_addresses: bool) -> Result<Contents<'b>, Error> {
        if self.file.id().is_none()
            && self.file.products().len() + self.file.applications().len() == 0
        {
            return Err(Error::NoProject);
        }
        Ok(outline::of(&self.file, only_addresses))
    }

    fn is_address_list(&self) -> bool {
        self.file.project().is_address_list()
    }

    fn verdict(&self) -> Result<(), Error> {
        self.unless_damaged(())
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.file.diagnostics()
    }

    fn show(&self, options: &Options, page: &mut Page<'_>) -> Result<(), Error> {
        show::show(&self.file, options.include_secrets, page)?;
        self.unless_damaged(())
    }

    fn export(
        &self,
        format: Format,
        options: &Options,
        output: &mut dyn Write,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        let is_json = matches!(format, Format::Json | Format::Xknxproject);
        let bytes_per_step = if is_json { 2 } else { 1 };
        let mut output = budget::Charged { file: &self.file, output, bytes_per_step };
        let outcome = self.write(format, options, &mut output, warnings);
        // Past the budget the lists of the views end early, which would pass for success or for another failure.
        self.file.charge_output(0, 0)?;
        outcome
    }
}

impl Knx<'_> {
    fn write(
        &self,
        format: Format,
        options: &Options,
        output: &mut dyn Write,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        let file = &self.file;
        let only_installation = || match file.installations().len() {
            0 | 1 => Ok(file.installations().next()),
            _ => Err(Error::SeveralInstallations),
        };
        Ok(match format {
            Format::Json => {
                preload::whole_programs(file);
                let json = self.unless_damaged(json::File::new(file, options.include_secrets))?;
                crate::output::json::write(output, &json)
            }
            Format::Html => {
                // The views can reuse the outlines that a check has read, but not the other way round.
                let report = file.project().check();
                preload::programs(file, preload::has_links);
                self.verdict()?;
                html::write(file, report.diagnostics(), output)?;
                return self.verdict();
            }
            Format::Summary | Format::Csml | Format::Eds | Format::Dcf | Format::Sii => {
                return Err(Error::Unsupported { format, content: "KNX data" });
            }
            _ if file.id().is_none() => {
                return Err(Error::NoProject);
            }
            Format::Xknxproject => {
                let is_exported = |it: Device<'_>| it.address().is_some() && preload::has_links(it);
                preload::programs(file, is_exported);
                crate::output::json::write(output, &self.unless_damaged(xknxproject::export(file))?)
            }
            Format::Csv => {
                preload::programs(file, preload::has_links);
                crate::output::table::write(
                    output,
                    table::HEADER,
                    self.unless_damaged(table::rows(file))?,
                )
            }
            Format::HomeAssistant => {
                preload::programs(file, preload::has_links);
                self.unless_damaged(home_assistant::Plan::new(file, only_installation()?))?
                    .write(output)
            }
            Format::EtsCsv => ets::write_csv(only_installation()?, options, output, warnings),
            Format::EtsXml => ets::write_xml(only_installation()?, output, warnings),
        }?)
    }
}

/// An optional attribute, or its default if it is absent. `None` if it did not parse.
fn known<T: Copy + 'static>(element: &impl Element, field: &Option<T>, default: T) -> Option<T> {
    element.stated(field).map(|value| value.unwrap_or(default))
}

/// `1` for a main group, `1/2` for a middle group, and `1...512` in the free style.
fn range_label(range: GroupRange<'_>) -> Option<String> {
    let (start, end) = (range.start()?, range.end()?);
    let (main, middle) = (start.raw() >> 11, start.raw() >> 8 & 7);
    Some(match start.style() {
        GroupAddressStyle::Free => format!("{start}...{end}"),
        GroupAddressStyle::ThreeLevel if start.raw() >> 8 == end.raw() >> 8 => {
            format!("{main}/{middle}")
        }
        _ => main.to_string(),
    })
}
