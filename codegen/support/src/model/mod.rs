//! What a document is made of in memory: the tables that describe generated types, access to their values, and
//! what an element keeps besides them.

pub(crate) mod aliases;
pub(crate) mod any;
pub(crate) mod binding;
pub(crate) mod debug;
pub(crate) mod element;
pub(crate) mod extras;
pub(crate) mod handle;
pub(crate) mod index;
#[allow(missing_docs)]
pub(crate) mod node;
pub(crate) mod origin;
pub(crate) mod plain_text;
pub(crate) mod plan;
pub(crate) mod root;
pub(crate) mod shared_base;
#[allow(missing_docs)]
pub(crate) mod table;
mod vocabulary;
