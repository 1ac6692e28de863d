//! Decodes the bytes of a file, and splits its lines into sections and keys.

use std::collections::BTreeMap;

use fieldbind_support::Severity;
use fieldbind_support::internal::position_at;
use foldhash::HashSet;

use super::section::{Key, Owner, Role, Section};
use crate::shared::error::Error;
use crate::shared::findings::{Findings, Quoted};

/// What a line takes in memory besides its text: a key or a section, and its place in the indexes.
const BYTES_PER_LINE: usize = 200;

/// The sections of a file. Each role is there once.
#[derive(Default)]
pub(super) struct Sections {
    pub in_order: Vec<Section>,
    by_role: BTreeMap<Role, usize>,
}

impl Sections {
    pub(super) fn get(&self, role: &Role) -> Option<&Section> {
        self.by_role.get(role).map(|&position| &self.in_order[position])
    }

    pub(super) fn named(&self, name: &str) -> Option<&Section> {
        self.get(&Role::of(name))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (&Role, &Section)> {
        self.by_role.iter().map(|(role, &position)| (role, &self.in_order[position]))
    }

    fn between(&self, first: Role, last: Role) -> impl Iterator<Item = (&Role, &Section)> {
        self.by_role.range(first..=last).map(|(role, &position)| (role, &self.in_order[position]))
    }

    /// The sections of the objects, by index.
    pub(super) fn objects(&self, owner: Owner) -> impl Iterator<Item = (u16, &Section)> {
        let entries = self.between(Role::Entry(owner, 0, None), Role::Entry(owner, u16::MAX, None));
        entries.filter_map(|(role, section)| match *role {
            Role::Entry(_, index, None) => Some((index, section)),
            _ => None,
        })
    }

    /// The sections of one object's members, by sub-index.
    pub(super) fn members(&self, owner: Owner, index: u16) -> impl Iterator<Item = (u8, &Section)> {
        let [first, last] = [0, u8::MAX].map(|member| Role::Entry(owner, index, Some(member)));
        self.between(first, last).filter_map(|(role, section)| match *role {
            Role::Entry(_, _, sub_index) => Some((sub_index?, section)),
            _ => None,
        })
    }

    /// The sections with which a module extends arrays, by index.
    pub(super) fn extensions(&self, module: u16) -> impl Iterator<Item = (u16, &Section)> {
        let extensions =
            self.between(Role::Extension(module, 0), Role::Extension(module, u16::MAX));
        extensions.filter_map(|(role, section)| match *role {
            Role::Extension(_, index) => Some((index, section)),
            _ => None,
        })
    }
}

/// `charge` is told the bytes that each line is about to take, and may refuse them.
pub(super) fn parse(
    text: &str,
    found: &mut Findings,
    mut charge: impl FnMut(usize) -> Result<(), Error>,
) -> Result<Sections, Error> {
    let mut parser = Parser {
        sections: Sections::default(),
        target: Target::Start,
        seen: HashSet::default(),
        found,
    };
    // DOS ended a text with Ctrl-Z, and two files that are joined have a byte order mark in the middle.
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{feff}');
    let mut end = 0;
    for whole in text.split_inclusive(['\r', '\n']) {
        end += whole.len();
        let rest = whole.trim_start_matches(is_blank);
        let (line, offset) = (rest.trim_end_matches(is_blank), end - rest.len());
        if line.is_empty() || line.starts_with([';', '#']) || line.starts_with("//") {
            continue;
        }
        charge(BYTES_PER_LINE + 2 * line.len())?;
        match line.strip_prefix('[') {
            Some(rest) => parser.heading(rest, offset),
            None => parser.key(without_comment(line), offset),
        }
    }
    Ok(parser.sections)
}

/// A semicolon after a space starts a comment. One that follows a word is text.
fn without_comment(line: &str) -> &str {
    let mut semicolons = line.match_indices(';').map(|(at, _)| &line[..at]);
    semicolons.find(|before| before.ends_with([' ', '\t'])).unwrap_or(line).trim_end()
}

/// Where the next key goes.
#[derive(Clone, Copy)]
enum Target {
    Start,
    Section(usize),
    /// The heading has been reported, so its keys are left out in silence.
    Skipped,
}

struct Parser<'f> {
    sections: Sections,
    target: Target,
    /// The keys so far in lower case, each with the position of its section.
    seen: HashSet<(usize, String)>,
    found: &'f mut Findings,
}

impl Parser<'_> {
    fn report(
        &mut self,
        offset: usize,
        severity: Severity,
        code: &'static str,
        message: impl Into<String>,
    ) {
        self.found.add(position_at(offset), severity, code, message);
    }

    fn heading(&mut self, after_bracket: &str, offset: usize) {
        self.target = Target::Skipped;
        let Some((name, _)) = after_bracket.split_once(']') else {
            let message = "the name of this section lacks its `]`, so the section is left out";
            return self.report(offset, Severity::Error, "invalid-line", message);
        };
        let (name, role) = (name.trim(), Role::of(name.trim()));
        match self.sections.by_role.get(&role).copied() {
            Some(_) if matches!(role, Role::Entry(..) | Role::Extension(..)) => {
                let message =
                    format!("{} is described a second time; the first counts", Quoted(name));
                self.report(offset, Severity::Error, "duplicate-index", message);
            }
            Some(first) => {
                self.target = Target::Section(first);
                let message =
                    format!("the section {} is there twice, and is read as one", Quoted(name));
                self.report(offset, Severity::Warning, "duplicate-key", message);
            }
            None => {
                let position = self.sections.in_order.len();
                self.target = Target::Section(position);
                self.sections.by_role.insert(role, position);
                self.sections.in_order.push(Section::new(name, offset));
            }
        }
    }

    fn key(&mut self, line: &str, offset: usize) {
        let (position, name, value) = match (self.target, line.split_once('=')) {
            (Target::Skipped, _) => return,
            (Target::Section(position), Some((name, value))) if !name.is_empty() => {
                (position, name.trim_end(), value.trim_start())
            }
            _ => {
                let message =
                    "this line is no section, no key of one and no comment, so it is left out";
                return self.report(offset, Severity::Warning, "invalid-line", message);
            }
        };
        if self.seen.insert((position, name.to_ascii_lowercase())) {
            let key = Key {
                name: name.into(),
                value: value.into(),
                offset: offset + line.len() - value.len(),
            };
            self.sections.in_order[position].keys.push(key);
        } else {
            let message = format!("the key {} is repeated; the first counts", Quoted(name));
            self.report(offset, Severity::Warning, "duplicate-key", message);
        }
    }
}
