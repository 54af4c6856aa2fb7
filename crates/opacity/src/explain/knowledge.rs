//! What the attacker can conclude at each point of a trace.

use std::borrow::Cow;
use std::collections::BTreeSet;

use timeveil_automata::{
    Budget, Marks, Plant, Secret, StateId, StateSet, Stop, SubsetConfig, Symbol,
};

use crate::Urgency;
use crate::check::Exposure;

const SECRET: Marks = Marks::bit(0);
const INNOCENT: Marks = Marks::bit(1);
const OPEN: Marks = Marks::bit(2);
/// How many of the possible states are listed.
const LISTED: usize = 8;

/// What an observation says about a secret.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Belief {
    /// Every run with this observation is secret.
    Holds,
    /// None is.
    Fails,
    /// Some are, and some are not.
    Either,
    /// It depends on a part of the plant that lies beyond a limit.
    Unknown,
}

/// What the attacker knows about one secret at one point.
///
/// ```
/// use timeveil_opacity::automata::{Budget, Plant, Secret, Transducer};
/// use timeveil_opacity::{Belief, Problem};
///
/// let steps = [("out", "enter", "in"), ("in", "light", "in")];
/// let plant = Plant::builder("out").with_transitions(steps).build();
/// let trace: Vec<_> = plant.alphabet().symbols().collect();
/// let neighbour = Transducer::hiding(plant.alphabet(), ["enter"]);
/// let mut problem = Problem::new(plant, [Secret::of_states("AtHome", ["in"])], neighbour);
///
/// let known = problem.knowledge(&trace, &Budget::new())?;
/// let beliefs: Vec<_> = known.iter().map(|secrets| secrets[0].belief()).collect();
/// assert_eq!(beliefs, [Belief::Either, Belief::Either, Belief::Holds]);
/// # Ok::<(), timeveil_opacity::automata::Stop>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Knowledge {
    belief: Belief,
    states: Vec<StateId>,
    state_count: usize,
    ranges: Vec<[StateId; 2]>,
    /// The states that are in none of `ranges`.
    unlisted: usize,
}

impl Knowledge {
    /// Whether the secret holds now, as far as the attacker can tell.
    pub fn belief(&self) -> Belief {
        self.belief
    }

    /// The first few of the plant's states that the attacker thinks possible.
    pub fn states(&self) -> &[StateId] {
        &self.states
    }

    /// How many explored states the attacker thinks possible.
    pub fn state_count(&self) -> usize {
        self.state_count
    }

    /// The first few chains of ticks that those states make, each as its first state and its last,
    /// and how many states are in none of them. A state on its own is a chain too.
    #[doc(hidden)]
    pub fn ranges(&self) -> (&[[StateId; 2]], usize) {
        (&self.ranges, self.unlisted)
    }

    fn new(belief: Belief, states: &StateSet, plant: &Plant) -> Knowledge {
        let later = |state: StateId| {
            let mut targets = plant.nfa().targets(state, plant.alphabet().tick()?);
            targets.find(|&next| next != state && states.contains(next))
        };
        let entered: StateSet = states.iter().filter_map(later).collect();
        let (mut ranges, mut listed) = (Vec::new(), StateSet::new());
        for first in states.iter().filter(|&it| !entered.contains(it)).chain(states.iter()) {
            if ranges.len() < LISTED {
                let chain = std::iter::successors(Some(first), |&state| later(state));
                let last = chain.take_while(|&state| listed.insert(state)).last();
                ranges.extend(last.map(|last| [first, last]));
            }
        }
        let (state_count, states) = (states.len(), states.iter().take(LISTED).collect());
        Knowledge { belief, states, state_count, ranges, unlisted: state_count - listed.len() }
    }
}

/// The knowledge about each of `cases` after each prefix of a trace. The plant is explored until
/// no belief depends on the rest of it. Listing the states after every step would cost the square of
/// a long delay, so they are there only for the lengths that `is_detailed`.
pub(crate) fn table(
    exposure: &Exposure<'_>,
    plant: &mut Plant,
    cases: &[Secret],
    trace: &[Symbol],
    is_detailed: &dyn Fn(usize) -> bool,
) -> Result<Vec<Vec<Knowledge>>, Stop> {
    plant.explore_in_rounds(exposure.budget, |plant, round| {
        let mut table = vec![Vec::new(); trace.len() + 1];
        for secret in cases {
            match along(exposure, plant, secret, trace, is_detailed) {
                Ok(column) => table.iter_mut().zip(column).for_each(|(row, it)| row.push(it)),
                Err(stop) => return Some(Err(stop)),
            }
        }
        let is_final = round.stop.is_some() || plant.is_complete() || round.is_futile(plant);
        let is_settled = table.iter().flatten().all(|known| known.belief != Belief::Unknown);
        (is_final || is_settled).then_some(Ok(table))
    })
}

