use std::fmt;
use std::ops::{Deref, DerefMut};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::xml_chars::words;
use super::{Scope, Value, ValueError};

macro_rules! binary_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(Vec<u8>);

        impl Deref for $name {
            type Target = [u8];

            fn deref(&self) -> &[u8] {
                &self.0
            }
        }

        impl DerefMut for $name {
            fn deref_mut(&mut self) -> &mut [u8] {
                &mut self.0
            }
        }

        impl AsRef<[u8]> for $name {
            fn as_ref(&self) -> &[u8] {
                &self.0
            }
        }

        impl From<Vec<u8>> for $name {
            fn from(bytes: Vec<u8>) -> Self {
                Self(bytes)
            }
        }

        impl From<&[u8]> for $name {
            fn from(bytes: &[u8]) -> Self {
                Self(bytes.to_vec())
            }
        }

        impl From<$name> for Vec<u8> {
            fn from(value: $name) -> Self {
                value.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut text = String::new();
                self.write(&mut text);
                f.write_str(&text)
            }
        }

        text_conversions!($name);
        debug_as_display!($name);
    };
}

binary_type! {
    /// Bytes that are written as pairs of hexadecimal digits, in upper case: `xs:hexBinary`.
    HexBinary
}

binary_type! {
    /// Bytes that are written in Base64: `xs:base64Binary`.
    Base64Binary
}

impl Value for HexBinary {
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        let (pairs, odd_digit) = text.as_bytes().as_chunks();
        let all_digits = text.bytes().fold(true, |all, byte| all & byte.is_ascii_hexdigit());
        if !all_digits || !odd_digit.is_empty() {
            return Err(ValueError::new("is not an even number of hexadecimal digits"));
        }
        Ok(Self(
            pairs
                .iter()
                .map(|&[high, low]| hex_digit_value(high) << 4 | hex_digit_value(low))
                .collect(),
        ))
    }

    fn write(&self, out: &mut String) {
        let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
        out.reserve(2 * self.len());
        for byte in self.iter() {
            out.push(digit(byte >> 4));
            out.push(digit(byte & 0xF));
        }
    }

    fn is_spelled(&self, text: &str) -> bool {
        text.bytes().fold(true, |upper, digit| upper & (digit < b'a'))
    }
}

/// Letters have bit 6 set, and their low bits count from 1 in both cases.
fn hex_digit_value(digit: u8) -> u8 {
    (digit & 0xF) + 9 * (digit >> 6)
}

impl Value for Base64Binary {
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        // Like XSD (3.2.16), this engine insists on padding and on unused bits being zero.
        let bytes = if has_blanks(text) {
            STANDARD.decode(words(text).collect::<String>())
        } else {
            STANDARD.decode(text)
        };
        bytes.map(Self).map_err(|_| ValueError::new("is not Base64"))
    }

    fn write(&self, out: &mut String) {
        STANDARD.encode_string(&self.0, out);
    }

    fn is_spelled(&self, text: &str) -> bool {
        text.len() == self.len().div_ceil(3) * 4
    }
}

fn has_blanks(text: &str) -> bool {
    // Without an early exit the compiler vectorises the loop.
    text.bytes().fold(false, |found, byte| found | (byte <= b' '))
}
