//! At how many moments an output can come.
//!
//! The estimates are deterministic, so from each the ticks go one way. The moments of an output
//! are the estimates on that way in which it can be seen.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use timeveil_automata::{
    Budget, Components, Limit, Plant, StateId, StateSet, Stop, Symbol, Transducer,
};

use super::caveats;
use super::closure::Closure;
use super::observations::{Observations, Path, Sight};
use super::runs::{Supervision, Watch};
use super::trace::Taken;
use crate::verdict::self_check;
use crate::{Case, Caveat, Moments, OutputTiming};

const STAGE: &str = "counting the buckets";
/// The outputs that a [`OutputTiming`] lists.
const LISTED: usize = 8;
/// The runs that show too many moments. It is one more than the most buckets that people ask for.
const WITNESSES: usize = 9;
const ENDLESS: u32 = u32::MAX;

/// Whether buckets are defined for an observer: it does not look ahead, and shows the tick, and
/// nothing else, as the tick or not at all.
pub fn has_buckets(plant: &Plant, observer: &Transducer) -> bool {
    let tick = plant.alphabet().tick();
    observer.is_sequential()
        && shown(plant, observer).into_iter().all(|(action, shown)| {
            shown.is_silent() || (Some(action) == tick) == (Some(shown) == tick)
        })
}

/// Fails if buckets are asked of an attacker for whom they mean nothing.
pub fn ensure_countable(
    plant: &Plant,
    attacker: &Transducer,
    buckets: Option<u32>,
) -> Result<(), Stop> {
    if buckets == Some(0) {
        return Err(Stop::new(Limit::IllPosed, STAGE).with_cause("there is always one bucket"));
    }
    if buckets.is_none() || has_buckets(plant, attacker) {
        return Ok(());
    }
    Err(Stop::new(Limit::IllPosed, STAGE).with_cause(
        "`buckets` needs an attacker who does not look ahead, who sees a tick as itself or not at \
         all, and who sees nothing else as a tick",
    ))
}

/// Each action of the plant, with each way in which the observer can show it.
fn shown(plant: &Plant, observer: &Transducer) -> Vec<(Symbol, Symbol)> {
    let actions = plant.nfa().symbols_from(plant.nfa().states());
    let (mut stack, mut seen, mut shown) = (observer.initial().to_vec(), StateSet::new(), vec![]);
    while let Some(state) = stack.pop() {
        if !seen.insert(state) {
            continue;
        }
        for &action in &actions {
            for step in observer.moves(state, action) {
                shown.push((action, step.output));
                stack.push(step.target);
            }
        }
    }
    shown
}

/// The observation after which one output has the most moments.
#[derive(Clone, Copy, Debug)]
struct Worst {
    output: Symbol,
    /// The estimate after it, and the step into that. The start has none.
    anchor: (StateId, Option<(StateId, Symbol)>),
    count: u32,
    /// Whether it has other moments after some other observation.
    varies: bool,
}

/// How many moments an output has from one estimate on, and their sum, which tells most sets apart.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Spread {
    count: u32,
    sum: u64,
}

/// The spread from each estimate, given the one a tick `later`, the components of those ticks, and
/// the estimates in which the output can be seen.
fn spreads(later: &[Option<StateId>], chains: &Components, sources: &[StateId]) -> Vec<Spread> {
    let mut spreads = vec![Spread::default(); later.len()];
    sources.iter().for_each(|source| spreads[source.index()].count = 1);
    for group in chains.groups() {
        match later[group[0]].map(StateId::index) {
            Some(next) if chains.of[next] != chains.of[group[0]] => {
                let (rest, here) = (spreads[next], &mut spreads[group[0]]);
                here.count = here.count.saturating_add(rest.count);
                here.sum = rest.sum.wrapping_add(rest.count.into());
            }
            Some(_) if group.iter().any(|&at| spreads[at].count > 0) => {
                group.iter().for_each(|&at| spreads[at].count = ENDLESS);
            }
            _ => {}
        }
    }
    spreads
}

/// The moments of each output in a whole graph of observations.
#[derive(Debug)]
pub struct Buckets<'a, S: ?Sized> {
    observations: &'a Observations<'a, S>,
    later: Vec<Option<StateId>>,
    /// The most moments first.
    outputs: Vec<Worst>,
}

