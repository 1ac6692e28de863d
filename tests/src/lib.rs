//! End-to-end and corpus tests of fieldbind.

pub mod lossless;
pub mod scratch;

use std::path::{Path, PathBuf};

/// The folder of real files, which lies beside the repository.
///
/// # Panics
/// If it is not there. Tests that call this are `#[ignore]`d.
pub fn corpus() -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    assert!(folder.is_dir(), "the corpus is missing: there is no {}", folder.display());
    folder
}
