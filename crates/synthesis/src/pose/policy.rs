//! A supervisor over a plant's symbols, and its translation to and from the stored form.

use std::hash::Hash;

use timeveil_automata::{
    Alphabet, Budget, Nfa, NfaBuilder, StateId, Stop, Symbol, equivalent_states,
};
use timeveil_runtime::{Supervisor, SupervisorBuilder};

use super::capabilities::{Capabilities, Controllability};
use crate::IndexSet;
use crate::answer::{Fault, Violation, self_check};

#[derive(Clone, Debug)]
pub(crate) struct Policy {
    /// Deterministic, over what the supervisor sees.
    pub(crate) nfa: Nfa,
    /// For each state, its place in `sets`.
    withheld: Vec<u32>,
    /// Sorted sets of actions.
    sets: IndexSet<Vec<Symbol>>,
}

impl Policy {
    /// The policy on the keys reachable from `root`. `decide` lists what a key withholds, and its moves.
    pub(crate) fn unfold<K: Clone + Eq + Hash>(
        root: K,
        budget: &Budget,
        mut decide: impl FnMut(&K, &mut Vec<Symbol>, &mut Vec<(Symbol, K)>),
    ) -> Result<Policy, Stop> {
        let (mut withheld, mut sets, mut set) = (Vec::new(), IndexSet::default(), Vec::new());
        let (nfa, _) =
            Nfa::unfold([root], budget.meter("building the supervisor"), |key, moves| {
                decide(key, &mut set, moves);
                withheld.push(intern(&mut sets, &mut set));
            })?;
        Ok(Policy { nfa, withheld, sets })
    }

    /// [`Policy::unfold`], where a limit can stop `decide`.
    pub(crate) fn try_unfold<K: Clone + Eq + Hash>(
        root: K,
        budget: &Budget,
        mut decide: impl FnMut(&K, &mut Vec<Symbol>, &mut Vec<(Symbol, K)>) -> Result<(), Stop>,
    ) -> Result<Policy, Stop> {
        let mut decided = Ok(());
        let policy = Policy::unfold(root, budget, |key, withheld, moves| {
            if decided.is_ok() {
                decided = decide(key, withheld, moves);
            }
        });
        decided.and(policy)
    }

    /// The policy that always withholds the same.
    pub(crate) fn constant(
        actions: &[Symbol],
        capabilities: &Capabilities,
        budget: &Budget,
    ) -> Result<Policy, Stop> {
        Policy::unfold((), budget, |(), withheld, moves| {
            withheld.extend(actions);
            moves.extend(capabilities.visible().into_iter().map(|shown| (shown, ())));
        })
    }

    pub(crate) fn initial(&self) -> StateId {
        self.nfa.initial()[0]
    }

    pub(crate) fn withheld(&self, state: StateId) -> &[Symbol] {
        &self.sets[self.withheld[state.index()] as usize]
    }

    pub(crate) fn withholds(&self, state: StateId, action: Symbol) -> bool {
        self.withheld(state).binary_search(&action).is_ok()
    }

    /// The actions that some state withholds, in order.
    pub(crate) fn ever_withheld(&self) -> Vec<Symbol> {
        let mut actions: Vec<Symbol> = self.sets.iter().flatten().copied().collect();
        actions.sort_unstable();
        actions.dedup();
        actions
    }

    /// The state after seeing `shown`. Seeing nothing changes nothing.
    pub(crate) fn next(&self, state: StateId, shown: Symbol) -> Option<StateId> {
        if shown.is_silent() { Some(state) } else { self.nfa.targets(state, shown).next() }
    }

    /// The least policy that decides alike and expects the same observations, numbered breadth first.
    pub(crate) fn minimized(&self, budget: &Budget) -> Result<Policy, Stop> {
        let class_of = equivalent_states(&self.nfa, |state| self.withheld[state.index()], budget)?;
        let mut members = Vec::new();
        for state in self.nfa.states() {
            if class_of[state.index()].index() == members.len() {
                members.push(state);
            }
        }
        let member = |state: StateId| members[class_of[state.index()].index()];
        Policy::unfold(member(self.initial()), budget, |&state, withheld, moves| {
            withheld.extend(self.withheld(state));
            moves.extend(
                self.nfa.edges(state).iter().map(|edge| (edge.symbol, member(edge.target))),
            );
        })
    }

