//! The character classes that have names (F.1.1).

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::blocks::BLOCKS;
use crate::value::xml_chars::{NAME_REST, NAME_START};

/// Each major category of Unicode, with the second letters that XSD allows after it.
const CATEGORIES: [(char, &str); 7] = [
    ('L', "ultmo"),
    ('M', "nce"),
    ('N', "dlo"),
    ('P', "cdseifo"),
    ('Z', "slp"),
    ('S', "mcko"),
    ('C', "cfon"),
];

pub(super) fn of_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

pub(super) fn of_char(c: char) -> ClassUnicode {
    of_ranges([(c, c)])
}

pub(super) fn complement(class: &ClassUnicode) -> ClassUnicode {
    let mut all = of_ranges([('\0', char::MAX)]);
    all.difference(class);
    all
}

/// `.`
pub(super) fn wildcard() -> ClassUnicode {
    complement(&of_ranges([('\n', '\n'), ('\r', '\r')]))
}

/// `\s`, `\i`, `\c`, `\d` and `\w`, and in upper case their complements.
pub(super) fn of_escape(letter: char) -> Option<ClassUnicode> {
    let class = match letter.to_ascii_lowercase() {
        's' => of_ranges([(' ', ' '), ('\t', '\n'), ('\r', '\r')]),
        'i' => of_ranges(NAME_START.iter().copied()),
        'c' => of_ranges(NAME_START.iter().chain(NAME_REST).copied()),
        'd' => from_unicode_tables(r"\p{Nd}")?,
        // All but punctuation, separators and "other".
        'w' => from_unicode_tables(r"[\p{L}\p{M}\p{N}\p{S}]")?,
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() { complement(&class) } else { class })
}

/// The category or block in `\p{name}`.
pub(super) fn of_property(name: &str) -> Option<ClassUnicode> {
    if let Some(block) = name.strip_prefix("Is") {
        let mut ranges = BLOCKS.iter().filter(|(name, ..)| *name == block).peekable();
        ranges.peek()?;
        // The surrogate blocks hold no characters.
        let as_chars =
            |&(_, first, last): &(&str, u32, u32)| char::from_u32(first).zip(char::from_u32(last));
        return Some(of_ranges(ranges.filter_map(as_chars)));
    }
    let is_category = CATEGORIES.iter().any(|&(major, minors)| {
        name.strip_prefix(major).is_some_and(|minor| minor.len() <= 1 && minors.contains(minor))
    });
    if is_category { from_unicode_tables(&format!(r"\p{{gc={name}}}")) } else { None }
}

fn from_unicode_tables(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        // `Zl` and `Zp` have one character each.
        HirKind::Literal(literal) => str::from_utf8(&literal.0).ok()?.chars().next().map(of_char),
        _ => None,
    }
}
