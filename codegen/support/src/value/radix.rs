//! Integers in notations that XSD lacks. A schema picks one with `fb:type="value::Hex"`.

use std::fmt;

use super::{Scope, Value, ValueError};

/// An integer in bare hexadecimal digits, such as `1A00`. It keeps its number of digits, which equality ignores.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub struct Hex {
    value: u32,
    digits: u8,
}

impl Hex {
    /// To be written with at least this many digits.
    pub const fn new(value: u32, digits: u8) -> Self {
        Self { value, digits }
    }

    /// The number.
    pub const fn get(self) -> u32 {
        self.value
    }

    fn read(text: &str) -> Option<Self> {
        let value = u32::from_str_radix(text, 16).ok().filter(|_| !text.starts_with('+'))?;
        Some(Self { value, digits: text.len().try_into().ok()? })
    }
}

impl PartialEq for Hex {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$X}", self.value, usize::from(self.digits))
    }
}

impl Value for Hex {
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        Self::read(text)
            .ok_or_else(|| ValueError::new("is not a hexadecimal number of up to 32 bits"))
    }

    fn write(&self, out: &mut String) {
        super::spelling::append(self, out);
    }

    fn is_spelled(&self, text: &str) -> bool {
        !text.bytes().any(|digit| digit.is_ascii_lowercase())
    }
}

text_conversions!(Hex);

/// An integer in decimal digits, or in hexadecimal ones after `#x`. It keeps its notation, which equality ignores.
///
/// `0x` and the doubled `#x0x` are read too, with a warning if the schema's pattern does not allow them.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub struct HexDec {
    magnitude: u64,
    is_negative: bool,
    /// 0 for the decimal notation.
    hex_digits: u8,
    is_lower_case: bool,
}

impl HexDec {
    /// To be written after `#x`, with at least this many digits.
    pub fn hex(value: u64, digits: u8) -> Self {
        Self { magnitude: value, hex_digits: digits.max(1), ..Self::default() }
    }

    /// The number, if it fits `T`.
    pub fn get<T: TryFrom<i128>>(self) -> Option<T> {
        T::try_from(i128::from(self.magnitude) * if self.is_negative { -1 } else { 1 }).ok()
    }

    fn read(text: &str) -> Option<Self> {
        let is_plain = |digits: &str| !digits.starts_with('+');
        let after_mark = after_any(text, ["#x", "#X"]);
        if let Some(digits) = after_any(after_mark.unwrap_or(text), ["0x", "0X"]).or(after_mark) {
            let value = u64::from_str_radix(digits, 16).ok().filter(|_| is_plain(digits))?;
            let is_lower_case = digits.bytes().any(|digit| digit.is_ascii_lowercase());
            return Some(Self { is_lower_case, ..Self::hex(value, digits.len().try_into().ok()?) });
        }
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let magnitude = digits.parse().ok().filter(|_| is_plain(digits))?;
        Some(Self { magnitude, is_negative: text.starts_with('-'), ..Self::default() })
    }
}

fn after_any<'a>(text: &'a str, prefixes: [&str; 2]) -> Option<&'a str> {
    prefixes.iter().find_map(|prefix| text.strip_prefix(prefix))
}

/// To be written in decimal digits.
impl From<i64> for HexDec {
    fn from(value: i64) -> Self {
        Self { magnitude: value.unsigned_abs(), is_negative: value < 0, ..Self::default() }
    }
}

impl PartialEq for HexDec {
    fn eq(&self, other: &Self) -> bool {
        self.get::<i128>() == other.get()
    }
}

impl fmt::Display for HexDec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (usize::from(self.hex_digits), self.magnitude) {
            (0, magnitude) => write!(f, "{}{magnitude}", if self.is_negative { "-" } else { "" }),
            (width, magnitude) if self.is_lower_case => write!(f, "#x{magnitude:0width$x}"),
            (width, magnitude) => write!(f, "#x{magnitude:0width$X}"),
        }
    }
}

impl Value for HexDec {
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        Self::read(text)
            .ok_or_else(|| ValueError::new("is not a decimal or `#x` number of up to 64 bits"))
    }

    fn write(&self, out: &mut String) {
        super::spelling::append(self, out);
    }

    fn is_spelled(&self, text: &str) -> bool {
        match text.as_bytes() {
            [b'#', b'x', digits @ ..] if digits.len() == usize::from(self.hex_digits) => {
                !(self.is_lower_case && digits.iter().any(u8::is_ascii_uppercase))
            }
            [b'1'..=b'9', ..] => true,
            _ => super::spelling::displays_as(self, text),
        }
    }

    fn advice(&self, text: &str) -> Option<&'static str> {
        match text.strip_prefix("#x") {
            Some(digits) => digits.contains(['x', 'X']).then_some("should have no `0x` after `#x`"),
            None => (self.hex_digits > 0).then_some("should start with `#x`"),
        }
    }
}

text_conversions!(HexDec);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_counts_as_spelled_exactly_if_it_is_written_back() {
        fn holds<T: Value + fmt::Display>(text: &str) {
            if let Ok(value) = T::parse(text, &()) {
                assert_eq!(value.is_spelled(text), value.to_string() == text, "{text}");
            }
        }
        for prefix in ["", "+", "-", "#x", "#X", "0x", "#x0x"] {
            for digits in ["0", "00", "7", "007", "120", "1A", "1a", "aB", "0fF0", "FFFFFFFF"] {
                holds::<Hex>(&format!("{prefix}{digits}"));
                holds::<HexDec>(&format!("{prefix}{digits}"));
            }
        }
    }
}
