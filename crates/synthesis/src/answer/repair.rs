//! Changes to a problem that give it a supervisor.

use std::fmt;

/// One change to a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Make this action controllable.
    Control(String),
    /// Make this action delayable.
    Delay(String),
    /// Let the supervisor always see this action as itself.
    See(String),
    /// Raise `max_delay` to this, the least value that will do.
    MaxDelay(u32),
    /// Raise `buckets` to this, the least value that will do.
    Buckets(u32),
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Change::Control(action) => write!(f, "make `{action}` controllable"),
            Change::Delay(action) => write!(f, "make `{action}` delayable"),
            Change::See(action) => write!(f, "let the supervisor see `{action}`"),
            Change::Buckets(most) => write!(f, "allow {most} buckets"),
            Change::MaxDelay(ticks) => write!(f, "raise `max_delay` to {ticks}"),
        }
    }
}

/// Changes that together give a problem a supervisor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub(crate) changes: Vec<Change>,
    pub(crate) is_trivial: bool,
}

impl Repair {
    /// The changes, all of which are needed.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Whether the supervisor that results stops everything.
    pub fn is_trivial(&self) -> bool {
        self.is_trivial
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.changes.iter().map(Change::to_string).collect::<Vec<_>>().join(", and "))
    }
}

/// The repairs with the fewest changes, the gentler ones first.
///
/// ```
#[doc = include_str!("../example.txt")]
/// let mut problem = cache;
/// let Outcome::None(impossible) = problem.synthesize(&budget)? else { panic!() };
/// let repairs = problem.repairs(&impossible, &budget)?;
/// assert_eq!(repairs.iter().next().unwrap().changes(), [Change::Delay("reply".into())]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repairs {
    pub(crate) repairs: Vec<Repair>,
    pub(crate) is_exhaustive: bool,
}

impl Repairs {
    /// The repairs that were confirmed.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Repair> {
        self.repairs.iter()
    }

    /// Whether every repair of that size was tried or, if there are none, every one of up to three changes.
    pub fn is_exhaustive(&self) -> bool {
        self.is_exhaustive
    }
}
