//! Looking for a leak in a plant that may be too large to explore.
//!
//! The plant is explored in rounds that grow geometrically. A state on the frontier counts as
//! covering whatever follows, so a leak that is found is real. It also might leak at once, so the
//! shortest observation that reaches the frontier bounds what has been cleared.

use timeveil_automata::{Budget, Limit, Plant, Secret, Stop};

use crate::verdict::self_check;
use crate::{Leak, Proof, Undecided, Verdict};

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
    pub(crate) secrets: Vec<&'a Secret>,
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
        plant.explore_in_rounds(self.budget, |plant, round| {
            let is_futile = round.is_futile(plant);
            let (mut stop, mut round_cleared, mut vacuous) = (round.stop, usize::MAX, Vec::new());
            for secret in &self.secrets {
                let shorter = best.as_ref().map(|leak| leak.observation().len().saturating_sub(1));
                let finding = examine(plant, secret, shorter.or(self.horizon))
                    .unwrap_or_else(Finding::stopped);
                round_cleared = round_cleared.min(finding.cleared);
                if finding.is_vacuous && !vacuous.iter().any(|name| name == secret.name()) {
                    vacuous.push(secret.name().to_owned());
                }
                if stop.is_none() {
                    stop = finding.stop.filter(|stop| !matches!(stop.limit(), Limit::Horizon(_)));
                }
                let leaks = best.take().into_iter().chain(finding.leak);
                best = leaks.min_by_key(|leak| leak.observation().len());
            }
            cleared = cleared.max(round_cleared);
            let is_wasted = is_futile && (self.is_refinement || best.is_some());
            let stop = match (&best, stop, self.horizon) {
                (Some(leak), ..) if leak.observation().len() <= cleared => None,
                (None, None, _) if cleared == usize::MAX && plant.is_complete() => {
                    let plant_states = plant.nfa().state_count();
                    return Some(Verdict::Opaque(Proof {
                        plant_states,
                        is_counted: true,
                        vacuous,
                    }));
                }
                (None, _, Some(horizon)) if cleared > horizon => {
                    Some(Stop::new(Limit::Horizon(horizon), STAGE))
                }
                (_, Some(stop), _) => Some(plant.explain(stop)),
                _ if is_wasted || plant.is_complete() => {
                    Some(plant.explain(Stop::new(Limit::States(round.states), STAGE)))
                }
                _ => return None,
            };
            Some(match best.take() {
                Some(leak) => {
                    let is_shortest = leak.is_shortest && stop.is_none();
                    Verdict::Leak(Leak { is_shortest, vacuous, ..leak })
                }
                None => {
                    let most = self.horizon.unwrap_or(usize::MAX);
                    let horizon = cleared.checked_sub(1).map(|length| length.min(most));
                    Verdict::Unknown(Undecided { stop: stop.unwrap_or_else(self_check), horizon })
                }
            })
        })
    }
}

impl Finding {
    fn stopped(stop: Stop) -> Finding {
        Finding { leak: None, cleared: 0, stop: Some(stop), is_vacuous: false }
    }
}
