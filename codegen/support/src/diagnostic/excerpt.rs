//! The line that a finding is on, for showing it to a person.

use std::ops::Range;
use std::panic::RefUnwindSafe;

use foldhash::HashSet;

use crate::diagnostic::discretion::{HIDDEN, is_qualified_name, may_hold_attributes};

/// How far an excerpt reaches to either side. A whole document may be one line.
pub(crate) const REACH: usize = 160;

/// What stands around a place. It may hold keys, so it has no `Debug`.
#[derive(Clone)]
pub(crate) struct Excerpt {
    text: Box<str>,
    /// The index of the place in `text`.
    marker: usize,
    /// Whether the line goes on beyond it.
    is_cut: bool,
    schema: Option<&'static dyn Secrets>,
}

impl Excerpt {
    /// The line of `window[at]`, as far as it is within reach. `starts_line` tells whether the window does.
    pub fn new(
        window: &[u8],
        at: usize,
        starts_line: bool,
        schema: Option<&'static dyn Secrets>,
    ) -> Option<Self> {
        let (before, after) = window.split_at_checked(at)?;
        let near = &before[at.saturating_sub(REACH)..];
        // It must not begin inside a value, whose name alone tells whether it is secret.
        let start = match memchr::memrchr2(b'\n', b'\r', near) {
            Some(end) => end + 1,
            None if starts_line && near.len() == at => 0,
            None => match near.iter().position(|&byte| byte == b'<') {
                Some(tag) => tag,
                None if after.starts_with(b"<") || near.ends_with(b"\" ") => near.len(),
                None => return None,
            },
        };
        let after = &after[..after.len().min(REACH)];
        let after = &after[..memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len())];
        let is_cut = after.len() == REACH;
        let after = str::from_utf8(after)
            .unwrap_or_else(|_| after.utf8_chunks().next().map_or("", |chunk| chunk.valid()));
        let before = String::from_utf8_lossy(&near[start..]);
        Some(Self { text: [&before, after].concat().into(), marker: before.len(), is_cut, schema })
    }

    /// The text before the place and from it on, with `…` for whatever could be secret.
    pub fn shown(&self) -> [String; 2] {
        let hidden =
            match self.schema.map_or_else(|| Some(Vocabulary::default()), Secrets::vocabulary) {
                Some(vocabulary) => Censor::hidden_parts(&self.text, &vocabulary),
                None => Vec::new(),
            };
        let mut shown = [String::new(), String::new()];
        let mut was_hidden = false;
        for (at, c) in self.text.char_indices() {
            let is_hidden = hidden.iter().any(|part| part.contains(&at));
            let side = &mut shown[usize::from(at >= self.marker)];
            match is_hidden {
                false => side.push(c),
                true if !was_hidden || at == self.marker => side.push_str(HIDDEN),
                true => {}
            }
            was_hidden = is_hidden;
        }
        shown[1].extend((self.is_cut && !was_hidden).then_some(HIDDEN));
        shown
    }
}

/// Reads a line as far as it is well-formed. Only what it understands, and knows to be harmless, stays in view.
struct Censor<'a> {
    line: &'a str,
    at: usize,
    vocabulary: &'a Vocabulary,
    hidden: Vec<Range<usize>>,
    /// The names in the open tag that the schema lacks. If the tag breaks, they may be pieces of a value.
    unknown: Vec<Range<usize>>,
}

impl<'a> Censor<'a> {
    fn hidden_parts(line: &'a str, vocabulary: &'a Vocabulary) -> Vec<Range<usize>> {
        let mut censor = Self { line, at: 0, vocabulary, hidden: Vec::new(), unknown: Vec::new() };
        if censor.markup().is_none() {
            censor.hidden.append(&mut censor.unknown);
            censor.hidden.push(censor.at..line.len());
        }
        censor.hidden
    }

    fn rest(&self) -> &'a str {
        &self.line[self.at..]
    }

    fn take(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.at += if is_there { mark.len() } else { 0 };
        is_there
    }

    fn take_spaces(&mut self) -> bool {
        let length = self.rest().len() - self.rest().trim_start_matches([' ', '\t']).len();
        self.at += length;
        length > 0
    }

    /// Stops with `None` at the first thing that it does not understand.
    fn markup(&mut self) -> Option<()> {
        self.take_spaces();
        // A line may go on with a tag that began further up.
        if self.vocabulary.names.contains(self.next_word()) {
            self.attributes()?;
        }
        while !self.rest().is_empty() {
            if self.take("</") || self.take("<?") || self.take("<") {
                self.name()?;
                self.take_spaces();
                self.attributes()?;
            } else {
                let text = self.rest().split('<').next().unwrap_or_default();
                self.hidden.push(self.at..self.at + text.trim_end().len());
                // With a quote in it, this may be the rest of a value, in which a `<` starts no tag.
                (!text.contains(['"', '\''])).then(|| self.at += text.len())?;
            }
            self.take_spaces();
        }
        Some(())
    }

    fn next_word(&self) -> &'a str {
        self.rest().split([' ', '\t', '=', '>', '/', '?']).next().unwrap_or_default()
    }

    fn name(&mut self) -> Option<&'a str> {
        let name = Some(self.next_word()).filter(|word| is_qualified_name(word))?;
        if !self.vocabulary.names.contains(name) {
            self.unknown.push(self.at..self.at + name.len());
        }
        self.at += name.len();
        Some(name)
    }

    /// Reads to the end of the tag or of the line.
    fn attributes(&mut self) -> Option<()> {
        while !(self.rest().is_empty() || self.take(">") || self.take("/>") || self.take("?>")) {
            let name = self.name()?;
            self.take_spaces();
            self.take("=").then(|| self.take_spaces())?;
            let quote = ["\"", "'"].into_iter().find(|quote| self.take(quote))?;
            let Some((value, after)) = self.rest().split_once(quote) else {
                // The excerpt ends inside the value, which is no sign of a fault.
                self.hidden.push(self.at..self.line.len());
                self.at = self.line.len();
                break;
            };
            (after.is_empty() || after.starts_with([' ', '\t', '>', '/', '?'])).then_some(())?;
            let is_harmless = name.starts_with("xmlns") || self.vocabulary.harmless.contains(name);
            if !is_harmless || may_hold_attributes(value) {
                self.hidden.push(self.at..self.at + value.len());
            }
            self.at += value.len() + quote.len();
            self.take_spaces();
        }
        self.unknown.clear();
        Some(())
    }
}

/// The names of a schema that has secrets.
#[derive(Default)]
pub(crate) struct Vocabulary {
    /// Those of all elements and attributes.
    pub names: HashSet<&'static str>,
    /// The attributes that hold no secret in any element.
    pub harmless: HashSet<&'static str>,
}

/// Hides the caches in a schema's tables, for which clippy would call every diagnostic a mutable key.
pub(crate) trait Secrets: Sync + RefUnwindSafe {
    /// `None` if the schema has no secrets at all.
    fn vocabulary(&self) -> Option<Vocabulary>;
}
