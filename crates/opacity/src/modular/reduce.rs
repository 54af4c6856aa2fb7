//! The least deterministic automaton with the same traces, and the same accepted ones.
//!
//! Large plants repeat a few kinds of part under other names, so the threads share what they reduce.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use timeveil_automata::network::Effort;
use timeveil_automata::{Budget, Nfa, StateId, Stop, Symbol, determinize, equivalent_states};

/// An automaton with more transitions is unlikely to come again.
const MOST_REMEMBERED: usize = 1 << 12;

/// An automaton whose symbols are numbered from 0, as a list of numbers.
type Shape = Vec<u32>;

struct Reduced {
    nfa: Nfa,
    /// Its states and transitions before it was minimized.
    subsets: usize,
    edges: usize,
}

#[derive(Default)]
pub(super) struct Reducer {
    known: DashMap<Shape, Arc<Reduced>, FxBuildHasher>,
}

impl Reducer {
    /// It gives up past `most` subsets. Neither that nor what it spends depends on what is known already.
    pub fn reduce(&self, nfa: &Nfa, most: usize, effort: &mut Effort<'_>) -> Result<Nfa, Stop> {
        effort.spend(nfa.edge_count())?;
        let most = most.min(effort.budget().max_plant_states()).min(effort.left());
        let mut symbols: Vec<Symbol> = nfa.transitions().map(|(_, edge)| edge.symbol).collect();
        symbols.sort_unstable();
        symbols.dedup();
        let dense = nfa.relabel(|symbol| Symbol::new(symbols.partition_point(|&it| it < symbol)));
        let shape = (dense.edge_count() <= MOST_REMEMBERED).then(|| shape(&dense));
        let known = shape.as_ref().and_then(|shape| Some(self.known.get(shape)?.clone()));
        let budget = effort.budget().clone().with_max_states(most);
        let reduced = match known {
            Some(reduced) => Some(reduced),
            None => Effort::attempted(reduce(dense, &budget))?.map(Arc::new),
        };
        let Some(reduced) = reduced.filter(|it| it.subsets <= most) else {
            effort.spend(most)?;
            return Err(effort.exhausted());
        };
        if let Some(shape) = shape {
            self.known.entry(shape).or_insert_with(|| reduced.clone());
        }
        effort.spend(reduced.edges)?;
        Ok(reduced.nfa.relabel(|symbol| symbols[symbol.index()]))
    }
}

/// A state that cannot come to accept is kept, since the traces matter too.
fn reduce(nfa: Nfa, budget: &Budget) -> Result<Reduced, Stop> {
    let has_choice = |state: StateId| {
        let edges = nfa.edges(state);
        edges.iter().any(|it| it.symbol.is_silent())
            || edges.windows(2).any(|it| it[0].symbol == it[1].symbol)
    };
    let dfa = match nfa.initial().len() > 1 || nfa.states().any(has_choice) {
        true => determinize(&nfa, budget)?.to_nfa(),
        false => nfa.restrict(&nfa.reachable()),
    };
    let classes = equivalent_states(&dfa, |state| dfa.accepting().contains(state).into(), budget)?;
    Ok(Reduced { nfa: dfa.quotient(&classes), subsets: dfa.state_count(), edges: dfa.edge_count() })
}

fn shape(nfa: &Nfa) -> Shape {
    let mut shape = Vec::new();
    for state in nfa.states() {
        let is_initial = nfa.initial().binary_search(&state).is_ok();
        let flags = u32::from(is_initial) << 1 | u32::from(nfa.accepting().contains(state));
        shape.extend([flags, nfa.edges(state).len() as u32]);
        shape.extend(
            nfa.edges(state)
                .iter()
                .flat_map(|it| [it.symbol.index() as u32, it.target.index() as u32]),
        );
    }
    shape
}
