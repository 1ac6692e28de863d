//! Uses a `Display` implementation to write a value, or to compare its spelling without allocating.

use std::fmt::{self, Display, Write};

pub(super) fn append(value: &impl Display, out: &mut String) {
    // Writing to a `String` cannot fail.
    let _ = write!(out, "{value}");
}

pub(super) fn displays_as(value: &impl Display, text: &str) -> bool {
    let mut expected = Expected(text);
    write!(expected, "{value}").is_ok() && expected.0.is_empty()
}

/// The text that is still to come. Writing anything else fails.
struct Expected<'t>(&'t str);

impl Write for Expected<'_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0 = self.0.strip_prefix(piece).ok_or(fmt::Error)?;
        Ok(())
    }
}
