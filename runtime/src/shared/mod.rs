//! The bottom layer: what all formats share. Nothing here knows a format.

pub(crate) mod atomic_file;
pub(crate) mod budget;
#[cfg(feature = "__zip")]
pub(crate) mod container;
pub(crate) mod detect;
pub(crate) mod error;
pub(crate) mod findings;
pub(crate) mod footprint;
pub(crate) mod indent;
pub(crate) mod input;
pub(crate) mod language;
pub(crate) mod limits;
pub(crate) mod neighbours;
pub(crate) mod options;
#[cfg(any(feature = "eds", feature = "knx"))]
pub(crate) mod plain_text;
#[cfg(any(feature = "eds", feature = "esi", feature = "iso15745"))]
pub mod profile;
pub(crate) mod report;
pub(crate) mod source;
pub(crate) mod threads;
pub(crate) mod work;
pub(crate) mod xml_file;
