use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::quoted;

/// The unit of measured times.
///
/// ```
/// use timeveil_measure::Unit;
/// assert_eq!("us".parse(), Ok(Unit::Microseconds));
/// assert_eq!(Unit::Microseconds.to_string(), "µs");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `ns`
    Nanoseconds,
    /// `us` or `µs`
    Microseconds,
    /// `ms`
    Milliseconds,
    /// `s`
    Seconds,
}

impl Unit {
    /// The unit is ten to this power nanoseconds.
    pub(crate) fn exponent(self) -> i32 {
        match self {
            Self::Nanoseconds => 0,
            Self::Microseconds => 3,
            Self::Milliseconds => 6,
            Self::Seconds => 9,
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name.to_lowercase().as_str() {
            "ns" | "nsec" | "nsecs" | "nanos" | "nanosecond" | "nanoseconds" => Self::Nanoseconds,
            // The micro sign, and the Greek letter that looks like it.
            "\u{b5}s" | "\u{3bc}s" => Self::Microseconds,
            "us" | "usec" | "usecs" | "micros" | "microsecond" | "microseconds" => {
                Self::Microseconds
            }
            "ms" | "msec" | "msecs" | "millis" | "millisecond" | "milliseconds" => {
                Self::Milliseconds
            }
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Seconds,
            _ => return None,
        })
    }
}

/// Reads `ns`, `us`, `µs`, `ms` or `s`, or the unit's name in words.
impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name.trim()).ok_or_else(|| {
            Error::new(format!("{} is not a unit of time: use ns, us, ms or s", quoted(name)))
        })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Nanoseconds => "ns",
            Self::Microseconds => "µs",
            Self::Milliseconds => "ms",
            Self::Seconds => "s",
        })
    }
}
