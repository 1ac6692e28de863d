//! How special characters are spelled: usually, and in the texts that depart from that.

use std::fmt::Write;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashMap;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::BytesRef;

use crate::value::Text;
use crate::value::scan::{any_byte, first_byte, is_same};
use crate::xml::common_escapes::{Common, Escape};

/// Where a text stands.
#[derive(Clone, Copy)]
pub(crate) enum Context {
    Attribute { quote: char },
    Content { line_end: &'static str },
}

impl Context {
    /// Whether the character needs a reference here. `>` does not, but most writers give it one.
    fn is_special(self, character: char) -> bool {
        match (self, character) {
            (Self::Content { .. }, '\t' | '\n') => false,
            (Self::Attribute { quote }, _) if character == quote => true,
            _ => matches!(character, '\0'..='\u{1f}' | '&' | '<' | '>'),
        }
    }
}

/// Whether a byte of a text that was read may stand for something else, or may have another spelling.
#[inline(always)]
pub(crate) fn is_notable(byte: u8) -> bool {
    (byte < b' ') | (byte == b'&') | (byte == b'<') | (byte == b'>')
}

/// A text that the usual spellings would not give back.
pub(crate) enum Spelled {
    /// Some characters have another spelling. The range lies in the patches of its [`Escapes`].
    Patched { hash: u64, patches: Range<usize> },
    /// It has entities, CDATA sections or faults, which are not the spelling of one character.
    Whole(Box<Whole>),
}

/// A character's index in its text, and that of its spelling.
type Patch = (u32, u32);

pub(crate) struct Whole {
    pub written: Text,
    pub meaning: Text,
}

impl Spelled {
    pub fn whole(written: &str, meaning: &str) -> Self {
        Self::Whole(Box::new(Whole { written: written.into(), meaning: meaning.into() }))
    }

    pub fn as_whole(&self) -> Option<&Whole> {
        if let Self::Whole(whole) = self { Some(whole) } else { None }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Patched { patches, .. } => patches.len() * size_of::<Patch>(),
            Self::Whole(whole) => size_of::<Whole>() + whole.written.len() + whole.meaning.len(),
        }
    }
}

fn hash_of(text: &str) -> u64 {
    foldhash::quality::FixedState::default().hash_one(text)
}

#[derive(Default)]
pub(crate) struct Escapes {
    /// The first spelling that the document had for each special character. It never changes, because earlier texts
    /// rely on it.
    usual: Vec<(char, Text)>,
    /// The spellings of all patches.
    others: Vec<(char, Text)>,
    other_ids: HashMap<Text, u32>,
    /// Those of all texts.
    patches: Vec<Patch>,
    /// What is known of each common escape, between single quotes and between double ones.
    common: [[Standing; Common::COUNT]; 2],
}

/// Whether a spelling is the document's usual one for its character. Once that is known, it never changes.
#[derive(Clone, Copy, Default)]
enum Standing {
    #[default]
    Unknown,
    Usual,
    /// It needs a patch, with this index of a spelling.
    Other(u32),
}

impl Escapes {
    /// Takes in a text, and returns what it needs besides the usual spellings.
    pub(super) fn learn(
        &mut self,
        written: &str,
        meaning: &str,
        context: Context,
    ) -> Option<Spelled> {
        let (mut rest, mut index) = (written, 0);
        let first_patch = self.patches.len();
        while let Some(at) = first_byte(rest, is_notable) {
            index += at;
            let found = spelling_at(&rest[at..], context).zip(u32::try_from(index).ok());
            let ends_section = is_after_brackets(meaning, index, context);
            let found = found.filter(|((_, spelling), _)| !(ends_section && *spelling == ">"));
            let Some(((character, spelling), place)) = found else {
                self.patches.truncate(first_patch);
                return Some(Spelled::whole(written, meaning));
            };
            let is_usual = match ends_section && character == '>' {
                true => spelling == "&gt;",
                false => self.adopt(character, spelling, context),
            };
            if !is_usual {
                let id = self.other_id(character, spelling);
                self.patches.push((place, id));
            }
            (rest, index) = (&rest[at + spelling.len()..], index + character.len_utf8());
        }
        self.patched(meaning, first_patch)
    }

    /// Does what [`Self::learn`] does, for an attribute value whose escapes have been listed.
    pub(super) fn learn_common(
        &mut self,
        escapes: &[Escape],
        meaning: &str,
        quote: char,
    ) -> Option<Spelled> {
        let first_patch = self.patches.len();
        for &(index, common) in escapes {
            let standing = match self.common[usize::from(quote == '"')][common as usize] {
                Standing::Unknown => self.meet(common, quote),
                known => known,
            };
            if let Standing::Other(id) = standing {
                self.patches.push((index, id));
            }
        }
        self.patched(meaning, first_patch)
    }

    #[cold]
    fn meet(&mut self, common: Common, quote: char) -> Standing {
        let (character, spelling) = (common.character(), common.spelling());
        let standing = match self.adopt(character, spelling, Context::Attribute { quote }) {
            true => Standing::Usual,
            false => Standing::Other(self.other_id(character, spelling)),
        };
        self.common[usize::from(quote == '"')][common as usize] = standing;
        standing
    }

    /// Gives the patches from `first_patch` on as the spelling of a text, or `None` if there are none.
    fn patched(&self, meaning: &str, first_patch: usize) -> Option<Spelled> {
        let patches = first_patch..self.patches.len();
        (!patches.is_empty()).then(|| Spelled::Patched { hash: hash_of(meaning), patches })
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.patches.shrink_to_fit();
    }

