//! Opens and resolves the engineering files of building and industrial automation.

#[allow(dead_code)]
mod atomic_file;
#[cfg(feature = "knx")]
mod knx;
