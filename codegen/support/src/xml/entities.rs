//! Character and entity references, with the entities that a DOCTYPE declares in the document itself.

use std::rc::Rc;

use foldhash::HashMap;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::BytesRef;

use super::rules::{BARE_AMPERSAND, CDATA_END};
use crate::diagnostic::discretion::Discretion;
use crate::diagnostic::{Code, Diagnostic};
use crate::value::scan::first_byte;
use crate::value::syntax::is_forbidden;

const DEEPEST: usize = 16;

/// A general entity is used as `&name;` in the document, and a parameter entity as `%name;` in the DOCTYPE.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    General,
    Parameter,
}

pub(super) struct Entities {
    /// The replacement texts, by kind. `None` is an external entity, which is never loaded.
    declared: [HashMap<String, Option<Rc<str>>>; 2],
    limit: u64,
    expanded: u64,
    discretion: Discretion,
    /// The first thing since it was last taken that XML forbids, though its meaning is clear.
    pub first_doubt: Option<String>,
}

impl Entities {
    pub fn new(limit: u64, discretion: Discretion) -> Self {
        Self { declared: Default::default(), limit, expanded: 0, discretion, first_doubt: None }
    }

    pub fn doubt(&mut self, message: &str) {
        self.first_doubt.get_or_insert_with(|| message.to_owned());
    }

    /// Enters an entity with the literal that defines it, or an external one. The first declaration binds (4.2).
    pub fn declare(&mut self, kind: Kind, name: &str, literal: Option<&str>) {
        let text = literal.map(|literal| self.replacement_text(literal).into());
        self.declared[kind as usize].entry(name.to_owned()).or_insert(text);
    }

