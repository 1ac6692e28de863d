//! What is wrong with a KNX file: in each part, and between them.

mod addresses;
mod devices;
mod dimming;
mod installations;
mod links;
mod merging;
mod parts;
mod references;
mod security;
mod skipped;
mod values;

use std::sync::Arc;

use fieldbind_support::{AnyTyped, Diagnostic, Document, Severity};
use foldhash::HashMap;

use self::devices::Users;
pub(super) use self::parts::{findings, in_file, size_of_findings};
use self::references::Targets;
use super::account::{Account, Purpose};
use super::lookup::{IndexedDocument, Lookup};
use super::part::{Part, PartKind};
use super::program::programs_of;
use super::project::Project;
use super::view::Resolved;
use crate::shared::budget::refused;
use crate::shared::error::Error;
use crate::shared::findings::Findings;
use crate::shared::options::Options;
use crate::shared::report::Report;

/// A part that has been read whole, with what is found in it.
struct CheckedPart<'a> {
    part: Part<'a>,
    lookup: &'a Lookup<'a>,
    found: Findings,
}

impl Project {
    /// Reads every part, and reports what breaks the schema and what ETS does not check on import: references,
    /// ids, addresses, the sizes and types on each address, devices that do not fit their programs, and parts
    /// that disagree.
    ///
    /// Application programs are read one at a time and not kept. An edited project is checked as it would be saved.
    /// A check that runs out of its budget of memory or of work reports only that.
    pub fn check(&self) -> Report {
        let mut report = Report::default();
        if self.parts().any(Part::is_edited) {
            match self.reopened() {
                Ok(saved) => return saved.check(),
                Err(error) => report.add(Err(error)),
            }
            return report;
        }
        let account = Account::new(&self.options.budget.for_call(), Purpose::Check);
        self.check_within(&account).unwrap_or_else(|refusal| {
            report.add(Err(refusal.in_file(self.origin.name())));
            report
        })
    }

    /// Fails if the budget runs out, since rules that were cut short would find what is not so.
    fn check_within(&self, account: &Account) -> Result<Report, Error> {
        let verdict = || self.options.budget.verdict().map_err(refused).and(account.verdict());
        let mut report = Report::default();
        report.add(self.check_parts_present(account.budget()));
        let (programs, others): (Vec<_>, Vec<_>) =
            self.parts().partition(|part| part.kind() == PartKind::Application);
        let mut checked = Vec::new();
        for part in others {
            match part.whole() {
                Ok(lookup) => checked.push(CheckedPart { part, lookup, found: self.findings() }),
                Err(error) => report.add(Err(error)),
            }
            verdict()?;
        }
        // The rules make two more tables of all ids.
        account.keep(checked.iter().map(|it| 3 * it.lookup.index.size_in_bytes()).sum());
        verdict()?;
        let mut targets = Targets::new(self, &checked, report.is_complete());
        let resolved = Resolved::new(self, Account::new(account.budget(), Purpose::Check)).ok();
        verdict()?;
        let users = Users::new(resolved.as_ref(), &checked);
        let mut homes = HashMap::default();
        let of_programs = programs
            .into_iter()
            .map(|part| {
                let check_users = |lookup: &Lookup<'_>| users.check(lookup, account, &mut checked);
                let outcome = check_program(part, account, &mut targets, &mut homes, check_users);
                verdict().map(|()| outcome)
            })
            .collect::<Result<Vec<_>, _>>()?;
        merging::check(&mut checked);
        for position in 0..checked.len() {
            users.check(checked[position].lookup, account, &mut checked);
        }
        devices::check_hardware(&mut checked);
        installations::check(&mut checked);
        let installations = resolved.iter().flat_map(Resolved::installations);
        let entries: usize = installations.map(|it| 1 + it.devices().count()).sum();
        let attachments = resolved.iter().flat_map(Resolved::attachments).count();
        for CheckedPart { lookup, found, .. } in &mut checked {
            // Each part is held against all of these.
            account.spend(4 * entries + 50 * attachments + self.parts().len());
            verdict()?;
            targets.check(lookup, resolved.as_ref(), found);
            resolved.iter().for_each(|resolved| check_project(resolved, lookup, found));
        }
        for CheckedPart { part, lookup, found } in checked {
            report.add(Ok(placed(part, lookup, found, account)));
            verdict()?;
        }
        resolved.iter().try_for_each(|resolved| resolved.account.verdict())?;
        of_programs.into_iter().for_each(|outcome| report.add(outcome));
        self.parts().filter_map(Part::overflow).for_each(|error| report.add(Err(error)));
        Ok(report)
    }

