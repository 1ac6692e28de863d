//! The lexical spaces of the built-in types whose values are text.

use super::Builtin;
use crate::value::ValueError;
use crate::value::xml_chars::{is_name, is_ncname, is_nmtoken};

/// Whether `builtin` is one of the text types that [`check`] never refuses.
pub(super) fn allows_any_text(builtin: Builtin) -> bool {
    matches!(
        builtin,
        Builtin::AnySimpleType | Builtin::String | Builtin::NormalizedString | Builtin::Token
    )
}

#[inline]
pub(super) fn check(builtin: Builtin, text: &str) -> Result<(), ValueError> {
    let (is_valid, complaint) = match builtin {
        Builtin::NcName | Builtin::Id | Builtin::Idref | Builtin::Entity => {
            (is_ncname(text), "is not an XML name without a colon")
        }
        Builtin::Name => (is_name(text), "is not an XML name"),
        Builtin::Nmtoken => (is_nmtoken(text), "is not an XML name token"),
        Builtin::Language => (is_language(text), "is not a language tag such as `en-US`"),
        Builtin::AnyUri => (is_uri_reference(text), "is not a URI"),
        _ => return Ok(()),
    };
    if is_valid { Ok(()) } else { Err(ValueError::new(complaint)) }
}

/// 3.3.3: `[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`.
fn is_language(text: &str) -> bool {
    text.as_bytes().split(|&byte| byte == b'-').enumerate().all(|(index, part)| {
        let is_allowed =
            |byte: &u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.iter().all(is_allowed)
    })
}

/// 3.2.17 escapes the characters that a URI cannot have, so only the scheme, `%` and `#` can be wrong.
fn is_uri_reference(text: &str) -> bool {
    let first_segment = text.split(['/', '?', '#']).next().unwrap_or(text);
    let is_escape = |after: &str| {
        after.get(..2).is_some_and(|pair| pair.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    first_segment.split_once(':').is_none_or(|(scheme, _)| is_scheme(scheme))
        && text.split('%').skip(1).all(is_escape)
        && text.matches('#').count() <= 1
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.'))
}
