//! Why no supervisor is valid: one play that the plant wins, as traces.

use std::fmt;

use timeveil_runtime::TickLength;

use super::violation::{Fault, Violation};
use super::words::{When, duration};

/// How the plant forces a failure whatever is withheld.
///
/// Each action of the violation's trace is one that cannot be withheld, or one whose delay had to
/// end. A supervisor that holds out differently meets another such play.
///
/// Where only hidden control is to blame, it is how the supervisor fails that withholds least.
///
/// Under exact time, it is how the supervisor fails that withholds all it can for as long as it may.
///
/// ```
#[doc = include_str!("../example.txt")]
/// let mut problem = cache;
/// let Outcome::None(impossible) = problem.synthesize(&budget)? else { panic!() };
/// assert_eq!(impossible.to_string(), "Whatever is withheld, `Hit` is given away after `hit.reply`.");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Impossible {
    pub(crate) releases: Vec<ForcedRelease>,
    pub(crate) violation: Violation,
    /// The hidden controllable actions, if it is the choice among them that fails.
    pub(crate) hidden: Vec<String>,
    pub(crate) max_delay: Option<u32>,
    /// Whether this is the play of that one supervisor.
    pub(crate) is_stubborn: bool,
    /// About how many states the search built. It says how many repairs can be tried.
    pub(crate) size: usize,
}

/// An action that must be released, though no moment for that is good.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForcedRelease {
    pub(crate) trace: Vec<String>,
    pub(crate) action: String,
    pub(crate) ticks: u32,
}

impl ForcedRelease {
    /// A trace after which the action is on offer. The supervisor cannot tell it from the start of
    /// the violation's trace.
    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// The action.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// The ticks for which it is held in this play.
    pub fn ticks(&self) -> u32 {
        self.ticks
    }
}

impl Impossible {
    /// The releases that the supervisor is forced into, in order.
    pub fn releases(&self) -> &[ForcedRelease] {
        &self.releases
    }

    /// How the play ends.
    pub fn violation(&self) -> &Violation {
        &self.violation
    }

    /// The play in sentences, with times in units such as `ms` if the tick has a length.
    pub fn in_units(&self, tick_length: Option<TickLength>) -> impl fmt::Display + '_ {
        fmt::from_fn(move |f| match self.is_stubborn {
            true => self.write_stubborn(f, tick_length),
            false => self.write_forced(f, tick_length),
        })
    }

    fn write_forced(&self, f: &mut fmt::Formatter<'_>, unit: Option<TickLength>) -> fmt::Result {
        if !self.hidden.is_empty() {
            let names: Vec<String> =
                self.hidden.iter().map(|action| format!("`{action}`")).collect();
            let them = if names.len() == 1 { "it" } else { "them" };
            writeln!(
                f,
                "The supervisor does not see {} under a name of its own, and every way to withhold {them} fails.",
                names.join(" or ")
            )?;
            writeln!(f, "Say it withholds only what the secrets force it to.")?;
            return write!(f, "Then {}.", self.violation.in_units(unit));
        }
        for ForcedRelease { trace, action, ticks } in &self.releases {
            let within = self.max_delay.map(|most| format!(" within {}", duration(most, unit)));
            writeln!(
                f,
                "`{action}` is on offer {}, and must be released{}, but no moment for that is good.",
                When(trace),
                within.unwrap_or_default()
            )?;
            match ticks {
                0 => writeln!(f, "Say it is released at once."),
                _ => writeln!(f, "Say it is held for {}.", duration(*ticks, unit)),
            }?;
        }
        let lead = if self.releases.is_empty() { "Whatever is withheld," } else { "Then" };
        let safely =
            if self.violation.fault() == &Fault::Blocks { " by any valid way" } else { "" };
        write!(f, "{lead} {}{safely}.", self.violation.in_units(unit))
    }

    fn write_stubborn(&self, f: &mut fmt::Formatter<'_>, unit: Option<TickLength>) -> fmt::Result {
        let most = self.max_delay.map(|most| format!(", for up to {}", duration(most, unit)));
        writeln!(f, "Say the supervisor withholds all that it can{}.", most.unwrap_or_default())?;
        for ForcedRelease { trace, action, ticks } in &self.releases {
            let wait = duration(*ticks, unit);
            writeln!(f, "`{action}` is ready {}, and is held for {wait}.", When(trace))?;
        }
        write!(f, "Even then, {}.", self.violation.in_units(unit))
    }
}

impl fmt::Display for Impossible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.in_units(None).fmt(f)
    }
}
