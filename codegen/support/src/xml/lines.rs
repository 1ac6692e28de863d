//! Counting lines and columns.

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
    pub fn advance(&mut self, text: &[u8]) {
        let Some((&first, rest)) = text.split_first() else { return };
        let ends_line = |before_is_return: bool, byte: u8| {
            u8::from((byte == b'\r') | ((byte == b'\n') & !before_is_return))
        };
        self.line += u64::from(ends_line(self.after_carriage_return, first));
        // Sums that fit a byte let the compiler use vector instructions.
        for (before, bytes) in text.chunks(192).zip(rest.chunks(192)) {
            let count = before
                .iter()
                .zip(bytes)
                .fold(0u8, |sum, (&b, &byte)| sum.wrapping_add(ends_line(b == b'\r', byte)));
            self.line += u64::from(count);
        }
        let line_start = memchr::memrchr2(b'\n', b'\r', text).map(|at| at + 1);
        let characters =
            text[line_start.unwrap_or(0)..].iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
                as u64;
        self.column = if line_start.is_some() { 1 } else { self.column } + characters;
        self.after_carriage_return = text.ends_with(b"\r");
        self.offset += text.len() as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::Cursor;

    #[test]
    fn every_kind_of_line_end_counts_once_wherever_the_text_is_split() {
        let text = "a\r\nb\rc\n\r\nüß".repeat(50);
        for split in 0..text.len() {
            let mut cursor = Cursor::START;
            cursor.advance(&text.as_bytes()[..split]);
            cursor.advance(&text.as_bytes()[split..]);
            assert_eq!((cursor.line, cursor.column), (201, 3));
        }
    }
}
