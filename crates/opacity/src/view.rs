//! A plant as an attacker sees it, with one secret.

use timeveil_automata::{
    Budget, Dfa, Edge, Limit, Nfa, Plant, Secret, StateId, StateSet, Stop, Symbol, Transducer,
    Unfolded,
};

use crate::ObserverAnalysis;

/// The product of a plant, a secret's monitor and an observer.
///
/// Each symbol of [`View::nfa`] is a *step*: an action of the plant together with what is shown of
/// it. Each trace has its runs end in [`View::secret`] or [`View::innocent`] states. Runs that end
/// elsewhere are guesses about the future that have not come true yet.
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
    /// `None` once no secret trace can come of it, and for a secret of states.
    monitor: Option<StateId>,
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
        let initial = plant.explore(budget)?.initial().to_vec();
        let mut view = View::of_explored(plant, &initial, secret, observer, budget)?;
        view.frontier.stop.take().map_or(Ok(view), Err)
    }

    /// The view of what has been explored, from the plant states `starts`. The initial states come
    /// first, in the order of `starts`, with one for each initial state of the observer.
    pub(crate) fn of_explored(
        plant: &mut Plant,
        starts: &[StateId],
        secret: &Secret,
        observer: &Transducer,
        budget: &Budget,
    ) -> Result<View, Stop> {
        ensure_total(observer, plant, budget)?;
        let secret_states =
            secret.states().map(|names| plant.states_named(names)).unwrap_or_default();
        let dfa = secret.traces();
        let monitor = dfa.and_then(Dfa::initial);
        let initial = starts.iter().flat_map(|&plant| {
            observer.initial().iter().map(move |&observer| Key { plant, monitor, observer })
        });
        let mut steps = crate::IndexSet::default();
        let meter = budget.meter("combining the plant, the secret and the observer");
        let Unfolded { nfa, keys, expanded, stop, .. } =
            Nfa::unfold_some(initial, meter, |key, moves| {
                for &Edge { symbol: action, target: plant } in plant.nfa().edges(key.plant) {
                    if action.is_silent() {
                        moves.push((action, Key { plant, ..*key }));
                        continue;
                    }
                    let monitor =
                        dfa.zip(key.monitor).and_then(|(dfa, state)| dfa.next(state, action));
                    for step in observer.moves(key.observer, action) {
                        let number = steps.insert_full((action, step.output)).0;
                        moves.push((
                            Symbol::new(number),
                            Key { plant, monitor, observer: step.target },
                        ));
                    }
                }
            });
        if let Some(stop) = stop.as_ref().filter(|stop| !matches!(stop.limit(), Limit::States(_))) {
            return Err(stop.clone());
        }

        let holds = |key: &Key| match dfa {
            Some(dfa) => key.monitor.is_some_and(|state| dfa.accepting().contains(state)),
            None => secret_states.contains(key.plant),
        };
        let may_end = |key: &Key| observer.accepting().contains(key.observer);
        let mut frontier = Frontier { stop, ..Frontier::default() };
        let settled =
            dfa.map(|dfa| always_accepting(dfa, plant.alphabet().len())).unwrap_or_default();
        for (state, key) in nfa.states().zip(&keys) {
            if state.index() >= expanded || plant.is_open(key.plant) {
                frontier.may_leak.extend((dfa.is_none() || key.monitor.is_some()).then_some(state));
                frontier
                    .may_cover
                    .extend(key.monitor.is_none_or(|at| !settled.contains(at)).then_some(state));
            }
        }
        Ok(View {
            secret: StateSet::select(&keys, |key| may_end(key) && holds(key)),
            innocent: StateSet::select(&keys, |key| may_end(key) && !holds(key)),
            holds: StateSet::select(&keys, holds),
            plant_states: keys.iter().map(|key| key.plant).collect(),
            steps: steps.into_iter().collect(),
            exempts_empty: dfa.is_some(),
            nfa,
            frontier,
        })
    }

    /// The product, whose symbols are steps.
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// The plant's action in a step.
    pub fn action(&self, step: Symbol) -> Symbol {
        self.steps.get(step.index()).map_or(Symbol::SILENT, |&(action, _)| action)
    }

    /// What the observer shows of a step.
    pub fn shown(&self, step: Symbol) -> Symbol {
        self.steps.get(step.index()).map_or(Symbol::SILENT, |&(_, shown)| shown)
    }

    /// A step that the product does not use, and a symbol that none of its steps shows.
    pub(crate) fn unused(&self) -> (Symbol, Symbol) {
        let shown = self.steps.iter().map(|(_, shown)| shown).filter(|shown| !shown.is_silent());
        (Symbol::new(self.steps.len()), Symbol::new(shown.max().map_or(0, |last| last.index() + 1)))
    }

    /// Whether it is certain that the secret never holds.
    pub(crate) fn is_vacuous(&self) -> bool {
        self.holds.is_empty() && self.frontier.may_leak.is_empty()
    }

    /// The plant's part of a state of the product.
    pub fn plant_state(&self, state: StateId) -> Option<StateId> {
        self.plant_states.get(state.index()).copied()
    }

    /// The states in which the secret holds.
    pub fn secret(&self) -> &StateSet {
        &self.secret
    }

    /// The states in which the secret does not hold.
    pub fn innocent(&self) -> &StateSet {
        &self.innocent
    }

    /// The automaton of the observations that give nothing away: those that lead to an innocent
    /// state and, for a secret of traces, the empty one. The product's states keep their numbers.
    pub fn covered(&self) -> Nfa {
        self.covered_by(
            self.nfa.relabel(|step| self.shown(step)).with_accepting(self.innocent.clone()),
        )
    }

    /// The same where only the observations that `covers` accepts can be innocent.
    pub fn covered_by(&self, mut covers: Nfa) -> Nfa {
        if self.exempts_empty {
            covers.append(&Nfa::default().with_initial([StateId::new(0)]).with_all_accepting());
        }
        covers
    }
}

/// A trace that the observer cannot read would drop out of the product, and take its leak along.
fn ensure_total(observer: &Transducer, plant: &Plant, budget: &Budget) -> Result<(), Stop> {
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
