//! Crates outside the workspace, for tests that must see generated code compiled as a user would.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A cargo workspace of its own. All in one parent folder share a target folder, so that their
/// dependencies are built once.
pub struct Scratch {
    root: PathBuf,
}

impl Scratch {
    /// An empty workspace, with our lock file so that it needs no network.
    pub fn new(parent: impl AsRef<Path>, name: &str) -> Self {
        let scratch = Self { root: parent.as_ref().join(name) };
        if scratch.root.exists() {
            fs::remove_dir_all(&scratch.root).expect("the old workspace is removed");
        }
        scratch.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n");
        let lock = fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../Cargo.lock"));
        scratch.write("Cargo.lock", lock.expect("the checkout has a lock file"));
        scratch
    }

    /// A path inside the workspace. Its members are the folders in `crates`.
    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.root.join(path)
    }

    /// Writes a file and the folders above it.
    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(path);
        let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
        folder.and_then(|()| fs::write(&path, content)).expect("the file is written");
        path
    }

    /// Runs cargo with warnings denied, and returns its standard output.
    ///
    /// # Panics
    /// If it fails, with all that it printed.
    pub fn cargo(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
        let output = self.command().args(arguments).output().expect("cargo starts");
        let [out, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(output.status.success(), "{out}{errors}");
        out.into_owned()
    }

    /// Where cargo puts what it builds.
    pub fn target(&self) -> PathBuf {
        self.root.with_file_name("scratch-target")
    }

    /// Cargo, set up for this workspace.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command
            .current_dir(&self.root)
            .env("CARGO_TARGET_DIR", self.target())
            .envs([("CARGO_NET_OFFLINE", "true"), ("CARGO_INCREMENTAL", "0")])
            .envs([("RUSTFLAGS", "-D warnings"), ("RUSTDOCFLAGS", "-D warnings")])
            .env("CARGO_PROFILE_DEV_DEBUG", "0");
        command
    }
}
