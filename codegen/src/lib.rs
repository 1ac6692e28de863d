//! Turns XML schemas into typed, lossless Rust readers and writers.
//!
//! In `build.rs`:
//!
//! ```no_run
//! fieldbind_codegen::build("schemas/lamp.xsd")?;
//! # Ok::<(), fieldbind_codegen::Error>(())
//! ```
//!
//! The crate then depends on `fieldbind-support`, and has a module with
//! `include!(concat!(env!("OUT_DIR"), "/lamp.rs"));` in it. [`Config`] has the settings.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
mod components;
mod config;
mod emit;
mod error;
mod load;
mod lower;
mod model;
mod name;
mod output;
mod resolve;
#[cfg(feature = "cli")]
mod standalone;

use std::path::Path;

pub use config::Config;
pub use error::Error;

/// For a build script: generates `NAME.rs` in `OUT_DIR` from `NAME.xsd`, and has cargo watch it.
pub fn build(schema: impl AsRef<Path>) -> Result<(), Error> {
    let file_name = schema.as_ref().with_extension("rs");
    Config::new().schema(&schema).build(file_name.file_name().unwrap_or_default())
}
