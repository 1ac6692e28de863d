//! The Python packages that our exports are meant for. Tests that use them are `#[ignore]`d.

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

/// What xknxproject makes of a project. The password is empty if there is none.
pub fn xknxproject(project: &Path, password: &str) -> serde_json::Value {
    const SCRIPT: &str = "import json, sys, xknxproject; \
        json.dump(xknxproject.XKNXProj(sys.argv[1], sys.argv[2] or None).parse(), sys.stdout)";
    crate::command::run(python().args(["-c", SCRIPT]).arg(project).arg(password)).json()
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
