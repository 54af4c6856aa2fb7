//! What a supervisor does to one action, as data and as a sentence.

use std::fmt;
use std::ops::RangeInclusive;

use timeveil_runtime::TickLength;

use super::words::{duration, durations};

/// One sentence about a supervisor, such as "holds `no` until 3 ticks after `request`".
///
/// Rules summarize, and their wording may improve. The supervisor itself is the exact answer.
///
/// ```
#[doc = include_str!("../example.txt")]
/// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
/// # let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
/// let rule = &solution.rules()[0];
/// assert_eq!((rule.action(), rule.anchors()), ("reply", &[Anchor::Start][..]));
/// assert!(matches!(rule.timing(), Timing::Holds { until, .. } if *until == (1..=1)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SupervisorRule {
    pub(crate) action: String,
    pub(crate) anchors: Vec<Anchor>,
    pub(crate) timing: Timing,
    pub(crate) is_conditional: bool,
}

/// The moment from which a rule counts ticks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Anchor {
    /// The start, if nothing but ticks has been seen since.
    Start,
    /// The last thing that the supervisor saw, other than a tick.
    Seen(String),
}

/// When a rule withholds its action, in ticks after one of its anchors.
///
/// It applies until the supervisor sees anything but a tick. What came before the anchor can move
/// a moment, so each is a range, from the least to the greatest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// The action never happens. The rule has no anchors.
    Never,
    /// The action is withheld for a while.
    #[non_exhaustive]
    Holds {
        /// The tick from which it cannot happen.
        from: RangeInclusive<u32>,
        /// The tick at which it is let through again.
        until: RangeInclusive<u32>,
        /// Whether it can be withheld once more after that.
        recurs: bool,
    },
    /// The action is withheld, and waiting does not help.
    #[non_exhaustive]
    Refuses {
        /// The tick from which that is so.
        from: RangeInclusive<u32>,
    },
    /// Under exact time: the action goes at the first of these moments at which it is ready. The
    /// anchors are what the attacker sees, which the supervisor can tell too.
    #[non_exhaustive]
    Sends {
        /// The moments, in order.
        at: Vec<RangeInclusive<u32>>,
        /// Whether there are later moments too.
        or_later: bool,
    },
}

impl SupervisorRule {
    /// The action that is withheld.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// When it is withheld.
    pub fn timing(&self) -> &Timing {
        &self.timing
    }

    /// The moments from which the timing counts. The rule is true of each.
    pub fn anchors(&self) -> &[Anchor] {
        &self.anchors
    }

    /// Whether the rule applies only after some of what can come before an anchor.
    pub fn is_conditional(&self) -> bool {
        self.is_conditional
    }

    /// The sentence, with times in units such as `ms` if the tick has a length.
    pub fn in_units(&self, tick_length: Option<TickLength>) -> impl fmt::Display + '_ {
        fmt::from_fn(move |f| self.write(f, tick_length))
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, unit: Option<TickLength>) -> fmt::Result {
        let action = &self.action;
        let anchors = self.anchors.iter().map(Anchor::to_string).collect::<Vec<_>>().join(" or ");
        let range = |ticks: &RangeInclusive<u32>| durations(std::slice::from_ref(ticks), unit);
        match &self.timing {
            Timing::Never => write!(f, "never lets `{action}` happen"),
            Timing::Holds { from, until, recurs } => {
                let (start, end) = (range(from), range(until));
                match (*from.start(), *from.end()) {
                    (_, 0) => write!(f, "holds `{action}` until {end} after {anchors}"),
                    (least, most) if least == most && unit.is_some() => {
                        write!(f, "holds `{action}` from {start} until {end} after {anchors}")
                    }
                    (least, most) if least == most => {
                        write!(f, "holds `{action}` from {least} until {end} after {anchors}")
                    }
                    _ => write!(
                        f,
                        "holds `{action}` for a while, starting {start} and ending {end} after {anchors}"
                    ),
                }?;
                f.write_str(if *recurs { ", and may withhold it again later" } else { "" })
            }
            Timing::Sends { at, or_later } => {
                write!(f, "sends `{action}` {} after {anchors}", durations(at, unit))?;
                f.write_str(if *or_later { ", or later" } else { "" })
            }
            Timing::Refuses { from } => {
                match *from.end() {
                    0 if self.anchors == [Anchor::Start] => {
                        write!(f, "refuses `{action}` at the start")
                    }
                    0 => write!(f, "refuses `{action}` after {anchors}"),
                    most => write!(
                        f,
                        "refuses `{action}` from {} after {anchors}",
                        duration(most, unit)
                    ),
                }?;
                f.write_str(if from.start() < from.end() { ", or sooner" } else { "" })
            }
        }?;
        if self.is_conditional { f.write_str(", depending on what came before") } else { Ok(()) }
    }
}

impl fmt::Display for Anchor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Anchor::Start => f.write_str("the start"),
            Anchor::Seen(symbol) => write!(f, "`{symbol}`"),
        }
    }
}

impl fmt::Display for SupervisorRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, None)
    }
}