impl<'a, S: Supervision + ?Sized> Buckets<'a, S> {
    /// Counts the moments. The viewer must pass [`has_buckets`], and the graph must not leak.
    pub fn new(observations: &'a Observations<'a, S>, budget: &Budget) -> Result<Self, Stop> {
        let (graph, urgency) = (&observations.graph, &observations.runs.layout.urgency);
        let mut later = vec![None; graph.state_count()];
        let (mut anchors, mut is_anchor) = (vec![(StateId::new(0), None)], StateSet::new());
        let mut sources: BTreeMap<Symbol, Vec<StateId>> = BTreeMap::new();
        for (source, edge) in graph.transitions() {
            let Sight { shown, is_output } = Sight::of(edge);
            if urgency.is_tick(shown) {
                later[source.index()] = Some(edge.target);
            } else if is_anchor.insert(edge.target) {
                anchors.push((edge.target, Some((source, shown))));
            }
            if is_output {
                sources.entry(shown).or_default().push(source);
            }
        }

        let chains = Components::new(later.len(), |at| later[at].map(StateId::index).into_iter());
        let (mut outputs, mut meter) = (Vec::new(), budget.meter(STAGE));
        for (output, sources) in sources {
            let spreads = spreads(&later, &chains, &sources);
            meter.work(later.len())?;
            let spread = |&(estimate, _): &(StateId, _)| spreads[estimate.index()];
            let Some(anchor) = anchors.iter().min_by_key(|it| Reverse(spread(it).count)) else {
                continue;
            };
            let seen = |(_, arrival): &(_, Option<(StateId, Symbol)>)| arrival.map(|it| it.1);
            let mut others = anchors.iter().filter(|other| spread(other).count > 0);
            let varies = others.any(|it| (spread(it), seen(it)) != (spread(anchor), seen(anchor)));
            outputs.push(Worst { output, anchor: *anchor, count: spread(anchor).count, varies });
        }
        outputs.sort_by_key(|worst| Reverse(worst.count));
        Ok(Buckets { observations, later, outputs })
    }

    /// Whether some output has more moments than this.
    pub fn exceed(&self, most: u32) -> bool {
        self.outputs.first().is_some_and(|worst| worst.count > most || worst.count == ENDLESS)
    }

    /// The moments in detail.
    pub fn timing(&self, budget: &Budget) -> Result<OutputTiming, Stop> {
        let runs = self.observations.runs;
        let name = |symbol| runs.plant.alphabet().name(symbol).to_owned();
        let order = caveats::either_order(&self.observations.graph, &runs.layout.urgency, budget)?;
        let order = order.map(|outputs| Caveat::Order(outputs.map(name)));
        let acceptance = self.observations.uneven_input.map(|it| Caveat::Acceptance(name(it)));
        let hides_tick = |&(action, shown): &(Symbol, Symbol)| {
            runs.layout.urgency.is_tick(action) && shown.is_silent()
        };
        let listed = self.outputs.iter().take(LISTED);
        Ok(OutputTiming {
            outputs: listed.map(|worst| self.moments(worst, budget)).collect::<Result<_, _>>()?,
            caveats: order.into_iter().chain(acceptance).collect(),
            sees_every_tick: !shown(runs.plant, runs.viewer).iter().any(hides_tick),
        })
    }

    /// Runs with one observation and then one output, at more than `most` moments in all, or at
    /// nine of them. The first is the earliest.
    pub fn witnesses(&self, most: u32, budget: &Budget) -> Result<Vec<Vec<Taken>>, Stop> {
        let worst = self.outputs.first().ok_or_else(self_check)?;
        let wanted = WITNESSES.min(most as usize + 1).max(2);
        let is_moment = |&(_, at): &(usize, StateId)| self.shows(at, worst.output);
        let moments = self.ticking(worst).enumerate().filter(is_moment).map(|(ticks, _)| ticks);
        let count = if worst.count == ENDLESS { wanted } else { worst.count as usize };
        let moments: Vec<usize> = moments.take(count).collect();
        // They are spread evenly, so that the fastest and the slowest are among them.
        let pick = |nth: usize| moments[nth * (moments.len() - 1) / (wanted - 1)];
        (0..wanted).map(|nth| self.witness(worst, pick(nth), budget)).collect()
    }

