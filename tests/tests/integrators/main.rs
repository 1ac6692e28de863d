//! What those who automate a building ask for: lists of addresses, Home Assistant, the comparison and the page.

mod address_lists;
mod diff;
mod home_assistant;
mod page;

use std::path::PathBuf;

use fieldbind_tests::archive::Files;
use fieldbind_tests::command::TempFile;
use fieldbind_tests::sample;

const INSTALLATION: &str = "P-0A51/0.xml";

fn cottage() -> PathBuf {
    sample("knx/lake-cottage.csv")
}

fn orchard() -> Files {
    Files::of_folder(sample("knx/orchard-house"))
}

/// The sample as an archive, with these changes to its installation.
#[track_caller]
fn orchard_with(edits: &[(&str, &str)]) -> TempFile {
    let files =
        edits.iter().fold(orchard(), |files, (from, to)| files.replacing(INSTALLATION, from, to));
    TempFile::new("orchard.knxproj", files.zipped())
}

/// A list with a row for each address, name and type.
fn list(rows: &[(&str, &str, &str)]) -> TempFile {
    let rows = rows
        .iter()
        .map(|(address, name, ty)| format!("\"{}\";{address};{ty}\n", name.replace('"', "\"\"")));
    TempFile::new(
        "list.csv",
        format!("Group name;Address;DatapointType\n{}", rows.collect::<String>()),
    )
}

/// One of the scripts beside these tests.
fn script(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/integrators").join(name)
}
