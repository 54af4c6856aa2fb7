//! The fields of a problem.

use std::fmt;

use super::{ActionSet, Word, open_enum};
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

open_enum! {
    /// What a line of a problem says.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum FieldValue, viewed as FieldValueView<'a> {
        /// `plant P`
        Plant(word: Word),
        /// `secret S, T`
        Secrets(list: Vec<Word>),
        /// `secret both S, T`
        BothSides(list: Vec<Word>),
        /// `snni h, k`
        Snni(set: ActionSet),
        /// `attacker O`
        Attacker(word: Word),
        /// `supervisor O`
        Supervisor(word: Word),
        /// `control a, b`
        Control(set: ActionSet),
        /// `delay a, b`
        Delay(set: ActionSet),
        /// `max_delay n`
        MaxDelay(number: u32),
        /// `aware`
        Aware,
        /// `persistent`
        Persistent,
        /// `notion k_step 2`
        Notion(notion: Notion),
        /// `goal S`
        Goal(word: Word),
        /// `expect leak, supervisor`
        Expect(list: Vec<Expectation>),
        /// `secret S against T, U`. A list with no `against` is [`FieldValue::Secrets`].
        SecretsAgainst(list: Vec<SecretItem>),
        /// `alike S, T`
        Alike(list: Vec<Word>),
        /// `exact_time`
        ExactTime,
        /// `input a, b`
        Input(set: ActionSet),
        /// `buckets n`, where `n` is at least 1.
        Buckets(number: u32),
    }
}

/// `S` or `S against T`, in a problem's list of secrets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SecretItem {
    /// What is protected.
    pub secret: Word,
    /// The secret that a cover must have.
    pub against: Option<Word>,
}

impl FieldValue {
    pub(crate) fn secrets(items: Vec<SecretItem>) -> Self {
        if items.iter().any(|it| it.against.is_some()) {
            return Self::SecretsAgainst(items);
        }
        Self::Secrets(items.into_iter().map(|it| it.secret).collect())
    }

    /// The word that the line starts with.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Plant(_) => "plant",
            Self::Secrets(_) | Self::BothSides(_) | Self::SecretsAgainst(_) => "secret",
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
            Self::Alike(_) => "alike",
            Self::ExactTime => "exact_time",
            Self::Input(_) => "input",
            Self::Buckets(_) => "buckets",
        }
    }
}

open_enum! {
    /// At which points of a run a secret is protected.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Notion, viewed as NotionView<'a> {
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
    /// `buckets n`: the buckets that the check counts.
    Buckets(u32),
    /// `buckets unbounded`: the check finds no bound on the buckets.
    UnboundedBuckets,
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
            Self::Buckets(count) => return write!(f, "buckets {count}"),
            Self::UnboundedBuckets => "buckets unbounded",
        })
    }
}
