//! Writes a KNX file, with some or all of its parts taken from the typed model.

use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use fieldbind_support::{Diagnostic, Severity};

use super::check::{findings, in_file, size_of_findings};
use super::container::{Entry, Form};
use super::part::Part;
use super::project::Project;
use crate::shared::budget::{Held, refused};
use crate::shared::container::error::ContainerError;
use crate::shared::error::{Error, ErrorKind};
use crate::shared::footprint::Footprint;

impl Project {
    /// Saves to `path`, which may be where it came from. Parts that were [edited](Self::edit) are
    /// written from the model, and all else is copied. Returns warnings about the result.
    ///
    /// A file is replaced in one step, and a protected project stays protected. A folder becomes an
    /// archive if `path` ends in `.knxproj`, `.knxprod` or `.zip`. Saved into a folder that has
    /// content, each file is replaced in one step and none is deleted. An archive gets only the files
    /// that belong to the project, and the warning `left-out` names the others.
    ///
    /// ETS imports only archives that it has signed, and signatures are copied, not renewed.
    ///
    /// # Errors
    ///
    /// Fails if an edit left something that XML cannot express, or if `path` cannot be written.
    /// It also fails if a file that is to be copied cannot be read, is damaged or exceeds the [limits](crate::Limits).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Error> {
        Saving::new(self, Scope::Edited).into_path(path.as_ref())
    }

    /// Reads every part into the model, and saves it from there to `path`, in the form that
    /// [`save`](Self::save) describes.
    ///
    /// Returns what reading found, and warnings about the result.
    ///
    /// # Errors
    ///
    /// Fails if an edit left something that XML cannot express, or if `path` cannot be written.
    /// It also fails if a file of the project cannot be read, is damaged or exceeds the [limits](crate::Limits).
    pub fn rewrite(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Error> {
        Saving::new(self, Scope::All).into_path(path.as_ref())
    }

    /// Writes the file with its edits to an empty writer, and returns warnings about the result.
    /// A folder becomes an archive.
    ///
    /// # Errors
    ///
    /// Fails if an edit left something that XML cannot express, or if `output` cannot be written.
    /// It also fails if a file that is to be copied cannot be read, is damaged or exceeds the [limits](crate::Limits).
    pub fn write(&self, output: impl Write + Seek) -> Result<Vec<Diagnostic>, Error> {
        let (mut saving, mut output) = (Saving::new(self, Scope::Edited), BufWriter::new(output));
        let outcome = self.container.write_to(
            &mut output,
            |entry| Scope::Edited.part(self, entry).is_some(),
            |entry, output| saving.write_entry(entry, output),
        );
        saving.finish(outcome.and_then(|()| Ok(output.flush()?)), None)
    }

    pub(crate) fn destinations(&self, target: &Path) -> Vec<PathBuf> {
        self.container.destinations(target)
    }

    pub(crate) fn add_to(&self, footprint: &mut Footprint<'_>) {
        self.container.add_to(footprint);
    }
}

/// Which parts are written from the model.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Edited,
    All,
}

impl Scope {
    fn part<'a>(self, project: &'a Project, entry: &Entry) -> Option<Part<'a>> {
        // A file that is only copied may share its name with a part.
        let part = project.part(entry.name()).filter(|part| std::ptr::eq(part.entry(), entry))?;
        let is_from_model = self == Self::All || part.is_edited();
        (is_from_model && !project.is_address_list()).then_some(part)
    }
}

struct Saving<'a> {
    project: &'a Project,
    scope: Scope,
    diagnostics: Vec<Diagnostic>,
    /// The memory of the diagnostics, in the budget of this call.
    share: Held,
    has_written: bool,
}

impl<'a> Saving<'a> {
    fn new(project: &'a Project, scope: Scope) -> Self {
        let share = project.options.budget.for_call().share();
        Self { project, scope, share, diagnostics: Vec::new(), has_written: false }
    }

    fn into_path(mut self, path: &Path) -> Result<Vec<Diagnostic>, Error> {
        let (project, scope) = (self.project, self.scope);
        let outcome = project.container.save(
            path,
            |entry| scope.part(project, entry).is_some(),
            |entry, output| self.write_entry(entry, output),
        );
        self.finish(outcome, Some(path))
    }

    fn write_entry(&mut self, entry: &Entry, output: &mut dyn Write) -> io::Result<()> {
        let part = self.scope.part(self.project, entry).ok_or(io::ErrorKind::NotFound)?;
        self.write_part(part, output).map_err(io::Error::other)
    }

    fn write_part(&mut self, part: Part<'_>, output: &mut dyn Write) -> Result<(), Error> {
        let document = part.borrow_or_read(self.share.budget())?;
        if self.scope == Scope::All {
            let found = findings(part, &document);
            self.share.grow(size_of_findings(&found) as u64).map_err(refused)?;
            self.diagnostics.extend(found);
        }
        self.has_written = true;
        document.write(output).map_err(Error::from).map_err(|error| match error.kind() {
            ErrorKind::Unwritable => error.in_file(part.file().as_deref()),
            _ => error,
        })
    }

    /// Places a failure in the target if writing caused it, and otherwise in the project that was read.
    fn explain(&self, error: &ContainerError, target: Option<&str>) -> Error {
        if let Some(failure) = error.of_content() {
            return failure.duplicate().in_file(target);
        }
        if error.kind() != ErrorKind::Io {
            return self.project.origin.explain(error);
        }
        let file = match (target, error.entry()) {
            (Some(target), Some(entry)) => Some(format!("{target}!{entry}")),
            (target, entry) => target.or(entry).map(str::to_owned),
        };
        error.unplaced().in_file(file.as_deref())
    }

    fn finish(
        mut self,
        outcome: Result<(), ContainerError>,
        path: Option<&Path>,
    ) -> Result<Vec<Diagnostic>, Error> {
        let target = path.map(Path::to_string_lossy);
        let target = target.as_deref();
        outcome.map_err(|error| self.explain(&error, target))?;
        if self.has_written && self.project.container.form() != Form::Loose {
            let message = "ETS accepts only archives that it signed, so it may refuse this one";
            let warning = Diagnostic::new(Severity::Warning, "unsigned", message);
            self.diagnostics.push(in_file(warning, target));
        }
        if let Some(list) = self.project.list.as_ref().filter(|_| self.scope == Scope::All) {
            self.diagnostics.extend_from_slice(&list.found);
        }
        let left_out = self.project.container.left_out(path);
        if !left_out.is_empty() {
            let names: Vec<_> = left_out.iter().map(|name| format!("{name:?}")).collect();
            let message = format!("left out, as no part of the project: {}", names.join(", "));
            let warning = Diagnostic::new(Severity::Warning, "left-out", message);
            self.diagnostics.push(in_file(warning, target));
        }
        Ok(self.diagnostics)
    }
}
