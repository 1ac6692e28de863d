//! The reader, writer and XSD value types behind code that fieldbind-codegen generates.
//!
//! A [`Document`] holds a generated root type. One reader finds every violation of the schema, and either stops at
//! the first or records it and goes on; see [`ReadOptions`]. Whatever the typed fields cannot hold stays in each
//! element's [`Extras`], and the document keeps its style, so writing gives the same bytes back.
//!
//! ```
//! use fieldbind_support::{AnyElement, Document, ReadOptions};
//!
//! let xml = r#"<lamp room="hall"><!-- dimmable --></lamp>"#;
//! let document = Document::<AnyElement>::read(xml.as_bytes(), &ReadOptions::strict())?;
//! assert_eq!(document.attribute("room"), Some("hall"));
//! assert_eq!(document.to_bytes()?, xml.as_bytes());
//! # Ok::<(), fieldbind_support::Error>(())
//! ```

#![cfg_attr(not(feature = "xml"), no_std)]

#[cfg(feature = "dpt")]
pub mod dpt;

#[cfg(feature = "xml")]
mod datatype;
#[cfg(feature = "xml")]
mod diagnostic;
#[cfg(feature = "xml")]
mod document;
#[cfg(feature = "xml")]
mod macros;
#[cfg(feature = "xml")]
mod model;
#[cfg(feature = "xml")]
mod read;
#[cfg(feature = "xml")]
pub mod value;
#[cfg(feature = "xml")]
mod write;
#[cfg(feature = "xml")]
mod xml;

#[cfg(feature = "xml")]
pub use diagnostic::error::Error;
#[cfg(feature = "xml")]
pub use diagnostic::limits::Limits;
#[cfg(feature = "xml")]
pub use diagnostic::{Diagnostic, Location, Position, Severity};
#[cfg(feature = "xml")]
pub use document::Document;
#[cfg(feature = "xml")]
pub use model::any::{AnyAttribute, AnyElement, AnyNode, Namespace};
#[cfg(feature = "xml")]
pub use model::element::Element;
#[cfg(feature = "xml")]
pub use model::extras::Extras;
#[cfg(feature = "xml")]
pub use model::index::{AnyTyped, AnyValue, Index, Reference};
#[cfg(feature = "xml")]
pub use model::root::Root;
#[cfg(feature = "xml")]
pub use read::{ReadOptions, StartTag};
#[cfg(feature = "xml")]
pub use value::nillable::Nillable;
#[cfg(feature = "xml")]
pub use write::WriteOptions;

/// For generated code and the other fieldbind crates, which are released in step with this one. Not a stable API.
#[cfg(feature = "xml")]
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "serde")]
    pub use serde;

    pub use crate::datatype::{
        Atom, Builtin, IdUse, SimpleType, Whitespace, is_name, is_ncname, xs,
    };
    pub use crate::diagnostic::budget::{Budget, Held};
    pub use crate::diagnostic::limits::{how_to_raise, in_words};
    pub use crate::diagnostic::{Code, Quoted};
    pub use crate::macros::{
        bind_base, bind_box, bind_debug, bind_enum, bind_enumeration, bind_root, bind_serde,
        bind_struct, bind_text, bind_thread_safety, bind_union, blank_part, payload,
    };
    pub use crate::model::debug::nth_name;
    pub use crate::model::node::{EXTRAS, ITSELF, Look, Node, Reach, blank_box};
    pub use crate::model::plain_text::{
        extras_at, extras_from, locate_in_text, mark_unparsed, position_at,
    };
    pub use crate::model::root::Roots;
    pub use crate::model::shared_base::*;
    pub use crate::model::table::{
        Attribute, ComplexType, Dialect, Element, Identity, IdentityKind, Particle, Path, Process,
        Schema, Type, UNBOUNDED, Wildcard,
    };
    pub use crate::xml::{Glimpse, Listener, Replayed, replay, root_name};

    /// Whether a document without a declaration could be in the encoding of this name.
    pub fn is_encoding(label: &str) -> bool {
        encoding_rs::Encoding::for_label(label.as_bytes())
            .is_some_and(|it| it.is_ascii_compatible())
    }
}

#[cfg(feature = "__source")]
#[doc(hidden)]
pub mod source;
