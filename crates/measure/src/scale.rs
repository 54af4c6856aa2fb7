use timeveil_runtime::TickLength;

use crate::decimal::{Decimal, EXACT};
use crate::{Error, Span, Unit};

/// The most ticks that the last moment has under the default tick length.
const MOST_DEFAULT_TICKS: u64 = 999;

/// Converts between the samples' own numbers, ticks and words.
///
/// ```
/// use timeveil_measure::{Options, Samples, Unit};
/// let mut samples = Samples::new(Some(Unit::Seconds));
/// samples.add("login", [0.1, 0.3])?;
/// let analysis = samples.analyze(&Options::new().with_tick_length("100ms".parse()?))?;
/// assert_eq!(analysis.plan().moments(), [3]);
/// assert_eq!(analysis.scale().time_of(3), 0.3);
/// assert_eq!(analysis.scale().describe_ticks(3), "300 ms");
/// # Ok::<(), timeveil_measure::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    unit: Option<Unit>,
    /// In the samples' numbers.
    tick: Decimal,
    /// The width of the middle half of the samples. Words keep enough digits to tell those apart.
    spread: f64,
}

impl Scale {
    /// A scale for plans that must reach the time `last`.
    pub(crate) fn new(
        unit: Option<Unit>,
        tick: Option<Span>,
        last: f64,
        spread: f64,
    ) -> Result<Self, Error> {
        let tick = match tick {
            Some(tick) => tick.in_unit(unit, "the tick length")?,
            None => default_tick(unit, last),
        };
        let scale = Self { unit, tick, spread };
        if scale.time_of(1) == 0.0 {
            return Err(Error::new("the tick length must be above zero"));
        }
        if !scale.time_of(EXACT).is_finite() || unit.is_some() && scale.tick_length().is_none() {
            return Err(Error::new("the tick length is too great: is the unit right?"));
        }
        if scale.time_of(EXACT / 8) < last {
            let (tick, last) = (scale.describe_ticks(1), scale.describe(last));
            return Err(Error::new(format!("a tick of {tick} is too short to count up to {last}")));
        }
        Ok(scale)
    }

    /// The unit of the samples' numbers, if they have one.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// The length of a tick, if the samples have a unit.
    pub fn tick_length(&self) -> Option<TickLength> {
        self.as_length(self.tick)
    }

    /// The length of `ticks` ticks, in the samples' numbers.
    pub fn time_of(&self, ticks: u64) -> f64 {
        self.tick.times(ticks).to_f64()
    }

    /// `time`, rounded up to ticks. It is not after the last moment.
    pub(crate) fn ticks_for(&self, time: f64) -> u64 {
        let mut ticks = (time / self.time_of(1)).ceil() as u64;
        while self.time_of(ticks) < time {
            ticks += 1;
        }
        while ticks > 0 && self.time_of(ticks - 1) >= time {
            ticks -= 1;
        }
        ticks
    }

    /// The exact length of `ticks` ticks, for people.
    pub fn describe_ticks(&self, ticks: u64) -> String {
        self.describe_multiple(self.tick, ticks)
    }

    /// A time in the samples' numbers, for people. It has three significant digits, or more where
    /// the samples lie close together.
    pub fn describe(&self, time: f64) -> String {
        let mut last_digit = magnitude(time) - 2;
        if self.spread > 0.0 {
            last_digit = (magnitude(self.spread) - 1).clamp(last_digit - 6, last_digit);
        }
        self.describe_rounded(time, last_digit)
    }

    /// An estimate in the samples' numbers, for people. It has two significant digits.
    pub fn describe_roughly(&self, time: f64) -> String {
        self.describe_rounded(time, magnitude(time) - 1)
    }

    fn describe_rounded(&self, time: f64, last_digit: i32) -> String {
        if time == 0.0 {
            return self.describe_ticks(0);
        }
        let step = Decimal::power_of_ten(last_digit);
        self.describe_multiple(step, (time / step.to_f64()).round() as u64)
    }

    fn describe_multiple(&self, step: Decimal, count: u64) -> String {
        let whole_nanoseconds = self.as_length(step).map(|step| step.describe(count));
        whole_nanoseconds.unwrap_or_else(|| match self.unit {
            Some(unit) => {
                let exponent = step.exponent + unit.exponent();
                format!("{} ns", Decimal { exponent, ..step }.times(count))
            }
            None => step.times(count).to_string(),
        })
    }

    fn as_length(&self, time: Decimal) -> Option<TickLength> {
        let zeros = u32::try_from(time.exponent + self.unit?.exponent()).ok()?;
        let nanoseconds = time.digits.checked_mul(10u128.checked_pow(zeros)?)?;
        TickLength::from_nanos(nanoseconds.try_into().ok()?)
    }
}

fn magnitude(time: f64) -> i32 {
    Decimal::shortest(time).magnitude()
}

/// No clock is finer than a nanosecond, so with a unit a last moment may have under 100 ticks.
fn default_tick(unit: Option<Unit>, last: f64) -> Decimal {
    if last == 0.0 {
        return Decimal::power_of_ten(0);
    }
    let finest = unit.map_or(f64::MIN_10_EXP, |unit| -unit.exponent());
    let exponent = (magnitude(last) - 2).max(finest);
    let reach = Decimal::power_of_ten(exponent).times(MOST_DEFAULT_TICKS).to_f64();
    Decimal::power_of_ten(exponent + i32::from(reach < last))
}
