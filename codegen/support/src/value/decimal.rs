use std::cmp::Ordering;
use std::fmt;

use super::{Text, ValueError};

/// An exact decimal number of any length: `xs:decimal`.
///
/// It compares and converts, and has no arithmetic. For that, parse [`as_str`](Self::as_str) into the
/// number type of your choice.
///
/// ```
/// use fieldbind_support::value::Decimal;
///
/// let price: Decimal = "+012.50".parse()?;
/// assert_eq!(price.as_str(), "12.5");
/// assert!(price > Decimal::from(12));
/// # Ok::<(), fieldbind_support::value::ValueError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decimal(Text);

impl Decimal {
    /// The shortest spelling that has a digit before the point, such as `0`, `-12` or `0.5`.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether the number is below zero.
    pub fn is_negative(&self) -> bool {
        self.0.starts_with('-')
    }

    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().unwrap_or(f64::NAN)
    }

    /// The number, if it is whole and fits.
    pub fn to_i128(&self) -> Option<i128> {
        self.0.parse().ok()
    }

    /// The smallest `totalDigits` facet that allows the number (4.3.11).
    pub(crate) fn total_digits(&self) -> u64 {
        let (whole, fraction) = self.digits();
        (whole.trim_start_matches('0').len() + fraction.len()) as u64
    }

    pub(crate) fn fraction_digits(&self) -> u64 {
        self.digits().1.len() as u64
    }

    /// The digits before and after the point.
    fn digits(&self) -> (&str, &str) {
        split_at_point(self.0.trim_start_matches('-'))
    }

    fn read(text: &str) -> Option<Self> {
        let (whole, fraction) = split_at_point(text.strip_prefix(['+', '-']).unwrap_or(text));
        let all_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        if !all_digits || (whole.is_empty() && fraction.is_empty()) {
            return None;
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let is_zero = whole.is_empty() && fraction.is_empty();
        let sign = if text.starts_with('-') && !is_zero { "-" } else { "" };
        let whole = if whole.is_empty() { "0" } else { whole };
        let point = if fraction.is_empty() { "" } else { "." };
        let pieces = [sign, whole, point, fraction];
        // A text that starts as the pieces do and is as long as they are needs no shortening, which saves joining them.
        let is_shortest = text.len() == pieces.iter().map(|piece| piece.len()).sum()
            && text.strip_prefix(sign).is_some_and(|unsigned| unsigned.starts_with(whole));
        Some(Self(if is_shortest { text.into() } else { pieces.concat().into() }))
    }
}

fn split_at_point(unsigned: &str) -> (&str, &str) {
    unsigned.split_once('.').unwrap_or((unsigned, ""))
}

displayed_value!(Decimal, "is not a decimal number");
debug_as_display!(Decimal);

impl Default for Decimal {
    fn default() -> Self {
        Self("0".into())
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let (ours, theirs) = (self.digits(), other.digits());
        let by_magnitude = (ours.0.len(), ours).cmp(&(theirs.0.len(), theirs));
        match (self.is_negative(), other.is_negative()) {
            (false, false) => by_magnitude,
            (true, true) => by_magnitude.reverse(),
            (true, false) => Ordering::Less,
            (false, true) => Ordering::Greater,
        }
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Decimal {
            fn from(number: $integer) -> Self {
                Self(number.to_string().into())
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 u8 u16 u32 u64 u128);

/// Gives the shortest decimal that reads back as the same `f64`. Fails for infinities and NaN.
impl TryFrom<f64> for Decimal {
    type Error = ValueError;

    fn try_from(number: f64) -> Result<Self, ValueError> {
        number.to_string().parse()
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad_integral(!self.is_negative(), "", self.0.trim_start_matches('-'))
    }
}
