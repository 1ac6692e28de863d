//! The tokens that need no parsing: a start tag of a known shape, the end tag of the open element, plain text, and a
//! comment of one line.
//!
//! They are taken straight from the window. All else, and whatever crosses the window's end, is left to quick-xml.

use std::io::BufRead;

use super::Tokens;
use super::shapes::Repeated;
use super::style::{Started, is_notable};
use super::tag::Buffers;
use crate::diagnostic::error::Result;
use crate::value::scan::{any_byte, are_same_bytes, first_byte, first_in_blocks, leading_blanks};

/// A token whose text is in the buffers. Unlike a `Token`, it is small enough to be passed in registers.
#[derive(Clone, Copy)]
pub(crate) enum Repeat {
    Start(Repeated),
    End,
    Text,
    Comment,
}

/// An element such as `<name>text</name>`, with no prefix, no attribute and no special character.
///
/// Its text is not empty and does not start with a space. Its name has not been checked.
pub(crate) struct PlainElement<'t> {
    pub name: &'t [u8],
    pub text: &'t str,
}

impl Tokens<'_> {
    /// Consumes the next token if it needs no parsing. Unless it is an end tag, [`Self::token`] has to follow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_repeat(&mut self, buffers: &mut Buffers) -> Option<Repeat> {
        let Buffers { repeat: text, attributes: spans, .. } = buffers;
        text.clear();
        self.offset = self.xml.get_mut().release();
        let input = self.xml.get_ref();
        let (repeat, length) = match input.in_view() {
            // After a text, quick-xml has already decided what comes next.
            _ if !self.is_after_markup => return None,
            tag @ [b'<', b'/', ..] => {
                let length = self.expected_end(tag)?;
                self.xml.get_mut().consume(length);
                self.record_end();
                return Some(Repeat::End);
            }
            view @ [b'<', b'!', ..] => {
                let length = length_of_plain_comment(view)?;
                text.push_str(input.text_in_view("<!--".len()..length - "-->".len()));
                (Repeat::Comment, length)
            }
            [b'<', rest @ ..] => {
                let (tag, length) = self.shapes.find(rest, spans)?;
                text.push_str(input.text_in_view(1..length - usize::from(tag.shape.is_empty)));
                (Repeat::Start(tag), 1 + length)
            }
            view => {
                let length = first_byte(view, is_notable).filter(|&end| view[end] == b'<')?;
                text.push_str(input.text_in_view(0..length));
                (Repeat::Text, length)
            }
        };
        self.xml.get_mut().consume(length);
        Some(repeat)
    }

    /// Consumes the rest of the open element and appends its text, if that is plain. It spares a simple value two tokens.
    #[inline]
    pub fn take_plain_content(&mut self, content: &mut String) -> Option<()> {
        let view = self.xml.get_ref().in_view();
        let (text, rest) = view.split_at(first_byte(view, is_notable)?);
        let end_length = self.expected_end(rest).filter(|_| self.is_after_markup)?;
        let text = self.xml.get_ref().text_in_view(0..text.len());
        content.push_str(text);
        if let Some(recorder) = self.recorder.as_mut().filter(|_| !text.is_empty()) {
            recorder.plain_text(text, rest);
        }
        let length = text.len();
        self.xml.get_mut().consume(length);
        self.offset = self.xml.get_mut().release();
        self.xml.get_mut().consume(end_length);
        self.record_end();
        Some(())
    }

    /// Consumes white space that ends at markup, and appends it as a text, in which each line ends with a line feed.
    #[inline]
    pub fn take_blank_text(&mut self, text: &mut String) {
        let input = self.xml.get_ref();
        let length = leading_blanks(input.in_view());
        if length == 0 || input.in_view().get(length) != Some(&b'<') || !self.is_after_markup {
            return;
        }
        let written = input.text_in_view(0..length);
        let meant = if written.starts_with("\r\n") { &written[1..] } else { written };
        if any_byte(meant, |byte| byte == b'\r') {
            return;
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.blank(written);
        }
        text.push_str(meant);
        self.xml.get_mut().consume(length);
    }

    /// The length of the next start tag's name, if that tag may begin a plain element.
    #[inline(always)]
    pub fn peek_plain_name(&self) -> Option<usize> {
        let rest = self.xml.get_ref().in_view().strip_prefix(b"<")?;
        let length = first_in_blocks(rest, may_end_name)?;
        matches!(rest.get(length..)?, [b'>', first, ..] if *first > b' ').then_some(length)
    }

    /// The element whose name has just been peeked at, if all of it is in view and it is a plain one.
    /// Nothing is consumed.
    #[inline(always)]
    pub fn peek_plain_element(&self, name_length: usize) -> Option<PlainElement<'_>> {
        let input = self.xml.get_ref();
        let (name, rest) = input.in_view().get(1..)?.split_at_checked(name_length)?;
        let rest = rest.get(1..)?;
        let (text, rest) = rest.split_at(first_in_blocks(rest, is_notable)?);
        let (end_name, rest) = rest.strip_prefix(b"</")?.split_at_checked(name.len())?;
        let is_plain = !text.is_empty() && are_same_bytes(end_name, name) && rest.starts_with(b">");
        let is_undisturbed =
            self.is_after_markup && self.open.len() < self.deepest && input.doubts.is_empty();
        if !(is_plain && is_undisturbed) {
            return None;
        }
        let text_start = name.len() + "<>".len();
        Some(PlainElement { name, text: input.text_in_view(text_start..text_start + text.len()) })
    }

    /// The name that has just been peeked at, as a text.
    #[inline]
    pub fn peeked_name(&self, length: usize) -> &str {
        self.xml.get_ref().text_in_view(1..1 + length)
    }

    /// Consumes a plain element whose name and text have these lengths, and counts the memory that is kept for it.
    /// Returns its offset.
    #[inline(always)]
    pub fn take_plain_element(
        &mut self,
        [name_length, text_length]: [usize; 2],
        started: Started,
        mut size: usize,
    ) -> Result<u64> {
        let line_end = self.line_end();
        let input = self.xml.get_mut();
        self.offset = input.release();
        if let Some(recorder) = &mut self.recorder {
            let name = || input.text_in_view(1..1 + name_length);
            recorder.plain_element(name, self.offset, started, line_end);
            size += recorder.take_cost();
        }
        input.consume(2 * name_length + text_length + "<></>".len());
        self.hold(size).map(|()| self.offset)
    }

    /// The length of the open element's end tag, if `text` starts with that.
    #[inline(always)]
    fn expected_end(&self, text: &[u8]) -> Option<usize> {
        let name = self.innermost_bytes();
        let (found, after) = text.strip_prefix(b"</")?.split_at_checked(name.len())?;
        // quick-xml keeps the name of each start tag that it has parsed until it sees an end tag.
        let is_free = self.parsed_starts < self.open.len();
        (is_free && after.first() == Some(&b'>') && are_same_bytes(found, name))
            .then_some(name.len() + "</>".len())
    }
}

/// The length of the comment that `text` starts with, if that has no line end and is well-formed.
#[inline(never)]
fn length_of_plain_comment(text: &[u8]) -> Option<usize> {
    let mut rest = text.strip_prefix(b"<!--")?;
    loop {
        match &rest[first_byte(rest, |byte| (byte == b'-') | (byte < b' '))?..] {
            [b'-', b'-', b'>', after @ ..] => return Some(text.len() - after.len()),
            [b'-', after @ ..] if !after.starts_with(b"-") => rest = after,
            _ => return None,
        }
    }
}

/// Whether a byte ends the name in a start tag, or its prefix.
#[inline(always)]
fn may_end_name(byte: u8) -> bool {
    (byte <= b' ') | (byte == b'/') | (byte == b':') | (byte == b'>')
}
