//! What measured timings show, and what padding them would cost.

pub(crate) mod words;

use std::sync::Arc;

use serde::{Serialize, Serializer};
use timeveil_measure::{Analysis, Difference, Plan, Verdict};

use super::Content;
use crate::Status;
use crate::text::Text;

/// Whether classes of samples can be told apart, and plans for padding them.
///
/// A time is in the samples' own numbers unless its name says ticks. A share lies between 0 and 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeasureReport {
    /// Why the verdict is `unknown`, if it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Each class, with its number of samples.
    #[serde(serialize_with = "as_object")]
    pub samples: Vec<(String, usize)>,
    /// Which columns of the file were taken for what.
    pub reading: Option<String>,
    /// The unit of the samples' numbers, as in `ms`, if they have one.
    pub unit: Option<String>,
    /// The length of a tick.
    pub tick_length: f64,
    /// The comparison with the strongest evidence, if there are several classes.
    #[serde(flatten)]
    pub difference: Option<MeasuredDifference>,
    /// The percentage of samples that the plans were asked to cover.
    pub cover: f64,
    /// The plan that was chosen.
    #[serde(flatten)]
    pub plan: PaddingPlan,
    /// The plans for 1, 2, 3, 4 and 8 buckets, and the chosen one.
    pub plans: Vec<PaddingPlan>,
    #[serde(skip)]
    analysis: Arc<Analysis>,
}

/// How far apart two classes lie, and what an attacker makes of them all.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MeasuredDifference {
    /// The class that is ahead at the widest gap. `None` stands for all the others together.
    pub faster: Option<String>,
    /// The class that is behind, likewise.
    pub slower: Option<String>,
    /// The widest gap between their distribution functions, as a share.
    pub gap: f64,
    /// The chance of such a gap in this one comparison, if they do not differ.
    pub p_value: f64,
    /// The greatest p-value that counts as a leak.
    pub level: f64,
    /// Whether only a tail differs. The gap is then that where the tail begins.
    pub in_tail: bool,
    /// The narrowest gap that would have been a leak, if any would.
    pub detectable_gap: Option<f64>,
    /// About how much slower a whole class must be to open that gap.
    pub detectable_shift: Option<f64>,
    /// How often an attacker who trains on half of the samples is right on the other half.
    pub attacker_rate: Option<f64>,
    /// How often guessing is.
    pub guessing_rate: Option<f64>,
}

/// Moments at which to reply, what they cost, and what they can still leak.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PaddingPlan {
    /// The number of moments that it may have.
    pub buckets: usize,
    /// The moments, in ticks.
    pub moments: Vec<u64>,
    /// The mean time of release, over the covered samples.
    pub mean_ticks: f64,
    /// The mean wait of the covered samples.
    pub mean_added_delay: f64,
    /// Their longest wait.
    pub worst_added_delay: f64,
    /// The share of samples that are not ready by the last moment.
    pub overrun_share: f64,
    /// The most that the time of one reply can tell.
    pub bits: f64,
    /// How often the attacker is right about padded times.
    pub padded_attacker_rate: Option<f64>,
    /// The plan as one sentence.
    pub policy: String,
}

fn as_object<S: Serializer>(pairs: &[(String, usize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, count)| (name, count)))
}

impl MeasureReport {
    #[doc(hidden)]
    pub fn new(analysis: Arc<Analysis>) -> Self {
        let counts = analysis.classes().iter().map(|it| (it.name().to_owned(), it.count()));
        let samples: Vec<(String, usize)> = counts.collect();
        let total = samples.iter().map(|(_, count)| count).sum();
        let is_unknown = analysis.verdict() == Verdict::Unknown;
        Self {
            reason: is_unknown.then(|| "there are too few samples to show any difference".into()),
            samples,
            reading: analysis.reading().map(str::to_owned),
            unit: analysis.scale().unit().map(|unit| unit.to_string()),
            tick_length: analysis.scale().time_of(1),
            difference: analysis.difference().map(|it| MeasuredDifference::new(it, &analysis)),
            cover: analysis.cover(),
            plan: PaddingPlan::new(analysis.plan(), total),
            plans: analysis.plans().iter().map(|plan| PaddingPlan::new(plan, total)).collect(),
            analysis,
        }
    }

    /// All that was found, with the sorted samples.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }
}

impl MeasuredDifference {
    fn new(difference: &Difference, analysis: &Analysis) -> Self {
        let [faster, slower] = difference.sides().map(|side| side.map(str::to_owned));
        Self {
            faster,
            slower,
            gap: difference.gap(),
            p_value: difference.p_value(),
            level: difference.level(),
            in_tail: difference.is_in_tail(),
            detectable_gap: analysis.sensitivity().map(|it| it.gap()),
            detectable_shift: analysis.sensitivity().and_then(|it| it.shift()),
            attacker_rate: analysis.attacker_rate(),
            guessing_rate: analysis.guessing_rate(),
        }
    }
}

impl PaddingPlan {
    fn new(plan: &Plan, samples: usize) -> Self {
        Self {
            buckets: plan.buckets(),
            moments: plan.moments().to_vec(),
            mean_ticks: plan.mean_ticks(),
            mean_added_delay: plan.mean_delay(),
            worst_added_delay: plan.worst_delay(),
            overrun_share: plan.overruns() as f64 / samples as f64,
            bits: plan.bits(),
            padded_attacker_rate: plan.attacker_rate(),
            policy: plan.policy().to_owned(),
        }
    }
}

impl Content for MeasureReport {
    fn verdict(&self) -> (&'static str, Status) {
        match self.analysis.verdict() {
            Verdict::Leak => ("leak", Status::Bad),
            Verdict::NoEvidence => ("no_evidence", Status::Good),
            Verdict::Planned => ("planned", Status::Good),
            _ => ("unknown", Status::Unknown),
        }
    }

    fn describe(&self, text: &mut Text) {
        words::describe(self, text);
    }
}
