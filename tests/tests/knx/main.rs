//! KNX files, through the command and the library.

mod command;
mod containers;
mod corpus;

use std::path::PathBuf;

use fieldbind_tests::archive::Files;
use fieldbind_tests::command::TempFile;

const INSTALLATION: &str = "P-0A51/0.xml";

fn orchard() -> PathBuf {
    fieldbind_tests::sample("knx/orchard-house")
}

fn orchard_files() -> Files {
    Files::of_folder(orchard())
}

fn archive(files: &Files) -> TempFile {
    TempFile::new("orchard.knxproj", files.zipped())
}

/// The sample as an archive, with one change to its installation.
#[track_caller]
fn orchard_with(from: &str, to: &str) -> TempFile {
    archive(&orchard_files().replacing(INSTALLATION, from, to))
}
