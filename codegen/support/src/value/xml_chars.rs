//! The blanks and name characters of XML 1.0, fifth edition (section 2.3).

/// `NameStartChar`.
pub(crate) const NAME_START: &[(char, char)] = &[
    (':', ':'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];

/// What `NameChar` adds to `NameStartChar`.
pub(crate) const NAME_REST: &[(char, char)] = &[
    ('-', '.'),
    ('0', '9'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
];

/// Whether `text` is an XML name without a colon.
#[inline]
pub fn is_ncname(text: &str) -> bool {
    is_plain_name(text) || (!text.contains(':') && is_any_name(text))
}

/// Whether `text` is an XML name.
#[inline]
pub fn is_name(text: &str) -> bool {
    is_plain_name(text) || is_any_name(text)
}

pub(crate) fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && (has_only_plain_name_bytes(text) || text.chars().all(is_name_char))
}

/// Whether `text` is a name of ASCII characters other than the colon.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_plain_name(text: &str) -> bool {
    matches!(text.as_bytes().first(), Some(b'A'..=b'Z' | b'a'..=b'z' | b'_'))
        && has_only_plain_name_bytes(text)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn has_only_plain_name_bytes(text: &str) -> bool {
    !crate::value::scan::any_byte(text, |byte| {
        let is_letter = (byte | 0x20).wrapping_sub(b'a') < 26;
        let is_digit_or_mark = (byte.wrapping_sub(b'-') <= b'9' - b'-') & (byte != b'/');
        !(is_letter | is_digit_or_mark | (byte == b'_'))
    })
}

fn is_any_name(text: &str) -> bool {
    let mut chars = text.chars();
    chars.next().is_some_and(|first| is_in(NAME_START, first)) && chars.all(is_name_char)
}

fn is_name_char(c: char) -> bool {
    is_in(NAME_START, c) || is_in(NAME_REST, c)
}

fn is_in(ranges: &[(char, char)], c: char) -> bool {
    ranges.iter().any(|&(first, last)| (first..=last).contains(&c))
}

pub(crate) fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// The parts of `text` between blanks.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_blank).filter(|word| !word.is_empty())
}
