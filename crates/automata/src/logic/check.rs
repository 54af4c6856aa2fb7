//! Local model checking, in time linear in the pairs of a part and a state that are asked about.
//!
//! Those pairs are the unknowns of a boolean equation system, which is solved block by block with
//! counters (Cleaveland and Steffen, 1993). A run of silent moves is followed over the components of
//! the silent graph. That has no cycles, so a weak modality adds no fixpoint of its own.

use super::{Fixpoint, Formula, FormulaId, Node};
use crate::reach::Groups;
use crate::{Budget, Components, Limit, Nfa, Plant, StateId, StateSet, Stop, Symbol};

const STAGE: &str = "checking a formula";
const FIRST_ROUND: usize = 1024;

/// How far a weak step has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    Whole,
    Before,
    After,
}

/// `None` is whatever an open state may do.
type Question = Option<(FormulaId, Phase, StateId)>;

impl Formula {
    /// Whether the formula holds in every initial state.
    pub fn holds_in(&self, nfa: &Nfa, budget: &Budget) -> Result<bool, Stop> {
        Ok(System::new(self, nfa, nfa.state_count(), budget)?.solve(false))
    }

    /// The same for a plant, which is explored only until the answer no longer depends on the rest.
    pub fn holds_of(&self, plant: &mut Plant, budget: &Budget) -> Result<bool, Stop> {
        plant.explore_in_rounds_from(FIRST_ROUND, budget, |plant, round| {
            let system = match System::new(self, plant.nfa(), plant.first_open(), budget) {
                Ok(system) => system,
                Err(stop) => return Some(Err(round.stop.unwrap_or_else(|| plant.explain(stop)))),
            };
            let at_worst = system.solve(false);
            if at_worst || plant.is_complete() || !system.solve(true) {
                return Some(Ok(at_worst));
            }
            round.stop.map(Err)
        })
    }
}

struct System {
    /// Each unknown is the conjunction or the disjunction of those that it leads to.
    graph: Nfa,
    conjunctions: StateSet,
    open: Option<StateId>,
    /// The unknowns with their blocks, lowest block first.
    order: Vec<(usize, Fixpoint, StateId)>,
    users: Groups<StateId>,
}

impl System {
    fn new(
        formula: &Formula,
        nfa: &Nfa,
        first_open: usize,
        budget: &Budget,
    ) -> Result<System, Stop> {
        let silent = Components::new(nfa.state_count(), |state| {
            nfa.targets(StateId::new(state), Symbol::SILENT).map(StateId::index)
        });
        let leader = |state: StateId| StateId::new(silent.order[silent.of[state.index()]]);
        let initial = nfa.initial().iter().map(|&state| Some((formula.top, Phase::Whole, state)));
        let (graph, questions) =
            Nfa::unfold(initial, budget.meter(STAGE), |&question: &Question, needs| {
                let Some((part, phase, state)) = question else { return };
                let mut ask = |question| needs.push((Symbol::SILENT, question));
                let Node::Modal(modality, body) = &formula.nodes[part.index()] else {
                    return formula
                        .parts(part.index())
                        .iter()
                        .for_each(|&part| ask(Some((part, Phase::Whole, state))));
                };
                let steps = |state| {
                    nfa.edges(state).iter().filter(|edge| modality.actions.contains(edge.symbol))
                };
                if !modality.is_weak {
                    steps(state).for_each(|edge| ask(Some((*body, Phase::Whole, edge.target))));
                    if state.index() >= first_open {
                        ask(None);
                    }
                    return;
                }
                if phase == Phase::Whole {
                    ask(Some((part, Phase::Before, leader(state))));
                    if modality.actions.contains(Symbol::SILENT) {
                        ask(Some((part, Phase::After, leader(state))));
                    }
                    return;
                }
                let first = silent.of[state.index()];
                for member in silent.order[first..]
                    .iter()
                    .take_while(|&&member| silent.of[member] == first)
                    .copied()
                    .map(StateId::new)
                {
                    if phase == Phase::Before {
                        let visible = steps(member).filter(|edge| !edge.symbol.is_silent());
                        visible
                            .for_each(|edge| ask(Some((part, Phase::After, leader(edge.target)))));
                    } else {
                        ask(Some((*body, Phase::Whole, member)));
                    }
                    let onward = nfa
                        .targets(member, Symbol::SILENT)
                        .map(leader)
                        .filter(|&next| next != state);
                    onward.for_each(|next| ask(Some((part, phase, next))));
                    if member.index() >= first_open {
                        ask(None);
                    }
                }
            })?;

        let blocks = formula.blocks();
        let mut order = Vec::new();
        for (unknown, (part, ..)) in graph
            .states()
            .zip(&questions)
            .filter_map(|(unknown, question)| Some((unknown, (*question)?)))
        {
            let (block, kind) = blocks[part.index()];
            order.push((block, kind.ok_or(Stop::new(Limit::Alternation, STAGE))?, unknown));
        }
        order.sort_by_key(|&(block, ..)| block);
        let is_conjunction =
            |(part, ..): (FormulaId, Phase, StateId)| match &formula.nodes[part.index()] {
                Node::Junction(is_conjunction, _) => *is_conjunction,
                Node::Modal(modality, _) => modality.is_universal,
                Node::Variable(_) => true,
            };
        Ok(System {
            conjunctions: StateSet::select(&questions, |question| {
                question.is_some_and(is_conjunction)
            }),
            open: questions.iter().position(Option::is_none).map(StateId::new),
            users: Groups::new(graph.state_count(), || {
                graph.transitions().map(|(user, edge)| (edge.target.index(), user))
            }),
            graph,
            order,
        })
    }

    /// The answer if whatever depends on an open state has this value.
    fn solve(&self, if_open: bool) -> bool {
        let mut values: Vec<Option<bool>> = vec![None; self.graph.state_count()];
        self.open.iter().for_each(|open| values[open.index()] = Some(if_open));
        // How many more of its needs must take the value that the block does not start from.
        let mut missing = vec![0usize; values.len()];
        for block in self.order.chunk_by(|a, b| a.0 == b.0) {
            let proven = block[0].1 == Fixpoint::Least;
            let mut stack = Vec::new();
            for &(.., unknown) in block {
                let needs = self.graph.edges(unknown);
                let wanted =
                    if self.conjunctions.contains(unknown) == proven { needs.len() } else { 1 };
                let met =
                    needs.iter().filter(|need| values[need.target.index()] == Some(proven)).count();
                missing[unknown.index()] = wanted.saturating_sub(met);
                if met >= wanted {
                    stack.push(unknown);
                }
            }
            while let Some(unknown) = stack.pop() {
                values[unknown.index()] = Some(proven);
                for &user in self.users.get(unknown.index()) {
                    if let Some(left) = missing[user.index()].checked_sub(1) {
                        missing[user.index()] = left;
                        if left == 0 {
                            stack.push(user);
                        }
                    }
                }
            }
            block
                .iter()
                .for_each(|&(.., unknown)| _ = values[unknown.index()].get_or_insert(!proven));
        }
        self.graph.initial().iter().all(|unknown| values[unknown.index()] == Some(true))
    }
}
