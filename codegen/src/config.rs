//! The settings of one run, and the run itself.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::emit::{Serde, Style, emit};
use crate::error::{Place, Result};
use crate::load::load;
use crate::lower::lower;
use crate::name::name;
use crate::output::{HEADER, watch, write_for_cargo};
use crate::resolve::resolve;

/// What to generate from, and how.
///
/// ```no_run
/// fieldbind_codegen::Config::new()
///     .schema("schemas/lamp.xsd")
///     .location("urn:example:units", "schemas/units.xsd")
///     .serde(true)
///     .build("lamp.rs")?;
/// # Ok::<(), fieldbind_codegen::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Config {
    schemas: Vec<PathBuf>,
    locations: BTreeMap<String, PathBuf>,
    pub(crate) style: Style,
}

impl Config {
    /// Settings without any schema yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a schema, with all that it includes and imports. All schemas share one Rust module.
    #[must_use]
    pub fn schema(mut self, path: impl AsRef<Path>) -> Self {
        self.schemas.push(path.as_ref().to_owned());
        self
    }

    /// Names the local file for an import's namespace or for a `schemaLocation`.
    ///
    /// Nothing is ever fetched from the network.
    #[must_use]
    pub fn location(mut self, namespace_or_url: impl Into<String>, path: impl AsRef<Path>) -> Self {
        self.locations.insert(namespace_or_url.into(), path.as_ref().to_owned());
        self
    }

    /// Whether the types derive serde's traits. That takes a dependency on `serde` with its feature
    /// `derive`, and the feature `serde` of `fieldbind-support`.
    #[must_use]
    pub fn serde(mut self, derive: bool) -> Self {
        self.style.serde = if derive { Serde::Always } else { Serde::Never };
        self
    }

    /// Returns the source of the module.
    pub fn generate(&self) -> Result<String> {
        self.run(|_| ())
    }

    /// For a build script: writes the module to `file_name` in `OUT_DIR`, and has cargo watch every
    /// file that was read.
    pub fn build(&self, file_name: impl AsRef<Path>) -> Result<()> {
        write_for_cargo(file_name.as_ref(), &self.run(|file| watch(file))?)
    }

    fn run(&self, watch: impl FnMut(&PathBuf)) -> Result<String> {
        if self.schemas.is_empty() {
            return Err(Place::default().error("no schema was given"));
        }
        let sources = load(&self.schemas, &self.locations)?;
        sources.files.iter().for_each(watch);
        let schema = resolve(&sources)?;
        let model = lower(&schema)?;
        let names = name(&schema, &model)?;
        Ok(format!("{HEADER}\n{}", emit(&schema, &model, &names, &self.style)?))
    }
}
