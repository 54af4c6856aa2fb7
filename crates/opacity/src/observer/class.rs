//! The class of an observer, from what it does rather than from how its rules are written.
//!
//! What is shown of a position is a function of the estimate before it, read forwards, and of the
//! one after it, read backwards. Minimizing each of those automata leaves the memory that is needed.

use std::fmt;

use rustc_hash::FxHashMap;
use timeveil_automata::{
    Budget, Nfa, StateId, Stop, SubsetConfig, Symbol, Transducer, equivalent_states,
};

use crate::IndexSet;

const STAGE: &str = "classifying an observer";

/// How far from a position an observer has to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    /// The actions before and after a position that matter. `None` if there is no bound.
    behind: Option<usize>,
    ahead: Option<usize>,
}

impl Class {
    /// Whether the action alone decides.
    pub fn is_static(&self) -> bool {
        self.window() == Some(1)
    }

    /// Whether the action and its past decide. A static observer is dynamic too.
    pub fn is_dynamic(&self) -> bool {
        self.ahead == Some(0)
    }

    /// The least m for which it is m-orwellian: m - 1 actions on either side decide.
    pub fn window(&self) -> Option<usize> {
        Some(self.behind?.max(self.ahead?) + 1)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.is_dynamic(), self.window()) {
            (_, Some(1)) => write!(f, "static"),
            (true, Some(m)) => write!(f, "dynamic and {m}-orwellian"),
            (true, None) => write!(f, "dynamic"),
            (false, Some(m)) => write!(f, "{m}-orwellian"),
            (false, None) => write!(f, "orwellian"),
        }
    }
}

/// The estimates of an automaton, with the members of each.
struct Memory {
    dfa: Nfa,
    members: Vec<Vec<StateId>>,
    /// For each estimate, its decisions in every context on the other side.
    decisions: Vec<Vec<u32>>,
}

impl Memory {
    fn new(runs: &Nfa, budget: &Budget) -> Result<Memory, Stop> {
        let mut subsets = SubsetConfig::new().build(runs);
        subsets.add(runs.initial());
        subsets.complete(&mut budget.meter(STAGE))?;
        let members: Vec<_> =
            (0..subsets.len()).map(|at| subsets.members(StateId::new(at))).collect();
        Ok(Memory {
            dfa: subsets.into_dfa(|_| true).to_nfa(),
            decisions: vec![Vec::new(); members.len()],
            members,
        })
    }

    /// The least k such that the last k actions read decide, if there is one. In the minimal
    /// automaton, round k merges the states that every word of length k takes to the same place.
    fn depth(&self, budget: &Budget) -> Result<Option<usize>, Stop> {
        let colours: IndexSet<&Vec<u32>> = self.decisions.iter().collect();
        let colour = |state: StateId| {
            colours.get_index_of(&self.decisions[state.index()]).unwrap_or(0) as u32
        };
        let mut dfa = self.dfa.quotient(&equivalent_states(&self.dfa, colour, budget)?);
        let mut meter = budget.meter(STAGE);
        let mut depth = 0;
        while dfa.state_count() > 1 {
            meter.work(dfa.edge_count())?;
            let mut rows = IndexSet::default();
            let merged: Vec<StateId> = dfa
                .states()
                .map(|state| StateId::new(rows.insert_full(dfa.edges(state)).0))
                .collect();
            if rows.len() == dfa.state_count() {
                return Ok(None);
            }
            dfa = dfa.quotient(&merged);
            depth += 1;
        }
        Ok(Some(depth))
    }
}

pub(super) fn classify(observer: &Transducer, runs: &Nfa, budget: &Budget) -> Result<Class, Stop> {
    let (mut past, mut future) =
        (Memory::new(runs, budget)?, Memory::new(&runs.reverse(), budget)?);
    let mut meter = budget.meter(STAGE);
    let mut rows = FxHashMap::<Vec<Option<Symbol>>, u32>::default();
    for (before, past_decisions) in past.members.iter().zip(&mut past.decisions) {
        for (after, future_decisions) in future.members.iter().zip(&mut future.decisions) {
            let shown = |action| {
                let mut moves = before.iter().flat_map(|&state| observer.moves(state, action));
                moves.find(|step| after.binary_search(&step.target).is_ok()).map(|step| step.output)
            };
            let is_read = |action: &Symbol| {
                before.iter().any(|&state| runs.targets(state, *action).next().is_some())
            };
            let row =
                (0..runs.symbol_count()).map(Symbol::new).filter(is_read).map(shown).collect();
            let next = rows.len() as u32;
            let decision = *rows.entry(row).or_insert(next);
            past_decisions.push(decision);
            future_decisions.push(decision);
            meter.work(before.len() * runs.symbol_count())?;
        }
    }
    Ok(Class { behind: past.depth(budget)?, ahead: future.depth(budget)? })
}
