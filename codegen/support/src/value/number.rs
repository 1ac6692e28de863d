//! [`Value`] for Rust's booleans, integers and floating-point numbers.

use std::fmt;

use super::{Scope, Value, ValueError, spelling};

impl Value for bool {
    #[inline]
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        match text {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(ValueError::new("is not `true`, `false`, `1` or `0`")),
        }
    }

    #[inline]
    fn write(&self, out: &mut String) {
        out.push_str(if *self { "true" } else { "false" });
    }

    #[inline]
    fn is_spelled(&self, text: &str) -> bool {
        text.len() > 1
    }
}

/// Reads an `xs:integer` that fits in `T`.
#[inline]
pub(crate) fn read_integer<T: std::str::FromStr + Default>(text: &str) -> Option<T> {
    // Rust's syntax is XSD's, except that its unsigned types refuse a negative zero.
    text.parse().ok().or_else(|| is_negative_zero(text).then(T::default))
}

#[cold]
fn is_negative_zero(text: &str) -> bool {
    text.strip_prefix('-')
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|digit| digit == b'0'))
}

#[cold]
fn outside_range(min: i128, max: u128) -> ValueError {
    ValueError::new(match (min, max) {
        (i128::MIN, _) => "is not a whole number that fits in 128 bits".to_owned(),
        (_, u128::MAX) => "is not a whole number from 0 up that fits in 128 bits".to_owned(),
        _ => format!("is not a whole number from {min} to {max}"),
    })
}

/// Much faster than `fmt` for the short numbers that fill most documents.
#[inline]
fn write_digits(mut number: u64, out: &mut String) {
    let mut digits = [0; 20];
    let mut start = digits.len();
    loop {
        start -= 1;
        digits[start] = b'0' + (number % 10) as u8;
        number /= 10;
        if number == 0 {
            break;
        }
    }
    // The mask tells the compiler that each character takes one byte.
    out.extend(digits[start..].iter().map(|digit| char::from(digit & 0x7F)));
}

macro_rules! integer_values {
    ($($integer:ty)*) => {$(
        impl Value for $integer {
            #[inline]
            fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
                read_integer(text).ok_or_else(|| outside_range(Self::MIN as i128, Self::MAX as u128))
            }

            fn write(&self, out: &mut String) {
                match u64::try_from(*self).ok() {
                    Some(number) => write_digits(number, out),
                    None => spelling::append(self, out),
                }
            }

            #[inline]
            fn is_spelled(&self, text: &str) -> bool {
                matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..])
            }
        }
    )*};
}

integer_values!(i8 i16 i32 i64 i128 u8 u16 u32 u64 u128);

/// Displays a floating-point number as XSD spells it.
struct Spelled<T>(T);

macro_rules! float_values {
    ($($float:ty)*) => {$(
        impl Value for $float {
            fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
                let number = match text.as_bytes() {
                    b"INF" => Some(Self::INFINITY),
                    b"-INF" => Some(Self::NEG_INFINITY),
                    b"NaN" => Some(Self::NAN),
                    // Rust's syntax is XSD's, except for its words, all of which end in a letter.
                    [.., b'0'..=b'9' | b'.'] => text.parse().ok(),
                    _ => None,
                };
                number.ok_or_else(|| ValueError::new("is not a floating-point number"))
            }

            fn write(&self, out: &mut String) {
                spelling::append(&Spelled(*self), out);
            }

            fn is_spelled(&self, text: &str) -> bool {
                spelling::displays_as(&Spelled(*self), text)
            }
        }

        impl fmt::Display for Spelled<$float> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let number = self.0;
                if number.is_nan() {
                    f.write_str("NaN")
                } else if number.is_infinite() {
                    f.write_str(if number < 0.0 { "-INF" } else { "INF" })
                } else if number == 0.0 || (1e-6..1e16).contains(&number.abs()) {
                    write!(f, "{number}")
                } else {
                    write!(f, "{number:E}")
                }
            }
        }
    )*};
}

float_values!(f32 f64);
