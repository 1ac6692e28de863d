//! Prints diagnostics, as text and as JSON.

mod fold;
mod snippet;

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use fieldbind::{Diagnostic, Severity};
use serde::Serialize;

use self::fold::{Folded, fold};
use crate::json::{self, Shown};
use crate::progress;
use crate::text::{Page, count};

/// More than this beside a result would bury it.
const MOST_ON_STDERR: usize = 8;

/// For commands whose result is something else. If standard error is closed, nobody can be told.
pub(crate) fn to_stderr(diagnostics: &[Diagnostic]) {
    progress::clear();
    let (folded, mut stderr) = (fold(diagnostics), io::stderr().lock());
    let shown = &folded[..folded.len().min(MOST_ON_STDERR)];
    let _ = snippets(&mut stderr, shown, AutoStream::choice(&io::stderr()));
    if shown.len() < folded.len() {
        let _ = writeln!(stderr, "{} in all; `fieldbind check` shows them", tally(diagnostics));
    }
}

/// `output` is standard output.
pub(crate) fn for_people(output: &mut dyn Write, diagnostics: &[Diagnostic]) -> io::Result<()> {
    snippets(output, &fold(diagnostics), AutoStream::choice(&io::stdout()))
}

fn snippets(output: &mut dyn Write, folded: &[Folded<'_>], colour: ColorChoice) -> io::Result<()> {
    let mut text = AutoStream::new(Vec::new(), colour);
    for Folded { first, notes } in folded {
        writeln!(text, "{}\n", snippet::render(first, notes))?;
    }
    output.write_all(&text.into_inner())
}

pub(crate) fn as_lines(output: &mut dyn Write, diagnostics: &[Diagnostic]) -> io::Result<()> {
    diagnostics.iter().try_for_each(|diagnostic| Page::new(output).line(0, diagnostic))
}

/// `1 error, 2 warnings`.
pub(crate) fn tally<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    let (errors, warnings): (Vec<_>, Vec<_>) =
        diagnostics.into_iter().map(Diagnostic::severity).partition(|&it| it == Severity::Error);
    format!(
        "{}, {}",
        count(errors.len(), "error", "errors"),
        count(warnings.len(), "warning", "warnings")
    )
}

pub(crate) fn as_json<'a>(
    output: &mut dyn Write,
    diagnostics: impl Iterator<Item = &'a Diagnostic>,
) -> io::Result<()> {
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

    let entries = diagnostics.map(|diagnostic| Entry {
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
