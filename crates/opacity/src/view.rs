//! A plant as an attacker sees it, with one secret.

use timeveil_automata::{
    Budget, Dfa, Edge, Limit, Nfa, Notion, Plant, Secret, StateId, StateSet, Stop, Symbol,
    Transducer, Unfolded,
};

use crate::monitor::{Memory, Monitor};
use crate::{ObserverAnalysis, Urgency};

/// A *step* of a view: an action of the plant, together with what is shown of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StepId(Symbol);

impl StepId {
    /// The step that is no action and shows nothing.
    pub(crate) const SILENT: StepId = StepId(Symbol::SILENT);

    /// The step that a symbol of [`View::nfa`] stands for.
    pub const fn of(symbol: Symbol) -> StepId {
        StepId(symbol)
    }

    pub(crate) const fn symbol(self) -> Symbol {
        self.0
    }
}

/// The product of a plant, a secret's monitor and an observer.
///
/// Each symbol of [`View::nfa`] is a [`StepId`]. Each trace has its runs end in [`View::secret`]
/// states, [`View::innocent`] ones, or neither. The last are guesses about the future that have not
/// come true yet, and the runs that do not matter to a secret which is against another.
#[derive(Clone, Debug)]
pub struct View {
    nfa: Nfa,
    steps: Vec<(Symbol, Symbol)>,
    plant_states: Vec<StateId>,
    secret: StateSet,
    innocent: StateSet,
    /// The states in which the secret holds, whether or not a run may end there.
    pub(crate) holds: StateSet,
    pub(crate) exempts_empty: bool,
    pub(crate) frontier: Frontier,
}

/// The states whose transitions are not known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frontier {
    /// Those from which a secret state may yet be reached.
    pub(crate) may_leak: StateSet,
    /// Those from which an innocent state may yet be reached.
    pub(crate) may_cover: StateSet,
    /// Set if the product itself was cut off.
    pub(crate) stop: Option<Stop>,
}

impl Frontier {
    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + '_ {
        self.may_leak.iter().chain(self.may_cover.iter())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    plant: StateId,
    secret: Memory,
    /// The same for the secret that it is against, if there is one.
    cover: Memory,
    observer: StateId,
}

impl View {
    /// Explores the whole plant, and builds its view.
    pub fn new(
        plant: &mut Plant,
        secret: &Secret,
        observer: &Transducer,
        budget: &Budget,
    ) -> Result<View, Stop> {
        View::of_whole(plant, secret, observer, None, budget)
    }

    pub(crate) fn of_whole(
        plant: &mut Plant,
        secret: &Secret,
        observer: &Transducer,
        urgency: Option<&Urgency>,
        budget: &Budget,
    ) -> Result<View, Stop> {
        let initial = plant.explore(budget)?.initial().to_vec();
        let mut view = View::of_explored(plant, &initial, secret, observer, urgency, budget)?;
        view.frontier.stop.take().map_or(Ok(view), Err)
    }

    /// The view of what has been explored, from the plant states `starts`. The initial states come
    /// first, in the order of `starts`, with one for each initial state of the observer.
    pub(crate) fn of_explored(
        plant: &mut Plant,
        starts: &[StateId],
        secret: &Secret,
        observer: &Transducer,
        urgency: Option<&Urgency>,
        budget: &Budget,
    ) -> Result<View, Stop> {
        ensure_named(secret, plant)?;
        ensure_total(observer, plant, budget)?;
        let monitor = Monitor::new(secret, plant);
        let cover = secret.cover().map(|cover| Monitor::new(cover, plant));
        let (first, first_cover) =
            (monitor.initial(), cover.as_ref().map_or(Memory::NONE, Monitor::initial));
        let initial = starts.iter().flat_map(|&plant| {
            let key = move |&observer| Key { plant, secret: first, cover: first_cover, observer };
            observer.initial().iter().map(key)
        });
        let mut steps = crate::IndexSet::default();
        let meter = budget.meter("combining the plant, the secret and the observer");
        let Unfolded { nfa, keys, expanded, stop, .. } =
            Nfa::unfold_some(initial, meter, |key, moves| {
                let edges = Urgency::enabled(urgency, plant.nfa().edges(key.plant));
                for Edge { symbol: action, target: plant } in edges {
                    if action.is_silent() {
                        moves.push((action, Key { plant, ..*key }));
                        continue;
                    }
                    let secret = monitor.next(key.secret, action);
                    let cover = cover.as_ref().map_or(key.cover, |it| it.next(key.cover, action));
                    for step in observer.moves(key.observer, action) {
                        let number = steps.insert_full((action, step.output)).0;
                        let next = Key { plant, secret, cover, observer: step.target };
                        moves.push((Symbol::new(number), next));
                    }
                }
            });
        if let Some(stop) = stop.as_ref().filter(|stop| !matches!(stop.limit(), Limit::States(_))) {
            return Err(stop.clone());
        }

        let holds = |key: &Key| monitor.holds(key.secret, key.plant);
        let covers = |key: &Key| match &cover {
            Some(cover) => cover.holds(key.cover, key.plant),
            None => !holds(key),
        };
        let may_end = |key: &Key| observer.accepting().contains(key.observer);
        let mut frontier = Frontier { stop, ..Frontier::default() };
        let symbol_count = plant.alphabet().len();
        let settled =
            secret.traces().map(|dfa| always_accepting(dfa, symbol_count)).unwrap_or_default();
        for (state, key) in nfa.states().zip(&keys) {
            if state.index() < expanded && !plant.is_open(key.plant) {
                continue;
            }
            if monitor.is_alive(key.secret) {
                frontier.may_leak.insert(state);
            }
            let may_cover = match &cover {
                Some(cover) => cover.is_alive(key.cover),
                None => key.secret.state().is_none_or(|at| !settled.contains(at)),
            };
            if may_cover {
                frontier.may_cover.insert(state);
            }
        }
        Ok(View {
            secret: StateSet::select(&keys, |key| may_end(key) && holds(key)),
            innocent: StateSet::select(&keys, |key| may_end(key) && covers(key)),
            holds: StateSet::select(&keys, holds),
            plant_states: keys.iter().map(|key| key.plant).collect(),
            steps: steps.into_iter().collect(),
            exempts_empty: monitor.reads_traces(),
            nfa,
            frontier,
        })
    }

