//! What a check under exact time adds to that of the secrets: time must pass, and the outputs must
//! keep to their buckets.

use std::sync::Arc;

use timeveil_automata::{Budget, Limit, Plant, Stop, Transducer};

use super::secrets::Secrets;
use crate::exact::{
    Buckets, Layout, Observations, Runs, Taken, Unsupervised, Watch, ensure_countable, has_buckets,
};
use crate::verdict::self_check;
use crate::view::{ensure_named, ensure_total};
use crate::{Leak, OutputTiming, Step, Undecided, Urgency, Verdict};

/// The rule of a problem, and what has been worked out under it.
#[derive(Debug)]
pub(super) struct ExactTime {
    pub(super) urgency: Urgency,
    layout: Option<Arc<Layout>>,
    timing: Option<OutputTiming>,
}

impl ExactTime {
    pub(super) fn new(urgency: Urgency) -> ExactTime {
        ExactTime { urgency, layout: None, timing: None }
    }

    pub(super) fn layout(
        &mut self,
        plant: &mut Plant,
        secrets: &Secrets,
        attacker: &Transducer,
        budget: &Budget,
    ) -> Result<Arc<Layout>, Stop> {
        if let Some(layout) = &self.layout {
            return Ok(layout.clone());
        }
        let layout = Layout::new(plant, self.urgency.clone(), secrets.decisive(), budget)?;
        secrets.decisive().try_for_each(|secret| ensure_named(secret, plant))?;
        ensure_total(attacker, plant, budget)?;
        Ok(self.layout.insert(Arc::new(layout)).clone())
    }

    pub(super) fn timing(
        &mut self,
        plant: &mut Plant,
        secrets: &Secrets,
        attacker: &Transducer,
        budget: &Budget,
    ) -> Result<Option<OutputTiming>, Stop> {
        if self.timing.is_none() {
            explore_unless_endless(plant, budget)?;
            if has_buckets(plant, attacker) {
                self.count(plant, secrets, attacker, None, budget)?;
            }
        }
        Ok(self.timing.clone())
    }

    /// The verdict of the whole problem, given that of its secrets.
    pub(super) fn conclude(
        &mut self,
        verdict: Verdict,
        plant: &mut Plant,
        secrets: &Secrets,
        attacker: &Transducer,
        buckets: Option<u32>,
        budget: &Budget,
    ) -> Result<Verdict, Stop> {
        if matches!(verdict, Verdict::Leak(_)) {
            // The leak stands whatever lies beyond a limit.
            let _ = explore_unless_endless(plant, budget);
        }
        if self.layout.is_none() {
            self.urgency.ensure_time_passes(plant)?;
        }
        ensure_countable(plant, attacker, buckets)?;
        Ok(match (verdict, buckets) {
            (Verdict::Opaque(proof), Some(most)) => {
                match self.count(plant, secrets, attacker, Some(most), budget)? {
                    Some(leak) => Verdict::Leak(Leak { vacuous: proof.vacuous, ..leak }),
                    None => Verdict::Opaque(proof),
                }
            }
            // The horizon speaks for the secrets alone.
            (Verdict::Unknown(undecided), Some(_)) => {
                Verdict::Unknown(Undecided { horizon: None, ..undecided })
            }
            (verdict, _) => verdict,
        })
    }

    /// Works out the timing, and a leak if there are more than `most` buckets.
    fn count(
        &mut self,
        plant: &mut Plant,
        secrets: &Secrets,
        attacker: &Transducer,
        most: Option<u32>,
        budget: &Budget,
    ) -> Result<Option<Leak>, Stop> {
        let layout = self.layout(plant, secrets, attacker, budget)?;
        let runs = Runs { plant, layout: &layout, viewer: attacker, supervision: &Unsupervised };
        let observations = Observations::new(&runs, Watch::Nothing, budget)?;
        let buckets = Buckets::new(&observations, budget)?;
        self.timing = Some(buckets.timing(budget)?);
        let Some(most) = most.filter(|&most| buckets.exceed(most)) else { return Ok(None) };

        let steps = |run: Vec<Taken>| -> Vec<Step> {
            let visible = run.into_iter().filter(|step| !step.action.is_silent());
            visible.map(|step| Step::new(plant.alphabet(), step.action, step.shown)).collect()
        };
        let mut earlier_moments: Vec<_> =
            buckets.witnesses(most, budget)?.into_iter().map(steps).collect();
        let latest = earlier_moments.pop().ok_or_else(self_check)?;
        Ok(Some(Leak { earlier_moments, is_shortest: false, ..Leak::new("", latest) }))
    }
}

/// Explores the whole plant, but gives up early on one that keeps growing.
fn explore_unless_endless(plant: &mut Plant, budget: &Budget) -> Result<(), Stop> {
    plant.explore_in_rounds(budget, |plant, round| match round.stop {
        Some(stop) => Some(Err(stop)),
        None if round.is_futile(plant) => {
            let stop = Stop::new(Limit::States(round.states), "exploring the plant");
            Some(Err(plant.explain(stop)))
        }
        None => plant.is_complete().then_some(Ok(())),
    })
}
