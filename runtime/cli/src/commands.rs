//! What each command does, whatever the format.

use std::fs;
use std::path::Path;

use fieldbind::{Diagnostic, Severity};

use crate::args::{Check, Export, Opening, ReportFormat, Rewrite, Show};
use crate::failure::Failure;
use crate::formats::Content;
use crate::text::{Page, count};
use crate::{diagnostics, formats, input, output};

/// The exit code.
#[derive(Clone, Copy)]
pub(crate) enum Status {
    Done = 0,
    Findings = 1,
    Failed = 2,
}

pub(crate) fn show(args: &Show) -> Result<Status, Failure> {
    let content = resolve(&args.file, &args.opening)?;
    output::write(None, |output| content.show(&mut Page(output)))?;
    diagnostics::to_stderr(&content.diagnostics());
    Ok(Status::Done)
}

pub(crate) fn export(args: &Export) -> Result<Status, Failure> {
    if args.output.as_deref().is_some_and(|target| is_same_file(target, &args.file)) {
        return Err(Failure::usage("the export would replace the file that it is made from"));
    }
    let content = resolve(&args.file, &args.opening)?;
    output::write(args.output.as_deref(), |output| content.export(args.format, output))?;
    diagnostics::to_stderr(&content.diagnostics());
    Ok(Status::Done)
}

/// The process ends with the command, and that frees a large model much sooner than dropping it would.
fn resolve(path: &Path, opening: &Opening) -> Result<&'static dyn Content, Failure> {
    let file = Box::leak(Box::new(input::open(path, opening)?));
    Ok(Box::leak(formats::resolve(file, opening)?))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

pub(crate) fn rewrite(args: &Rewrite) -> Result<Status, Failure> {
    if input::is_standard_stream(&args.output) {
        return Err(Failure::usage("`rewrite` needs a path to write to, and `-` is none"));
    }
    let mut file = input::open(&args.file, &args.opening)?;
    match &mut file {
        _ if !args.update_crc => {}
        fieldbind::AnyFile::D2000(it) => {
            it.files_mut().iter_mut().for_each(|file| file.update_crc())
        }
        _ => return Err(Failure::usage("only a D2000 file has a CRC to update")),
    }
    let outcome = file.rewrite(&args.output);
    let reported = outcome.map(|mut found| {
        // What concerns the result as a whole must not be among those that are left out.
        found.sort_by_key(|diagnostic| diagnostic.line().is_some());
        diagnostics::to_stderr(&found);
    });
    output::ignore_closed_pipe(reported.map_err(Failure::from))?;
    Ok(Status::Done)
}

pub(crate) fn check(args: &Check) -> Result<Status, Failure> {
    let (mut found, mut all_read) = (Vec::new(), true);
    for path in &args.files {
        match input::open(path, &args.opening).map(|file| file.check()) {
            Ok(report) => {
                all_read &= report.is_complete();
                found.extend_from_slice(report.diagnostics());
            }
            Err(error) => {
                all_read = false;
                found.push(Failure::from(error).into_diagnostic());
            }
        }
    }
    output::write(None, |output| {
        Ok(match args.format {
            ReportFormat::Json => diagnostics::as_json(output, &found),
            ReportFormat::Text => diagnostics::as_text(output, &found).and_then(|()| {
                let files = count(args.files.len(), "file", "files");
                writeln!(output, "checked {files}: {}", diagnostics::tally(&found))
            }),
        }?)
    })?;
    let fails = |diagnostic: &Diagnostic| args.strict || diagnostic.severity() == Severity::Error;
    Ok(match all_read {
        false => Status::Failed,
        true if found.iter().any(fails) => Status::Findings,
        true => Status::Done,
    })
}
