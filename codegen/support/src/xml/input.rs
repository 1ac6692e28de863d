//! A sliding window over the decoded text, which can tell the line and column of what is still of interest.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::sync::Arc;

use super::decoder::Decoder;
use super::lines::Cursor;
use crate::diagnostic::error::Error;
use crate::diagnostic::excerpt::{Excerpt, REACH, Secrets};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::table::Schema;
use crate::value::scan::{leading_blanks, part_of};

type Place = (Cursor, Option<Arc<Excerpt>>);

pub(super) struct Input<'r> {
    pub decoder: Decoder<'r>,
    pub meter: super::budget::Meter,
    window: String,
    next: usize,
    /// The place of the window's first byte.
    start: Cursor,
    /// The place last asked for. Questions mostly come in document order, so each byte is counted about once.
    last: Cursor,
    /// The window keeps everything from here on.
    mark: u64,
    /// The offsets of the open elements.
    pub open: Vec<u64>,
    /// The places of those open elements that have left the window.
    passed: Vec<Place>,
    /// The places of those doubts that have left the window.
    passed_doubts: Vec<Place>,
    schema: Option<&'static dyn Secrets>,
    /// quick-xml sees only an `io::Error`; this is the real one.
    pub failure: Option<Error>,
    /// Warnings and their offsets, until the tokens get there.
    pub doubts: Vec<(u64, Diagnostic)>,
    reported_control: bool,
    /// Whether a carriage return may have come without a line feed, which makes counting lines slower.
    may_have_lone_returns: bool,
    pub line_end: Option<&'static str>,
}

impl<'r> Input<'r> {
    pub fn new(decoder: Decoder<'r>, schema: Option<&'static Schema>) -> Self {
        Self {
            decoder,
            meter: Default::default(),
            window: String::new(),
            next: 0,
            start: Cursor::START,
            last: Cursor::START,
            mark: 0,
            open: Vec::new(),
            passed: Vec::new(),
            passed_doubts: Vec::new(),
            schema: schema.map(|schema| schema as _),
            failure: None,
            doubts: Vec::new(),
            reported_control: false,
            may_have_lone_returns: false,
            line_end: None,
        }
    }

    #[inline]
    pub fn offset(&self) -> u64 {
        self.start.offset + self.next as u64
    }

    /// Lets go of all that has been consumed, and returns the offset of what follows.
    #[inline]
    pub fn release(&mut self) -> u64 {
        self.mark = self.offset();
        self.mark
    }

    /// All that has been consumed since the last `release`.
    pub fn latest_token(&self) -> &str {
        self.window.get((self.mark - self.start.offset) as usize..self.next).unwrap_or_default()
    }

    #[inline]
    pub fn latest_bytes(&self) -> &[u8] {
        &self.window.as_bytes()[(self.mark - self.start.offset) as usize..self.next]
    }

    #[inline(always)]
    pub fn close(&mut self) {
        self.open.pop();
        if self.passed.len() > self.open.len() {
            self.passed.pop();
        }
    }

    /// The length of the white space that the window holds next.
    #[inline(always)]
    pub fn length_of_blank(&self) -> usize {
        let rest = self.in_view();
        let length = leading_blanks(rest);
        // The rest of a CRLF may be in the next chunk.
        length - usize::from(length == rest.len() && rest.ends_with(b"\r"))
    }

    /// Consumes this many bytes, which are in view and are white space.
    #[inline(always)]
    pub fn consume_blank(&mut self, length: usize) {
        self.next += length;
        self.meter.count_indentation(length);
    }

    /// Lets go of all that has been consumed, and shows at least `count` bytes unless the input ends first.
    #[inline]
    pub fn ahead(&mut self, count: usize) -> io::Result<&[u8]> {
        self.release();
        self.peek(count)
    }

    /// What the window has of the text that comes next.
    #[inline]
    pub fn in_view(&self) -> &[u8] {
        &self.window.as_bytes()[self.next..]
    }

