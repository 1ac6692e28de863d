//! What each command does, whatever the format.

use std::mem::ManuallyDrop;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use fieldbind::AnyFile;
use fieldbind::internal::{export_changes_input, rewrite_changes_input};
use fieldbind_build::Config;
use fieldbind_export::internal::{Hints, Prepared};
use fieldbind_export::{Format, Options};

use crate::args::{Args, Diff, Export, ExportFormat, Opening, ReportFormat, Rewrite, Show};
use crate::failure::Failure;
use crate::{diagnostics, input, output, progress};

/// How many lines `show` prints of each section, without `--all`.
const SECTION_LINES: usize = 50;

const HINTS: Hints = Hints {
    all_lines: "; --all shows them",
    one_device: "; --device CODE:REVISION shows one in full",
    verbatim: ", and `--verbatim` turns the guard off",
    without_pdos: "; --without-pdos leaves the PDOs out",
};

/// The exit code.
#[derive(Clone, Copy)]
pub(crate) enum Status {
    Done = 0,
    Findings = 1,
    Failed = 2,
}

pub(crate) fn show(args: &Show) -> Result<Status, Failure> {
    let options = export_options(&args.opening);
    let options = if args.all { options } else { options.section_lines(SECTION_LINES) };
    let file = open(&args.file, &args.opening)?;
    write(file, Format::Summary, options.choice(args.choosing.choice(file, true)?), None)?;
    Ok(Status::Done)
}

pub(crate) fn export(args: &Export) -> Result<Status, Failure> {
    let has_dialect = args.ets_csv.verbatim || args.ets_csv.three_name_columns;
    if has_dialect && !matches!(args.format, ExportFormat::EtsCsv | ExportFormat::EtsXml) {
        return Err(Failure::usage(
            "`--verbatim` and `--three-name-columns` are for `--format ets-csv`",
        ));
    }
    if args.ets_csv.separator.is_some() && !matches!(args.format, ExportFormat::EtsCsv) {
        return Err(Failure::usage("`--separator` is for `--format ets-csv`"));
    }
    let is_image = matches!(args.format, ExportFormat::Sii);
    if args.without_pdos && !is_image {
        return Err(Failure::usage("`--without-pdos` is for `--format sii`"));
    }
    if !args.definitions.is_empty() && !matches!(args.format, ExportFormat::Rust) {
        return Err(Failure::usage("`--definition` is for `--format rust`"));
    }
    if is_image && output::is_terminal(args.output.as_deref()) {
        return Err(Failure::usage("an EEPROM image is not text for a terminal; -o names a file"));
    }
    let file = match args.format {
        ExportFormat::Xknxproject | ExportFormat::Csv | ExportFormat::HomeAssistant => {
            open_by(input::open_for_objects, &args.file, &args.opening)?
        }
        _ => open(&args.file, &args.opening)?,
    };
    if let Some(target) = args.output.as_deref().filter(|path| !input::is_standard_stream(path))
        && export_changes_input(file, origin(&args.file), target)
    {
        return Err(changes_input(target));
    }
    let Some(format) = args.format.of_library() else { return export_rust(file, args) };
    let options = export_options(&args.opening)
        .without_pdos(args.without_pdos)
        .choice(args.choosing.choice(file, matches!(args.format, ExportFormat::Json))?)
        .separator(args.ets_csv.separator.map(Into::into).unwrap_or_default())
        .verbatim(args.ets_csv.verbatim)
        .three_name_columns(args.ets_csv.three_name_columns);
    write(file, format, options, args.output.as_deref())?;
    Ok(Status::Done)
}

fn export_rust(file: &AnyFile, args: &Export) -> Result<Status, Failure> {
    let config = Config::new().choice(args.choosing.choice(file, true)?);
    let config = args.opening.device.iter().fold(config, Config::device);
    let code = args.definitions.iter().fold(config, Config::definition).generate_from(file)?;
    output::write(
        args.output.as_deref(),
        |output| Ok(output.write_all(code.as_str().as_bytes())?),
    )?;
    diagnostics::to_stderr(code.warnings());
    Ok(Status::Done)
}

pub(crate) fn diff(args: &Diff) -> Result<Status, Failure> {
    if input::is_standard_stream(&args.old) && input::is_standard_stream(&args.new) {
        return Err(Failure::usage("only one of the two files can be standard input"));
    }
    let password = args.old_password.clone().or_else(|| args.opening.password.clone());
    let old = open(&args.old, &Opening { password, ..args.opening.clone() })?;
    let new = open(&args.new, &args.opening)?;
    let comparison = fieldbind_export::diff::compare(old, new, &export_options(&args.opening))?;
    output::write(None, |output| match args.format {
        ReportFormat::Text => Ok(comparison.write_text(output)?),
        ReportFormat::Json => Ok(comparison.write_json(output)?),
    })?;
    diagnostics::to_stderr(comparison.warnings());
    Ok(if comparison.changes().is_empty() { Status::Done } else { Status::Findings })
}

/// The process ends with the command, and that frees a large model much sooner than dropping it would.
fn open(path: &Path, opening: &Opening) -> Result<&'static AnyFile, Failure> {
    open_by(input::open, path, opening)
}

fn open_by(
    open: fn(&Path, &Opening) -> Result<AnyFile, fieldbind::Error>,
    path: &Path,
    opening: &Opening,
) -> Result<&'static AnyFile, Failure> {
    progress::begin(path, 0, 1);
    Ok(Box::leak(Box::new(open(path, opening)?)))
}

fn export_options(opening: &Opening) -> Options {
    let options = Options::new().include_secrets(opening.include_secrets).hints(HINTS);
    opening.device.iter().fold(options, Options::device)
}

/// Writes an export to `target` or to standard output, and then its warnings to standard error.
fn write(
    file: &'static AnyFile,
    format: Format,
    options: Options,
    target: Option<&Path>,
) -> Result<(), Failure> {
    // The views are left to the end of the process, as the file is.
    let mut export = ManuallyDrop::new(Prepared::new(file, options)?);
    output::write(target, |output| Ok(export.write(format, output)?))?;
    diagnostics::to_stderr(&export.warnings());
    Ok(())
}

/// The shell may have put a file on standard input.
fn origin(path: &Path) -> &Path {
    if input::is_standard_stream(path) { Path::new("/dev/stdin") } else { path }
}

fn changes_input(target: &Path) -> Failure {
    let message = "the output would replace or become a part of the input; write it elsewhere";
    Failure::Other(Failure::usage(message).into_diagnostic().in_file(target.display().to_string()))
}

pub(crate) fn rewrite(args: &Rewrite) -> Result<Status, Failure> {
    if input::is_standard_stream(&args.output) {
        return Err(Failure::usage("`rewrite` needs a path to write to, and `-` is none"));
    }
    progress::begin(&args.file, 0, 1);
    let mut file = input::open_with_style(&args.file, &args.opening)?;
    if rewrite_changes_input(&file, origin(&args.file), &args.output) {
        return Err(changes_input(&args.output));
    }
    match &mut file {
        _ if !args.update_crc => {}
        AnyFile::D2000(objects) => {
            objects.files_mut().iter_mut().for_each(|file| file.update_crc())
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

pub(crate) fn completions(shell: Shell) -> Result<Status, Failure> {
    // It would panic on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "fieldbind", &mut script);
    output::write(None, |output| Ok(output.write_all(&script)?))?;
    Ok(Status::Done)
}
