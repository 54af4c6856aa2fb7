//! When the outputs of a system come, under exact time.

use std::fmt;
use std::ops::RangeInclusive;

/// What the times of the outputs can tell an attacker.
///
/// An *output* is an action that the attacker sees, and that is neither an input nor the tick.
/// [`Problem::timing`](crate::Problem::timing) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutputTiming {
    pub(crate) outputs: Vec<Moments>,
    pub(crate) caveats: Vec<Caveat>,
    pub(crate) sees_every_tick: bool,
}

impl OutputTiming {
    /// The most moments at which one output can come after one observation, and at least 1.
    /// `None` if there is no bound.
    pub fn buckets(&self) -> Option<u32> {
        self.outputs.first().map_or(Some(1), Moments::count)
    }

    /// The outputs with the most moments, in that order. There are at most eight.
    pub fn outputs(&self) -> &[Moments] {
        &self.outputs
    }

    /// The ways in which time shows other than through the moments. With any of them, the buckets
    /// are no bound on what the attacker learns.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// Whether the moments count real ticks. If not, they count those that the attacker sees.
    pub fn sees_every_tick(&self) -> bool {
        self.sees_every_tick
    }
}

/// The moments of one output, after the observation that leaves it the most.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moments {
    pub(crate) output: String,
    pub(crate) after: Option<String>,
    pub(crate) ticks: Vec<RangeInclusive<u32>>,
    pub(crate) is_endless: bool,
    pub(crate) varies: bool,
    pub(crate) cases: Vec<Case>,
}

impl Moments {
    /// The output, as the attacker sees it.
    pub fn output(&self) -> &str {
        &self.output
    }

    /// The last thing seen before it, other than a tick. `None` is the start.
    pub fn after(&self) -> Option<&str> {
        self.after.as_deref()
    }

    /// The numbers of ticks in between, in order. If there is no last one, these are the first few.
    pub fn ticks(&self) -> &[RangeInclusive<u32>] {
        &self.ticks
    }

    /// How many moments there are. `None` if there is no last one.
    pub fn count(&self) -> Option<u32> {
        let count = self.ticks.iter().map(|range| range.end() - range.start() + 1).sum();
        (!self.is_endless).then_some(count)
    }

    /// Whether the output is known to have other moments after some other observation.
    pub fn varies(&self) -> bool {
        self.varies
    }

    /// The same moments, by the secrets that hold when the output comes. A case in which it never
    /// comes is left out.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }
}

/// The moments of an output in the runs of which one secret holds, or does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub(crate) secret: String,
    pub(crate) holds: bool,
    pub(crate) ticks: Vec<RangeInclusive<u32>>,
}

impl Case {
    /// The secret's name.
    pub fn secret(&self) -> &str {
        &self.secret
    }

    /// Whether this is the case in which it holds.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// Like [`Moments::ticks`].
    pub fn ticks(&self) -> &[RangeInclusive<u32>] {
        &self.ticks
    }
}

/// A way in which time shows, and that buckets do not count.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caveat {
    /// These two outputs can come in either order, so one is a clock for the other.
    Order([String; 2]),
    /// Whether this input is accepted tells apart two states that otherwise look alike.
    Acceptance(String),
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Caveat::Order([first, second]) => write!(
                f,
                "`{first}` and `{second}` can come in either order, so one is a clock for the other"
            ),
            Caveat::Acceptance(input) => {
                write!(
                    f,
                    "the moment at which `{input}` is accepted again depends on what is hidden"
                )
            }
        }
    }
}
