//! Opens and resolves the engineering files of building and industrial automation.
//!
//! [`open()`] tells a file's format from its content. Each format has a module, and a cargo feature of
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

#![cfg_attr(not(feature = "__files"), no_std)]
// Each format uses only some of what they share.
#![cfg_attr(
    not(feature = "default"),
    allow(
        dead_code,
        unreachable_code,
        unused_imports,
        unused_macros,
        unused_mut,
        unused_variables
    )
)]

#[cfg(feature = "csml")]
pub mod csml;
#[cfg(feature = "d2000")]
pub mod d2000;
#[cfg(feature = "eds")]
pub mod eds;
#[cfg(feature = "esi")]
pub mod esi;
pub mod fieldbus;
#[cfg(feature = "dpt")]
pub mod group;
#[cfg(feature = "iso15745")]
pub mod iso15745;
#[cfg(feature = "knx")]
pub mod knx;
#[cfg(feature = "__files")]
mod open;
#[cfg(feature = "__files")]
mod shared;

#[cfg(feature = "dpt")]
#[doc(inline)]
pub use fieldbind_generated::dpt;
pub use fieldbind_support as support;
#[cfg(feature = "__files")]
pub use fieldbind_support::{Diagnostic, Document, Severity};
#[cfg(feature = "__files")]
pub use open::any_file::{AnyFile, open};
#[cfg(feature = "__files")]
pub use shared::error::{Error, ErrorKind};
#[cfg(feature = "__files")]
pub use shared::limits::Limits;
#[cfg(feature = "__files")]
pub use shared::options::Options;
#[cfg(any(feature = "eds", feature = "esi", feature = "iso15745"))]
pub use shared::profile;
#[cfg(feature = "__files")]
pub use shared::report::Report;

/// For the command and the other crates that are released in step with this crate. Not a stable API.
#[cfg(feature = "__files")]
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "csml")]
    pub use crate::csml::structure::{context_tags, structure_key};
    #[cfg(all(feature = "d2000", feature = "knx"))]
    pub use crate::open::discover::inputs_under;
    pub use crate::open::metering::{spend, within_budget};
    pub use crate::open::overwriting::{export_changes_input, input_paths, rewrite_changes_input};
    pub use crate::shared::atomic_file::{Output, write as write_atomically};
    pub use crate::shared::indent::indented;
    #[cfg(any(feature = "eds", feature = "esi", feature = "iso15745"))]
    pub use crate::shared::profile::pick::is_wanted_device;
    pub use crate::shared::threads::{CoreClaim, cores, stack_bytes};
}
