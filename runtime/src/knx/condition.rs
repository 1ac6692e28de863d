//! The tests by which an application program chooses among its branches.

use std::fmt;
use std::str::FromStr;

/// The `test` of a `when`: a list of numbers, or a comparison with one (`Condition_t`).
///
/// ```
/// let condition: fieldbind::knx::Condition = ">= 3".parse()?;
/// assert!(condition.holds(3) && !condition.holds(2));
/// # Ok::<(), fieldbind::knx::ConditionError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// `1`, `1 2 5` or `=1`.
    OneOf(Vec<i64>),
    /// `!=1`.
    Not(i64),
    /// `<1`.
    Below(i64),
    /// `<=1`.
    AtMost(i64),
    /// `>1`.
    Above(i64),
    /// `>=1`.
    AtLeast(i64),
}

impl Condition {
    /// Whether it is true for this value of the controlling parameter.
    pub fn holds(&self, value: i64) -> bool {
        match *self {
            Self::OneOf(ref numbers) => numbers.contains(&value),
            Self::Not(number) => value != number,
            Self::Below(number) => value < number,
            Self::AtMost(number) => value <= number,
            Self::Above(number) => value > number,
            Self::AtLeast(number) => value >= number,
        }
    }
}

impl FromStr for Condition {
    type Err = ConditionError;

    fn from_str(text: &str) -> Result<Self, ConditionError> {
        let text = text.trim();
        let operands = text.trim_start_matches(['<', '>', '!', '=']);
        let numbers: Result<Vec<i64>, _> = operands.split_whitespace().map(str::parse).collect();
        let numbers = numbers.map_err(|_| ConditionError(()))?;
        Ok(match (&text[..text.len() - operands.len()], &numbers[..]) {
            ("", [_, ..]) | ("=", [_]) => Self::OneOf(numbers),
            ("!=", &[number]) => Self::Not(number),
            ("<", &[number]) => Self::Below(number),
            ("<=", &[number]) => Self::AtMost(number),
            (">", &[number]) => Self::Above(number),
            (">=", &[number]) => Self::AtLeast(number),
            _ => return Err(ConditionError(())),
        })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OneOf(numbers) => {
                f.write_str(&numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(" "))
            }
            Self::Not(number) => write!(f, "!={number}"),
            Self::Below(number) => write!(f, "<{number}"),
            Self::AtMost(number) => write!(f, "<={number}"),
            Self::Above(number) => write!(f, ">{number}"),
            Self::AtLeast(number) => write!(f, ">={number}"),
        }
    }
}

/// A text that is not a [`Condition`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ConditionError(());

impl fmt::Display for ConditionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("expected integers, or one of = != < <= > >= and an integer")
    }
}

impl std::error::Error for ConditionError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_the_specification_is_evaluated() {
        for (text, holding) in [
            ("2", &[2][..]),
            (" -1  3 ", &[-1, 3]),
            ("=2", &[2]),
            ("!=2", &[-1, 1, 3]),
            ("<2", &[-1, 1]),
            ("<= 2", &[-1, 1, 2]),
            (">2", &[3]),
            (">=2", &[2, 3]),
        ] {
            let condition: Condition = text.parse().unwrap();
            let found: Vec<_> =
                [-1, 1, 2, 3].into_iter().filter(|&it| condition.holds(it)).collect();
            assert_eq!(found, holding, "{text}");
            assert_eq!(condition.to_string().parse(), Ok(condition));
        }
        for text in ["", "on", "1.5", "<1 2", "=>1", ">"] {
            assert!(text.parse::<Condition>().is_err(), "{text}");
        }
    }
}