    /// XML 1.0, 4.5: references to characters are replaced at the declaration, and those to entities at each use.
    fn replacement_text(&mut self, literal: &str) -> String {
        if literal.contains('%') {
            self.doubt("the value of an entity may not contain `%`; write it as `&#37;`");
        }
        let mut pieces = literal.split('&');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match split_reference(piece).map(|(name, rest)| (self.character(name), rest)) {
                Some((Ok(Some(c)), rest)) => text.extend([c].into_iter().chain(rest.chars())),
                other => {
                    if !matches!(other, Some((Ok(None), _))) {
                        self.doubt(BARE_AMPERSAND);
                    }
                    text.extend(["&", piece]);
                }
            }
        }
        text
    }

    /// The text of `%name;`, unless it is external or not declared.
    pub fn parameter(&mut self, name: &str, depth: usize) -> Result<Option<Rc<str>>, Diagnostic> {
        let Some(text) = self.declared[Kind::Parameter as usize].get(name).cloned() else {
            self.doubt("the DOCTYPE uses a parameter entity that it does not declare");
            return Ok(None);
        };
        self.count(text.as_deref().unwrap_or_default(), depth).map(|()| text)
    }

    /// Appends an attribute value as XML 1.0, 3.3.3 normalises it.
    pub fn attribute(&mut self, raw: &str, out: &mut String) -> Result<(), Diagnostic> {
        self.expand(raw, true, 0, out)
    }

    /// Appends what `&name;` stands for in element content.
    pub fn content(&mut self, name: &str, out: &mut String) -> Result<(), Diagnostic> {
        match is_reference(name) {
            true => self.resolve(name, false, 0, out),
            false => self.expand(&format!("&{name};"), false, 0, out),
        }
    }

    /// `raw` is text of the document at depth 0, and otherwise a replacement text, whose line ends are settled.
    fn expand(
        &mut self,
        raw: &str,
        in_attribute: bool,
        depth: usize,
        out: &mut String,
    ) -> Result<(), Diagnostic> {
        if !in_attribute && raw.contains("]]>") {
            self.doubt(CDATA_END);
        }
        let mut rest = raw;
        let is_special = |byte: u8| {
            (byte == b'&') | (byte == b'<') | (byte == b'\t') | (byte == b'\n') | (byte == b'\r')
        };
        while let Some(at) = first_byte(rest, is_special) {
            out.push_str(&rest[..at]);
            let special = rest.as_bytes()[at];
            rest = &rest[at + 1..];
            match special {
                b'&' => match split_reference(rest) {
                    Some((name, after)) => {
                        self.resolve(name, in_attribute, depth, out)?;
                        rest = after;
                    }
                    None => {
                        self.doubt(BARE_AMPERSAND);
                        out.push('&');
                    }
                },
                b'<' if in_attribute => {
                    let message =
                        "an attribute value has a `<`: a quote is missing, or it should be `&lt;`";
                    return Err(Code::IllFormed.diagnostic(message));
                }
                b'<' => {
                    return Err(Code::IllFormed
                        .diagnostic("entities that contain markup are not supported"));
                }
                b'\r' if depth == 0 && rest.starts_with('\n') => {
                    out.push(if in_attribute { ' ' } else { '\n' });
                    rest = &rest[1..];
                }
                _ if in_attribute => out.push(' '),
                b'\r' if depth == 0 => out.push('\n'),
                other => out.push(other.into()),
            }
        }
        out.push_str(rest);
        Ok(())
    }

    fn resolve(
        &mut self,
        name: &str,
        in_attribute: bool,
        depth: usize,
        out: &mut String,
    ) -> Result<(), Diagnostic> {
        if let Some(text) = resolve_xml_entity(name) {
            out.push_str(text);
            return Ok(());
        }
        if let Some(c) = self.character(name)? {
            out.push(c);
            return Ok(());
        }
        let text = match self.declared[Kind::General as usize].get(name) {
            Some(Some(text)) => text.clone(),
            Some(None) => {
                return Err(self.fault(name, "is an external entity, and those are never loaded"));
            }
            None => return Err(self.fault(name, "is not a declared entity")),
        };
        self.count(&text, depth)?;
        self.expand(&text, in_attribute, depth + 1, out)
    }

    /// The character of a reference such as `#x41`, or `None` for the name of an entity.
    fn character(&mut self, name: &str) -> Result<Option<char>, Diagnostic> {
        let found = BytesRef::new(name).resolve_char_ref();
        let found = found.map_err(|_| self.fault(name, "is not a character"))?;
        if let Some(c) = found.filter(|&c| is_forbidden(c)) {
            self.doubt(&format!("XML does not allow the character U+{:04X}", u32::from(c)));
        }
        Ok(found)
    }

    fn fault(&self, name: &str, what: &str) -> Diagnostic {
        // It may be the middle of a password.
        Code::IllFormed
            .diagnostic(format!("{} {what}", self.discretion.unknown(&format!("&{name};"))))
    }

    /// Holds one more use of a replacement text against the limits.
    fn count(&mut self, text: &str, depth: usize) -> Result<(), Diagnostic> {
        self.expanded += text.len() as u64 + 1;
        if depth == DEEPEST {
            return Err(Code::Limit
                .diagnostic(format!("entities are nested beyond the limit of {DEEPEST}")));
        }
        if self.expanded > self.limit {
            return Err(Code::Limit.diagnostic(format!(
                "entities expand beyond the limit of {} bytes; {}",
                self.limit,
                crate::diagnostic::limits::how_to_raise("entity_bytes", "entities")
            )));
        }
        Ok(())
    }
}

/// Whether `&name;` is meant as a reference. Otherwise its `&` can only stand for itself.
fn is_reference(name: &str) -> bool {
    let is_number = |digits: &str| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    name.strip_prefix('#').map_or_else(|| crate::datatype::is_name(name), is_number)
}

/// Splits the text behind an `&` into the name of a reference and the rest.
fn split_reference(text: &str) -> Option<(&str, &str)> {
    // Stopping at the next `&` keeps the time linear in a text that is full of them.
    let (name, rest) = text.split_at(first_byte(text, |byte| (byte == b';') | (byte == b'&'))?);
    Some((name, rest.strip_prefix(';')?)).filter(|_| is_reference(name))
}
