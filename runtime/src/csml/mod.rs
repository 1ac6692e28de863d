//! BACnet's Control System Modeling Language (CSML), with its whole type system.
//!
//! A [`Model`] is a file, with those that it includes. [`Model::resolve`] gives its definitions and its data as
//! [`Node`]s, which have inherited all that they should.
//!
//! ```
//! use fieldbind::csml::{Model, Origin, Value};
//!
//! let xml = r#"<CSML xmlns="http://www.bacnet.org/CSML/1.0">
//!     <Definitions><Real name="555-Flow" maximum="40" units="liters-per-minute"/></Definitions>
//!     <Real name="garden tap" type="555-Flow" value="12.5"/>
//! </CSML>"#;
//! let model = Model::from_bytes(xml, &fieldbind::Options::new())?;
//! let resolved = model.resolve();
//! let tap = resolved.data().next().expect("there is one");
//! assert_eq!(tap.value(), Some(Value::Real(12.5)));
//! let maximum = tap.attribute("maximum").expect("it is inherited");
//! assert_eq!((maximum.value, maximum.origin), (Value::Real(40.0), Origin::Definition("555-Flow")));
//! # Ok::<(), fieldbind::Error>(())
//! ```

mod attributes;
mod binary;
pub(crate) mod bundle;
mod check;
mod cost;
mod expansion;
mod flatten;
mod habits;
mod kinds;
mod layers;
mod members;
mod model;
mod named;
mod node;
mod patterns;
mod resolved;
mod restrictions;
mod standard;
mod stated;
pub(crate) mod structure;
mod table;
mod texts;
mod unparsed;
mod usage;
mod value;

pub use attributes::{Attribute, Origin};
pub use binary::{CodingError, Decoded, Property, typed};
pub use fieldbind_generated::csml as schema;
pub use model::Model;
pub use named::NamedBit;
pub use node::Node;
pub use patterns::{DatePattern, ObjectIdentifier, TimePattern, WeekNDay};
pub use resolved::Resolved;
pub use restrictions::Purpose;
pub use schema::Kind;
pub use value::Value;

use crate::shared::detect::{Format, Shape};

const FIRST_NAMESPACE: &str = "http://www.bacnet.org/CSML/1.0";

/// One document. Which zip archives hold CSML cannot be told from their shape.
pub(crate) const FORMAT: Format = Format {
    description: "BACnet CSML",
    recognises: |shape| matches!(shape, Shape::Xml(root) if is_root(root)),
};

/// What is tried where the caller has said that the input is CSML.
const PLAIN_OR_ZIPPED: Format = Format {
    recognises: |shape| matches!(shape, Shape::Zip) || (FORMAT.recognises)(shape),
    ..FORMAT
};

fn is_root(name: &fieldbind_support::value::QName) -> bool {
    let namespace = name.namespace().to_ascii_lowercase();
    (namespace.is_empty() || namespace.contains("bacnet.org/csml/"))
        && (name.local() == "CSML" || name.local().parse::<Kind>().is_ok())
}
