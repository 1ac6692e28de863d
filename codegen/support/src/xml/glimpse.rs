//! A look at a start tag that has not been read, for deciding whether to read it.

use quick_xml::events::attributes::Attributes;

use crate::value::scan::any_byte;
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
        let end = memchr::memchr(b'<', near)?;
        Some(Self { name, attributes: &text[..end], rest: &near[end + 1..] })
    }

    /// Its local name.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The value of an attribute. It is `None` if there is none, or if reading could make something else of it.
    pub fn plain_word(&self, key: &str) -> Option<&'a str> {
        let mut attributes = Attributes::new(self.attributes, 0);
        let found =
            attributes.with_checks(false).map_while(Result::ok).find(|found| found.key.0 == key)?;
        let std::borrow::Cow::Borrowed(value) = found.value else { return None };
        Some(value).filter(|value| !any_byte(value, |byte| (byte <= b' ') | (byte == b'&')))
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
