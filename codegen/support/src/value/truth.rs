//! A Boolean with a capital. A schema picks it with `fb:type="value::TrueFalse"`.

use std::fmt;

/// `True` or `False`. Any letter case is read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct TrueFalse(pub bool);

impl TrueFalse {
    fn read(text: &str) -> Option<Self> {
        let is = |word: &str| text.eq_ignore_ascii_case(word);
        (is("true") || is("false")).then(|| Self(is("true")))
    }
}

impl fmt::Display for TrueFalse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0 { "True" } else { "False" })
    }
}

displayed_value!(TrueFalse, "is neither `True` nor `False`");
