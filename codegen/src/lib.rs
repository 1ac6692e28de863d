//! Turns XML schemas into typed, lossless Rust readers and writers.
