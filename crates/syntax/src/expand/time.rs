//! Delays, and lengths of time as numbers of ticks.

use super::{Expander, Expression, Interval, Template};
use crate::Span;
use crate::duration::Nanoseconds;
use crate::mistake::Mistake;
use crate::tree::{DelayRange, Prefix};

impl Interval {
    /// The least and the most ticks.
    pub fn ticks(self) -> Template<(u32, u32)> {
        Template::new(move |it| it.tick_range(&self))
    }
}

impl Expander<'_> {
    /// `t^n`, which stands at `span`.
    pub fn delay(&mut self, ticks: &Expression, span: Span) -> Result<Prefix, Mistake> {
        self.charge(1);
        self.delay_spans.push(span);
        self.ticks(ticks, "a delay").map(Prefix::Delay)
    }

    /// `t^(lo..hi)`, which stands at `span`.
    pub fn delay_range(&mut self, range: &Interval, span: Span) -> Result<Prefix, Mistake> {
        self.charge(1);
        let (least, most) = self.tick_range(range)?;
        Ok(Prefix::Range(DelayRange { least, most, span }))
    }

    /// An end that is a duration rounds outwards, so that the range holds all that was written.
    fn tick_range(&mut self, range: &Interval) -> Result<(u32, u32), Mistake> {
        let Interval { first, last } = range;
        if let (Some(least), Some(most)) = (first.as_duration(), last.as_duration())
            && least > most
        {
            return Err(Mistake::empty_range(range.span(), least, most));
        }
        for (end, other) in [(first, last), (last, first)] {
            // In `185..215ms` the unit is meant for both ends, but would be read for one.
            if end.as_literal().is_some_and(|it| it != 0) && other.as_duration().is_some() {
                let message = "give both ends of this range a unit, as in `2ms..5ms`";
                return Err(Mistake::new(end.span, message));
            }
        }
        let least = self.rounded(first, |length, tick| length / tick)?;
        let most = self.rounded(last, u64::div_ceil)?;
        if least > most {
            return Err(self.in_scope(Mistake::empty_range(range.span(), least, most)));
        }
        Ok((least, most))
    }

    fn rounded(&mut self, end: &Expression, divide: fn(u64, u64) -> u64) -> Result<u32, Mistake> {
        let Some(length) = end.as_duration() else { return self.ticks(end, "a delay") };
        let ticks = divide(length.0, self.tick_length(end.span)?.0);
        self.as_count(ticks.try_into().unwrap_or(i64::MAX), end.span, "a delay")
    }

    /// The ticks that `length`, at `span`, stands for.
    pub(super) fn whole_ticks(&self, length: Nanoseconds, span: Span) -> Result<i64, Mistake> {
        let tick = self.tick_length(span)?;
        if length.0.is_multiple_of(tick.0) {
            return (length.0 / tick.0).try_into().map_err(|_| Mistake::too_large(span, i64::MAX));
        }
        let shorter = Nanoseconds(length.0 - length.0 % tick.0);
        let longer = Nanoseconds(shorter.0.saturating_add(tick.0));
        let finer = length.common_tick(tick);
        let advice = format!("write `{shorter}` or `{longer}`, or declare `tick {finer};`");
        Err(Mistake::new(span, format!("{length} is no whole number of ticks of {tick}; {advice}")))
    }

    fn tick_length(&self, span: Span) -> Result<Nanoseconds, Mistake> {
        let message = "a unit needs the length of a tick; add a declaration such as `tick 1ms;`";
        self.tick.ok_or_else(|| Mistake::new(span, message))
    }
}
