//! Looking for a leak in a plant that may be too large to explore.
//!
//! The plant is explored in rounds that grow geometrically. A state on the frontier counts as
//! covering whatever follows, so a leak that is found is real. It also might leak at once, so the
//! shortest observation that reaches the frontier bounds what has been cleared.

use timeveil_automata::{Budget, Limit, Plant, Secret, Stop};

use crate::{Leak, Proof, Undecided, Verdict};

pub(crate) const FIRST_ROUND: usize = 256;
pub(crate) const GROWTH: usize = 8;
/// A plant that keeps growing is explored no further than this just to refine a leak.
pub(crate) const PATIENCE: usize = 100_000;
const STAGE: &str = "looking for a leak";

/// What one round found for one secret.
pub(crate) struct Finding {
    pub(crate) leak: Option<Leak>,
    /// No leak has an observation shorter than this.
    pub(crate) cleared: usize,
    pub(crate) stop: Option<Stop>,
    pub(crate) is_vacuous: bool,
}

pub(crate) struct Search<'a> {
    pub(crate) secrets: &'a [Secret],
    pub(crate) horizon: Option<usize>,
    /// Whether to give up early on a plant that keeps growing, because a leak is known already.
    pub(crate) is_refinement: bool,
    pub(crate) budget: &'a Budget,
}

impl Search<'_> {
    /// `examine` looks at the explored plant for one secret, up to an observation length.
    pub(crate) fn run(
        &self,
        plant: &mut Plant,
        examine: impl Fn(&mut Plant, &Secret, Option<usize>) -> Result<Finding, Stop>,
    ) -> Verdict {
        let (mut best, mut cleared): (Option<Leak>, usize) = (None, 0);
        let (mut states, mut vacuous) = (FIRST_ROUND, Vec::new());
        let stop = loop {
            let mut stop = plant.explore_up_to(states, self.budget).err();
            let mut round_cleared = usize::MAX;
            vacuous.clear();
            for secret in self.secrets {
                let shorter = best.as_ref().map(|leak| leak.observation().len().saturating_sub(1));
                let finding = examine(plant, secret, shorter.or(self.horizon))
                    .unwrap_or_else(Finding::stopped);
                round_cleared = round_cleared.min(finding.cleared);
                vacuous.extend(finding.is_vacuous.then(|| secret.name().to_owned()));
                stop =
                    stop.or(finding.stop.filter(|stop| !matches!(stop.limit(), Limit::Horizon(_))));
                best = best
                    .into_iter()
                    .chain(finding.leak)
                    .min_by_key(|leak| leak.observation().len());
            }
            cleared = cleared.max(round_cleared);
            let is_wasted =
                states >= PATIENCE && (self.is_refinement || best.is_some()) && plant.is_growing();
            match (&best, stop, self.horizon) {
                (Some(leak), ..) if leak.observation().len() <= cleared => break None,
                (None, None, _) if cleared == usize::MAX && plant.is_complete() => {
                    return Verdict::Opaque(Proof {
                        plant_states: plant.nfa().state_count(),
                        vacuous,
                    });
                }
                (None, _, Some(horizon)) if cleared > horizon => {
                    break Some(Stop::new(Limit::Horizon(horizon), STAGE));
                }
                (_, Some(stop), _) => break Some(plant.explain(stop)),
                _ if is_wasted || plant.is_complete() => {
                    break Some(plant.explain(Stop::new(Limit::States(states), STAGE)));
                }
                _ => states = states.saturating_mul(GROWTH),
            }
        };
        match (best, stop) {
            (Some(leak), stop) => Verdict::Leak(Leak {
                is_shortest: leak.is_shortest && stop.is_none(),
                vacuous,
                ..leak
            }),
            (None, stop) => {
                let stop = stop.unwrap_or_else(self_check);
                let horizon =
                    cleared.checked_sub(1).map(|length| length.min(self.horizon.unwrap_or(length)));
                Verdict::Unknown(Undecided { stop, horizon })
            }
        }
    }
}

impl Finding {
    fn stopped(stop: Stop) -> Finding {
        Finding { leak: None, cleared: 0, stop: Some(stop), is_vacuous: false }
    }
}

pub(crate) fn self_check() -> Stop {
    Stop::new(Limit::SelfCheck, "replaying a witness")
}