/// The knowledge after each prefix of a trace, on the part of the plant that has been explored.
fn along(
    exposure: &Exposure<'_>,
    plant: &mut Plant,
    secret: &Secret,
    trace: &[Symbol],
    is_detailed: &dyn Fn(usize) -> bool,
) -> Result<Vec<Knowledge>, Stop> {
    let (attacker, budget) = (exposure.attacker, exposure.budget);
    let starts = plant.nfa().initial().to_vec();
    let view = exposure.view(plant, &starts, secret)?;
    let mut estimates = SubsetConfig::new()
        .mark(view.secret(), SECRET)
        .mark(view.innocent(), INNOCENT)
        .mark(&view.frontier.states().collect(), OPEN)
        .build(&view.observed());
    let root = estimates.add(view.nfa().initial());
    let mut meter = budget.meter("following what the attacker knows");
    let aligned = attacker.align(trace).filter(|_| attacker.is_sequential());

    let (mut known, mut estimate, mut is_open) = (Vec::new(), root, false);
    for length in 0..=trace.len() {
        // An attacker who looks ahead may see each prefix anew.
        let news = match &aligned {
            Some(shown) => shown[length.saturating_sub(1)..length]
                .iter()
                .copied()
                .filter(|shown| !shown.is_silent())
                .collect(),
            None => {
                (estimate, is_open) = (root, false);
                attacker.observe(&trace[..length]).unwrap_or_default()
            }
        };
        if let Some(from) = estimate {
            let path = estimates.follow(from, &news, &mut meter)?;
            is_open |= path.iter().any(|at| estimates.marks()[at.index()].contains(OPEN));
            estimate = path.get(news.len()).copied();
        }
        let marks = estimate.map_or(Marks::NONE, |at| estimates.marks()[at.index()]);
        let belief = match (marks.contains(SECRET), marks.contains(INNOCENT)) {
            (true, true) => Belief::Either,
            (true, false) if !is_open => Belief::Holds,
            (false, true) if !is_open => Belief::Fails,
            _ => Belief::Unknown,
        };
        let detailed = estimate.filter(|_| is_detailed(length));
        let members = detailed.map(|at| estimates.members(at)).unwrap_or_default();
        meter.work(members.len())?;
        let ends = members
            .into_iter()
            .filter(|&state| view.secret().contains(state) || view.innocent().contains(state));
        let states: StateSet = ends.filter_map(|state| view.plant_state(state)).collect();
        known.push(Knowledge::new(belief, &states, plant));
    }
    Ok(known)
}

/// The actions that can follow `trace`, in order. `None` if it is no trace of the plant.
pub(crate) fn offers(
    plant: &mut Plant,
    urgency: Option<&Urgency>,
    trace: &[Symbol],
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    let ends = plant.explore_in_rounds(budget, |plant, round| {
        states_after(plant, urgency, trace, budget).transpose().or(round.stop.map(Err))
    })?;
    let edges = ends.iter().flat_map(|&state| Urgency::enabled(urgency, plant.nfa().edges(state)));
    let actions: BTreeSet<Symbol> =
        edges.map(|edge| edge.symbol).filter(|action| !action.is_silent()).collect();
    Ok((!ends.is_empty()).then(|| actions.into_iter().collect()))
}

/// The states after a trace, or `None` if the trace meets an open state on the way.
fn states_after(
    plant: &Plant,
    urgency: Option<&Urgency>,
    trace: &[Symbol],
    budget: &Budget,
) -> Result<Option<Vec<StateId>>, Stop> {
    let nfa = &*urgency.map_or(Cow::Borrowed(plant.nfa()), |it| Cow::Owned(it.apply(plant.nfa())));
    let mut estimates = SubsetConfig::new()
        .mark(&StateSet::select(nfa.states(), |state| plant.is_open(state)), OPEN)
        .build(nfa);
    let Some(root) = estimates.add(nfa.initial()) else { return Ok(Some(Vec::new())) };
    let path = estimates.follow(root, trace, &mut budget.meter("following a trace"))?;
    let is_exact = !path.iter().any(|at| estimates.marks()[at.index()].contains(OPEN));
    Ok(is_exact
        .then(|| path.get(trace.len()).map(|&last| estimates.members(last)).unwrap_or_default()))
}