    /// Tells whether the spelling is the usual one, which the first of a special character becomes.
    fn adopt(&mut self, character: char, spelling: &str, context: Context) -> bool {
        match (context, character) {
            (Context::Content { line_end }, '\n') => spelling == line_end,
            (Context::Content { .. }, '\t') => spelling == "\t",
            _ if !context.is_special(character) => false,
            _ => self.usual(character).map(|usual| usual == spelling).unwrap_or_else(|| {
                self.usual.push((character, spelling.into()));
                true
            }),
        }
    }

    fn other_id(&mut self, character: char, spelling: &str) -> u32 {
        // Most patches are line ends, and so among the first few spellings.
        let is_it = |(_, other): &(char, Text)| is_same(other, spelling);
        if let Some(id) = self.others.iter().take(4).position(is_it) {
            return id as u32;
        }
        self.other_ids.get(spelling).copied().unwrap_or_else(|| {
            self.others.push((character, spelling.into()));
            self.other_ids.insert(spelling.into(), self.others.len() as u32 - 1);
            self.others.len() as u32 - 1
        })
    }

    fn usual(&self, character: char) -> Option<&str> {
        self.usual.iter().find(|(known, _)| *known == character).map(|(_, usual)| usual.as_str())
    }

    /// Appends `text` as it was spelled. One that has changed keeps the references that it had.
    #[inline]
    pub fn write(&self, text: &str, odd: Option<&Spelled>, context: Context, out: &mut String) {
        let may_be_special = |byte: u8| is_notable(byte) | (byte == b'"') | (byte == b'\'');
        match odd {
            None if !any_byte(text, may_be_special) => out.push_str(text),
            Some(Spelled::Whole(whole)) if whole.meaning == text => out.push_str(&whole.written),
            Some(Spelled::Patched { hash, patches }) => {
                let patches = self.patches.get(patches.clone()).unwrap_or_default();
                self.write_patched(text, *hash == hash_of(text), patches, context, out)
            }
            _ => self.write_with(text, context, |_, _| None, out),
        }
    }

    fn write_patched(
        &self,
        text: &str,
        is_unchanged: bool,
        patches: &[Patch],
        context: Context,
        out: &mut String,
    ) {
        let spelling = |id: u32| (self.others[id as usize].0, self.others[id as usize].1.as_str());
        if is_unchanged {
            let mut patches = patches.iter().peekable();
            // A patch only ever respells its own character, so not even an equal hash could change a text.
            let patch = |index: usize, character: char| {
                let (of, spelling) = spelling(patches.next_if(|(at, _)| *at as usize == index)?.1);
                (of == character).then_some(spelling)
            };
            return self.write_with(text, context, patch, out);
        }
        // Nobody needs a reference for a plain letter, and it would make the new text hard to read.
        let is_wanted = |(of, spelling): &(char, &str)| {
            spelling.starts_with('&') && !of.is_ascii_alphanumeric()
        };
        let references: HashMap<_, _> =
            patches.iter().map(|&(_, id)| spelling(id)).filter(is_wanted).collect();
        self.write_with(text, context, |_, character| references.get(&character).copied(), out);
    }

    /// `other` is given the index of each character, and may choose its spelling.
    fn write_with<'s>(
        &self,
        text: &str,
        context: Context,
        mut other: impl FnMut(usize, char) -> Option<&'s str>,
        out: &mut String,
    ) {
        for (index, character) in text.char_indices() {
            match (other(index, character), context, character) {
                (Some(spelling), ..) => out.push_str(spelling),
                (None, Context::Content { line_end }, '\n') => out.push_str(line_end),
                _ if !context.is_special(character) => out.push(character),
                (None, _, '>') if is_after_brackets(text, index, context) => out.push_str("&gt;"),
                _ => self.write_special(character, out),
            }
        }
    }

    fn write_special(&self, character: char, out: &mut String) {
        let spelling = match (self.usual(character), character) {
            (Some(usual), _) => usual,
            (None, '&') => "&amp;",
            (None, '<') => "&lt;",
            (None, '>') => "&gt;",
            (None, '"') => "&quot;",
            (None, '\'') => "&apos;",
            // Writing to a `String` cannot fail.
            (None, control) => return write!(out, "&#x{:X};", u32::from(control)).unwrap_or(()),
        };
        out.push_str(spelling);
    }
}

/// Whether a `>` at this index would seem to end a CDATA section.
fn is_after_brackets(text: &str, index: usize, context: Context) -> bool {
    matches!(context, Context::Content { .. })
        && text.get(..index).is_some_and(|head| head.ends_with("]]"))
}

/// The character that `written` starts with and its spelling, if that is a well-formed one of a single character.
fn spelling_at(written: &str, context: Context) -> Option<(char, &str)> {
    let is_content = matches!(context, Context::Content { .. });
    let (character, length) = match written.as_bytes() {
        [b'\r', b'\n', ..] => (if is_content { '\n' } else { ' ' }, 2),
        [b'\r' | b'\n', ..] if is_content => ('\n', 1),
        [b'\t', ..] if is_content => ('\t', 1),
        [b'\r' | b'\n' | b'\t', ..] => (' ', 1),
        [b'>', ..] => ('>', 1),
        [b'&', ..] => {
            let name =
                &written[1..1 + first_byte(&written[1..], |byte| (byte == b';') | (byte == b'&'))?];
            let character = match resolve_xml_entity(name) {
                Some(text) => text.chars().next(),
                None => BytesRef::new(name).resolve_char_ref().ok().flatten(),
            };
            (
                character.filter(|_| written[1 + name.len()..].starts_with(';'))?,
                name.len() + "&;".len(),
            )
        }
        _ => return None,
    };
    Some((character, &written[..length]))
}
