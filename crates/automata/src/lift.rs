//! From what was seen back to a run that shows it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::reach::Groups;
use crate::{Budget, Edge, Nfa, StateId, StateSet, Stop, SubsetConfig, Symbol};

impl Nfa {
    /// A path from an initial state to one of `goal` whose symbols, put through `show`, spell
    /// `word`: the state where it starts, and its transitions. `None` if there is none.
    ///
    /// The estimates along the word are computed first. The path is then picked backwards inside
    /// them, so no choice is ever undone.
    pub fn path_showing(
        &self,
        show: impl Fn(Symbol) -> Symbol,
        word: &[Symbol],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Option<(StateId, Vec<Edge>)>, Stop> {
        let mut meter = budget.meter("tracing a witness");
        let mut subsets = SubsetConfig::new().build(&self.relabel(&show));
        let Some(root) = subsets.add(self.initial()) else { return Ok(None) };
        let estimates = subsets.follow(root, word, &mut meter)?;
        let Some(&last) = estimates.get(word.len()) else { return Ok(None) };

        let arrivals = Groups::new(self.state_count(), || {
            self.transitions().map(|(source, edge)| (edge.target.index(), (source, edge.symbol)))
        });
        let shown = |symbol: Symbol| if symbol.is_silent() { symbol } else { show(symbol) };
        let mut ends = subsets.members(last);
        ends.retain(|&state| goal.contains(state));
        let mut path = Vec::new();
        for (position, &estimate) in estimates.iter().enumerate().rev() {
            // Each state that was found, with the hidden step that leads on from it.
            let mut onward: FxHashMap<_, Option<Edge>> =
                ends.iter().map(|&end| (end, None)).collect();
            let mut queue = VecDeque::from(ends);
            let (entry, arrival) = loop {
                let Some(state) = queue.pop_front() else { return Ok(None) };
                let arrivals = arrivals.get(state.index());
                meter.work(arrivals.len() + 1)?;
                let reads_last = |&&(source, symbol): &&(StateId, Symbol)| {
                    shown(symbol) == word[position - 1]
                        && subsets.contains(estimates[position - 1], source)
                };
                if position == 0 {
                    if self.initial().binary_search(&state).is_ok() {
                        break (state, None);
                    }
                } else if let Some(&arrival) = arrivals.iter().find(reads_last) {
                    break (state, Some(arrival));
                }
                for &(source, symbol) in arrivals {
                    if shown(symbol).is_silent()
                        && !onward.contains_key(&source)
                        && subsets.contains(estimate, source)
                    {
                        onward.insert(source, Some(Edge::new(symbol, state)));
                        queue.push_back(source);
                    }
                }
            };
            let hidden: Vec<Edge> =
                std::iter::successors(onward[&entry], |edge| onward[&edge.target]).collect();
            path.extend(hidden.into_iter().rev());
            let Some((source, symbol)) = arrival else {
                path.reverse();
                return Ok(Some((entry, path)));
            };
            path.push(Edge::new(symbol, entry));
            ends = vec![source];
        }
        Ok(None)
    }
}
