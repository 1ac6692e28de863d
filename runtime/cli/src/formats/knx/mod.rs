//! KNX projects and product data.

mod json;
mod show;
mod xknxproject;

use std::io::{self, Write};

use fieldbind::Diagnostic;
use fieldbind::knx::schema::GroupAddressStyle;
use fieldbind::knx::{GroupRange, Resolved};

use super::Content;
use crate::args::ExportFormat;
use crate::failure::Failure;
use crate::text::Page;

impl Content for Resolved<'_> {
    fn diagnostics(&self) -> &[Diagnostic] {
        Resolved::diagnostics(self)
    }

    fn show(&self, page: &mut Page<'_>) -> io::Result<()> {
        show::show(self, page)
    }

    fn export(&self, format: ExportFormat, output: &mut dyn Write) -> Result<(), Failure> {
        match format {
            ExportFormat::Json => Ok(crate::json::write(output, &json::File::new(self))?),
            ExportFormat::Xknxproject if self.id().is_none() => Err(Failure::usage(
                "the xknxproject format needs a project, and this file has none",
            )),
            ExportFormat::Xknxproject => {
                Ok(crate::json::write(output, &xknxproject::export(self))?)
            }
        }
    }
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
