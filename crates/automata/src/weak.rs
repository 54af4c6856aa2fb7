//! Weak bisimilarity: strong bisimilarity on the automaton of weak steps.
//!
//! That automaton can have the square of the transitions. So states are first merged by the finer
//! and cheaper branching bisimilarity, with the signatures of Blom and Orzan (2003).

use crate::{
    Budget, Components, Edge, IndexSet, Nfa, NfaBuilder, StateId, Stop, Symbol, equivalent_states,
};

const STAGE: &str = "merging weakly equivalent states";
/// A round of branching refinement reads every transition, so a long chain would cost its square.
/// Past this many rounds the step is skipped, which loses speed and nothing else.
const MOST_ROUNDS: usize = 200;

impl Nfa {
    /// The quotient by weak bisimilarity. It has the same language.
    pub fn reduce_weakly(&self, budget: &Budget) -> Result<Nfa, Stop> {
        let mut marked = NfaBuilder::from(self);
        if self.accepting().len() < self.state_count() {
            self.accepting().iter().for_each(|state| {
                _ = marked.add_edge(state, Symbol::new(self.symbol_count()), state)
            });
        }
        Ok(merge(self, &weak_classes(&marked.build(), budget)?))
    }
}

/// The quotient, without the silent moves that stay in one class.
pub(crate) fn merge(nfa: &Nfa, class_of: &[StateId]) -> Nfa {
    nfa.quotient(class_of)
        .filter_map(|state, edge| (edge != Edge::new(Symbol::SILENT, state)).then_some(edge))
}

/// The class of each state under weak bisimilarity, whichever states accept.
pub(crate) fn weak_classes(nfa: &Nfa, budget: &Budget) -> Result<Vec<StateId>, Stop> {
    let cycles = Components::new(nfa.state_count(), |state| {
        nfa.targets(StateId::new(state), Symbol::SILENT).map(StateId::index)
    });
    let mut class_of = vec![StateId(0); nfa.state_count()];
    for (class, members) in cycles.groups().enumerate() {
        members.iter().for_each(|&member| class_of[member] = StateId::new(class));
    }
    let mut merged = merge(nfa, &class_of);
    let mut coarsen =
        |by: &[StateId]| class_of.iter_mut().for_each(|class| *class = by[class.index()]);
    if let Some(branching) = branching_classes(&merged, budget)? {
        merged = merge(&merged, &branching);
        coarsen(&branching);
    }
    coarsen(&equivalent_states(&saturate(&merged, budget)?, |_| 0, budget)?);
    Ok(class_of)
}

/// Every silent move of `nfa` leads to a lower state.
fn branching_classes(nfa: &Nfa, budget: &Budget) -> Result<Option<Vec<StateId>>, Stop> {
    if !nfa.transitions().any(|(_, edge)| edge.symbol.is_silent()) {
        return Ok(None);
    }
    let mut meter = budget.meter(STAGE);
    let (mut class_of, mut count) = (vec![StateId(0); nfa.state_count()], 1);
    for _ in 0..MOST_ROUNDS {
        let mut signatures = IndexSet::<(StateId, Vec<Edge>)>::default();
        let mut next: Vec<StateId> = Vec::with_capacity(class_of.len());
        let mut signature = (StateId(0), Vec::new());
        for state in nfa.states() {
            signature.0 = class_of[state.index()];
            signature.1.clear();
            for edge in nfa.edges(state) {
                match class_of[edge.target.index()] {
                    class if edge.symbol.is_silent() && class == signature.0 => {
                        signature.1.extend(&signatures[next[edge.target.index()].index()].1);
                    }
                    class => signature.1.push(Edge::new(edge.symbol, class)),
                }
            }
            meter.work(signature.1.len() + 1)?;
            signature.1.sort_unstable();
            signature.1.dedup();
            let known = signatures.get_index_of(&signature);
            next.push(StateId::new(
                known.unwrap_or_else(|| signatures.insert_full(signature.clone()).0),
            ));
        }
        if signatures.len() == count {
            return Ok(Some(next));
        }
        (class_of, count) = (next, signatures.len());
    }
    Ok(None)
}

/// The same states, with a transition for each weak step.
pub(crate) fn saturate(nfa: &Nfa, budget: &Budget) -> Result<Nfa, Stop> {
    let mut meter = budget.meter(STAGE);
    let mut closures = Vec::new();
    for state in nfa.states() {
        let is_still = nfa.targets(state, Symbol::SILENT).next().is_none();
        let closure: Vec<StateId> =
            if is_still { vec![state] } else { nfa.closure([state]).iter().collect() };
        meter.work(closure.len())?;
        closures.push(closure);
    }
    let (mut weak, mut row, mut steps) = (Nfa::default(), Vec::new(), Vec::new());
    for closure in &closures {
        steps.clear();
        steps.extend(
            closure
                .iter()
                .flat_map(|&state| nfa.edges(state))
                .filter(|edge| !edge.symbol.is_silent()),
        );
        steps.sort_unstable();
        steps.dedup();
        row.extend(closure.iter().map(|&state| Edge::new(Symbol::SILENT, state)));
        for &&Edge { symbol, target } in &steps {
            row.extend(closures[target.index()].iter().map(|&state| Edge::new(symbol, state)));
            meter.work(closures[target.index()].len())?;
        }
        weak.push_row(&mut row);
    }
    Ok(weak.with_initial(nfa.initial().iter().copied()))
}
