//! The innocent run that looks most like a leak: an edit distance, found by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use timeveil_automata::{Budget, Plant, Round, Secret, StateId, Stop, Symbol};

use crate::check::{Exposure, Tracking};
use crate::{Leak, Step, StepId};

/// Past this many pairs of a state and a position, ticks are no longer matched one by one.
const MOST_VISITS: usize = 1 << 18;

/// Compared in order: symbols edited, ticks edited, steps taken.
type Cost = [u32; 3];
type Node = (StateId, usize);

/// A run that could cover `secret`, and that looks most like its leak.
pub(crate) fn innocent_run(
    exposure: &Exposure<'_>,
    plant: &mut Plant,
    secret: &Secret,
    leak: &Leak,
) -> Result<Option<Vec<Step>>, Stop> {
    // A limit only narrows the choice of runs.
    let _ = plant.explore_up_to(Round::PATIENCE, exposure.budget);
    let starts = leak.origin.as_ref().map_or(plant.nfa().initial().to_vec(), |it| vec![it.id]);
    let view = exposure.view(plant, &starts, secret)?;
    let alphabet = plant.alphabet();
    let observation: Vec<Symbol> =
        leak.observation().into_iter().filter_map(|name| alphabet.symbol(name)).collect();
    let tracking = Tracking::new(&view, exposure.notion);
    let steps = covering_run(&tracking, &observation, alphabet.tick(), exposure.budget)?;
    Ok(steps.map(|steps| {
        let visible = steps.into_iter().filter(|&step| !view.action(step).is_silent());
        visible.map(|step| Step::new(alphabet, view.action(step), view.shown(step))).collect()
    }))
}

/// The steps of a covering run whose observation is nearest to `observation`. Inside long delays,
/// those of the fastest run that is nearest without the ticks.
fn covering_run(
    tracking: &Tracking<'_>,
    observation: &[Symbol],
    tick: Option<Symbol>,
    budget: &Budget,
) -> Result<Option<Vec<StepId>>, Stop> {
    if let Some(steps) = search(tracking, observation, tick, MOST_VISITS, budget)? {
        return Ok(Some(steps));
    }
    let untimed: Vec<Symbol> =
        observation.iter().copied().filter(|&symbol| Some(symbol) != tick).collect();
    search(tracking, &untimed, tick, MOST_VISITS + 8 * tracking.runs.state_count(), budget)
}

fn search(
    tracking: &Tracking<'_>,
    observation: &[Symbol],
    tick: Option<Symbol>,
    most_visits: usize,
    budget: &Budget,
) -> Result<Option<Vec<StepId>>, Stop> {
    let mut meter = budget.meter("looking for an innocent run");
    let edit = |symbol| if Some(symbol) == tick { [0, 1, 1] } else { [1, 0, 1] };
    let mut arrivals: FxHashMap<Node, Option<(Node, StepId)>> = FxHashMap::default();
    let mut queue: BinaryHeap<_> = tracking
        .runs
        .initial()
        .iter()
        .map(|&state| Reverse((Cost::default(), (state, 0), None)))
        .collect();
    while let Some(Reverse((cost, node @ (state, position), arrival))) =
        queue.pop().filter(|_| arrivals.len() < most_visits)
    {
        if arrivals.contains_key(&node) {
            continue;
        }
        arrivals.insert(node, arrival);
        let wanted = observation.get(position).copied();
        if wanted.is_none() && tracking.observed.accepting().contains(state) {
            let mut steps: Vec<StepId> =
                std::iter::successors(arrival, |(before, _)| arrivals[before])
                    .map(|(_, step)| step)
                    .collect();
            steps.reverse();
            return Ok(Some(steps));
        }
        let mut reach = |next: Node, step: StepId, more: Cost| {
            let cost = [cost[0] + more[0], cost[1] + more[1], cost[2] + more[2] + 1];
            if !arrivals.contains_key(&next) {
                queue.push(Reverse((cost, next, Some((node, step)))));
            }
        };
        if let Some(wanted) = wanted {
            reach((state, position + 1), StepId::SILENT, edit(wanted));
        }
        for edge in tracking.runs.edges(state) {
            let step = StepId::of(edge.symbol);
            let shown = tracking.shown(step);
            let is_free = shown.is_silent() || tracking.is_marker(shown);
            reach((edge.target, position), step, if is_free { [0; 3] } else { edit(shown) });
            if let Some(wanted) = wanted.filter(|&wanted| !is_free && edit(wanted) == edit(shown)) {
                reach((edge.target, position + 1), step, [u32::from(wanted != shown), 0, 0]);
            }
        }
        meter.work(tracking.runs.edges(state).len() + 1)?;
    }
    Ok(None)
}
