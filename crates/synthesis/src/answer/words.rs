//! Traces and durations in sentences.

use std::fmt;
use std::ops::RangeInclusive;

use timeveil_runtime::TickLength;

/// More moments than these are summed up.
const MOST_LISTED: usize = 8;

/// "3 ticks", or "3 ms" if the tick has a length.
#[doc(hidden)]
pub fn duration(ticks: u32, tick_length: Option<TickLength>) -> String {
    durations(&[ticks..=ticks], tick_length)
}

/// Numbers of ticks in order, as in "1 to 3 or 8 ticks" and "25 to 55 ms or 215 ms".
#[doc(hidden)]
pub fn durations(ticks: &[RangeInclusive<u32>], tick_length: Option<TickLength>) -> String {
    if let [first, .., last] = ticks
        && ticks.len() > MOST_LISTED
    {
        let count: u32 = ticks.iter().map(|range| range.end() - range.start() + 1).sum();
        let all = durations(&[*first.start()..=*last.end()], tick_length);
        return format!("{all} (at {count} moments)");
    }
    let spell = |range: &RangeInclusive<u32>| match (tick_length, *range.start(), *range.end()) {
        (Some(length), least, most) => length.describe_range(least.into(), most.into()),
        (None, least, most) if least == most => most.to_string(),
        (None, least, most) => format!("{least} to {most}"),
    };
    let mut parts: Vec<String> = ticks.iter().map(spell).collect();
    let last = parts.pop().unwrap_or_default();
    let list = if parts.is_empty() { last } else { format!("{} or {last}", parts.join(", ")) };
    match (tick_length, ticks) {
        (Some(_), _) => list,
        (None, [only]) if *only.end() == 1 => format!("{list} tick"),
        (None, _) => format!("{list} ticks"),
    }
}

/// A trace, with long runs of one action folded as `t^9`.
pub(crate) struct Word<'a>(pub(crate) &'a [String]);

impl fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&timeveil_opacity::folded(self.0))
    }
}

/// "at the start", or "after" a trace.
pub(crate) struct When<'a>(pub(crate) &'a [String]);

impl fmt::Display for When<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            f.write_str("at the start")
        } else {
            write!(f, "after `{}`", Word(self.0))
        }
    }
}