    /// The product, whose symbols are steps.
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// The plant's action in a step.
    pub fn action(&self, step: StepId) -> Symbol {
        self.steps.get(step.0.index()).map_or(Symbol::SILENT, |&(action, _)| action)
    }

    /// What the observer shows of a step.
    pub fn shown(&self, step: StepId) -> Symbol {
        self.steps.get(step.0.index()).map_or(Symbol::SILENT, |&(_, shown)| shown)
    }

    /// The same states, over what the observer shows.
    pub fn observed(&self) -> Nfa {
        self.nfa.relabel(|step| self.shown(StepId(step)))
    }

    /// A step that the product does not use, and a symbol that none of its steps shows.
    pub(crate) fn unused(&self) -> (StepId, Symbol) {
        let shown = self.steps.iter().map(|(_, shown)| shown).filter(|shown| !shown.is_silent());
        (
            StepId(Symbol::new(self.steps.len())),
            Symbol::new(shown.max().map_or(0, |last| last.index() + 1)),
        )
    }

    /// Whether it is certain that the secret never holds at a point that `notion` asks about.
    pub(crate) fn is_vacuous(&self, notion: Notion) -> bool {
        match notion {
            Notion::InitialState => !self.nfa.initial().iter().any(|&it| self.holds.contains(it)),
            _ => self.holds.is_empty() && self.frontier.may_leak.is_empty(),
        }
    }

    /// The plant's part of a state of the product.
    pub fn plant_state(&self, state: StateId) -> Option<StateId> {
        self.plant_states.get(state.index()).copied()
    }

    /// The states in which the secret holds.
    pub fn secret(&self) -> &StateSet {
        &self.secret
    }

    /// The states that can cover it: those in which it does not hold, or the secret that it is
    /// against does.
    pub fn innocent(&self) -> &StateSet {
        &self.innocent
    }

    /// The automaton of the observations that give nothing away: those that lead to an innocent
    /// state and, for a secret of traces, the empty one. The product's states keep their numbers.
    pub fn covered(&self) -> Nfa {
        self.covered_by(self.observed().with_accepting(self.innocent.clone()))
    }

    /// The same where only the observations that `covers` accepts can be innocent.
    pub fn covered_by(&self, mut covers: Nfa) -> Nfa {
        if self.exempts_empty {
            covers.append(&Nfa::default().with_initial([StateId::new(0)]).with_all_accepting());
        }
        covers
    }
}

/// A misspelt state would never be reached, and so look opaque.
pub(crate) fn ensure_named(secret: &Secret, plant: &Plant) -> Result<(), Stop> {
    for secret in [secret].into_iter().chain(secret.cover()) {
        if let Some(name) = secret.states().and_then(|names| plant.unknown_name(names)) {
            let cause =
                format!("`{}` names `{name}`, which is no state of the plant", secret.name());
            return Err(Stop::new(Limit::IllPosed, "finding the secret states").with_cause(cause));
        }
    }
    Ok(())
}

/// A trace that the observer cannot read would drop out of the product, and take its leak along.
pub(crate) fn ensure_total(
    observer: &Transducer,
    plant: &Plant,
    budget: &Budget,
) -> Result<(), Stop> {
    let actions = plant.nfa().symbols_from(plant.nfa().states());
    match ObserverAnalysis::new(observer, &actions).unread_word(budget)? {
        None => Ok(()),
        Some(word) => {
            let stop = Stop::new(Limit::PartialObserver, "combining the plant and the observer");
            Err(stop.with_cause(format!("`{}`", plant.alphabet().spell(&word).join("."))))
        }
    }
}

/// The states from which every word is accepted.
fn always_accepting(dfa: &Dfa, symbol_count: usize) -> StateSet {
    let can_reject =
        |state| !dfa.accepting().contains(state) || dfa.edges(state).count() < symbol_count;
    let rejecting = dfa.to_nfa().reaching(&StateSet::select(dfa.states(), can_reject));
    StateSet::select(dfa.states(), |state| !rejecting.contains(state))
}
