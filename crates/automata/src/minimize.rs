//! Merging states that behave alike.

use crate::partition::{Refined, refine};
use crate::reach::{Groups, flood};
use crate::rows::Rows;
use crate::{Budget, Dfa, Edge, Nfa, StateId, StateSet, Stop};

/// The least automaton with the same language. It is trimmed, so that of the empty language has no
/// states. States are numbered breadth first.
///
/// ```
/// use timeveil_automata::{Budget, Plant, determinize, minimize};
///
/// let fork = [("0", "a", "1"), ("0", "a", "2"), ("1", "b", "3"), ("2", "c", "4")];
/// let plant = Plant::builder("0").with_transitions(fork).build();
/// let dfa = determinize(plant.nfa(), &Budget::new())?;
/// assert_eq!(minimize(&dfa, &Budget::new())?.state_count(), 3);
/// # Ok::<(), timeveil_automata::Stop>(())
/// ```
///
/// # Errors
/// If the budget runs out.
pub fn minimize(dfa: &Dfa, budget: &Budget) -> Result<Dfa, Stop> {
    let count = dfa.state_count();
    let live = {
        let sources = Groups::new(count, || {
            let row = |state: StateId| {
                dfa.rows.row(state.index()).map(move |(_, to)| (to as usize, state))
            };
            dfa.states().flat_map(row)
        });
        flood(dfa.accepting.iter(), |state| sources.get(state.index()).iter().copied())
    };
    let moves = |state| dfa.rows.row(state).filter(|&(_, target)| live.contains(StateId(target)));
    let colour = |state| dfa.accepting.contains(StateId::new(state)).into();
    let block_of = refine(count, colour, moves, budget.meter("minimizing"))?.into_numbers();

    let mut members: Vec<u32> = live.contains(StateId(0)).then_some(0).into_iter().collect();
    let mut numbers = vec![None; count];
    members.iter().for_each(|_| numbers[0] = Some(0));
    let (mut rows, mut row) = (Rows::new(dfa.classes.len()), Vec::new());
    while let Some(&member) = members.get(rows.len()) {
        row.clear();
        for (class, target) in moves(member as usize) {
            let number = numbers[block_of[target as usize] as usize].get_or_insert_with(|| {
                members.push(target);
                members.len() as u32 - 1
            });
            row.push((class, *number));
        }
        rows.push(&row);
    }
    let accepting = StateSet::select(members, |member| dfa.accepting.contains(StateId(member)));
    Ok(Dfa { classes: dfa.classes.clone(), rows, accepting })
}

/// For each state, its class under strong bisimilarity among states of one `colour`. A silent move
/// counts as an ordinary one. Classes are numbered in the order of their least states.
pub fn equivalent_states(
    nfa: &Nfa,
    colour: impl Fn(StateId) -> u32,
    budget: &Budget,
) -> Result<Vec<StateId>, Stop> {
    Ok(bisimilarity(nfa, colour, budget)?.into_numbers().into_iter().map(StateId).collect())
}

pub(crate) fn bisimilarity(
    nfa: &Nfa,
    colour: impl Fn(StateId) -> u32,
    budget: &Budget,
) -> Result<Refined, Stop> {
    let moves = |state| nfa.edges(StateId::new(state)).iter().map(|e| (e.symbol.0, e.target.0));
    refine(
        nfa.state_count(),
        |state| colour(StateId::new(state)),
        moves,
        budget.meter("merging equivalent states"),
    )
}

impl Nfa {
    /// The automaton whose states are the classes that `class_of` gives, one entry for each state.
    /// A class has the transitions of all its members, and accepts if one of them does.
    pub fn quotient(&self, class_of: &[StateId]) -> Nfa {
        let class = |state: StateId| class_of.get(state.index()).copied();
        let count = class_of.iter().max().map_or(0, |last| last.index() + 1);
        let members = Groups::new(count, || class_of.iter().map(|c| c.index()).zip(self.states()));
        let (mut nfa, mut row) = (Nfa::default(), Vec::new());
        for at in 0..count {
            let edges = members.get(at).iter().flat_map(|&member| self.edges(member));
            row.extend(edges.filter_map(|edge| Some(Edge::new(edge.symbol, class(edge.target)?))));
            nfa.push_row(&mut row);
        }
        nfa.with_initial(self.initial().iter().copied().filter_map(class))
            .with_accepting(self.accepting().iter().filter_map(class).collect())
    }

    /// The quotient by strong bisimilarity. It has the same language.
    pub fn reduce(&self, budget: &Budget) -> Result<Nfa, Stop> {
        let colour = |state| self.accepting().contains(state).into();
        Ok(self.quotient(&equivalent_states(self, colour, budget)?))
    }
}
