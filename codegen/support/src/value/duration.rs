use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Neg;

use super::calendar::{Fields, Fraction, SECONDS_PER_DAY, days_to_month};

const DAY: u64 = SECONDS_PER_DAY as u64;

/// A length of time, such as `P1Y2M3DT4H5M6.7S`: `xs:duration`.
///
/// It is a number of months and a number of seconds under one sign, each up to `u64::MAX`. Months differ
/// in length, so the order is partial: `P1M` is neither shorter nor longer than `P30D`, nor equal to it.
#[derive(Clone, Default)]
pub struct Duration {
    /// Never set for a length of zero.
    is_negative: bool,
    months: u64,
    seconds: u64,
    fraction: Fraction,
}

impl Duration {
    /// `months` and then `time`. Negate the result for a negative duration.
    pub fn new(months: u64, time: std::time::Duration) -> Self {
        let fraction = Fraction::from_nanoseconds(time.subsec_nanos()).unwrap_or_default();
        Self { is_negative: false, months, seconds: time.as_secs(), fraction }
    }

    /// Whether the duration goes back in time.
    pub fn is_negative(&self) -> bool {
        self.is_negative
    }

    /// The years and months together, as months and without the sign.
    pub fn months(&self) -> u64 {
        self.months
    }

    /// The days, hours, minutes and seconds together, without the sign and rounded down to nanoseconds.
    pub fn time(&self) -> std::time::Duration {
        std::time::Duration::new(self.seconds, self.fraction.nanoseconds())
    }

    fn is_zero(&self) -> bool {
        self.months == 0 && self.seconds == 0 && self.fraction.is_zero()
    }

    fn key(&self) -> (bool, u64, u64, &str) {
        (self.is_negative, self.months, self.seconds, self.fraction.significant_digits())
    }

    /// The length in seconds, without the sign, when counted from the first day of a month.
    fn length_from(&self, year: i128, month: u8) -> (i128, &str) {
        let months =
            if self.is_negative { -i128::from(self.months) } else { i128::from(self.months) };
        let end = 12 * year + i128::from(month - 1) + months;
        let days = days_to_month(end.div_euclid(12), end.rem_euclid(12) as u8 + 1)
            - days_to_month(year, month);
        (
            days.abs() * i128::from(DAY) + i128::from(self.seconds),
            self.fraction.significant_digits(),
        )
    }

    fn read(text: &str) -> Option<Self> {
        let mut fields = Fields(text);
        let is_negative = fields.skip("-");
        // At least one number follows `P`, and at least one follows `T`.
        if !fields.skip("P") || text.ends_with(['P', 'T']) {
            return None;
        }
        let months = read_units(&mut fields, &[("Y", 12), ("M", 1)])?;
        let mut duration =
            Self { months, seconds: read_units(&mut fields, &[("D", DAY)])?, ..Self::default() };
        if fields.skip("T") {
            duration.seconds = duration
                .seconds
                .checked_add(read_units(&mut fields, &[("H", 3600), ("M", 60)])?)?;
            if !fields.0.is_empty() {
                duration.seconds = duration.seconds.checked_add(fields.digits()?.parse().ok()?)?;
                duration.fraction = fields.fraction()?;
                fields.skip("S").then_some(())?;
            }
        }
        fields.0.is_empty().then(|| if is_negative { -duration } else { duration })
    }
}

/// Adds up the numbers that come with these letters, each optional but in order. `None` is an overflow.
fn read_units(fields: &mut Fields<'_>, units: &[(&str, u64)]) -> Option<u64> {
    let mut total = 0_u64;
    for &(letter, size) in units {
        let mut ahead = Fields(fields.0);
        if let Some(digits) = ahead.digits().filter(|_| ahead.skip(letter)) {
            total = total.checked_add(digits.parse::<u64>().ok()?.checked_mul(size)?)?;
            *fields = ahead;
        }
    }
    Some(total)
}

fn write_units(f: &mut fmt::Formatter<'_>, units: &[(u64, char)]) -> fmt::Result {
    units
        .iter()
        .filter(|(number, _)| *number > 0)
        .try_for_each(|(number, letter)| write!(f, "{number}{letter}"))
}

displayed_value!(Duration, "is not a duration of the form `PnYnMnDTnHnMnS`");
debug_as_display!(Duration);

impl From<std::time::Duration> for Duration {
    fn from(time: std::time::Duration) -> Self {
        Self::new(0, time)
    }
}

impl Neg for Duration {
    type Output = Self;

    fn neg(self) -> Self {
        Self { is_negative: !self.is_negative && !self.is_zero(), ..self }
    }
}

impl PartialEq for Duration {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Duration {}

impl Hash for Duration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl PartialOrd for Duration {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self == other {
            return Some(Ordering::Equal);
        }
        if self.is_negative != other.is_negative {
            return Some(other.is_negative.cmp(&self.is_negative));
        }
        // 3.2.6.2: an order holds if it holds from each of these four months.
        let [order, others @ ..] =
            [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month)| {
                self.length_from(year, month).cmp(&other.length_from(year, month))
            });
        (order.is_ne() && others == [order; 3]).then_some(if self.is_negative {
            order.reverse()
        } else {
            order
        })
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_negative { "-P" } else { "P" })?;
        write_units(
            f,
            &[(self.months / 12, 'Y'), (self.months % 12, 'M'), (self.seconds / DAY, 'D')],
        )?;
        let (hours, minutes, seconds) =
            (self.seconds % DAY / 3600, self.seconds % 3600 / 60, self.seconds % 60);
        let has_seconds = seconds > 0 || !self.fraction.is_zero() || self.is_zero();
        if hours > 0 || minutes > 0 || has_seconds {
            f.write_str("T")?;
        }
        write_units(f, &[(hours, 'H'), (minutes, 'M')])?;
        if has_seconds {
            write!(f, "{seconds}{}S", self.fraction)?;
        }
        Ok(())
    }
}
