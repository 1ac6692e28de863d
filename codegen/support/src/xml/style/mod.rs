//! How a document was written, as opposed to what it says.
//!
//! The style holds no value that the writer could take in place of a field's. It has the forms of tags, white space,
//! and the spellings of a few texts, each of which applies only while the field still has that text.
//!
//! What prevails is stored once. The elements of one name form runs that share a [`Form`], indentation is relative to
//! the parent's, an end tag is expected under its start tag, and each special character has one usual reference.
//! Only what departs from all that is recorded, under the offset of its element.

mod escapes;
mod form;
mod recorder;
mod tables;

use foldhash::HashMap;

pub(crate) use self::escapes::{Context, Escapes, Spelled, is_notable};
pub(crate) use self::form::{AttributeForm, Form, Lead, Opening, TagForm};
pub(crate) use self::recorder::{Recorder, Started};
use super::encoder::Codes;
use crate::model::origin::Spot;

/// An index into the local names of the document's elements.
pub(crate) type NameId = u32;
/// An index into the document's distinct runs of white space. The first is the empty one.
pub(crate) type BlankId = u32;
/// An index into the document's distinct forms.
pub(crate) type FormId = u32;

#[derive(Default)]
pub(crate) struct Style {
    /// All that stands before the root, and after it. No function changes either.
    pub prolog: String,
    pub epilog: String,
    pub root: Spot,
    /// The white space that the root counts as standing behind.
    pub root_line: BlankId,
    /// What the first indented child adds to its parent's indentation.
    pub indent: Option<BlankId>,
    /// The form of the first element without content.
    pub first_empty: Option<FormId>,
    pub first_quote: Option<char>,
    pub in_text: Escapes,
    pub in_attributes: Escapes,
    pub codes: Codes,
    names: HashMap<Box<str>, NameId>,
    /// By name and by [`Kind`].
    runs: Vec<[Vec<Run>; 3]>,
    forms: Vec<Form>,
    /// Start tags without their values.
    skeletons: Vec<Box<str>>,
    blanks: Vec<Box<str>>,
    /// The forms of simple elements that did not parse, and so became trees.
    unparsed: HashMap<u64, FormId>,
    odd_blanks: HashMap<Place, (NameId, BlankId)>,
    odd_texts: HashMap<Place, Spelled>,
    /// The odd values of attributes, by offset and number. They come in that order, so they need no hashing.
    odd_values: Vec<((u64, u32), Spelled)>,
}

/// Each kind of element has runs of its own, so that taking turns with another kind is no change of form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A struct or a tree, which knows its offset.
    Positioned,
    /// A simple value. It knows no offset, and takes the form that held at its parent's.
    Bare,
    BareAndEmpty,
}

impl Kind {
    pub fn bare(is_empty: bool) -> Self {
        if is_empty { Self::BareAndEmpty } else { Self::Bare }
    }
}

/// An offset, and the form that holds from there on. A varied document has many, so both share eight bytes.
#[derive(Clone, Copy)]
struct Run(u64);

impl Run {
    /// The default limits on memory are reached long before this many forms.
    const FORM_BITS: u32 = 24;

    fn new(offset: u64, form: FormId) -> Self {
        Self(offset << Self::FORM_BITS | u64::from(form))
    }

    fn offset(self) -> u64 {
        self.0 >> Self::FORM_BITS
    }

    fn form(self) -> FormId {
        (self.0 % (1 << Self::FORM_BITS)) as FormId
    }
}

/// A piece of the element that starts at an offset.
pub(crate) type Place = (u64, Piece);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    /// The text between the previous markup and the start tag.
    BeforeStart,
    /// The value of an attribute, counted as the tag has them.
    Attribute(u32),
    /// A comment or an instruction directly inside, and the text before it.
    Aside(u32),
    BeforeAside(u32),
    BeforeEnd,
    /// The white space behind the name in the end tag.
    InEndTag,
}

impl Style {
    pub fn name(&self, local: &str) -> Option<NameId> {
        self.names.get(local).copied()
    }

    pub fn blank(&self, id: BlankId) -> &str {
        &self.blanks[id as usize]
    }

    pub fn form(&self, id: FormId) -> Form {
        self.forms[id as usize]
    }

    /// Takes each distinct start tag apart. [`Form::skeleton`] counts these.
    pub fn tag_forms(&self) -> Vec<TagForm<'_>> {
        self.skeletons.iter().map(|skeleton| TagForm::parse(skeleton)).collect()
    }

    /// The form that elements of this name and kind have at `offset`, if the document has any.
    pub fn form_at(&self, name: NameId, kind: Kind, offset: u64) -> Option<FormId> {
        let runs = &self.runs[name as usize][kind as usize];
        runs[..runs.partition_point(|run| run.offset() <= offset)].last().map(|run| run.form())
    }

    /// The form of a simple element that did not parse.
    pub fn unparsed_form(&self, offset: u64) -> Option<FormId> {
        self.unparsed.get(&offset).copied()
    }

    /// The name guards against an element of another document, whose offset means nothing here.
    pub fn odd_blank(&self, place: Place, name: NameId) -> Option<&str> {
        let (owner, blank) = self.odd_blanks.get(&place)?;
        (*owner == name).then(|| self.blank(*blank))
    }

    pub fn odd_text(&self, place: Place) -> Option<&Spelled> {
        if let (offset, Piece::Attribute(number)) = place {
            let found = self.odd_values.binary_search_by_key(&(offset, number), |(key, _)| *key);
            return found.ok().map(|index| &self.odd_values[index].1);
        }
        if self.odd_texts.is_empty() { None } else { self.odd_texts.get(&place) }
    }
}

/// The last line end of some white space, and what follows it. Without a line end, that is all of it.
pub(crate) fn last_line(blank: &str) -> &str {
    let start = match blank.rfind(['\n', '\r']) {
        Some(end) if blank[..=end].ends_with("\r\n") => end - 1,
        other => other.unwrap_or(0),
    };
    &blank[start..]
}

/// XML 1.0, 2.11.
pub(crate) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Whether a CDATA section can hold the text, as far as that does not depend on the encoding.
pub(crate) fn fits_section(text: &str) -> bool {
    let is_control = |byte: u8| (byte < b' ') & (byte != b'\t') & (byte != b'\n');
    !crate::value::scan::any_byte(text, is_control) && !text.contains("]]>")
}
