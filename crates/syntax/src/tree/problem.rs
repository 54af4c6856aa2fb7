//! The fields of a problem.

use std::fmt;

use super::{ActionSet, Word};
use crate::Span;

/// One line of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Where it stands, without the `;`.
    pub span: Span,
    /// What it says.
    pub value: FieldValue,
}

/// What a line of a problem says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldValue {
    /// `plant P`
    Plant(Word),
    /// `secret S, T`
    Secrets(Vec<Word>),
    /// `secret both S, T`
    BothSides(Vec<Word>),
    /// `snni h, k`
    Snni(ActionSet),
    /// `attacker O`
    Attacker(Word),
    /// `supervisor O`
    Supervisor(Word),
    /// `control a, b`
    Control(ActionSet),
    /// `delay a, b`
    Delay(ActionSet),
    /// `max_delay n`
    MaxDelay(u32),
    /// `aware`
    Aware,
    /// `persistent`
    Persistent,
    /// `notion k_step 2`
    Notion(Notion),
    /// `goal S`
    Goal(Word),
    /// `expect leak, supervisor`
    Expect(Vec<Expectation>),
}

impl FieldValue {
    /// The word that the line starts with.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Plant(_) => "plant",
            Self::Secrets(_) | Self::BothSides(_) => "secret",
            Self::Snni(_) => "snni",
            Self::Attacker(_) => "attacker",
            Self::Supervisor(_) => "supervisor",
            Self::Control(_) => "control",
            Self::Delay(_) => "delay",
            Self::MaxDelay(_) => "max_delay",
            Self::Aware => "aware",
            Self::Persistent => "persistent",
            Self::Notion(_) => "notion",
            Self::Goal(_) => "goal",
            Self::Expect(_) => "expect",
        }
    }
}

/// At which points of a run a secret is protected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notion {
    /// `current_state`
    CurrentState,
    /// `initial_state`
    InitialState,
    /// `k_step 2` or `k_step 2 strong`.
    KStep {
        /// The number of observed steps.
        k: u32,
        /// Whether `strong` is written.
        strong: bool,
    },
    /// `infinite_step` or `infinite_step strong`.
    InfiniteStep {
        /// Whether `strong` is written.
        strong: bool,
    },
}

/// A verdict that a model states for a problem. It displays as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation {
    /// `opaque`: the check finds no leak.
    Opaque,
    /// `leak`: the check finds a leak.
    Leak,
    /// `unknown`: a limit stops the check.
    Unknown,
    /// `timing_attack`: there is a leak, and none without the ticks.
    TimingAttack,
    /// `no_timing_attack`: there is no leak that needs the ticks.
    NoTimingAttack,
    /// `supervisor`: a valid supervisor exists.
    Supervisor,
    /// `none`: no valid supervisor exists.
    NoSupervisor,
    /// `worst_delay n`: the worst delay of the synthesized supervisor.
    WorstDelay(u32),
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Opaque => "opaque",
            Self::Leak => "leak",
            Self::Unknown => "unknown",
            Self::TimingAttack => "timing_attack",
            Self::NoTimingAttack => "no_timing_attack",
            Self::Supervisor => "supervisor",
            Self::NoSupervisor => "none",
            Self::WorstDelay(ticks) => return write!(f, "worst_delay {ticks}"),
        })
    }
}
