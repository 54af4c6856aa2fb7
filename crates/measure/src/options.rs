use std::str::FromStr;

use timeveil_runtime::TickLength;

use crate::decimal::Decimal;
use crate::error::{UNIT, quoted};
use crate::{Error, Unit};

/// What [`Samples::analyze`](crate::Samples::analyze) is asked. That call checks the values.
///
/// ```
/// use timeveil_measure::Options;
/// let options = Options::new().with_buckets(2).with_cover(99.0).with_tick_length("1ms".parse()?);
/// # Ok::<(), timeveil_measure::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(crate) buckets: usize,
    pub(crate) cover: f64,
    pub(crate) tick_length: Option<Span>,
    pub(crate) min_difference: Option<Span>,
    pub(crate) false_alarm_rate: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// One bucket that covers 99.9% of the samples, and one false alarm in 1,000 runs.
    pub fn new() -> Self {
        let (tick_length, min_difference) = (None, None);
        Self { buckets: 1, cover: 99.9, tick_length, min_difference, false_alarm_rate: 0.001 }
    }

    /// Chooses the plan with this many moments, at least 1.
    #[must_use]
    pub fn with_buckets(self, buckets: usize) -> Self {
        Self { buckets, ..self }
    }

    /// The percentage of samples that are ready by the last moment: above 0, and at most 100.
    /// It counts as the decimal that it prints as, so 99.9% of 10,000 is exactly 9,990.
    #[must_use]
    pub fn with_cover(self, percent: f64) -> Self {
        Self { cover: percent, ..self }
    }

    /// By default a tick is the power of ten that gives the last moment 100 to 999 ticks.
    #[must_use]
    pub fn with_tick_length(self, length: Span) -> Self {
        Self { tick_length: Some(length), ..self }
    }

    /// Finds a leak only if some quantile of two classes differs by more than this.
    #[must_use]
    pub fn with_min_difference(self, difference: Span) -> Self {
        Self { min_difference: Some(difference), ..self }
    }

    /// The greatest chance of [`Verdict::Leak`](crate::Verdict::Leak) where the classes do not
    /// differ: above 0, and at most 0.5.
    #[must_use]
    pub fn with_false_alarm_rate(self, rate: f64) -> Self {
        Self { false_alarm_rate: rate, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let Self { cover, false_alarm_rate: rate, .. } = *self;
        if self.buckets == 0 {
            return Err(Error::new("a plan needs at least one bucket"));
        }
        if !(cover > 0.0 && cover <= 100.0) {
            let cause = format!("the cover is a percentage above 0 and up to 100, not {cover}");
            return Err(Error::new(cause));
        }
        if !(rate > 0.0 && rate <= 0.5) {
            let cause = format!("the rate of false alarms is above 0 and up to 0.5, not {rate}");
            return Err(Error::new(cause));
        }
        Ok(())
    }

    /// The least number of `samples` that make up the cover.
    pub(crate) fn samples_to_cover(&self, samples: usize) -> usize {
        let (part, whole) = self.cover_as_fraction();
        (part * samples as u128).div_ceil(whole) as usize
    }

    /// The least number of samples of which the cover leaves one out. None do for 100%.
    pub(crate) fn samples_for_an_overrun(&self) -> Option<u64> {
        let (part, whole) = self.cover_as_fraction();
        (part < whole).then(|| whole.div_ceil(whole - part) as u64)
    }

    fn cover_as_fraction(&self) -> (u128, u128) {
        let Decimal { digits, exponent } = Decimal::shortest(self.cover);
        (digits, 10u128.saturating_pow((2 - exponent) as u32))
    }
}

/// A length of time such as `250us`, or a plain number for samples that have no unit.
///
/// ```
/// use timeveil_measure::Span;
/// let (time, cycles): (Span, Span) = ("250us".parse()?, "100".parse()?);
/// assert!("soon".parse::<Span>().is_err());
/// # Ok::<(), timeveil_measure::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span(Length);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Length {
    Time(TickLength),
    Number(Decimal),
}

impl Span {
    /// The span in the numbers of samples with this unit. An error calls it `role`.
    pub(crate) fn in_unit(self, unit: Option<Unit>, role: &str) -> Result<Decimal, Error> {
        match (self.0, unit) {
            (Length::Time(time), Some(unit)) => {
                Ok(Decimal::power_of_ten(-unit.exponent()).times(time.as_nanos()))
            }
            (Length::Number(number), Some(unit)) if number.digits > 0 => Err(Error::new(format!(
                "{role} needs a unit, since the samples have one: write `{}{unit}`",
                number.to_f64()
            ))),
            (Length::Number(number), _) => Ok(number),
            (Length::Time(time), None) => Err(Error::new(format!(
                "{role} is {time}, but the samples have no unit: give theirs with {UNIT}"
            ))),
        }
    }
}

impl From<TickLength> for Span {
    fn from(length: TickLength) -> Self {
        Self(Length::Time(length))
    }
}

/// Reads what [`TickLength`] reads, or a number that is not negative.
impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().parse::<f64>() {
            Ok(number) if number >= 0.0 && number.is_finite() => {
                Ok(Self(Length::Number(Decimal::shortest(number))))
            }
            Ok(_) => Err(Error::new(format!("{} is not a length of time", quoted(text)))),
            Err(_) => match text.parse::<TickLength>() {
                Ok(time) => Ok(time.into()),
                Err(error) => Err(Error::new(error.to_string())),
            },
        }
    }
}
