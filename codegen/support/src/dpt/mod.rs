//! The encoders and decoders behind generated KNX datapoint types. Nothing here allocates.

mod codec;
mod error;
mod field;
mod id;
mod notation;
mod number;
mod payload;
#[cfg(feature = "serde")]
mod serde;
mod step;
mod table;
mod text;
mod typed;
mod value;

pub use error::{Error, ErrorKind};
pub use id::{Id, IdError};
pub use payload::{Payload, Service};
pub use step::StepCode;
pub use table::{Field, Label, Type};
pub use text::Text;
pub use typed::Datapoint;
pub use value::{FieldValue, Value};

/// For generated code, which is released in step with this crate. Not a stable API.
#[doc(hidden)]
pub mod internal {
    pub use super::table::{Charset, Encoding, Integer, Piece, Rule, find};
    pub use super::text::InlineText;
    pub use super::typed::{Part, Reader, encode, enumeration, labels, record, scalar, string};
}
