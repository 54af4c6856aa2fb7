//! Lengths of time, such as `1.5ms`. They are whole numbers of nanoseconds, so nothing is rounded
//! by accident.

use std::fmt;

use crate::mistake::Mistake;
use crate::tree::Word;

/// Each unit with its nanoseconds. Microseconds take the micro sign or the Greek letter too.
const UNITS: [(&str, u64); 7] = [
    ("ns", 1),
    ("us", 1_000),
    ("\u{b5}s", 1_000),
    ("\u{3bc}s", 1_000),
    ("ms", 1_000_000),
    ("s", 1_000_000_000),
    ("min", 60_000_000_000),
];

/// A length of time. It displays as it could be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nanoseconds(pub u64);

/// How many bytes of `rest`, which follows some digits, make those a duration.
pub fn suffix_length(rest: &str) -> Option<usize> {
    let mut after = rest;
    if let Some(decimals) = rest.strip_prefix('.') {
        after = decimals.trim_start_matches(|it: char| it.is_ascii_digit());
        if after.len() == decimals.len() {
            return None;
        }
    }
    let unit = after.trim_start_matches([' ', '\u{a0}']);
    let end = unit.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
    let unit = &unit[..unit.len() - end.len()];
    UNITS.iter().any(|known| known.0 == unit).then_some(rest.len() - end.len())
}

impl Nanoseconds {
    /// The value of a token that [`suffix_length`] has found.
    pub fn read(written: &Word) -> Result<Self, Mistake> {
        let unit = written.text.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
        let number = &written.text[..written.text.len() - unit.len()];
        let scale = UNITS.iter().find(|it| it.0 == unit.trim_start()).map_or(1, |it| it.1);
        let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
        let decimals = decimals.trim_end_matches('0');
        let fractional = || Mistake::new(written.span, "this is no whole number of nanoseconds");
        let long = || Mistake::new(written.span, "this is too long: the limit is about 584 years");
        // No unit has more than eleven decimals' worth of nanoseconds.
        if decimals.len() > 11 {
            return Err(fractional());
        }
        let divisor = 10u128.pow(decimals.len() as u32);
        let digits: u128 = format!("{whole}{decimals}").parse().map_err(|_| long())?;
        let scaled = digits.checked_mul(scale.into()).ok_or_else(long)?;
        if !scaled.is_multiple_of(divisor) {
            return Err(fractional());
        }
        (scaled / divisor).try_into().map(Self).map_err(|_| long())
    }

    /// The longest tick that measures both.
    pub fn common_tick(self, other: Self) -> Self {
        if other.0 == 0 { self } else { other.common_tick(Self(self.0 % other.0)) }
    }
}

impl fmt::Display for Nanoseconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit, places) = match self.0 {
            0..1_000 => ("ns", 0),
            1_000..1_000_000 => ("us", 3),
            1_000_000..1_000_000_000 => ("ms", 6),
            _ => ("s", 9),
        };
        let scale = 10u64.pow(places as u32);
        let decimals = format!(".{:0places$}", self.0 % scale);
        write!(
            f,
            "{}{}{unit}",
            self.0 / scale,
            decimals.trim_end_matches('0').trim_end_matches('.')
        )
    }
}

/// A tick's length as a model would write it.
pub fn spell_duration(length: std::time::Duration) -> impl fmt::Display {
    Nanoseconds(length.as_nanos().try_into().unwrap_or(u64::MAX))
}
