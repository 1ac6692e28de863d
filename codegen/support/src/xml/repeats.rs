//! The tokens that need no parsing: a start tag of a known shape, the end tag of the open element, plain text, and a
//! comment of one line.
//!
//! They are taken straight from the window. All else is left to quick-xml.

use std::io::BufRead;

use super::Tokens;
use super::shapes::Repeated;
use super::style::is_notable;
use super::tag::Buffers;
use crate::value::scan::{any_byte, are_same_bytes, first_byte, leading_blanks};

/// A token whose text is in the buffers. Unlike a `Token`, it is small enough to be passed in registers.
#[derive(Clone, Copy)]
pub(crate) enum Repeat {
    Start(Repeated),
    End,
    Text,
    Comment,
}

impl Tokens<'_> {
    /// Finds the next token if it needs no parsing, and consumes it unless it is a start tag.
    /// Unless it is an end tag, [`Self::token`] has to follow.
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
            [b'<', rest @ ..] => return self.shapes.find(rest, spans).map(Repeat::Start),
            view => {
                let length = first_byte(view, is_notable).filter(|&end| view[end] == b'<')?;
                text.push_str(input.text_in_view(0..length));
                (Repeat::Text, length)
            }
        };
        self.xml.get_mut().consume(length);
        Some(repeat)
    }

    /// Tries [`Self::next_repeat`] again with more in view, if the window may have ended inside some markup.
    ///
    /// The longer a tag is, the more likely it crosses that end, and the slower it is to parse.
    #[inline(never)]
    pub(super) fn repeat_beyond_window(&mut self, buffers: &mut Buffers) -> Option<Repeat> {
        let rest = self.xml.get_ref().in_view().strip_prefix(b"<")?;
        if !self.is_after_markup || memchr::memchr(b'<', rest).is_some() {
            return None;
        }
        let more = "<".len() + rest.len() + 1;
        // A failure comes up again when the token is parsed.
        self.xml.get_mut().peek(more).ok()?;
        self.next_repeat(buffers)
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
