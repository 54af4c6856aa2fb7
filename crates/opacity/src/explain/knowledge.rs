//! What the attacker can conclude at each point of a trace.

use timeveil_automata::{
    Budget, Marks, Plant, Secret, StateId, StateSet, Stop, SubsetConfig, Symbol, Transducer,
};

use crate::View;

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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Knowledge {
    belief: Belief,
    states: Vec<StateId>,
    state_count: usize,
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
}

/// The knowledge after each prefix of a trace, on the part of the plant that has been explored.
pub(crate) fn along(
    plant: &mut Plant,
    secret: &Secret,
    attacker: &Transducer,
    trace: &[Symbol],
    budget: &Budget,
) -> Result<Vec<Knowledge>, Stop> {
    let starts = plant.nfa().initial().to_vec();
    let view = View::of_explored(plant, &starts, secret, attacker, budget)?;
    let mut estimates = SubsetConfig::new()
        .mark(view.secret(), SECRET)
        .mark(view.innocent(), INNOCENT)
        .mark(&view.frontier.states().collect(), OPEN)
        .build(&view.nfa().relabel(|step| view.shown(step)));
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
        let members = estimate.map(|at| estimates.members(at)).unwrap_or_default();
        meter.work(members.len())?;
        let ends = members
            .into_iter()
            .filter(|&state| view.secret().contains(state) || view.innocent().contains(state));
        let states: StateSet = ends.filter_map(|state| view.plant_state(state)).collect();
        known.push(Knowledge {
            belief,
            states: states.iter().take(LISTED).collect(),
            state_count: states.len(),
        });
    }
    Ok(known)
}

/// The states after a trace, or `None` if the trace meets an open state on the way.
pub(crate) fn states_after(
    plant: &Plant,
    trace: &[Symbol],
    budget: &Budget,
) -> Result<Option<Vec<StateId>>, Stop> {
    let nfa = plant.nfa();
    let mut estimates = SubsetConfig::new()
        .mark(&StateSet::select(nfa.states(), |state| plant.is_open(state)), OPEN)
        .build(nfa);
    let Some(root) = estimates.add(nfa.initial()) else { return Ok(Some(Vec::new())) };
    let path = estimates.follow(root, trace, &mut budget.meter("following a trace"))?;
    let is_exact = !path.iter().any(|at| estimates.marks()[at.index()].contains(OPEN));
    Ok(is_exact
        .then(|| path.get(trace.len()).map(|&last| estimates.members(last)).unwrap_or_default()))
}
