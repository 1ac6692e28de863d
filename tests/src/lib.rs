//! End-to-end and corpus tests of fieldbind.

pub mod archive;
pub mod command;
pub mod corpus;
pub mod edits;
pub mod large;
pub mod lossless;
pub mod peer;
pub mod scratch;

use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};

/// One of our own samples.
pub fn sample(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").join(path)
}

/// The settings of a property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
