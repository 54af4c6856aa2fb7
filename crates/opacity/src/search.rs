//! Looking for a leak in a plant that may be too large to explore.
//!
//! The plant is explored in rounds that grow geometrically. A state on the frontier counts as
//! covering whatever follows, so a leak that is found is real. It also might leak at once, so the
//! shortest observation that reaches the frontier bounds what has been cleared.

use timeveil_automata::{
    Budget, Included, Inclusion, Limit, Marks, Nfa, Plant, Secret, StateId, Stop, SubsetConfig,
    Symbol, Transducer,
};

use crate::{Leak, Proof, Step, Undecided, Verdict, View};

const FIRST_ROUND: usize = 256;
const GROWTH: usize = 8;
/// A plant that keeps growing is explored no further than this just to refine a leak.
const PATIENCE: usize = 100_000;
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
        let mut states = FIRST_ROUND;
        let stop = loop {
            let mut stop = plant.explore_up_to(states, self.budget).err();
            let (mut round_cleared, mut vacuous) = (usize::MAX, Vec::new());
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
            (Some(leak), stop) => Verdict::Leak(Leak { is_shortest: stop.is_none(), ..leak }),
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

/// Whether a secret's traces can be told from the others, starting in the plant states `starts`.
pub(crate) struct Exposure<'a> {
    pub(crate) attacker: &'a Transducer,
    pub(crate) starts: &'a [StateId],
    pub(crate) budget: &'a Budget,
}

impl Exposure<'_> {
    pub(crate) fn examine(
        &self,
        plant: &mut Plant,
        secret: &Secret,
        max_length: Option<usize>,
    ) -> Result<Finding, Stop> {
        let view = View::of_explored(plant, self.starts, secret, self.attacker, self.budget)?;
        let covered = view.covered();
        let included =
            Inclusion::within(&covered, view.secret().clone(), covered.accepting().clone())
                .with_open(view.frontier.may_cover.clone())
                .with_max_length(max_length)
                .decide(self.budget);
        let (leak, searched, stop) = match included {
            Included::Yes => (None, usize::MAX, None),
            Included::No(word) => {
                (Some(self.witness(plant, secret, &view, &word)?), word.len(), None)
            }
            Included::Unknown { stop, cleared } => (None, cleared, Some(stop)),
        };
        let exempt = usize::from(secret.traces().is_some());
        let cleared = searched.min(exact_below(&view, &covered)).max(exempt);
        let stop = view.frontier.stop.clone().or(stop);
        Ok(Finding { leak, cleared, stop, is_vacuous: view.secret().is_empty() })
    }

    /// A secret trace with this observation, replayed against the definition of a leak.
    fn witness(
        &self,
        plant: &mut Plant,
        secret: &Secret,
        view: &View,
        observation: &[Symbol],
    ) -> Result<Leak, Stop> {
        let found = view.nfa().path_showing(
            |step| view.shown(step),
            observation,
            view.secret(),
            self.budget,
        )?;
        let (start, path) = found.ok_or_else(self_check)?;
        let (steps, end) =
            replay(plant, view, self.attacker, start, &path).ok_or_else(self_check)?;
        let trace: Vec<Symbol> = steps.iter().map(|&(action, _)| action).collect();
        let holds = match (secret.traces(), secret.states()) {
            (Some(dfa), _) => dfa.accepts(&trace),
            (_, names) => plant.states_named(names.unwrap_or_default()).contains(end),
        };
        let is_seen_so =
            steps.iter().map(|(_, seen)| seen).filter(|seen| !seen.is_silent()).eq(observation);
        if !holds || !is_seen_so || accepts(&view.covered(), observation, self.budget)? {
            return Err(self_check());
        }
        Ok(Leak::new(secret, plant, &steps))
    }
}

impl Leak {
    pub(crate) fn new(secret: &Secret, plant: &Plant, steps: &[(Symbol, Symbol)]) -> Leak {
        let name = |symbol| plant.alphabet().name(symbol).to_owned();
        let step = |&(action, seen): &(Symbol, Symbol)| Step {
            action: name(action),
            seen: (!seen.is_silent()).then(|| name(seen)),
        };
        let steps = steps.iter().map(step).collect();
        Leak { secret: secret.name().to_owned(), steps, timing_attack: None, is_shortest: true }
    }
}

/// Walks a path of the view on the plant itself. Returns each action with what the observer makes
/// of it, and the last plant state.
pub(crate) fn replay(
    plant: &Plant,
    view: &View,
    observer: &Transducer,
    start: StateId,
    path: &[timeveil_automata::Edge],
) -> Option<(Vec<(Symbol, Symbol)>, StateId)> {
    let (mut state, mut trace) = (view.plant_state(start)?, Vec::new());
    for edge in path {
        let (action, target) = (view.action(edge.symbol), view.plant_state(edge.target)?);
        state = plant.nfa().targets(state, action).find(|&next| next == target)?;
        trace.extend((!action.is_silent()).then_some(action));
    }
    let shown = observer.align(&trace)?;
    Some((trace.into_iter().zip(shown).collect(), state))
}

/// Observations shorter than this do not reach the frontier.
pub(crate) fn exact_below(view: &View, observed: &Nfa) -> usize {
    let frontier = &view.frontier;
    if frontier.may_leak.is_empty() && frontier.may_cover.is_empty() {
        return usize::MAX;
    }
    let is_open = |state| frontier.may_leak.contains(state) || frontier.may_cover.contains(state);
    observed.shortest_word(is_open).map_or(usize::MAX, |(word, _)| word.len())
}

/// [`Nfa::accepts`], in a time that suits long delays.
pub(crate) fn accepts(nfa: &Nfa, word: &[Symbol], budget: &Budget) -> Result<bool, Stop> {
    let accepting = Marks::bit(0);
    let mut subsets = SubsetConfig::new().mark(nfa.accepting(), accepting).build(nfa);
    let Some(root) = subsets.add(nfa.initial()) else { return Ok(false) };
    let estimates =
        [vec![root], subsets.follow(root, word, &mut budget.meter("replaying a witness"))?]
            .concat();
    Ok(estimates
        .get(word.len())
        .is_some_and(|last| subsets.marks()[last.index()].contains(accepting)))
}
