//! The step of relative dimming and of moving blinds.

use core::fmt;

/// How far to dim or move: one of 1 to 64 intervals of the whole way, or the order to stop.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct StepCode(u8);

impl StepCode {
    /// Stops what an earlier step began.
    pub const BREAK: Self = Self(0);

    /// The step with this number on the bus, from 0 to 7.
    pub const fn new(code: u8) -> Option<Self> {
        if code < 8 { Some(Self(code)) } else { None }
    }

    /// The step that divides the whole way by 1, 2, 4, 8, 16, 32 or 64.
    pub const fn from_intervals(intervals: u8) -> Option<Self> {
        if intervals.is_power_of_two() { Self::new(intervals.ilog2() as u8 + 1) } else { None }
    }

    /// Its number on the bus.
    pub const fn code(self) -> u8 {
        self.0
    }

    /// Into how many such steps the whole way is divided. A break has none.
    pub const fn intervals(self) -> Option<u8> {
        if self.0 == 0 { None } else { Some(1 << (self.0 - 1)) }
    }
}

impl fmt::Display for StepCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.intervals() {
            None => f.write_str("0 (break)"),
            Some(1) => f.write_str("1 (1 interval)"),
            Some(intervals) => write!(f, "{} ({intervals} intervals)", self.0),
        }
    }
}
