//! End-to-end and corpus tests of fieldbind.

pub mod lossless;
