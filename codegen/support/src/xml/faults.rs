//! Words the errors of a document that is not well-formed, and gives each finding its place.

use quick_xml::errors::{IllFormedError, SyntaxError};
use quick_xml::events::attributes::AttrError;

use super::Tokens;
use super::start_tags::LARGE_TAG;
use crate::diagnostic::discretion::HIDDEN;
use crate::diagnostic::error::Error;
use crate::diagnostic::{Code, Diagnostic, Location};
use crate::model::origin::{Origin, origin_at};

impl Tokens<'_> {
    /// `offset` is that of an open element, or lies in the latest token.
    pub fn locate(&mut self, offset: u64) -> Location {
        self.locate_within(self.open.len(), offset)
    }

    /// The place of a doubt. The elements that have been opened since then are no part of its path.
    pub(super) fn locate_doubt(&mut self, offset: u64) -> Location {
        let depth = self.xml.get_ref().open.partition_point(|&start| start <= offset);
        self.locate_within(depth, offset)
    }

    fn locate_within(&mut self, depth: usize, offset: u64) -> Location {
        let path = self.shown_path(depth);
        if let Some(origins) = &self.origins {
            let Origin { line, column, .. } = origin_at(origins, offset);
            let path = if path.starts_with('/') { format!("{HIDDEN}{path}") } else { path };
            return Location { line: line.into(), column: column.into(), path, excerpt: None };
        }
        let (cursor, excerpt) = self.xml.get_mut().locate(offset);
        Location { line: cursor.line, column: cursor.column, path, excerpt }
    }

    /// The names of the open elements down to this depth, or of as many inner ones as fit.
    fn shown_path(&self, depth: usize) -> String {
        let length = self.open.get(depth).map_or(self.path.len(), |&(start, _)| start);
        let (mut steps, mut end) = (Vec::new(), length);
        for &(start, _) in self.open.iter().take(depth).rev() {
            if length - start > LARGE_TAG {
                steps.push(HIDDEN);
                break;
            }
            steps.extend([self.discretion.element(self.path_part(start + 1..end)).0, "/"]);
            end = start;
        }
        steps.into_iter().rev().collect()
    }

    #[cold]
    pub fn error(&mut self, diagnostic: Diagnostic, offset: u64) -> Error {
        diagnostic.at(self.locate(offset)).into()
    }

    #[cold]
    pub fn unbound(&mut self, prefix: &str, offset: u64) -> Error {
        self.error(
            Code::IllFormed.diagnostic(format!(
                "the prefix {} is not declared",
                self.discretion.attribute(prefix)
            )),
            offset,
        )
    }

    pub(super) fn too_deep(&mut self) -> Error {
        let message = format!(
            "elements are nested beyond the limit of {}; {}",
            self.deepest,
            crate::diagnostic::limits::how_to_raise("depth", "depth")
        );
        self.error(Code::Limit.diagnostic(message), self.offset)
    }

    #[cold]
    pub(super) fn too_dense(&mut self) -> Error {
        self.error(self.xml.get_ref().meter.refusal(), self.offset)
    }

    pub(super) fn cut_off(&mut self) -> Error {
        let name = self.innermost();
        let message = format!(
            "the file is cut off: it ends inside the element {}",
            self.discretion.element(name)
        );
        self.error(Code::IllFormed.diagnostic(message), self.offset)
    }

    #[cold]
    pub(super) fn explain(&mut self, error: quick_xml::Error) -> Error {
        if let quick_xml::Error::Io(_) = error
            && let Some(failure) = self.xml.get_mut().failure.take()
        {
            let location = self.locate(self.xml.get_ref().offset());
            return failure.map(|diagnostic| diagnostic.at(location));
        }
        let unfinished = |what: &str| {
            format!("the file is cut off, or the {what} that starts here is never closed")
        };
        let message = match error {
            quick_xml::Error::Syntax(SyntaxError::InvalidBangMarkup) => {
                "`<!` starts no comment, CDATA or DOCTYPE".to_owned()
            }
            quick_xml::Error::Syntax(SyntaxError::UnclosedComment) => unfinished("comment"),
            quick_xml::Error::Syntax(SyntaxError::UnclosedCData) => unfinished("CDATA section"),
            quick_xml::Error::Syntax(SyntaxError::UnclosedDoctype) => unfinished("DOCTYPE"),
            quick_xml::Error::Syntax(_) => unfinished("tag"),
            quick_xml::Error::IllFormed(IllFormedError::MissingDoctypeName) => {
                "the DOCTYPE has no name".to_owned()
            }
            // quick-xml's own words could quote the document.
            _ => "the file is not well-formed XML here".to_owned(),
        };
        self.error(Code::IllFormed.diagnostic(message), self.offset)
    }

    #[cold]
    pub(super) fn explain_attribute(&mut self, error: &AttrError) -> Error {
        let (at, message) = match *error {
            AttrError::ExpectedEq(at) | AttrError::ExpectedValue(at) => {
                (at, "an attribute needs `=` and a value")
            }
            AttrError::UnquotedValue(at) | AttrError::ExpectedQuote(at, _) => {
                (at, "an attribute value needs quotes around it")
            }
            AttrError::Duplicated(at, _) => (at, "this attribute occurs twice"),
        };
        self.error(Code::IllFormed.diagnostic(message), self.offset + 1 + at as u64)
    }
}