    fn findings(&self) -> Findings {
        Findings::new(&self.options.limits)
    }
}

/// `homes` has the part that each program was first seen in. `check_users` is called while the part is in memory.
fn check_program<'a>(
    part: Part<'a>,
    account: &Account,
    targets: &mut Targets<'_>,
    homes: &mut HashMap<String, Part<'a>>,
    check_users: impl FnOnce(&Lookup<'_>),
) -> Result<Vec<Diagnostic>, Error> {
    let document =
        part.borrow_or_read(account.budget()).inspect_err(|_| targets.miss_programs())?;
    let options = Options {
        budget: account.budget().clone(),
        ..Options::new().limits(part.project.options.limits)
    };
    let indexed = IndexedDocument::of(Arc::clone(&document), &options)?;
    let (lookup, mut found) = (indexed.borrow_dependent(), part.project.findings());
    let mut copies = Vec::new();
    for program in programs_of(&document) {
        targets.add_program(&program.id);
        let first = homes.insert(program.id.to_string(), part);
        copies.extend(first.filter(|it| it.name() != part.name()).map(|first| (first, program)));
    }
    copies.sort_by_key(|(first, _)| first.name());
    for copies in copies.chunk_by(|a, b| a.0.name() == b.0.name()) {
        merging::check_copies(
            copies.iter().map(|it| it.1),
            copies[0].0,
            account.budget(),
            &mut found,
        );
    }
    merging::check_ids(lookup, &mut found);
    targets.check(lookup, None, &mut found);
    check_users(lookup);
    Ok(placed(part, lookup, found, account))
}

/// Checks those installations and attachments that stand in one part.
fn check_project(resolved: &Resolved<'_>, lookup: &Lookup<'_>, found: &mut Findings) {
    let own = lookup.document.projects.iter().flat_map(|project| project.installations());
    let own: foldhash::HashSet<_> = own.map(std::ptr::from_ref).collect();
    let installations =
        resolved.installations().filter(|it| own.contains(&std::ptr::from_ref(it.element())));
    let mut attachments: Vec<_> = resolved.attachments().filter(|it| it.size().is_none()).collect();
    if !attachments.is_empty() {
        let mut here = foldhash::HashSet::default();
        let key = |element: AnyTyped<'_>| (element.type_name(), element.position());
        AnyTyped::new(&lookup.document.root).walk(|element| here.extend([key(element)]));
        attachments.retain(|attachment| here.contains(&key(attachment.owner)));
    }
    for installation in installations {
        addresses::check(installation, found);
        links::check(installation, found);
        installation.devices().for_each(|device| devices::check_lists(device.element(), found));
        dimming::check(installation, found);
        attachments.extend(
            installation.devices().flat_map(|it| it.attachments()).filter(|it| it.size().is_none()),
        );
    }
    for attachment in attachments.into_iter().filter(|_| !resolved.is_loose()) {
        let message = format!(
            "the attachment {} is not in the file",
            crate::shared::findings::Quoted(attachment.name())
        );
        found.add(attachment.owner.position(), Severity::Warning, "missing-attachment", message);
    }
}

/// What reading found in a part and what was found later, each with its line.
fn placed(
    part: Part<'_>,
    lookup: &Lookup<'_>,
    found: Findings,
    account: &Account,
) -> Vec<Diagnostic> {
    let source = || part.project.container.read(part.entry());
    let placed =
        found.place(findings(part, lookup.document), part.file().as_deref(), |positions| {
            if let Some(list) = &part.project.list {
                return list.locate(positions);
            }
            source()
                .map(|source| Document::<crate::knx::schema::Knx>::locate(source, positions))
                .unwrap_or_default()
        });
    account.keep(size_of_findings(&placed));
    placed
}
