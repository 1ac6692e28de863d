//! Typed readers and writers for the engineering files of building and industrial automation.
//!
//! Each module is generated from the schemas in `fieldbind-schemas`, and has a cargo feature of its
//! name. [`support::Document`] reads and writes the types.

pub use fieldbind_support as support;

/// KNX projects, product data and master data, of ETS schema versions 11 to 23.
///
/// ```
/// use fieldbind_generated::knx::Knx;
/// use fieldbind_generated::support::{Document, ReadOptions};
///
/// let xml = r#"<KNX xmlns="http://knx.org/xml/project/20" CreatedBy="a text editor">
///     <Project Id="P-0001" />
/// </KNX>"#;
/// let document = Document::<Knx>::read(xml.as_bytes(), &ReadOptions::strict())?;
/// assert_eq!(document.created_by.as_deref(), Some("a text editor"));
/// assert_eq!(document.namespace(), "http://knx.org/xml/project/20");
/// # Ok::<(), fieldbind_generated::support::Error>(())
/// ```
#[cfg(feature = "knx")]
pub mod knx {
    include!(concat!(env!("OUT_DIR"), "/knx.rs"));
}
