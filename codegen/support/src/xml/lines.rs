//! Counting lines and columns.

use crate::value::scan::first_byte;

/// A place in the decoded text, with its line and column.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cursor {
    pub offset: u64,
    pub line: u64,
    pub column: u64,
    after_carriage_return: bool,
}

impl Cursor {
    pub const START: Self = Self { offset: 0, line: 1, column: 1, after_carriage_return: false };

    /// Moves over `text`. LF, CR and CRLF each end one line.
    ///
    /// Without `may_have_lone_returns`, each CR in it has to be followed by an LF or be its last byte.
    pub fn advance(&mut self, text: &[u8], may_have_lone_returns: bool) {
        let Some((&first, rest)) = text.split_first() else { return };
        let continues_line_end = first == b'\n' && self.after_carriage_return;
        let (line_ends, line_start) = match may_have_lone_returns {
            true => {
                let count = u64::from(matches!(first, b'\r' | b'\n')) + count_line_ends(text, rest);
                (count, memchr::memrchr2(b'\n', b'\r', text).map(|at| at + 1))
            }
            false if text.ends_with(b"\r") => (line_feeds(text).0 + 1, Some(text.len())),
            false => line_feeds(text),
        };
        self.line += line_ends - u64::from(continues_line_end);
        let characters =
            text[line_start.unwrap_or(0)..].iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
                as u64;
        self.column = if line_start.is_some() { 1 } else { self.column } + characters;
        self.after_carriage_return = text.ends_with(b"\r");
        self.offset += text.len() as u64;
    }
}

/// How many line feeds `text` has, and the index behind the last.
fn line_feeds(text: &[u8]) -> (u64, Option<usize>) {
    // The place of each untyped element is asked for, and it lies too near the one before for `memchr` to pay.
    if text.len() > 256 {
        let count = memchr::memchr_iter(b'\n', text).count() as u64;
        return (count, memchr::memrchr(b'\n', text).map(|at| at + 1));
    }
    let (mut count, mut line_start) = (0, 0);
    while let Some(at) = first_byte(&text[line_start..], |byte| byte == b'\n') {
        (count, line_start) = (count + 1, line_start + at + 1);
    }
    (count, (count > 0).then_some(line_start))
}

/// Counts in `bytes`, each of which follows the byte at the same index of `before`.
fn count_line_ends(before: &[u8], bytes: &[u8]) -> u64 {
    const LANES: usize = 32;
    let ends_line =
        |before: u8, byte: u8| u8::from((byte == b'\r') | ((byte == b'\n') & (before != b'\r')));
    let (blocks, tail) = bytes.as_chunks::<LANES>();
    let mut count = 0;
    // A sum in each lane, which fits a byte, lets the compiler use vector instructions.
    for (before, blocks) in before.as_chunks::<LANES>().0.chunks(255).zip(blocks.chunks(255)) {
        let mut sums = [0_u8; LANES];
        for (before, block) in before.iter().zip(blocks) {
            for lane in 0..LANES {
                sums[lane] = sums[lane].wrapping_add(ends_line(before[lane], block[lane]));
            }
        }
        count += sums.into_iter().map(u64::from).sum::<u64>();
    }
    let last = before[bytes.len() - tail.len()..].iter().zip(tail);
    count + last.map(|(&before, &byte)| u64::from(ends_line(before, byte))).sum::<u64>()
}

#[cfg(test)]
mod tests {
    use super::Cursor;

    #[test]
    fn every_kind_of_line_end_counts_once_wherever_the_text_is_split() {
        for (unit, has_lone_returns) in [("a\r\nb\rc\n\r\nüß", true), ("a\r\nb\nc\n\r\nüß", false)]
        {
            let text = unit.repeat(50);
            for split in 0..text.len() {
                let mut cursor = Cursor::START;
                cursor.advance(&text.as_bytes()[..split], has_lone_returns);
                cursor.advance(&text.as_bytes()[split..], has_lone_returns);
                assert_eq!((cursor.line, cursor.column), (201, 3));
            }
        }
    }
}
