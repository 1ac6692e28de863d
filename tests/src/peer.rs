//! The Python packages that our exports are meant for. Tests that use them are `#[ignore]`d.
//!
//! Start the name of such a test with `peer_` if it needs no corpus: `.ci/run` then runs it on every machine.

use std::path::Path;
use std::process::Command;

/// The Python that has the packages of `tests/requirements.txt`, not yet started.
///
/// # Panics
/// If it has not been installed.
pub fn python() -> Command {
    python_in("peers")
}

/// The Python that has the packages of `tests/requirements-home-assistant.txt`, not yet started.
///
/// # Panics
/// If it has not been installed.
pub fn home_assistant() -> Command {
    python_in("home-assistant")
}

fn python_in(environment: &str) -> Command {
    let program = if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" };
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../target").join(environment).join(program);
    assert!(path.is_file(), "there is no {}; .ci/run installs it", path.display());
    let mut command = Command::new(path);
    command.env("PYTHONUTF8", "1");
    command
}
