//! The settings of one run, and the run itself.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::emit::{Serde, Style, emit, listing};
use crate::error::{Place, Result};
use crate::load::{annotate, load};
use crate::lower::lower;
use crate::name::{Earlier, name};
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
    /// A path, an annotation and its value.
    annotations: Vec<(String, &'static str, String)>,
    aliases: Vec<(String, String)>,
    names: Option<PathBuf>,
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

    /// Gives something another Rust name, as `fb:name` does.
    ///
    /// `path` starts at a global name, with `{namespace}` before it if that is needed, and goes on to elements,
    /// `@attributes` and enumeration values: `Lamp`, `Lamp/Bulb/@watts`, `{urn:lamps}Colour/red`. Of a type and an
    /// element of one name, it means the type. A path that leads nowhere is an error.
    #[must_use]
    pub fn rename(mut self, path: impl Into<String>, rust_name: impl Into<String>) -> Self {
        self.annotations.push((path.into(), "fb:name", rust_name.into()));
        self
    }

    /// Holds the values of a named simple type in a Rust type that implements `Value`, as `fb:type` does.
    #[must_use]
    pub fn value_type(
        mut self,
        simple_type: impl Into<String>,
        rust_path: impl Into<String>,
    ) -> Self {
        self.annotations.push((simple_type.into(), "fb:type", rust_path.into()));
        self
    }

    /// Adds a derive to the generated type of this Rust name, or with `*` to all.
    #[must_use]
    pub fn derive(mut self, rust_name: impl Into<String>, derive_path: impl Into<String>) -> Self {
        self.style.derives.push((rust_name.into(), derive_path.into()));
        self
    }

    /// Lets documents use another namespace in the place of a schema's, as `fb:aliases` does.
    ///
    /// A trailing `*` stands for any ending, and the empty string for no namespace.
    #[must_use]
    pub fn alias(mut self, namespace: impl Into<String>, alias: impl Into<String>) -> Self {
        self.aliases.push((namespace.into(), alias.into()));
        self
    }

    /// Keeps the names in an earlier [`listing`](Self::listing), so that whatever is new in a schema gives way to them.
    ///
    /// The file need not exist yet. `fb:name` and [`rename`](Self::rename) still come first.
    #[must_use]
    pub fn keep_names(mut self, listing: impl AsRef<Path>) -> Self {
        self.names = Some(listing.as_ref().to_owned());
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
        Ok(self.run(|_| ())?.0)
    }

    /// Returns the public API of the module, one line for each type, field and variant. It is meant to be committed.
    pub fn listing(&self) -> Result<String> {
        Ok(self.run(|_| ())?.1)
    }

    /// For a build script: writes the module to `file_name` in `OUT_DIR`, and has cargo watch every
    /// file that was read.
    pub fn build(&self, file_name: impl AsRef<Path>) -> Result<()> {
        write_for_cargo(file_name.as_ref(), &self.run(|file| watch(file))?.0)
    }

    /// Returns the source and the listing.
    pub(crate) fn run(&self, watch: impl FnMut(&PathBuf)) -> Result<(String, String)> {
        if self.schemas.is_empty() {
            return Err(Place::default().error("no schema was given"));
        }
        let mut sources = load(&self.schemas, &self.locations)?;
        sources.files.iter().chain(&self.names).for_each(watch);
        let earlier = self.names.as_deref().map(Earlier::read).transpose()?.unwrap_or_default();
        for (path, annotation, value) in &self.annotations {
            annotate(&mut sources, path, annotation, value)?;
        }
        let mut schema = resolve(&sources)?;
        for (namespace, alias) in &self.aliases {
            if sources.documents.iter().all(|it| it.root.target_namespace() != namespace) {
                return Err(
                    Place::default().error(format!("no schema has the namespace `{namespace}`"))
                );
            }
            schema.aliases.push((namespace.clone(), alias.clone()));
        }
        let model = lower(&schema, &earlier.anchors)?;
        let names = name(&schema, &model, &earlier)?;
        for (ty, derive) in &self.style.derives {
            if ty != "*" && names.items.iter().all(|item| item.ty != ty) {
                return Err(
                    Place::default().error(format!("there is no type `{ty}` to derive for"))
                );
            }
            if syn::parse_str::<syn::Path>(derive).is_err() {
                return Err(
                    Place::default().error(format!("`{derive}` is not the path of a derive"))
                );
            }
        }
        let source = format!("{HEADER}\n{}", emit(&schema, &model, &names, &self.style)?);
        Ok((source, listing(&schema, &model, &names, &self.style)))
    }
}
