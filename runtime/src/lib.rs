//! Opens and resolves the engineering files of building and industrial automation.
//!
//! [`open`] tells a file's format from its content. Each format has a module, and a cargo feature of
//! the same name.
//!
//! ```
//! # #[cfg(feature = "knx")] {
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/knx/orchard-house");
//! let file = fieldbind::open(path)?;
//! for diagnostic in file.check().diagnostics() {
//!     println!("{diagnostic}");
//! }
//! if let fieldbind::AnyFile::Knx(project) = file {
//!     assert_eq!(project.resolve()?.name(), Some("Orchard House"));
//! }
//! # }
//! # Ok::<(), fieldbind::Error>(())
//! ```
//!
//! Reading is lenient. What breaks a format's rules becomes a [`Diagnostic`] and is kept, so that it
//! is written back. An [`Error`] means that something could not be read or written at all.

// Without a format, the shared parts have no user.
#![cfg_attr(not(feature = "knx"), allow(unused))]

mod any_file;
mod atomic_file;
mod detect;
mod error;
mod input;
#[cfg(feature = "knx")]
pub mod knx;
mod limits;
mod options;
mod report;
mod source;

pub use any_file::{AnyFile, open};
pub use error::{Error, ErrorKind};
pub use fieldbind_support as support;
pub use fieldbind_support::{Diagnostic, Document, Severity};
pub use limits::Limits;
pub use options::Options;
pub use report::Report;

/// For the `fieldbind` command, which is released in step with this crate. Not a stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::atomic_file::{Output, write as write_atomically};
}
