//! Between numbers and their codes on the bus.

use super::error::Fault;
use super::table::Integer;
use super::value::FieldValue;

/// Beyond this, an `f64` no longer holds every whole number.
const EXACT: f64 = (1_u64 << 53) as f64;

/// Halves go away from zero. `core` has no rounding of its own.
fn round(value: f64) -> i64 {
    let whole = value as i64;
    let rest = value - whole as f64;
    whole.saturating_add(i64::from(rest >= 0.5) - i64::from(rest <= -0.5))
}

impl Integer {
    pub(super) fn real(self, steps: i64) -> f64 {
        steps as f64 * f64::from(self.scale.0) / f64::from(self.scale.1)
    }

    pub(super) fn decode(self, code: u64, width: u16) -> Result<FieldValue<'static>, Fault> {
        let mut steps = match (self.is_signed, self.is_decimal) {
            (true, _) => (code << (64 - width)) as i64 >> (64 - width),
            (_, true) => from_decimal(code, width).ok_or(Fault::NotDecimal)?,
            _ => code as i64,
        };
        if (0..self.modulo.into()).contains(&steps) {
            steps = self.min + (steps - self.min).rem_euclid(self.modulo.into());
        }
        steps += self.offset;
        match self.scale {
            _ if !(self.min..=self.max).contains(&steps) => Err(Fault::Range(self.real(steps))),
            (factor, 1) => Ok(FieldValue::Integer(steps * i64::from(factor))),
            _ => Ok(FieldValue::Real(self.real(steps))),
        }
    }

    /// A scaled value goes to the nearest step. An unscaled one is a count, and has to be whole.
    pub(super) fn encode(self, value: FieldValue<'_>) -> Result<u64, Fault> {
        let real = value.as_f64().ok_or(Fault::NotUnderstood)?;
        let steps = match value {
            FieldValue::Integer(whole) if self.scale == (1, 1) => whole,
            _ if !(self.real(self.min)..=self.real(self.max)).contains(&real) => {
                return Err(Fault::Range(real));
            }
            _ if real.abs() >= EXACT => return Err(Fault::Range(real)),
            _ if self.scale == (1, 1) && round(real) as f64 != real => return Err(Fault::Fraction),
            _ => round(real * f64::from(self.scale.1) / f64::from(self.scale.0)),
        };
        if !(self.min..=self.max).contains(&steps) {
            return Err(Fault::Range(real));
        }
        let code = match self.modulo {
            0 => steps - self.offset,
            modulo => steps.rem_euclid(modulo.into()),
        };
        Ok(if self.is_decimal { to_decimal(code as u64) } else { code as u64 })
    }

    /// How many decimal places tell each step from its neighbours.
    pub(super) fn places(self) -> usize {
        let (factor, divisor) = (u64::from(self.scale.0), u64::from(self.scale.1));
        let is_enough = |places: &u32| {
            let units = factor * 10_u64.pow(*places);
            units.is_multiple_of(divisor) || units > 2 * divisor
        };
        (0..9).find(is_enough).unwrap_or(9) as usize
    }
}

fn from_decimal(code: u64, width: u16) -> Option<i64> {
    let mut digits = (0..width / 4).rev().map(|place| (code >> (4 * place) & 15) as i64);
    digits.try_fold(0, |number, digit| (digit < 10).then_some(number * 10 + digit))
}

fn to_decimal(number: u64) -> u64 {
    if number < 10 { number } else { to_decimal(number / 10) << 4 | (number % 10) }
}

/// Sign, four bits of exponent, and eleven more bits of a mantissa in two's complement.
pub(super) fn from_float16(code: u64) -> f64 {
    let mantissa = (code & 0x7FF) as i32 - (code >> 4 & 0x800) as i32;
    f64::from(mantissa << (code >> 11 & 15)) / 100.0
}

/// The code nearest to `value` among those that are `allowed`, with the smallest exponent.
pub(super) fn to_float16(value: f64, allowed: impl Fn(u64) -> bool) -> Option<u64> {
    let fits = |mantissa: i64| (-2048..2048).contains(&mantissa);
    let mantissa_at = |exponent: u32| round(value * 100.0 / f64::from(1 << exponent));
    let exponent = (0..16).find(|&exponent| fits(mantissa_at(exponent)))?;
    let code = |mut mantissa: i64| {
        let mut exponent = exponent;
        while exponent > 0 && fits(mantissa * 2) {
            (mantissa, exponent) = (mantissa * 2, exponent - 1);
        }
        (mantissa as u64 & 0x800) << 4 | u64::from(exponent) << 11 | mantissa as u64 & 0x7FF
    };
    // At the ends of a range, the nearest code can lie outside it, or be the invalid marker.
    let nearest = mantissa_at(exponent);
    let candidates = [nearest, nearest - 1, nearest + 1].into_iter().filter(|&it| fits(it));
    candidates.map(code).find(|&code| allowed(code))
}

/// `count` times ten to the `exponent`. Dividing keeps a decimal result exact to its last digit.
pub(super) fn times_ten_to(count: f64, exponent: i8) -> f64 {
    let power = (0..exponent.unsigned_abs()).fold(1.0, |power, _| power * 10.0);
    if exponent < 0 { count / power } else { count * power }
}

pub(super) fn to_places(value: f64, places: usize) -> f64 {
    times_ten_to(round(times_ten_to(value, places as i8)) as f64, -(places as i8))
}
