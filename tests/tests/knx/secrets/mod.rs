//! Keys and passwords show nowhere unless they are asked for, whatever has happened to the file.

mod damage;
mod parameters;

use std::path::Path;

use fieldbind_tests::archive::Files;
use fieldbind_tests::{command, command_line, fieldbind};

use crate::{MILL_PROGRAM, archive, mill_files};

const INSTALLATION: &str = "P-0B17/0.xml";
const PROGRAM_ID: &str = "M-7F01_A-0410-10-77E2";
const COMMANDS: [&str; 12] = [
    "check",
    "check --format short",
    "check --format json",
    "show --all",
    "export",
    "export --format xknxproject",
    "export --format csv",
    "export --format ets-csv",
    "export --format ets-xml",
    "export --format rust",
    "export --format home-assistant",
    "export --format html",
];

/// The sample with only one installation, which every export takes.
fn mill() -> Files {
    let mut files = mill_files();
    files.0.remove("P-0B17/1.xml");
    files
}

/// What one command prints on both streams.
fn output(words: &str, path: &Path) -> String {
    let outcome = command::run(command_line!().args(words.split(' ')).arg(path));
    assert!(outcome.code <= 2, "{outcome:?}");
    outcome.out + &outcome.errors
}

#[track_caller]
fn assert_hidden(files: &Files, secret: &str) {
    let file = archive(files);
    for words in COMMANDS {
        let printed = output(words, &file);
        assert!(!printed.contains(secret), "`{words}` shows {secret}:\n{printed}");
    }
}

/// The secret is in the JSON export only if it is asked for.
#[track_caller]
fn assert_hidden_until_asked(files: &Files, secret: &str) {
    assert_hidden(files, secret);
    assert!(fieldbind!("export", archive(files), "--include-secrets").text().contains(secret));
}

#[test]
fn a_stray_quote_reveals_no_key() {
    let files = mill().replacing(INSTALLATION, r#"Name="All lamps""#, r#"Name="All 19" lamps""#);
    assert_hidden(&files, "Z3JvdXAt");
}

#[test]
fn a_message_on_a_misshapen_tag_quotes_no_key() {
    let files = mill().replacing(INSTALLATION, "<Security ToolKey", "<SecurityToolKey");
    assert_hidden(&files, "dG9vbC1r");
}

#[test]
fn a_parameter_labelled_encryption_key_is_a_secret() {
    let label = r#"Text="Encryption key" Value="canary-17""#;
    let files = mill().replacing(MILL_PROGRAM, r#"Name="WebPassword""#, r#"Name="P7""#);
    let files = files.replacing(MILL_PROGRAM, r#"Text="Web password" Value="""#, label);
    assert_hidden_until_asked(&files, "canary-17");
}

#[test]
fn every_attribute_that_is_named_like_a_secret_has_the_type_of_one() {
    let listing = include_str!("../../../../schemas/knx/api.txt");
    let endings = ["Key", "Password", "PasswordHash", "CodeHash", "AuthenticationCode", "Salt"];
    let (mut marked, mut open) = (0, Vec::new());
    for (field, origin) in listing.lines().filter_map(|line| line.split_once("  // ")) {
        let Some((name, _)) = origin.split_once("|Attribute|") else { continue };
        if field.contains("Secret<") {
            marked += 1;
        } else if endings.iter().any(|ending| name.ends_with(ending)) {
            open.push(name);
        }
    }
    // This one only names the public key that has signed a registration.
    assert_eq!(open, ["RegistrationKey"]);
    assert!(marked > 20);
}
