//! Counts what an export makes of a file against that file's budget.

use std::io::{self, Write};

use fieldbind::knx::Resolved;

/// A text is copied into its cell, into its escaped form and into its line.
const COPIES: usize = 4;

/// Whether there is room to keep this text for the output. If not, [`Resolved::failure`] tells.
pub(super) fn admits(file: &Resolved<'_>, text: &str) -> bool {
    file.charge_output(text.len() * 2, text.len() * COPIES).is_ok()
}

/// Whether there is room to keep this text until its row is written, which counts the work.
pub(super) fn admits_briefly(file: &Resolved<'_>, text: &str) -> bool {
    file.charge_output(0, text.len()).is_ok()
}

/// The rows for which there is room.
pub(super) fn rows<const N: usize>(
    file: &Resolved<'_>,
    rows: impl Iterator<Item = [String; N]>,
) -> impl Iterator<Item = [String; N]> {
    rows.take_while(move |row| row.iter().all(|cell| admits(file, cell)))
}

/// Ends an output that repeats long texts so often that writing it is beyond the budget.
pub(super) struct Charged<'a> {
    pub(super) file: &'a Resolved<'a>,
    pub(super) output: &'a mut dyn Write,
    pub(super) bytes_per_step: usize,
}

impl Write for Charged<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let steps = bytes.len().div_ceil(self.bytes_per_step);
        self.file.charge_output(steps, 0).map_err(io::Error::other)?;
        self.output.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
