//! When the outputs come under exact time, and whether a result without it rests on dawdling.

use std::ops::RangeInclusive;

use serde::Serialize;
use timeveil_opacity::{Leak, Moments, OutputTiming};
use timeveil_runtime::TickLength;
use timeveil_synthesis::{Violation, durations};

use super::Counterexample;
use crate::text::Text;
use crate::text::words::{counted, word};

/// More outputs or cases than these are summed up.
const MOST_OUTPUTS: usize = 3;
const MOST_CASES: usize = 4;

/// When the outputs of a system come.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TimingReport {
    /// The most moments that one output has after one observation, unless there is no bound.
    pub buckets: Option<u32>,
    /// The outputs with the most moments, eight at most.
    pub outputs: Vec<OutputMoments>,
    /// The ways in which time shows that the buckets do not count, in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<String>,
    /// The length of the tick, if the model gives one and the attacker sees every tick.
    #[serde(skip)]
    pub(crate) unit: Option<TickLength>,
    #[serde(skip)]
    pub(crate) sees_every_tick: bool,
}

/// The moments of one output, after the observation that leaves it the most.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OutputMoments {
    /// The output, as the attacker sees it.
    pub output: String,
    /// The last thing seen before it, other than a tick. There is none at the start.
    pub after: Option<String>,
    /// How many moments it has, unless there is no last one.
    pub count: Option<u32>,
    /// The ticks in between, as pairs of the least and the most.
    pub ticks: Vec<[u32; 2]>,
    /// Whether it is known to have other moments after some other observation.
    pub varies: bool,
    /// The same, by the secrets that hold then, the earliest first.
    pub cases: Vec<CaseMoments>,
}

/// The moments of an output in one case.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CaseMoments {
    /// The name of a secret.
    pub secret: String,
    /// Whether this is the case in which it holds.
    pub holds: bool,
    /// As for the output.
    pub ticks: Vec<[u32; 2]>,
}

fn pairs(ticks: &[RangeInclusive<u32>]) -> Vec<[u32; 2]> {
    ticks.iter().map(|range| [*range.start(), *range.end()]).collect()
}

impl OutputMoments {
    fn new(moments: &Moments) -> Self {
        // Beside other secrets, the opposite of one says little that they do not.
        let first = moments.cases().first().map(|case| case.secret());
        let is_alone = moments.cases().iter().all(|case| Some(case.secret()) == first);
        let cases = moments.cases().iter().filter(|case| case.holds() || is_alone);
        let mut cases: Vec<_> = cases
            .map(|case| CaseMoments {
                secret: case.secret().to_owned(),
                holds: case.holds(),
                ticks: pairs(case.ticks()),
            })
            .collect();
        cases.sort_by(|a, b| a.ticks.cmp(&b.ticks));
        Self {
            output: moments.output().to_owned(),
            after: moments.after().map(str::to_owned),
            count: moments.count(),
            ticks: pairs(moments.ticks()),
            varies: moments.varies(),
            cases,
        }
    }

    /// The cases, with those that have the same moments together.
    pub(crate) fn groups(&self) -> impl Iterator<Item = &[CaseMoments]> {
        self.cases.chunk_by(|a, b| a.ticks == b.ticks)
    }

    pub(crate) fn anchor(&self) -> String {
        self.after.as_ref().map_or("the start".to_owned(), |seen| format!("`{seen}`"))
    }
}

impl CaseMoments {
    /// As in "`A` or not `B`".
    pub(crate) fn names(group: &[Self]) -> String {
        let name = |it: &Self| format!("{}`{}`", if it.holds { "" } else { "not " }, it.secret);
        match group {
            [first, rest @ ..] if group.len() > MOST_CASES => {
                format!("{} or one of {} others", name(first), rest.len())
            }
            [most @ .., last] if !most.is_empty() => {
                format!(
                    "{} or {}",
                    most.iter().map(name).collect::<Vec<_>>().join(", "),
                    name(last)
                )
            }
            _ => group.iter().map(name).collect(),
        }
    }
}

impl TimingReport {
    #[doc(hidden)]
    pub fn new(timing: &OutputTiming, tick_length: Option<TickLength>) -> Self {
        Self {
            buckets: timing.buckets(),
            outputs: timing.outputs().iter().map(OutputMoments::new).collect(),
            caveats: timing.caveats().iter().map(ToString::to_string).collect(),
            unit: tick_length.filter(|_| timing.sees_every_tick()),
            sees_every_tick: timing.sees_every_tick(),
        }
    }

    pub(crate) fn spell(&self, ticks: &[[u32; 2]]) -> String {
        let ranges: Vec<_> = ticks.iter().map(|&[least, most]| least..=most).collect();
        durations(&ranges, self.unit)
    }

    /// The outputs that are worth a sentence or a picture.
    pub(crate) fn telling(&self) -> impl Iterator<Item = &OutputMoments> {
        // To an attacker with no clock, everything comes at once.
        let has_clock = |it: &&OutputMoments| self.sees_every_tick || it.ticks != [[0, 0]];
        self.outputs.iter().filter(has_clock).take(MOST_OUTPUTS)
    }

