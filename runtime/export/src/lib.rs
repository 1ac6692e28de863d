//! Writes what [`fieldbind`] has resolved: as JSON, as CSV, in the formats of other tools, and as a summary or a page
//! for people. [`diff`] compares two files.
//!
//! ```
//! # #[cfg(feature = "knx")] {
//! use fieldbind_export::{Format, Options};
//!
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/samples/knx/orchard-house");
//! // One call takes a file of any format.
//! let file = fieldbind::open(path)?;
//! let outcome = fieldbind_export::write(&file, Format::Json, &Options::new(), std::io::stdout())?;
//! for warning in outcome.warnings() {
//!     eprintln!("{warning}");
//! }
//!
//! // Each export is also a function of a resolved view.
//! let project = fieldbind::knx::Project::open(path)?;
//! let mut addresses = Vec::new();
//! fieldbind_export::knx::ets_csv(&project.resolve()?, &Options::new(), &mut addresses)?;
//! assert!(addresses.starts_with(br#""Group name";"Address";"#));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each format that fieldbind reads has a module here, and a cargo feature of the same name. All are on by default.
//!
//! # What holds for every export
//!
//! - It writes the same bytes as the `fieldbind` command. It buffers its output, and flushes it at the end.
//! - It keeps to the [`Limits`](fieldbind::Limits) with which the file was opened.
//! - Keys and passwords stay out, unless [`Options::include_secrets`] asks for them.
//! - No text of a file can steer a terminal, or run as a formula in a spreadsheet, unless [`Options::verbatim`] is set.
//! - A request that does not fit the file is refused before anything is written. After [`Error::Input`] or
//!   [`Error::Output`] the output may be incomplete, so write to a new file if an old one has to survive.

// Each format uses only some of what they share.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports, unused_variables))]

mod any_file;
mod content;
#[cfg(feature = "csml")]
pub mod csml;
#[cfg(feature = "d2000")]
pub mod d2000;
pub mod diagnostics;
pub mod diff;
#[cfg(feature = "dpt")]
pub mod dpt;
#[cfg(feature = "eds")]
pub mod eds;
mod error;
#[cfg(feature = "esi")]
pub mod esi;
mod format;
mod html;
#[cfg(feature = "iso15745")]
pub mod iso15745;
#[cfg(feature = "knx")]
pub mod knx;
mod options;
mod outline;
mod output;
#[cfg(any(feature = "eds", feature = "esi", feature = "iso15745"))]
mod profile;
#[cfg(any(feature = "eds", feature = "iso15745"))]
mod sheet;
#[cfg(feature = "esi")]
mod sii;

pub use any_file::write;
pub use content::Outcome;
pub use error::Error;
pub use format::Format;
pub use options::{Options, Separator};

/// For the `fieldbind` command, which is released in step with this crate. Not a stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::any_file::Prepared;
    pub use crate::options::Hints;
    pub use crate::output::text::{Page, Safe, count};
}
