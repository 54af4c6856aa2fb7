//! The length of a tick, and counts of ticks in units of time.
//!
//! All of it is in whole nanoseconds, so three ticks of `0.1 s` are `300 ms` and nothing near it.

use std::fmt;
use std::num::NonZeroU64;
use std::str::FromStr;
use std::time::Duration;

use crate::Error;
use crate::error::Cause;

/// How long one tick lasts: a positive whole number of nanoseconds.
///
/// ```
/// use std::time::Duration;
/// use timeveil_runtime::TickLength;
///
/// let tick: TickLength = "500us".parse()?;
/// assert_eq!(tick.to_string(), "500 µs");
/// assert_eq!(tick.times(4), Duration::from_millis(2));
/// assert_eq!(tick.describe(3), "1.5 ms");
/// assert_eq!(tick.describe_range(50, 110), "25 to 55 ms");
/// # Ok::<(), timeveil_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TickLength(NonZeroU64);

impl TickLength {
    /// A tick of this many nanoseconds, unless that is zero.
    pub fn from_nanos(nanoseconds: u64) -> Option<Self> {
        NonZeroU64::new(nanoseconds).map(Self)
    }

    /// The length in nanoseconds.
    pub fn as_nanos(self) -> u64 {
        self.0.get()
    }

    /// The length of one tick.
    pub fn as_duration(self) -> Duration {
        Duration::from_nanos(self.as_nanos())
    }

    /// The length of `ticks` ticks, or [`Duration::MAX`] if that is less.
    pub fn times(self, ticks: u64) -> Duration {
        Duration::from_nanos_u128(self.nanos_of(ticks).min(Duration::MAX.as_nanos()))
    }

    /// The exact length of `ticks` ticks, for people: `215 ms`, `1,236 ms` or `1.5 ms`.
    pub fn describe(self, ticks: u64) -> String {
        self.describe_range(ticks, ticks)
    }

    /// The exact lengths of `least` and `most` ticks in one unit, for people: `25 to 55 ms`.
    /// Equal ends are said once.
    pub fn describe_range(self, least: u64, most: u64) -> String {
        let ends = [least, most].map(|ticks| self.nanos_of(ticks));
        let unit = self.unit_for(ends);
        let [from, to] = ends.map(|nanos| with_commas(&unit.decimal(nanos)));
        if least == most {
            format!("{from} {}", unit.name)
        } else {
            format!("{from} to {to} {}", unit.name)
        }
    }

    fn nanos_of(self, ticks: u64) -> u128 {
        u128::from(self.as_nanos()) * u128::from(ticks)
    }

    /// The largest unit that the longer end fills, and in which the numbers are short: they are
    /// whole, or a tick takes at most two decimals. So multiples of one tick tend to share a unit.
    fn unit_for(self, ends: [u128; 2]) -> Unit {
        let tick = self.nanos_of(1);
        let longest = ends[0].max(ends[1]).max(tick);
        let suits = |unit: &Unit| {
            let are_whole = ends.iter().all(|end| end.is_multiple_of(unit.nanos));
            let are_short = *unit != MINUTE && (100 * tick).is_multiple_of(unit.nanos);
            longest >= unit.nanos && (are_whole || are_short)
        };
        UNITS.into_iter().find(suits).unwrap_or(NANOSECOND)
    }
}

impl From<TickLength> for Duration {
    fn from(length: TickLength) -> Self {
        length.as_duration()
    }
}

/// Fails for zero, and for more nanoseconds than a `u64` holds, which is 584 years.
impl TryFrom<Duration> for TickLength {
    type Error = Error;

    fn try_from(duration: Duration) -> Result<Self, Error> {
        checked(duration.as_nanos())
    }
}

fn checked(nanoseconds: u128) -> Result<TickLength, Error> {
    let nanoseconds = u64::try_from(nanoseconds).map_err(|_| Cause::LongTick)?;
    Ok(TickLength::from_nanos(nanoseconds).ok_or(Cause::EmptyTick)?)
}

/// Writes what [`FromStr`] reads back: `1 ms`, `250 µs`, `1236 ms`.
impl fmt::Display for TickLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nanos = self.nanos_of(1);
        let unit = self.unit_for([nanos; 2]);
        f.pad(&format!("{} {}", unit.decimal(nanos), unit.name))
    }
}

/// Reads a decimal number and a unit: `ns`, `us`, `µs`, `ms`, `s` or `min`. Fails for anything
/// else, and for a length that is not a positive whole number of nanoseconds.
impl FromStr for TickLength {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let malformed = || Cause::BadTickLength(text.to_owned());
        let name = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let number = &text[..text.len() - name.len()];
        let unit = Unit::named(name.trim_start()).ok_or_else(malformed)?;
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if fraction.contains('.') || whole.len() + fraction.len() == 0 {
            return Err(malformed().into());
        }

        let fraction = fraction.trim_end_matches('0');
        let too_fine = || Cause::FineTick(text.to_owned());
        let scale = u32::try_from(fraction.len()).ok().and_then(|it| 10u64.checked_pow(it));
        let scale = u128::from(scale.ok_or_else(too_fine)?);
        let digits = format!("0{whole}{fraction}").parse::<u128>().ok();
        let scaled = digits.and_then(|it| it.checked_mul(unit.nanos)).ok_or(Cause::LongTick)?;
        if !scaled.is_multiple_of(scale) {
            return Err(too_fine().into());
        }
        checked(scaled / scale)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Unit {
    name: &'static str,
    nanos: u128,
}

const MINUTE: Unit = Unit { name: "min", nanos: 60_000_000_000 };
const NANOSECOND: Unit = Unit { name: "ns", nanos: 1 };
const UNITS: [Unit; 5] = [
    MINUTE,
    Unit { name: "s", nanos: 1_000_000_000 },
    Unit { name: "ms", nanos: 1_000_000 },
    Unit { name: "µs", nanos: 1_000 },
    NANOSECOND,
];

impl Unit {
    fn named(name: &str) -> Option<Self> {
        // The Greek letter looks like the micro sign, and keyboards give either.
        let name = if matches!(name, "us" | "\u{3bc}s") { "µs" } else { name };
        UNITS.into_iter().find(|unit| unit.name == name)
    }

    /// A length that is a whole number of hundredths of this unit.
    fn decimal(self, nanos: u128) -> String {
        let (whole, hundredths) = (nanos / self.nanos, nanos % self.nanos * 100 / self.nanos);
        let text = format!("{whole}.{hundredths:02}");
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

fn with_commas(number: &str) -> String {
    let mut text = number.to_owned();
    let point = number.find('.').unwrap_or(number.len());
    for position in (1..point).rev().skip(2).step_by(3) {
        text.insert(position, ',');
    }
    text
}
