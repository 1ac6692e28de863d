//! Passes over the content of an element without making tokens of it.
//!
//! Outside comments, CDATA sections and instructions, a `<` always starts a tag. So the end of an element
//! is found by following the tags of its own name alone, which is many times faster than reading them all.

use std::io::{self, BufRead};
use std::sync::Arc;

use memchr::memmem::Finder;

use super::glimpse::{Glimpse, Pick};
use super::input::Input;
use crate::value::scan::{are_same_bytes, matching_bytes};
use crate::value::syntax::is_space;

/// How much of a wanted tag and of what follows it is looked at. Real tags are much shorter.
const GLIMPSE_BYTES: usize = 2048;

/// How far the content of one element has been passed.
pub(crate) struct Skipper {
    /// The element's name as it is written, prefix and all.
    name: String,
    /// The start tags to stop at, each with the element's prefix.
    wanted: Vec<String>,
    /// The length of that prefix, with its colon.
    prefix_length: usize,
    /// Finds the element's name, if no other is wanted.
    only_name: Option<Finder<'static>>,
    /// Lets only some of those through.
    pub pick: Option<Arc<Pick>>,
    /// Which bytes after a `<` call for a closer look.
    initials: [bool; 256],
    /// How many elements of the same name are open inside it.
    nested: usize,
}

impl Skipper {
    pub(super) fn new(name: &str, wanted: &[&str]) -> Self {
        let prefix = &name[..name.find(':').map_or(0, |colon| colon + 1)];
        let wanted: Vec<_> = wanted.iter().map(|local| format!("{prefix}{local}")).collect();
        let mut initials = [false; 256];
        let names = wanted.iter().map(String::as_str).chain([name, "!", "?"]);
        names
            .filter_map(|name| name.bytes().next())
            .for_each(|at| initials[usize::from(at)] = true);
        let only_name = wanted.is_empty().then(|| Finder::new(name).into_owned());
        let (name, prefix_length) = (name.to_owned(), prefix.len());
        Self { name, wanted, prefix_length, only_name, pick: None, initials, nested: 0 }
    }

    /// Stops before the next wanted start tag, before the element's end tag, or at the end of the input.
    pub(super) fn advance(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        input.meter.begin_passing(input.offset());
        let outcome = self.find_stop(input);
        input.meter.end_passing(input.offset());
        outcome
    }

    fn find_stop(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        let longest = self.wanted.iter().map(String::len).fold(self.name.len(), usize::max);
        let reach = "<![CDATA[".len().max(longest + "</>".len());
        loop {
            let text = input.ahead(reach)?;
            if text.is_empty() {
                return Ok(());
            }
            let distance = self.distance_to_candidate(text, reach);
            if distance > 0 {
                input.consume(distance);
            } else if !self.pass_markup(input)? {
                return Ok(());
            }
        }
    }

    #[inline]
    fn distance_to_candidate(&self, text: &[u8], reach: usize) -> usize {
        let own = self.name.as_bytes();
        let is_candidate = |&at: &usize| match text[at + 1..] {
            [b'/', initial, ..] if own.first() != Some(&initial) => false,
            // Siblings such as `ParameterBlock` and `ParameterRefRef` begin alike.
            [initial, ..] if self.initials[usize::from(initial)] && text.len() - at > reach => {
                matches!(initial, b'!' | b'?') || self.is_named(&text[at + 1..])
            }
            [b'/', ..] => true,
            [initial, _, ..] => self.initials[usize::from(initial)],
            _ => true,
        };
        let start = self.only_name.as_ref().map_or(0, |name| length_without_candidate(text, name));
        let mut brackets = matching_bytes(&text[start..], |byte| byte == b'<').map(|at| start + at);
        brackets.find(is_candidate).unwrap_or(text.len())
    }

    #[inline]
    fn is_named(&self, tag: &[u8]) -> bool {
        self.wanted.iter().chain([&self.name]).any(|name| starts_with_name(tag, name))
    }

