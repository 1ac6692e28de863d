//! The XML schemas and the table of KNX datapoint types from which fieldbind's types are generated.
//!
//! The crate holds only data, so that a build script finds the files wherever cargo has put them.

use std::path::{Path, PathBuf};

/// The schemas that make up one Rust module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    name: &'static str,
    entries: &'static [&'static str],
}

/// Every format that has an XML schema.
pub const FORMATS: &[Format] = &[
    Format { name: "knx", entries: &["knx/knx.xsd"] },
    Format { name: "csml", entries: &["csml/csml.xsd"] },
    Format { name: "iso15745", entries: &["iso15745/container.xsd"] },
    Format { name: "esi", entries: &["esi/esi.xsd"] },
    Format { name: "d2000", entries: &["d2000/d2000.xsd"] },
];

/// The text of the table of KNX datapoint types.
pub const DPT_TABLE: &str = include_str!("../dpt/dpt.toml");

/// The file of the table of KNX datapoint types.
pub fn dpt_table() -> PathBuf {
    folder().join("dpt/dpt.toml")
}

impl Format {
    /// The name of its module and of its cargo feature.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The listing of its module's public API, which keeps the names as they were released.
    pub fn listing(&self) -> PathBuf {
        folder().join(self.name).join("api.txt")
    }

    /// The schemas that include and import all the others.
    pub fn schemas(&self) -> impl Iterator<Item = PathBuf> {
        self.entries.iter().map(|entry| folder().join(entry))
    }
}

/// The folder that holds one folder for each format, on the machine that compiled this crate.
pub fn folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
