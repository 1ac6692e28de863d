//! The reader, writer and XSD value types behind code that fieldbind-codegen generates.

mod datatype;
pub mod value;

#[doc(hidden)]
pub mod internal {
    pub use crate::datatype::{
        Atom, Builtin, IdUse, SimpleType, Whitespace, is_name, is_ncname, xs,
    };
}