    /// The input stands at a `<`, with enough in view to tell what follows. Returns whether to go on.
    fn pass_markup(&mut self, input: &mut Input<'_>) -> io::Result<bool> {
        let rest = &input.fill_buf()?[1..];
        let enclosure = match rest {
            [b'!', b'-', b'-', ..] => Some(("!--", "-->")),
            [b'!', ..] if rest.starts_with(b"![CDATA[") => Some(("![CDATA[", "]]>")),
            [b'?', ..] => Some(("?", "?>")),
            _ => None,
        };
        if let Some((open, close)) = enclosure {
            input.consume(1 + open.len());
            return pass_beyond(input, close.as_bytes()).map(|()| true);
        }
        if let Some(name) = self.wanted.iter().find(|name| starts_with_name(rest, name)) {
            let Some(pick) = &self.pick else { return Ok(false) };
            let in_view = input.ahead(GLIMPSE_BYTES)?.len();
            let text = input.text_in_view(1 + name.len()..in_view);
            let glimpse = Glimpse::new(&name[self.prefix_length..], text, GLIMPSE_BYTES / 2);
            let length = glimpse.as_ref().map_or(0, |glimpse| glimpse.attributes.len());
            if pick(glimpse.as_ref()) {
                return Ok(false);
            }
            input.consume(1 + name.len() + length);
            return Ok(true);
        }
        if rest.strip_prefix(b"/").is_some_and(|rest| starts_with_name(rest, &self.name)) {
            let Some(nested) = self.nested.checked_sub(1) else { return Ok(false) };
            self.nested = nested;
        } else if starts_with_name(rest, &self.name) {
            self.nested += usize::from(!pass_tag(input)?);
            return Ok(true);
        }
        input.consume(1);
        Ok(true)
    }
}

/// The length of a start of `text` with no comment, no instruction, and no tag of this name.
///
/// Searching for those is several times faster than stopping at each `<`.
fn length_without_candidate(text: &[u8], name: &Finder<'_>) -> usize {
    // A tag that begins before this lies in the text as far as its name goes.
    let end = text.len().saturating_sub("</".len() + name.needle().len());
    // The stretches grow, so that the one search never runs far beyond what the other finds.
    let (mut passed, mut length) = (0, 256);
    while passed < end {
        let stop = end.min(passed + length);
        let stretch = &text[passed..stop + "</".len() + name.needle().len()];
        let is_after = |start: &[u8], at: usize| stretch[..at].ends_with(start);
        let other = memchr::memchr2_iter(b'!', b'?', stretch).find(|&at| is_after(b"<", at));
        let own = name.find_iter(stretch).find(|&at| is_after(b"<", at) || is_after(b"</", at));
        if let Some(at) = other.into_iter().chain(own).min() {
            return passed + at.saturating_sub("</".len());
        }
        (passed, length) = (stop, 2 * length);
    }
    passed
}

#[inline]
fn starts_with_name(text: &[u8], name: &str) -> bool {
    text.get(name.len()).is_some_and(|&next| next == b'>' || next == b'/' || is_space(next))
        && are_same_bytes(&text[..name.len()], name.as_bytes())
}

fn pass_beyond(input: &mut Input<'_>, close: &[u8]) -> io::Result<()> {
    loop {
        let text = input.ahead(close.len())?;
        let (length, found) = (text.len(), memchr::memmem::find(text, close));
        if found.is_some() || length < close.len() {
            input.consume(found.map_or(length, |at| at + close.len()));
            return Ok(());
        }
        // The last bytes may be the start of `close`.
        input.consume(length + 1 - close.len());
    }
}

/// Returns whether the start tag is an empty one.
fn pass_tag(input: &mut Input<'_>) -> io::Result<bool> {
    let (mut quote, mut before) = (None, 0);
    loop {
        let text = input.ahead(1)?;
        let end = text.iter().position(|&byte| {
            match (quote, byte) {
                (None, b'>') => return true,
                (None, b'"' | b'\'') => quote = Some(byte),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
            before = byte;
            false
        });
        let length = text.len();
        input.consume(end.map_or(length, |at| at + 1));
        if end.is_some() || length == 0 {
            return Ok(before == b'/');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Finder, length_without_candidate};

    #[test]
    fn no_candidate_is_passed_wherever_it_stands() {
        let (others, name) = ("<a>Lane!</b>?".repeat(80), Finder::new("Lane"));
        assert!(length_without_candidate(others.as_bytes(), &name) > others.len() / 2);
        for at in 0..others.len() {
            // The text may end in the middle of a tag.
            for (candidate, after) in [
                ("<Lane", &*others),
                ("</Lane", &others),
                ("<!", &others),
                ("<?", &others),
                ("</Lan", ""),
                ("<", ""),
            ] {
                let text = [&others[..at], candidate, after].concat();
                assert!(
                    length_without_candidate(text.as_bytes(), &name) <= at,
                    "{candidate} at {at}"
                );
            }
        }
    }
}
