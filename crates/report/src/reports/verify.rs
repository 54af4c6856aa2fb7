//! Whether a given supervisor stops every leak.

use serde::Serialize;
use timeveil_opacity::Step;
use timeveil_runtime::TickLength;
use timeveil_synthesis::{Delays, Fault, Violation};

use super::{Content, TimingReport};
use crate::Status;
use crate::text::Text;
use crate::text::words::delay;

/// The supervisor stops every leak, and releases what it delays.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ValidReport {
    /// The longest wait of any action, in ticks.
    pub worst_delay: u32,
    /// Under exact time, when the outputs of the closed loop come. The JSON has its fields.
    #[serde(flatten)]
    pub timing: Option<TimingReport>,
    #[serde(skip)]
    unit: Option<TickLength>,
    #[serde(skip)]
    has_secrets: bool,
}

impl ValidReport {
    #[doc(hidden)]
    pub fn new(delays: &Delays, unit: Option<TickLength>, has_secrets: bool) -> Self {
        let timing = delays.timing().map(|timing| TimingReport::new(timing, unit));
        Self { worst_delay: delays.worst(), timing, unit, has_secrets }
    }
}

impl Content for ValidReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("valid", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        let delay = delay(self.worst_delay, self.unit);
        let keeps = if self.has_secrets { "stops every leak" } else { "keeps to the buckets" };
        text.line(format!("It {keeps}, and releases what it delays. Worst delay {delay}."));
        if let Some(timing) = &self.timing {
            timing.describe(text);
            timing.warn_of_averaging(text);
        }
    }
}

/// A supervisor fails a condition.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InvalidReport {
    /// The name of the condition, as in `safety`.
    pub condition: String,
    /// How it fails, in words.
    pub reason: String,
    /// Where it does.
    pub witness: Counterexample,
}

/// A trace that shows a failure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// Its actions.
    pub trace: Vec<String>,
    /// What the attacker sees of it, if the failure is a leak.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observation: Option<Vec<String>>,
}

impl Counterexample {
    pub(super) fn of(violation: &Violation) -> Self {
        let observation = Self::leaked(violation).map(|(_, observation)| observation.to_vec());
        Self { trace: violation.trace().to_vec(), observation }
    }

    pub(super) fn of_steps(steps: &[Step]) -> Self {
        let trace = steps.iter().map(|step| step.action().to_owned()).collect();
        let observation = steps.iter().filter_map(Step::seen).map(str::to_owned).collect();
        Self { trace, observation: Some(observation) }
    }

    /// The secret that a violation gives away, and what the attacker sees.
    pub(super) fn leaked(violation: &Violation) -> Option<(&str, &[String])> {
        match violation.fault() {
            Fault::Leak { secret, observation } | Fault::ToldApart { secret, observation, .. } => {
                Some((secret, observation))
            }
            _ => None,
        }
    }
}

impl InvalidReport {
    #[doc(hidden)]
    pub fn new(violation: &Violation, unit: Option<TickLength>) -> Self {
        Self {
            condition: violation.condition().to_owned(),
            reason: violation.in_units(unit).to_string(),
            witness: Counterexample::of(violation),
        }
    }
}

impl Content for InvalidReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("invalid", Status::Bad)
    }

    fn describe(&self, text: &mut Text) {
        text.line(format!("It fails on {}: {}.", self.condition, self.reason));
    }
}
