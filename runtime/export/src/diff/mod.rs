//! Compares what two files mean, and not how they are spelled or ordered.
//!
//! ```
//! # #[cfg(feature = "knx")] {
//! use fieldbind_export::{Options, diff};
//!
//! let list = |name: &str| {
//!     let text = format!("Group name;Address\n{name};1/0/4\n");
//!     fieldbind::Options::new().read(text.as_bytes())
//! };
//! let comparison = diff::compare(&list("Porch")?, &list("Porch lamp")?, &Options::new())?;
//! assert_eq!(comparison.changes()[0].to_string(), r#"~ group address 1/0/4 > name: "Porch" -> "Porch lamp""#);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod pairing;
mod walk;

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::mem::discriminant;

use fieldbind::{AnyFile, Diagnostic};
use serde_json::{Value, json};

use crate::any_file::resolve;
use crate::outline::plain;
use crate::output::json::Lazy;
use crate::output::text::Safe;
use crate::{Error, Options};

/// Finds the changes that lead from `old` to `new`.
///
/// Things are matched by their natural keys, such as an address or an index. [`Options::device`] limits the comparison
/// to some devices. If one file is a list of group addresses, only the addresses are compared.
///
/// # Errors
///
/// - [`Error::DifferentFormats`] if the files are not of one format.
/// - [`Error::Input`] if a part of a file is damaged, or the comparison exceeds the [`Limits`](fieldbind::Limits).
/// - [`Error::NoProject`] if two KNX files have nothing but master data.
/// - [`Error::NoSuchDevice`] if a file lacks the device that the options ask for.
/// - [`Error::FeatureDisabled`] if the feature for their format is off.
pub fn compare(old: &AnyFile, new: &AnyFile, options: &Options) -> Result<Comparison, Error> {
    if discriminant(old) != discriminant(new) {
        return Err(Error::DifferentFormats);
    }
    let (old, new) = (resolve(old)?, resolve(new)?);
    old.admit(options)?;
    new.admit(options)?;
    let only_addresses = old.is_address_list() || new.is_address_list();
    let changes =
        walk::changes(old.outline(options, only_addresses)?, new.outline(options, only_addresses)?);
    old.verdict()?;
    new.verdict()?;
    Ok(Comparison { changes, warnings: [old.diagnostics(), new.diagnostics()].concat() })
}

/// What [`compare`] found.
#[derive(Debug, Clone)]
pub struct Comparison {
    changes: Vec<Change>,
    warnings: Vec<Diagnostic>,
}

impl Comparison {
    /// The changes. There are none if the files mean the same.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// What reading and resolving the two files found.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes one line for each change, for people. The wording may change.
    ///
    /// # Errors
    ///
    /// Fails if the writer does.
    pub fn write_text(&self, output: impl Write) -> io::Result<()> {
        let mut output = BufWriter::new(output);
        self.changes.iter().try_for_each(|change| writeln!(output, "{change}"))?;
        output.flush()
    }

    /// Writes `{"changes": [{"kind", "path", "old", "new", "secret"}]}`.
    ///
    /// # Errors
    ///
    /// Fails if the writer does.
    pub fn write_json(&self, mut output: impl Write) -> io::Result<()> {
        #[derive(serde::Serialize)]
        struct File<T> {
            changes: T,
        }
        let change = |change: &Change| {
            let Change { kind, path, old, new, is_secret } = change;
            json!({"kind": kind.to_string(), "path": path, "old": old, "new": new, "secret": is_secret})
        };
        crate::output::json::write(
            &mut output,
            &File { changes: Lazy(|| self.changes.iter().map(change)) },
        )
    }
}

/// One difference. It displays as a line that starts with `+`, `-` or `~`.
#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    kind: ChangeKind,
    path: String,
    old: Value,
    new: Value,
    is_secret: bool,
}

/// What happened to the thing at a [`Change::path`]. It displays as `added`, `removed` or `changed`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new file has it.
    Added,
    /// Only the old file has it.
    Removed,
    /// It has another value.
    Changed,
}

impl Change {
    /// What happened.
    pub fn kind(&self) -> ChangeKind {
        self.kind
    }

    /// The way to what has changed, such as `device 1.1.1 > object 3 > flags`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The earlier value as text, or the name of a thing that was removed. It is `None` for a secret.
    pub fn old_value(&self) -> Option<String> {
        essence(&self.old).map(plain)
    }

    /// The present value as text, or the name of a thing that was added. It is `None` for a secret.
    pub fn new_value(&self) -> Option<String> {
        essence(&self.new).map(plain)
    }

    /// Whether it concerns a key or a password, whose values are never given.
    pub fn is_secret(&self) -> bool {
        self.is_secret
    }
}

/// The value itself, or the field that says most about a whole thing.
fn essence(value: &Value) -> Option<&Value> {
    match value {
        Value::Null => None,
        Value::Object(fields) => ["value", "name", "product name", "text", "description"]
            .into_iter()
            .find_map(|key| fields.get(key)),
        other => Some(other),
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
        })
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |value: &Value| match value.as_u64() {
            // So large a number is mostly a code or a mapping.
            Some(number @ 0x1000..) => format!("{number} (0x{number:X})"),
            _ if value.is_null() => "nothing".into(),
            _ => value.to_string(),
        };
        let named =
            |value| essence(value).map(|value| format!(": {}", spell(value))).unwrap_or_default();
        let line = match self.kind {
            ChangeKind::Added => format!("+ {}{}", self.path, named(&self.new)),
            ChangeKind::Removed => format!("- {}{}", self.path, named(&self.old)),
            ChangeKind::Changed if self.is_secret => {
                format!("~ {}: the secret has changed", self.path)
            }
            ChangeKind::Changed => {
                format!("~ {}: {} -> {}", self.path, spell(&self.old), spell(&self.new))
            }
        };
        Safe(line).fmt(f)
    }
}
