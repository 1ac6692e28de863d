//! The reader, writer and XSD value types behind code that fieldbind-codegen generates.
//!
//! A [`Document`] holds a generated root type. One reader finds every violation of the schema, and either stops at
//! the first or records it and goes on; see [`ReadOptions`]. Whatever the typed fields cannot hold stays in each
//! element's [`Extras`], so writing gives the document back.
//!
//! ```
//! use fieldbind_support::{AnyElement, Document, ReadOptions};
//!
//! let xml = r#"<lamp room="hall"><!-- dimmable --></lamp>"#;
//! let document = Document::<AnyElement>::read(xml.as_bytes(), &ReadOptions::strict())?;
//! assert_eq!(document.attribute("room"), Some("hall"));
//! assert_eq!(document.to_bytes()?.trim_ascii(), xml.as_bytes());
//! # Ok::<(), fieldbind_support::Error>(())
//! ```

mod any;
mod datatype;
mod diagnostic;
mod document;
mod element;
mod error;
mod extras;
mod index;
mod limits;
mod macros;
#[allow(missing_docs)]
mod node;
mod plan;
mod read;
#[allow(missing_docs)]
mod table;
pub mod value;
mod write;
mod xml;

pub use any::{AnyAttribute, AnyElement, AnyNode, Namespace};
pub use diagnostic::{Diagnostic, Location, Position, Severity};
pub use document::{Document, Root};
pub use element::{Element, Nillable};
pub use error::Error;
pub use extras::Extras;
pub use index::{AnyTyped, Index, Reference};
pub use limits::Limits;
pub use read::{ReadOptions, StartTag};
pub use xml::locate;

/// For generated code and the other fieldbind crates, which are released in step with this one. Not a stable API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "serde")]
    pub use serde;

    pub use crate::datatype::{
        Atom, Builtin, IdUse, SimpleType, Whitespace, is_name, is_ncname, xs,
    };
    pub use crate::diagnostic::Quoted;
    pub use crate::document::Roots;
    pub use crate::macros::*;
    pub use crate::node::Node;
    pub use crate::table::{
        Attribute, ComplexType, Element, Identity, IdentityKind, Particle, Path, Process, Schema,
        Type, UNBOUNDED, Wildcard,
    };
    pub use crate::xml::root_name;
}

// A stand-alone crate has nothing below this line.
#[cfg(feature = "__source")]
#[doc(hidden)]
pub mod source;
