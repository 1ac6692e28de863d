//! Which parts are missing or not read, and what reading found in those that are there.

use std::collections::BTreeSet;

use fieldbind_support::internal::Quoted;
use fieldbind_support::{Diagnostic, Document, Severity};

use super::skipped;
use crate::knx::container::{Form, Kind};
use crate::knx::part::{Part, PartKind};
use crate::knx::project::Project;
use crate::knx::schema::Knx;
use crate::shared::budget::{Budget, refused};
use crate::shared::error::{Error, ErrorKind};
use crate::shared::options::Options;

/// The latest schema version that the model is known to cover.
const NEWEST_SCHEMA: u32 = 23;

impl Project {
    /// What is missing, not read, or there twice. Fails if a project has lost its installations, which
    /// would make it look empty.
    pub(in crate::knx) fn check_parts_present(
        &self,
        budget: &Budget,
    ) -> Result<Vec<Diagnostic>, Error> {
        let mut found = self.missing_parts()?;
        let options = Options { budget: budget.clone(), ..self.options.clone() };
        found.extend(skipped::entries(self, &options));
        budget.verdict().map_err(refused)?;
        found.extend(self.several_projects());
        Ok(found)
    }

    /// Projects are never merged (chapter 4.2.2), but the views have only one list of installations.
    fn several_projects(&self) -> Option<Diagnostic> {
        use PartKind::{Installation, Other, ProjectInformation};
        let parts = [ProjectInformation, Installation, Other].map(|kind| self.parts_of(kind));
        let documents = parts.into_iter().flatten().filter_map(|part| part.whole().ok());
        let projects = documents.flat_map(|lookup| &lookup.document.projects);
        let mut ids = projects.map(|project| &*project.id).filter(|id| !id.is_empty());
        let first = ids.next()?;
        let (first, second) = (Quoted(first), Quoted(ids.find(|&id| id != first)?));
        let message = format!(
            "the file holds the project {second} beside {first}; \
             the installations of all projects are listed under the name of the first"
        );
        let warning = Diagnostic::new(Severity::Warning, "several-projects", message);
        Some(in_file(warning, self.origin.name()))
    }

    fn missing_parts(&self) -> Result<Vec<Diagnostic>, Error> {
        // A document under another name may hold anything.
        if self.container.form() == Form::Loose || self.has(PartKind::Other) {
            return Ok(Vec::new());
        }
        let (mut described, mut installed) = (BTreeSet::new(), BTreeSet::new());
        for part in self.parts() {
            match part.entry().kind() {
                Kind::ProjectInformation { project } => described.insert(project.clone()),
                Kind::Installation { project, .. } => installed.insert(project.clone()),
                _ => continue,
            };
        }
        let signed = self.container.signed_folders().map(str::to_ascii_uppercase);
        let announced = signed.filter(|id| id.starts_with("P-")).chain(described.iter().cloned());
        for id in announced.filter(|id| !installed.contains(id)) {
            if !self.holds_installations(&format!("{id}/project.xml"))? {
                let message = format!("{id}/0.xml is missing, and with it the installation");
                let diagnostic = self.missing(Severity::Error, message);
                return Err(Error::from_diagnostic(ErrorKind::Damaged, diagnostic));
            }
        }
        let undescribed = installed.difference(&described).map(|id| {
            format!("{id}/project.xml is missing, and with it the name and the group address style")
        });
        let no_master = (!self.has(PartKind::Master)).then(|| {
            "knx_master.xml is missing, and with it the names of manufacturers and media".to_owned()
        });
        Ok(undescribed.chain(no_master).map(|text| self.missing(Severity::Warning, text)).collect())
    }

    /// The schema lets a project stand in one file, although ETS always splits it.
    fn holds_installations(&self, name: &str) -> Result<bool, Error> {
        let Some(part) = self.part(name) else { return Ok(false) };
        // Such a part is small, so it may as well stay for the views.
        Ok(part.document()?.projects.iter().any(|project| project.installations.is_some()))
    }

    fn missing(&self, severity: Severity, message: String) -> Diagnostic {
        in_file(Diagnostic::new(severity, "missing-part", message), self.origin.name())
    }
}

/// What reading found in a part.
pub(in crate::knx) fn findings(part: Part<'_>, document: &Document<Knx>) -> Vec<Diagnostic> {
    if let Some(list) = &part.project.list {
        return list.found.clone();
    }
    let namespace = document.namespace();
    let is_known =
        crate::knx::schema_version(namespace).is_some_and(|found| found <= NEWEST_SCHEMA);
    let newer = (!is_known).then(|| {
        let message = format!(
            "the namespace {} is not that of a known schema version, so it is read as {NEWEST_SCHEMA}",
            Quoted(namespace)
        );
        let warning = Diagnostic::new(Severity::Warning, "unknown-version", message);
        in_file(warning, part.file().as_deref())
    });
    let whole = newer.into_iter().chain(skipped::content(part, document));
    whole.chain(document.diagnostics().iter().cloned()).collect()
}

pub(in crate::knx) fn in_file(diagnostic: Diagnostic, file: Option<&str>) -> Diagnostic {
    file.into_iter().fold(diagnostic, Diagnostic::in_file)
}

/// An estimate of their memory, with their excerpts.
pub(in crate::knx) fn size_of_findings(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().map(|found| 512 + found.message().len()).sum()
}
