//! The pages of the manual, and the programs in them. The build script and the test both include this file.

use std::fs;
use std::path::{Path, PathBuf};

const CRATES: &str =
    ". codegen codegen/support generated runtime runtime/build runtime/cli runtime/export schemas";

pub fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The paths of all pages, from the root of the checkout.
pub fn pages() -> Vec<String> {
    let files = fs::read_dir(checkout().join("docs")).expect("the manual is there").flatten();
    let mut pages: Vec<_> =
        files.map(|file| format!("docs/{}", file.file_name().display())).collect();
    pages.retain(|page| page.ends_with(".md"));
    pages.sort();
    pages.extend(CRATES.split(' ').map(|folder| format!("{folder}/README.md")));
    pages.push("CONTRIBUTING.md".into());
    pages
}

/// What a program is called. `block` counts the blocks of Rust in its page, from 1.
pub fn program_name(page: &str, block: usize) -> String {
    format!("{}_{block}", page.replace(['/', '.', '-'], "_").trim_matches('_').to_lowercase())
}
