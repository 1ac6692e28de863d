//! A look at a start tag that has not been read, for deciding whether to read it.

use std::borrow::Cow;

use quick_xml::events::attributes::Attributes;

use crate::value::scan::{any_byte, are_same_bytes, first_byte, part_of};
use crate::value::syntax::is_space;

/// The text from a start tag on, as far as it is in view. Nothing in it has been checked.
pub struct Glimpse<'a> {
    /// The local name of the tag.
    pub(super) name: &'a str,
    /// What follows the name, up to the next `<`.
    pub(super) attributes: &'a str,
    /// What follows that `<`.
    pub(super) rest: &'a [u8],
}

impl<'a> Glimpse<'a> {
    /// `text` follows the name. It gives `None` if the next `<` is not among its first `reach` bytes.
    pub(super) fn new(name: &'a str, text: &'a str, reach: usize) -> Option<Self> {
        let near = &text.as_bytes()[..text.len().min(reach)];
        let end = first_byte(near, |byte| byte == b'<')?;
        Some(Self { name, attributes: &text[..end], rest: &near[end + 1..] })
    }

    /// Its local name.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The value of an attribute. It is `None` if there is none, or if reading could make something else of it.
    pub fn plain_word(&self, key: &str) -> Option<&'a str> {
        let value = self.in_tidy_tag(key).or_else(|| self.in_any_tag(key))?;
        Some(value).filter(|value| !any_byte(value, |byte| (byte <= b' ') | (byte == b'&')))
    }

    /// Finds a value as long as each attribute up to it is written as ` key="value"`, which is several times faster.
    fn in_tidy_tag(&self, key: &str) -> Option<&'a str> {
        let mut rest = self.attributes.as_bytes();
        loop {
            let attribute = rest.strip_prefix(b" ")?;
            // This stops at white space, a quote, a `=` and a `>`, but at no letter or digit.
            let ends_name = |byte: u8| (byte < b'0') | (byte == b'=') | (byte == b'>');
            let (name, after_name) = attribute.split_at(first_byte(attribute, ends_name)?);
            let quoted = after_name.strip_prefix(b"=\"").filter(|_| !name.is_empty())?;
            let length = first_byte(quoted, |byte| byte == b'"')?;
            if are_same_bytes(name, key.as_bytes()) {
                let start = self.attributes.len() - quoted.len();
                return Some(part_of(self.attributes, start..start + length));
            }
            rest = &quoted[length + 1..];
        }
    }

    fn in_any_tag(&self, key: &str) -> Option<&'a str> {
        let mut attributes = Attributes::new(self.attributes, 0);
        let found =
            attributes.with_checks(false).map_while(Result::ok).find(|found| found.key.0 == key)?;
        if let Cow::Borrowed(value) = found.value { Some(value) } else { None }
    }

    /// The name of the start tag that comes next, if that is a plain one.
    pub fn next_name(&self) -> Option<&'a str> {
        let length = self.rest.iter().position(|byte| !byte.is_ascii_alphanumeric())?;
        let is_whole =
            length > 0 && (is_space(self.rest[length]) || matches!(self.rest[length], b'/' | b'>'));
        str::from_utf8(&self.rest[..length]).ok().filter(|_| is_whole)
    }
}

/// Tells whether a tag that a sieve has found is to be read.
pub(crate) type Pick = dyn Fn(Option<&Glimpse<'_>>) -> bool + Send + Sync;

#[cfg(test)]
mod tests {
    use super::Glimpse;

    #[test]
    fn an_attribute_is_found_however_the_tag_is_written() {
        for (text, expected) in [
            (r#" Text="ä Id=" Id="a"/><"#, Some("a")),
            (r#" Text='x Id="b"' Id="a"><"#, Some("a")),
            ("\n  RefId=\"b\"\tId = 'a' /><", Some("a")),
            (r#" x:Id="b" Id="a"><"#, Some("a")),
            (r#" Id="a&#98;"><"#, None),
            (r#" Ids="a"><"#, None),
        ] {
            assert_eq!(Glimpse::new("tag", text, 99).unwrap().plain_word("Id"), expected, "{text}");
        }
    }
}