    fn witness(&self, worst: &Worst, ticks: usize, budget: &Budget) -> Result<Vec<Taken>, Stop> {
        let (runs, path) = (self.observations.runs, self.path(worst, ticks)?);
        let last = &self.observations.cores[path.estimates[path.word.len()].index()];
        let mut closure = Closure::default();
        closure.compute(runs, last, &mut budget.meter(STAGE))?;
        let output = runs.find_step(closure.pieces(), |step| {
            let is_output = runs.layout.urgency.is_urgent(step.lane.symbol);
            (is_output && step.shown == worst.output).then(|| step.target.first())
        });
        let output = output.ok_or_else(self_check)?;
        self.observations.run(&path, output.source, Some(output), budget)
    }

    /// The anchor, and the estimate after each tick from it. There may be no end.
    fn ticking(&self, worst: &Worst) -> impl Iterator<Item = StateId> + '_ {
        std::iter::successors(Some(worst.anchor.0), |at| self.later[at.index()])
    }

    fn shows(&self, estimate: StateId, shown: Symbol) -> bool {
        let edges = self.observations.graph.edges(estimate);
        edges.iter().any(|&edge| Sight::of(edge) == Sight { shown, is_output: true })
    }

    /// The path to the anchor, and so many ticks on.
    fn path(&self, worst: &Worst, ticks: usize) -> Result<Path, Stop> {
        let (anchor, arrival) = worst.anchor;
        let mut path = self.observations.path_to(arrival.map_or(anchor, |(source, _)| source))?;
        if let Some((_, shown)) = arrival {
            path.estimates.push(anchor);
            path.word.push(shown);
        }
        path.estimates.extend(self.ticking(worst).skip(1).take(ticks));
        let tick = self.observations.runs.plant.alphabet().tick().unwrap_or(Symbol::SILENT);
        path.word.resize(path.estimates.len() - 1, tick);
        Ok(path)
    }

    fn moments(&self, worst: &Worst, budget: &Budget) -> Result<Moments, Stop> {
        let (mut seen, mut ticks) = (StateSet::new(), Vec::new());
        for (tick, estimate) in (0..).zip(self.ticking(worst).take_while(|&at| seen.insert(at))) {
            if self.shows(estimate, worst.output) {
                add_tick(&mut ticks, tick);
            }
        }
        let last = ticks.last().map_or(0, |range| *range.end());
        let name = |symbol| self.observations.runs.plant.alphabet().name(symbol).to_owned();
        Ok(Moments {
            output: name(worst.output),
            after: worst.anchor.1.map(|(_, shown)| name(shown)),
            is_endless: worst.count == ENDLESS,
            varies: worst.varies,
            cases: self.cases(worst, last, budget)?,
            ticks,
        })
    }

    /// Follows the secrets along the one observation, up to `last` ticks after the anchor.
    fn cases(&self, worst: &Worst, last: u32, budget: &Budget) -> Result<Vec<Case>, Stop> {
        let runs = self.observations.runs;
        let layout = runs.layout;
        if layout.cases.is_empty() {
            return Ok(Vec::new());
        }
        let word = self.path(worst, last as usize)?.word;
        let (mut closure, mut meter) = (Closure::default(), budget.meter(STAGE));
        // For each case, the moments at which it fails and those at which it holds.
        let mut ticks = vec![[Vec::new(), Vec::new()]; layout.cases.len()];
        let mut core = runs.start(Watch::Secrets);
        for position in 0..=word.len() {
            closure.compute(runs, &core, &mut meter)?;
            if let Some(tick) = (position + last as usize).checked_sub(word.len()) {
                for piece in closure.after_output(worst.output) {
                    layout.judge(piece, |case, holds, _| {
                        add_tick(&mut ticks[case][usize::from(holds)], tick as u32);
                    });
                }
            }
            if let Some(&next) = word.get(position) {
                core = closure.image(next).ok_or_else(self_check)?;
            }
        }

        let mut cases = Vec::new();
        for (number, [fails, holds]) in ticks.into_iter().enumerate() {
            let secret = layout.case_name(number).to_owned();
            cases.push(Case { secret: secret.clone(), holds: true, ticks: holds });
            if layout.claims.iter().any(|it| it.case == number && it.against.is_none()) {
                cases.push(Case { secret, holds: false, ticks: fails });
            }
        }
        cases.retain(|case| !case.ticks.is_empty());
        Ok(cases)
    }
}

/// Adds a moment that is not before any that was added earlier.
pub fn add_tick(ranges: &mut Vec<RangeInclusive<u32>>, tick: u32) {
    match ranges.last_mut() {
        Some(last) if tick <= last.end() + 1 => *last = *last.start()..=tick,
        _ => ranges.push(tick..=tick),
    }
}
