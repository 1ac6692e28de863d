//! Text for people. Whatever a file says, it cannot steer the terminal or forge a line.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// A longer cell pushes its own row out of line, and does not widen all the others.
const WIDEST_COLUMN: usize = 48;
const MOST_ROWS: usize = 60;

/// Whether a terminal would act on `c`: controls, line separators, and what reorders a line.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Displays its content with unsafe characters as escapes, such as `\n` and `\u{1b}`.
pub(crate) struct Safe<T>(pub T);

impl<T: Display> Display for Safe<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|c| {
            if is_unsafe(c) { c.escape_default().fmt(f) } else { f.write_char(c) }
        })
    }
}

/// `1 device`, `2 devices`.
pub(crate) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// Indented lines and tables. Everything passes through [`Safe`].
pub(crate) struct Page<'a>(pub &'a mut dyn Write);

impl Page<'_> {
    pub(crate) fn line(&mut self, depth: usize, text: impl Display) -> io::Result<()> {
        let text = Safe(text).to_string();
        writeln!(self.0, "{}{}", "  ".repeat(depth), text.trim_end())
    }

    /// Starts a section.
    pub(crate) fn heading(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.0)?;
        self.line(0, text)
    }

    /// A table of the first rows, and a count of the others.
    pub(crate) fn list<const N: usize>(
        &mut self,
        depth: usize,
        mut rows: impl ExactSizeIterator<Item = [String; N]>,
    ) -> io::Result<()> {
        self.table(depth, rows.by_ref().take(MOST_ROWS))?;
        match rows.len() {
            0 => Ok(()),
            more => {
                self.line(depth, format_args!("... and {more} more; `fieldbind export` has all"))
            }
        }
    }

    /// Aligns the cells of `rows`, and leaves out a column that is empty in all of them.
    pub(crate) fn table<const N: usize>(
        &mut self,
        depth: usize,
        rows: impl Iterator<Item = [String; N]>,
    ) -> io::Result<()> {
        let rows: Vec<_> = rows.map(|row| row.map(|cell| Safe(cell).to_string())).collect();
        let widths: [usize; N] = std::array::from_fn(|column| {
            rows.iter().map(|row| row[column].width()).max().unwrap_or(0).min(WIDEST_COLUMN)
        });
        for row in &rows {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(widths).filter(|(_, width)| *width > 0) {
                line.push_str(cell);
                line.push_str(&" ".repeat(width.saturating_sub(cell.width()) + 2));
            }
            self.line(depth, line)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_align_by_display_width() {
        let rows = [["玄関", "", "a"], ["Tür", "", "b"], ["x\ty", "", ""]];
        let mut written = Vec::new();
        Page(&mut written).table(1, rows.into_iter().map(|row| row.map(String::from))).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), "  玄関  a\n  Tür   b\n  x\\ty\n");
    }
}