    /// A part of what is in view. It is empty if the range does not lie between characters.
    #[inline(always)]
    pub fn text_in_view(&self, range: Range<usize>) -> &str {
        part_of(&self.window, self.next + range.start..self.next + range.end)
    }

    /// Shows at least `count` bytes unless the input ends first, and still keeps the latest token.
    #[inline(always)]
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        if self.window.len() - self.next < count {
            self.bring_into_view(count)?;
        }
        Ok(self.in_view())
    }

    #[cold]
    fn bring_into_view(&mut self, count: usize) -> io::Result<()> {
        while self.window.len() - self.next < count {
            let shown = self.window.len() - self.next;
            self.slide()?;
            if self.window.len() - self.next == shown && self.failure.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// The place of an open element, of a doubt, or of anything since the last `release`.
    pub fn locate(&mut self, offset: u64) -> Place {
        let mut passed = self.passed.iter().rev().chain(&self.passed_doubts);
        if let Some(passed) = passed.find(|(cursor, _)| cursor.offset == offset) {
            return passed.clone();
        }
        let excerpt = offset.checked_sub(self.start.offset).and_then(|at| {
            Excerpt::new(self.window.as_bytes(), at as usize, self.start.column == 1, self.schema)
        });
        (self.cursor(offset), excerpt.map(Arc::new))
    }

    /// The line and column alone. An element that has been closed and has left the window has line 0.
    pub fn cursor_of(&mut self, offset: u64) -> Cursor {
        let mut cursor = self.cursor(offset.max(self.start.offset));
        if offset < self.start.offset {
            cursor.line = 0;
        }
        cursor
    }

    fn cursor(&mut self, offset: u64) -> Cursor {
        let index = |offset: u64| {
            (offset.saturating_sub(self.start.offset) as usize).min(self.window.len())
        };
        let is_onwards = offset >= self.last.offset;
        let mut cursor = if is_onwards { self.last } else { self.start };
        let passed = &self.window.as_bytes()[index(cursor.offset)..index(offset)];
        cursor.advance(passed, self.may_have_lone_returns);
        if is_onwards {
            self.last = cursor;
        }
        cursor
    }

    #[cold]
    fn slide(&mut self) -> io::Result<()> {
        if let Err(refusal) = self.meter.settle(self.offset()) {
            self.failure.get_or_insert(refusal.into());
        }
        if self.failure.is_some() {
            return Err(io::ErrorKind::InvalidData.into());
        }
        // A little stays for the excerpts of what follows.
        let mut kept = self.mark.saturating_sub(REACH as u64).max(self.start.offset);
        while !self.window.is_char_boundary((kept - self.start.offset) as usize) {
            kept -= 1;
        }
        if self.last.offset > kept
            || self.open.get(self.passed.len()).is_some_and(|&at| at < self.last.offset)
        {
            self.last = self.start;
        }
        while let Some(&offset) = self.open.get(self.passed.len()).filter(|&&offset| offset < kept)
        {
            let place = self.locate(offset);
            self.passed.push(place);
        }
        // A doubt is reported only when an element ends, which may be much later.
        let waiting = self.doubts.iter().map(|&(offset, _)| offset).filter(|&offset| offset < kept);
        let waiting: Vec<_> = waiting.collect();
        self.passed_doubts = waiting.into_iter().map(|offset| self.locate(offset)).collect();
        let spent = (kept - self.start.offset) as usize;
        if spent > 0 {
            self.start = self.cursor(kept);
            self.window.drain(..spent);
            self.next -= spent;
        }
        let (offset, unread) = (self.offset(), (self.window.len() - self.next) as u64);
        self.failure = self.decoder.decode(&mut self.window).err();
        self.doubts.extend(
            self.decoder.doubt.take().map(|(at, doubt)| (offset + unread + at as u64, doubt)),
        );
        self.inspect(offset);
        if self.next == self.window.len() && self.failure.is_some() { self.slide() } else { Ok(()) }
    }

    /// Looks over the text that has just come in at `offset`.
    fn inspect(&mut self, offset: u64) {
        let fresh = &self.window.as_bytes()[self.next..];
        if self.line_end.is_none() {
            self.line_end = memchr::memchr2(b'\n', b'\r', fresh).map(|at| match &fresh[at..] {
                [b'\n', ..] => "\n",
                [b'\r', b'\n', ..] | [b'\r'] => "\r\n",
                _ => "\r",
            });
        }
        let is_control =
            |byte: u8| (byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r');
        // The text before may have ended with a carriage return.
        let (is_tidy, highest) = survey(&self.window.as_bytes()[self.next.saturating_sub(1)..]);
        self.may_have_lone_returns |= !is_tidy;
        // U+FFFE and U+FFFF start with 0xEF.
        let is_no_character = |&at: &usize| matches!(fresh[at + 1..], [0xBF, 0xBE | 0xBF, ..]);
        if !self.reported_control
            && highest >= 0xEF
            && let Some(at) = memchr::memchr_iter(0xEF, fresh).find(is_no_character)
        {
            self.reported_control = true;
            let message = "XML does not allow the characters U+FFFE and U+FFFF";
            self.doubts.push((offset + at as u64, Code::Irregular.diagnostic(message)));
        }
        if is_tidy {
            return;
        }
        if !self.reported_control
            && let Some(at) = fresh.iter().position(|&byte| is_control(byte) && byte != 0)
        {
            self.reported_control = true;
            let message = format!("XML does not allow the control character U+{:04X}", fresh[at]);
            self.doubts.push((offset + at as u64, Code::Irregular.diagnostic(message)));
        }
        if let Some(at) = memchr::memchr(0, fresh) {
            self.window.truncate(self.next + at);
            self.failure = Some(
                Code::IllFormed
                    .diagnostic("the file has a NUL byte, so it is not XML or is damaged")
                    .into(),
            );
        }
    }
}

/// Tells whether the only control characters are tabs, line feeds, and carriage returns before a line feed or at the
/// end. It also gives the highest byte.
fn survey(text: &[u8]) -> (bool, u8) {
    let Some(&last) = text.last() else { return (true, 0) };
    // `lowest` finds the controls below the tab. Subtracting moves those, the tab and the line feed to the top, so that
    // `lowest_lifted` finds the controls above the line feed.
    let lifted = |byte: u8, next: u8| {
        let is_pair = (byte == b'\r') & (next == b'\n');
        byte.wrapping_sub(b'\n' + 1) | u8::from(is_pair).wrapping_neg()
    };
    let (mut lowest, mut highest, mut lowest_lifted) = (last, last, lifted(last, b'\n'));
    for (&byte, &next) in text.iter().zip(&text[1..]) {
        // This is vectorised, and `min` is not.
        lowest = if byte < lowest { byte } else { lowest };
        highest = if byte > highest { byte } else { highest };
        let byte = lifted(byte, next);
        lowest_lifted = if byte < lowest_lifted { byte } else { lowest_lifted };
    }
    (lowest >= b'\t' && lowest_lifted >= lifted(b' ', b' '), highest)
}

impl Read for Input<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Input<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.next == self.window.len() {
            self.slide()?;
        }
        Ok(&self.window.as_bytes()[self.next..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.next += count;
    }
}

#[cfg(test)]
mod tests {
    use super::survey;

    #[test]
    fn each_pair_of_bytes_is_judged_at_any_place() {
        let is_allowed = |byte: u8, next: u8| {
            byte >= b' ' || matches!((byte, next), (b'\t' | b'\n', _) | (b'\r', b'\n'))
        };
        for (first, second) in (0..=255).flat_map(|it| (0..=40).map(move |second| (it, second))) {
            let expected = is_allowed(first, second) && is_allowed(second, b' ');
            for before in [0, 15, 70] {
                let text = [&vec![b' '; before][..], &[first, second], &[b' '; 40]].concat();
                assert_eq!(survey(&text), (expected, first.max(second).max(b' ')), "{text:?}");
            }
        }
    }
}
