//! A Boolean with a capital. A schema picks it with `fb:type="value::TrueFalse"`.

use std::fmt;

use super::{Scope, Value, ValueError, spelling};

/// `True` or `False`. Any letter case is read, with a warning where the schema has a pattern.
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

impl Value for TrueFalse {
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        Self::read(text).ok_or_else(|| ValueError::new("is neither `True` nor `False`"))
    }

    fn write(&self, out: &mut String) {
        spelling::append(self, out);
    }

    fn advice(&self, text: &str) -> Option<&'static str> {
        (!self.is_spelled(text)).then_some("should be spelled `True` or `False`")
    }
}

text_conversions!(TrueFalse);
