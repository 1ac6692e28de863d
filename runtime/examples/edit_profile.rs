//! Edits a device profile and writes it back. Comments, spellings and all else stay as they were.
//!
//! `cargo run --example edit_profile [PROFILE [OUT]]`

use fieldbind::Error;
use fieldbind::iso15745::Profile;

const SAMPLE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/iso15745/vent-drive.xdd");

fn main() -> Result<(), Error> {
    let mut arguments = std::env::args().skip(1);
    let profile = edited(arguments.next().as_deref().unwrap_or(SAMPLE))?;
    for finding in profile.check().diagnostics() {
        eprintln!("{finding}");
    }
    match arguments.next() {
        Some(target) => profile.save(target),
        None => profile.write(std::io::stdout()),
    }
}

fn edited(path: &str) -> Result<Profile, Error> {
    let mut profile = Profile::open(path)?;
    for part in &mut profile.edit().profiles {
        part.header.revision = "7".into();
        part.header.additional_information = Some("Approved for the glasshouse".into());
    }
    Ok(profile)
}

#[test]
fn the_edit_is_written() {
    let mut written = Vec::new();
    edited(SAMPLE).unwrap().write(&mut written).unwrap();
    let written = String::from_utf8_lossy(&written);
    assert!(written.contains("ProfileRevision>7<") && written.contains("Air temperature"));
}