    pub(crate) fn to_supervisor(
        &self,
        alphabet: &Alphabet,
        capabilities: &Capabilities,
    ) -> Result<Supervisor, Stop> {
        let mut builder =
            SupervisorBuilder::new(alphabet.spell(&alphabet.symbols().collect::<Vec<_>>()));
        for state in self.nfa.states() {
            let withheld = self.withheld(state).iter().map(|action| action.index() as u32);
            let edges = self.nfa.edges(state).iter();
            builder.add_state(
                withheld,
                edges.map(|edge| (edge.symbol.index() as u32, edge.target.index() as u32)),
            );
        }
        let named = |&action: &Symbol| {
            Some((alphabet.name(action), alphabet.name(capabilities.own_name(action)?)))
        };
        let supervisor = builder.build(self.initial().index()).map_err(|_| self_check())?;
        let supervisor = supervisor.with_own_names(capabilities.occurring.iter().filter_map(named));
        Ok(match capabilities.clock {
            Some(clock) => supervisor.with_tick(alphabet.name(clock)),
            None => supervisor,
        })
    }

    /// Fails if some state withholds an action that the supervisor has no power over, or if a
    /// recorded name is wrong.
    pub(crate) fn from_supervisor(
        supervisor: &Supervisor,
        alphabet: &Alphabet,
        capabilities: &Capabilities,
    ) -> Result<Policy, Violation> {
        check_own_names(supervisor, alphabet, capabilities)?;
        let mut builder = NfaBuilder::new();
        let (mut withheld, mut sets, mut set) = (Vec::new(), IndexSet::default(), Vec::new());
        for _ in 0..supervisor.state_count() {
            builder.add_state();
        }
        for state in 0..supervisor.state_count() {
            for name in supervisor.withheld(state) {
                match alphabet.symbol(name) {
                    Some(action) if capabilities.of(action) != Controllability::Uncontrollable => {
                        set.push(action)
                    }
                    None if capabilities.covers_all && name != "tau" => {}
                    _ => {
                        return Err(Violation::new(
                            Fault::Overreach { state, action: name.to_owned() },
                            Vec::new(),
                        ));
                    }
                }
            }
            withheld.push(intern(&mut sets, &mut set));
            for (name, target) in supervisor.transitions(state) {
                if let Some(shown) = alphabet.symbol(name) {
                    builder.add_edge(StateId::new(state), shown, StateId::new(target));
                }
            }
        }
        builder.add_initial(StateId::new(supervisor.initial()));
        Ok(Policy { nfa: builder.build(), withheld, sets })
    }
}

/// A gate believes the names that a supervisor records, so each has to be what the observer shows.
fn check_own_names(
    supervisor: &Supervisor,
    alphabet: &Alphabet,
    capabilities: &Capabilities,
) -> Result<(), Violation> {
    let visible = capabilities.visible();
    let tick = alphabet.tick().map(|tick| alphabet.name(tick)).zip(supervisor.tick());
    for (action, symbol) in supervisor.own_names().chain(tick) {
        let recorded = alphabet.symbol(symbol);
        let is_right = match alphabet.symbol(action).filter(|&action| capabilities.occurs(action)) {
            Some(action) => recorded.is_some() && recorded == capabilities.own_name(action),
            // An action that this plant never does may have any name that is free.
            None => recorded.is_none_or(|symbol| visible.binary_search(&symbol).is_err()),
        };
        if !is_right {
            let fault = Fault::Misnames { action: action.to_owned(), symbol: symbol.to_owned() };
            return Err(Violation::new(fault, Vec::new()));
        }
    }
    Ok(())
}

/// The place of `set` among `sets`. It is left empty.
fn intern(sets: &mut IndexSet<Vec<Symbol>>, set: &mut Vec<Symbol>) -> u32 {
    set.sort_unstable();
    set.dedup();
    let place =
        sets.get_index_of(set.as_slice()).unwrap_or_else(|| sets.insert_full(set.clone()).0);
    set.clear();
    place as u32
}
