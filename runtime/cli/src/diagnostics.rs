//! Prints diagnostics, as text and as JSON.

use std::io::{self, Write};

use fieldbind::{Diagnostic, Severity};
use serde::Serialize;

use crate::json::{self, Shown};
use crate::text::{Page, count};

/// More than this beside a result would bury it.
const MOST_ON_STDERR: usize = 20;

/// For commands whose result is something else. If standard error is closed, nobody can be told.
pub(crate) fn to_stderr(diagnostics: &[Diagnostic]) {
    let (shown, rest) = diagnostics.split_at(diagnostics.len().min(MOST_ON_STDERR));
    let mut stderr = io::stderr().lock();
    let _ = as_text(&mut stderr, shown);
    if !rest.is_empty() {
        let _ = writeln!(stderr, "... and {}; `fieldbind check` lists them", tally(rest));
    }
}

pub(crate) fn as_text(output: &mut dyn Write, diagnostics: &[Diagnostic]) -> io::Result<()> {
    diagnostics.iter().try_for_each(|diagnostic| Page(output).line(0, diagnostic))
}

/// `1 error, 2 warnings`.
pub(crate) fn tally(diagnostics: &[Diagnostic]) -> String {
    let errors = diagnostics.iter().filter(|found| found.severity() == Severity::Error).count();
    let warnings = diagnostics.len() - errors;
    format!("{}, {}", count(errors, "error", "errors"), count(warnings, "warning", "warnings"))
}

pub(crate) fn as_json(output: &mut dyn Write, diagnostics: &[Diagnostic]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Report<'a> {
        diagnostics: Vec<Entry<'a>>,
    }

    #[derive(Serialize)]
    struct Entry<'a> {
        severity: Shown<Severity>,
        code: &'a str,
        file: Option<&'a str>,
        line: Option<u64>,
        column: Option<u64>,
        path: Option<&'a str>,
        message: &'a str,
    }

    let entries = diagnostics.iter().map(|diagnostic| Entry {
        severity: Shown(diagnostic.severity()),
        code: diagnostic.code(),
        file: diagnostic.file(),
        line: diagnostic.line(),
        column: diagnostic.column(),
        path: diagnostic.path(),
        message: diagnostic.message(),
    });
    json::write(output, &Report { diagnostics: entries.collect() })
}