    /// A sentence for each output.
    pub(super) fn describe(&self, text: &mut Text) {
        for output in self.telling() {
            let (when, worth) = (self.when(output), self.worth(output.count));
            let otherwise = if output.varies { ", and in others at other times" } else { "" };
            let lead = if output.varies { "In one situation " } else { "" };
            text.line(format!("{lead}`{}` comes {when}{otherwise}: {worth}.", output.output));
        }
    }

    /// Opacity is content with one cover, however rare, so it promises little about many replies.
    pub(super) fn warn_of_averaging(&self, text: &mut Text) {
        let has_secrets = self.outputs.iter().any(|output| !output.cases.is_empty());
        if has_secrets && self.buckets != Some(1) {
            text.line(
                "With several buckets, averaging many replies can still tell the cases apart. \
                 `buckets 1;` asks for one.",
            );
        }
    }

    fn when(&self, output: &OutputMoments) -> String {
        let clock = if self.sees_every_tick { "" } else { " of the attacker's clock" };
        let more = if output.count.is_none() { " or later" } else { "" };
        let after = |ticks| format!("{}{clock}{more} after {}", self.spell(ticks), output.anchor());
        let case = |group: &[CaseMoments]| {
            format!("{} if {}", self.spell(&group[0].ticks), CaseMoments::names(group))
        };
        match &output.groups().collect::<Vec<_>>()[..] {
            _ if output.count.is_none() => after(&output.ticks),
            [only] if only[0].ticks == output.ticks && only.len() > MOST_CASES => {
                format!("{} in each of {} cases", after(&output.ticks), only.len())
            }
            [only] if only[0].ticks == output.ticks && only.len() > 1 => {
                format!("{}, whether {}", after(&output.ticks), CaseMoments::names(only))
            }
            [first, between @ .., last] if between.len() + 2 > MOST_CASES => {
                format!("{}, from {} to {}", after(&output.ticks), case(first), case(last))
            }
            [first, between @ .., last] => {
                let between: String = between.iter().map(|it| format!(", {}", case(it))).collect();
                let (start, names) = (after(&first[0].ticks), CaseMoments::names(first));
                format!("{start} if {names}{between}, and {}", case(last))
            }
            [only] if only[0].ticks == output.ticks => {
                format!("{} if {}", after(&output.ticks), CaseMoments::names(only))
            }
            _ => after(&output.ticks),
        }
    }

    fn worth(&self, count: Option<u32>) -> String {
        match count {
            None => "there is no bound on the buckets".to_owned(),
            Some(count) if !self.caveats.is_empty() => counted(count as usize, "bucket"),
            Some(1) => "1 bucket, so its time adds nothing".to_owned(),
            Some(count) => {
                let bits = counted(count.next_power_of_two().ilog2() as usize, "bit");
                format!("{count} buckets, at most {bits} a reply")
            }
        }
    }
}

/// Whether a result without exact time would stand with it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Dawdling {
    /// There is no answer where exact time would change the model's sense, or a limit was hit.
    pub withstands_exact_time: Option<bool>,
    /// If it would not, a trace that then leaks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_time_witness: Option<Counterexample>,
    #[serde(skip)]
    secret: String,
    #[serde(skip)]
    inputs: Vec<String>,
}

#[doc(hidden)]
impl Dawdling {
    pub fn unanswered() -> Self {
        let (secret, inputs) = Default::default();
        Self { withstands_exact_time: None, exact_time_witness: None, secret, inputs }
    }

    pub fn of_check(leak: Option<&Leak>, inputs: Vec<String>) -> Self {
        Self::new(leak.map(|it| (it.secret(), Counterexample::of_steps(it.steps()))), inputs)
    }

    pub fn of_closed_loop(leak: Option<&Violation>, inputs: Vec<String>) -> Self {
        let secret = |leak| Counterexample::leaked(leak).map_or("", |(secret, _)| secret);
        Self::new(leak.map(|it| (secret(it), Counterexample::of(it))), inputs)
    }
}

impl Dawdling {
    fn new(leak: Option<(&str, Counterexample)>, inputs: Vec<String>) -> Self {
        let (secret, exact_time_witness) = leak.unzip();
        let (withstands_exact_time, secret) = (Some(secret.is_none()), secret.unwrap_or("").into());
        Self { withstands_exact_time, exact_time_witness, secret, inputs }
    }

    pub(super) fn describe(&self, text: &mut Text, tick: Option<&str>) {
        let Some(witness) = &self.exact_time_witness else { return };
        let (trace, secret) = (word(&witness.trace, tick), &self.secret);
        let inputs = match &self.inputs[..] {
            [] => String::new(),
            inputs => format!(" input {};", inputs.join(", ")),
        };
        text.blank();
        text.line("Warning: this depends on fast runs dawdling, which real code does not do.");
        text.line(format!("If nothing dawdles, {trace} gives `{secret}` away."));
        text.line(format!("For real code, add `exact_time;{inputs}` to the problem."));
    }
}
