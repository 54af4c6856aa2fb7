//! Why there is no supervisor, and what would give one.

use std::fmt;

use serde::Serialize;
use timeveil_runtime::TickLength;
use timeveil_synthesis::{Change, Impossible, Repair, Repairs, duration};

use super::{Content, InvalidReport, TradeOff};
use crate::text::Text;
use crate::text::words::listed;
use crate::{Status, Vocabulary};

const MOST_SENTENCES: usize = 20;
const MOST_REPAIRS: usize = 10;

/// There is no supervisor.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NoSupervisorReport {
    /// How the plant forces a failure, in sentences.
    pub explanation: Vec<String>,
    /// The actions that have to be let through on the way.
    pub releases: Vec<ForcedRelease>,
    /// The failure. The JSON has its fields.
    #[serde(flatten)]
    pub violation: InvalidReport,
    /// What would give a supervisor, if that was looked for. The JSON has its fields.
    #[serde(flatten)]
    pub advice: Option<Advice>,
    /// The least worst delay for several numbers of buckets, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trade_off: Vec<TradeOff>,
    #[serde(skip)]
    unit: Option<TickLength>,
}

/// An action that a supervisor may hold back, but has to let through in the end.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ForcedRelease {
    /// Its name.
    pub action: String,
    /// The trace before it.
    pub trace: Vec<String>,
}

/// The changes to a problem that give it a supervisor.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// Each is confirmed by synthesis.
    pub repairs: Vec<Suggestion>,
    /// False if the search for them was cut short.
    pub repairs_exhaustive: bool,
    #[serde(skip)]
    is_for_model: bool,
}

/// One repair.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Suggestion {
    /// What it is, in words.
    pub summary: String,
    /// More actions that the supervisor may refuse.
    pub control: Vec<String>,
    /// More actions that it may delay.
    pub delay: Vec<String>,
    /// More actions that it sees.
    pub see: Vec<String>,
    /// A new bound on delays.
    pub max_delay: Option<u32>,
    /// A new number of buckets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buckets: Option<u32>,
    /// The fields of a model that say this, or the options for an automaton.
    pub paste: Vec<String>,
    /// Whether the supervisor then stops everything.
    pub trivial: bool,
}

/// How the user would write a repair.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum Wording {
    /// As fields of a model, whose `control` and `delay` list these actions so far.
    Fields { control: Vec<String>, delay: Vec<String> },
    /// As options, for an automaton file.
    Options(&'static Vocabulary),
}

impl Wording {
    fn paste(&self, repair: &Suggestion, unit: Option<TickLength>) -> Vec<String> {
        match self {
            Self::Options(Vocabulary { list, .. }) => {
                [list("control", &repair.control), list("see", &repair.see)].concat()
            }
            Self::Fields { control, delay } => {
                let pasted = [
                    field("control", control, &repair.control),
                    field("delay", delay, &repair.delay),
                    repair.max_delay.map(|ticks| format!("max_delay {};", written(ticks, unit))),
                    repair.buckets.map(|most| format!("buckets {most};")),
                    field("show", &[], &repair.see),
                ];
                pasted.into_iter().flatten().collect()
            }
        }
    }
}

/// A number of ticks as a model writes it: `190`, or `190ms`.
fn written(ticks: u32, unit: Option<TickLength>) -> String {
    if unit.is_some() { duration(ticks, unit).replace([' ', ','], "") } else { ticks.to_string() }
}

/// The whole line, since a problem has each field once.
fn field(keyword: &str, old: &[String], new: &[String]) -> Option<String> {
    let all = if old == ["_"] { old.to_vec() } else { [old, new].concat() };
    (!new.is_empty()).then(|| format!("{keyword} {};", all.join(", ")))
}

impl Suggestion {
    fn new(repair: &Repair, wording: &Wording, unit: Option<TickLength>) -> Self {
        let spell = |change: &Change| match (change, unit) {
            (&Change::MaxDelay(ticks), Some(_)) => {
                format!("raise `max_delay` to {}", duration(ticks, unit))
            }
            _ => change.to_string(),
        };
        let summary = repair.changes().iter().map(spell).collect::<Vec<_>>().join(", and ");
        let trivial = repair.is_trivial();
        let mut it = Self { summary, trivial, ..Self::default() };
        for change in repair.changes() {
            match change {
                Change::Control(action) => it.control.push(action.clone()),
                Change::Delay(action) => it.delay.push(action.clone()),
                Change::See(action) => it.see.push(action.clone()),
                Change::MaxDelay(ticks) => it.max_delay = Some(*ticks),
                Change::Buckets(most) => it.buckets = Some(*most),
                _ => {}
            }
        }
        Self { paste: wording.paste(&it, unit), ..it }
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let caveat = if self.trivial { " (the supervisor then stops everything)" } else { "" };
        write!(f, "{}: {}{caveat}", self.summary, listed([self.paste.join(" ")]))
    }
}

impl NoSupervisorReport {
    #[doc(hidden)]
    pub fn new(impossible: &Impossible, unit: Option<TickLength>) -> Self {
        let releases = impossible.releases().iter().map(|release| ForcedRelease {
            action: release.action().to_owned(),
            trace: release.trace().to_vec(),
        });
        Self {
            explanation: impossible.in_units(unit).to_string().lines().map(str::to_owned).collect(),
            releases: releases.collect(),
            violation: InvalidReport::new(impossible.violation(), unit),
            advice: None,
            trade_off: Vec::new(),
            unit,
        }
    }

    /// There are no `repairs` if a limit stopped the search for them.
    #[doc(hidden)]
    #[must_use]
    pub fn with_repairs(self, repairs: Option<&Repairs>, wording: &Wording) -> Self {
        let found = repairs.into_iter().flat_map(Repairs::iter);
        let advice = Advice {
            repairs: found.map(|repair| Suggestion::new(repair, wording, self.unit)).collect(),
            repairs_exhaustive: repairs.is_some_and(Repairs::is_exhaustive),
            is_for_model: matches!(wording, Wording::Fields { .. }),
        };
        Self { advice: Some(advice), ..self }
    }
}

impl Advice {
    fn describe(&self, text: &mut Text) {
        if self.repairs.is_empty() {
            return text.line(if self.repairs_exhaustive {
                "No three changes to its powers or its sight would help."
            } else {
                "No repair was found, but the search was cut short."
            });
        }
        text.line("Each of these repairs is confirmed to give a supervisor:");
        text.some_lines(self.repairs.iter().map(|it| format!("- {it}")), MOST_REPAIRS, "repair");
        if self.is_for_model && self.repairs.iter().any(|it| !it.see.is_empty()) {
            text.line(
                "`show` goes first in the supervisor's observer, which the attacker must not share.",
            );
        }
        if !self.repairs_exhaustive {
            text.line("There may be others.");
        }
    }
}

impl Content for NoSupervisorReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("none", Status::Bad)
    }

    fn describe(&self, text: &mut Text) {
        text.line("No supervisor stops every leak with what it may see, refuse and delay here.");
        text.some_lines(self.explanation.iter(), MOST_SENTENCES, "step");
        if let Some(advice) = &self.advice {
            text.blank();
            advice.describe(text);
        }
        TradeOff::describe_all(&self.trade_off, text);
    }
}
