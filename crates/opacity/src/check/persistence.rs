//! Persistent opacity: every reachable state as a plant of its own.
//!
//! All states share one view and one subset construction, which has a root for each. Estimates that
//! several states lead to are built once, and one backward search finds the roots that can leak.

use timeveil_automata::{Limit, Notion, Plant, Secret, StateId, StateSet, Stop};

use super::exposure::Exposure;
use super::search::Finding;
use super::tracking::{Tracking, exposes};
use crate::verdict::self_check;
use crate::{Leak, Origin};

const STAGE: &str = "checking every state";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Until some state is seen to leak, and no further than an observation length.
    First(Option<usize>),
    All,
}

pub(crate) struct Leaking {
    pub(crate) states: StateSet,
    /// What kept the search from being exhaustive, other than finding a state.
    pub(crate) stop: Option<Stop>,
    /// No state has a leak with an observation shorter than this.
    cleared: usize,
    is_vacuous: bool,
}

pub(crate) fn leaking_states(
    exposure: &Exposure<'_>,
    plant: &mut Plant,
    secret: &Secret,
    extent: Extent,
) -> Result<Leaking, Stop> {
    let starts: Vec<StateId> = plant.nfa().reachable().iter().collect();
    let view = exposure.view(plant, &starts, secret)?;
    let tracking = Tracking::new(&view, Notion::CurrentState);
    let (observed, mut estimates) = (&tracking.observed, tracking.estimates());
    // After the view's own initial states comes the one that covers the empty observation.
    let (own, shared) = observed.initial().split_at(view.nfa().initial().len());
    let mut meter = exposure.budget.meter(STAGE);
    let mut roots = Vec::new();
    for initial in own.chunks(exposure.attacker.initial().len().max(1)) {
        roots.push(estimates.add(&[initial, shared].concat()));
        meter.work(64)?;
    }

    let (mut stop, mut length) = (view.frontier.stop.clone(), 0);
    while !estimates.pending().is_empty() {
        let is_found = estimates.marks()[estimates.pending()].iter().copied().any(exposes);
        match extent {
            Extent::First(_) if is_found => break,
            Extent::First(Some(most)) if length >= most => {
                stop = stop.or(Some(Stop::new(Limit::Horizon(most), STAGE)));
                break;
            }
            _ => estimates.expand_level(&mut meter)?,
        }
        length += 1;
    }
    let cleared = match view.frontier.states().next() {
        Some(_) => usize::from(view.exempts_empty),
        None if estimates.pending().is_empty() => usize::MAX,
        None => length + usize::from(stop.is_some()),
    };
    let estimates = estimates.into_dfa(exposes).to_nfa();
    let doomed = estimates.reaching(estimates.accepting());
    let leaks =
        |(_, root): &(StateId, Option<StateId>)| root.is_some_and(|root| doomed.contains(root));
    let states = starts.into_iter().zip(roots).filter(leaks).map(|(state, _)| state).collect();
    Ok(Leaking { states, stop, cleared, is_vacuous: view.is_vacuous(Notion::CurrentState) })
}

/// Finds a leaking state, the nearest among those with the shortest leaks, and its leak.
pub(crate) fn examine_all(
    exposure: &Exposure<'_>,
    plant: &mut Plant,
    secret: &Secret,
    max_length: Option<usize>,
) -> Result<Finding, Stop> {
    let Leaking { states, stop, cleared, is_vacuous } =
        leaking_states(exposure, plant, secret, Extent::First(max_length))?;
    let Some((start, path)) = plant.nfa().shortest_path(|state| states.contains(state)) else {
        return Ok(Finding { leak: None, cleared, stop, is_vacuous });
    };
    let state = path.last().map_or(start, |edge| edge.target);
    let finding = exposure.examine(plant, &[state], secret, None)?;
    let Some(leak) = finding.leak else { return Err(finding.stop.unwrap_or_else(self_check)) };
    let path = path.iter().map(|edge| plant.alphabet().name(edge.symbol).to_owned()).collect();
    let origin = Some(Box::new(Origin { id: state, path, state: plant.describe(state) }));
    let length = leak.observation().len();
    let leak = Leak { origin, is_shortest: finding.cleared >= length, ..leak };
    // One leaking state settles the question, so nothing is gained by exploring further.
    Ok(Finding { leak: Some(leak), cleared: length, stop: None, is_vacuous })
}
