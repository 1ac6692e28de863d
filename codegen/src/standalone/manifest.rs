//! The files that tell cargo and rustfmt about a stand-alone crate.

use super::Files;
use crate::output::NOTICE;

/// What the support code needs. A test holds these lines against the workspace's.
const DEPENDENCIES: &str = r#"base64 = "0.23"
cold-string = "0.5"
encoding_rs = "0.8"
foldhash = "0.2"
memchr = "2.8"
quick-xml = "0.42"
regex = { version = "1.13", default-features = false, features = ["std", "perf-dfa", "perf-inline"] }
regex-syntax = { version = "0.8", default-features = false, features = ["std", "unicode-gencat"] }
safe_arch = "1"
serde = { version = "1", default-features = false, features = ["derive"], optional = true }
"#;

pub(super) fn dependencies() -> impl Iterator<Item = &'static str> {
    DEPENDENCIES.lines().filter_map(|line| line.split(' ').next())
}

pub(super) fn files(name: &str, has_xml: bool) -> Files {
    let needed =
        DEPENDENCIES.split_inclusive('\n').filter(|line| has_xml || line.starts_with("serde "));
    let (dependencies, std) =
        (needed.collect::<String>(), if has_xml { r#", "serde/std""# } else { "" });
    let rust_version = env!("CARGO_PKG_RUST_VERSION");
    let manifest = format!(
        r#"# {NOTICE}

[package]
name = "{name}"
version = "0.1.0"
edition = "2024"
rust-version = "{rust_version}"

[features]
serde = ["dep:serde"{std}]

[dependencies]
{dependencies}"#
    );
    // Formatted with other settings, the files would count as out of date.
    let rustfmt = format!("# {NOTICE}\n\ndisable_all_formatting = true\n");
    Files::from([("Cargo.toml".into(), manifest), ("rustfmt.toml".into(), rustfmt)])
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    #[test]
    fn the_versions_are_those_that_the_workspace_tests() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../Cargo.toml");
        let workspace = std::fs::read_to_string(path).unwrap();
        for line in super::DEPENDENCIES.lines() {
            let line = line.replace(", optional = true", "");
            assert!(workspace.lines().any(|it| it == line), "the workspace has no `{line}`");
        }
    }
}
