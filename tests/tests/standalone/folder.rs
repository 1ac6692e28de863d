//! What `generate` does to a folder that has files in it.

use std::fs;

use super::{LAMP, generate, scratch};

#[test]
fn check_tells_a_stale_crate_from_a_current_one() {
    let scratch = scratch("stale");
    let (schemas, out) = ([scratch.write("lamp.xsd", LAMP)], scratch.path("lamp"));
    assert_eq!(generate(&schemas, &out, &["--check"]), 1);
    assert!(!out.exists());
    assert_eq!(generate(&schemas, &out, &[]), 0);
    assert_eq!(generate(&schemas, &out, &["--check"]), 0);

    scratch.write("lamp.xsd", LAMP.replace("cold", "daylight"));
    assert_eq!(generate(&schemas, &out, &["--check"]), 1);
    assert_eq!(generate(&schemas, &out, &[]), 0);
    assert!(fs::read_to_string(out.join("src/types.rs")).unwrap().contains("Daylight"));
}

#[test]
fn a_file_of_the_user_stops_all_writing() {
    let scratch = scratch("foreign");
    let mine = scratch.write("lamp/src/lib.rs", "// mine");
    assert_eq!(generate(&[scratch.write("lamp.xsd", LAMP)], &scratch.path("lamp"), &[]), 2);
    assert_eq!(fs::read_to_string(mine).unwrap(), "// mine");
    assert!(!scratch.path("lamp/Cargo.toml").exists());
}

#[test]
fn leftovers_of_an_earlier_run_go_and_other_files_stay() {
    let scratch = scratch("leftovers");
    let (schemas, out) = ([scratch.write("lamp.xsd", LAMP)], scratch.path("lamp"));
    assert_eq!(generate(&schemas, &out, &[]), 0);
    let old = scratch.write("lamp/src/old.rs", fs::read(out.join("src/lib.rs")).unwrap());
    let mine = scratch.write("lamp/src/main.rs", "fn main() {}");
    assert_eq!(generate(&schemas, &out, &["--check"]), 1);
    assert_eq!(generate(&schemas, &out, &[]), 0);
    assert!(mine.exists() && !old.exists());
}

#[test]
fn a_broken_schema_writes_nothing() {
    let scratch = scratch("broken");
    let schema = scratch.write("lamp.xsd", LAMP.replace("xs:unsignedByte", "xs:byte8"));
    assert_eq!(generate(&[schema], &scratch.path("lamp"), &[]), 2);
    assert!(!scratch.path("lamp").exists());
}
