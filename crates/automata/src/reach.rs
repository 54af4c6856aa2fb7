//! Searches over an automaton's transitions.

use std::collections::VecDeque;

use crate::{Edge, Nfa, NfaBuilder, StateId, StateSet, Symbol};

impl Nfa {
    /// The states that some path leads to from an initial state.
    pub fn reachable(&self) -> StateSet {
        // Most automata are numbered breadth first, and then this reads the transitions in order.
        let mut seen = vec![false; self.state_count()];
        self.initial().iter().for_each(|state| seen[state.index()] = true);
        let mut passed = Vec::new();
        for cursor in self.states() {
            if seen[cursor.index()] {
                passed.push(cursor);
            }
            while let Some(state) = passed.pop() {
                for &Edge { target, .. } in self.edges(state) {
                    if !std::mem::replace(&mut seen[target.index()], true) & (target < cursor) {
                        passed.push(target);
                    }
                }
            }
        }
        StateSet::from_flags(&seen, |&is_seen| is_seen)
    }

    /// The states from which some path leads to one of `targets`.
    pub fn reaching(&self, targets: &StateSet) -> StateSet {
        let sources = Groups::new(self.state_count(), || {
            self.transitions().map(|(source, edge)| (edge.target.index(), source))
        });
        flood(targets.iter(), |state| sources.get(state.index()).iter().copied())
    }

    /// The states that silent moves lead to from `states`, these included.
    pub fn closure(&self, states: impl IntoIterator<Item = StateId>) -> StateSet {
        flood(states, |state| self.targets(state, Symbol::SILENT))
    }

    /// The states that the automaton can be in after reading `word`.
    pub fn after(&self, word: &[Symbol]) -> StateSet {
        word.iter().fold(self.closure(self.initial().iter().copied()), |states, &symbol| {
            self.closure(states.iter().flat_map(|state| self.targets(state, symbol)))
        })
    }

    /// Whether `word` is in the language.
    pub fn accepts(&self, word: &[Symbol]) -> bool {
        self.after(word).iter().any(|state| self.accepting().contains(state))
    }

    /// The automaton with every transition turned round, and initial and accepting states swapped.
    pub fn reverse(&self) -> Nfa {
        let mut reversed = NfaBuilder::new();
        for _ in self.states() {
            reversed.add_state();
        }
        for (source, edge) in self.transitions() {
            reversed.add_edge(edge.target, edge.symbol, source);
        }
        let accepting = self.initial().iter().copied().collect();
        reversed.build().with_initial(self.accepting().iter()).with_accepting(accepting)
    }

    /// The automaton on the states of `keep`, numbered afresh in the same order.
    pub fn restrict(&self, keep: &StateSet) -> Nfa {
        let kept: Vec<StateId> = self.states().filter(|&state| keep.contains(state)).collect();
        let mut numbers = vec![None; self.state_count()];
        for (number, state) in kept.iter().enumerate() {
            numbers[state.index()] = Some(StateId::new(number));
        }
        let number = |state: StateId| numbers[state.index()];
        let (mut nfa, mut row) = (Nfa::default(), Vec::new());
        for &state in &kept {
            let edges = self.edges(state).iter();
            row.extend(edges.filter_map(|e| Some(Edge::new(e.symbol, number(e.target)?))));
            nfa.push_row(&mut row);
        }
        nfa.with_initial(self.initial().iter().copied().filter_map(number))
            .with_accepting(self.accepting().iter().filter_map(number).collect())
    }

    /// The automaton on the states that lie on a path from an initial to an accepting state.
    pub fn trim(&self) -> Nfa {
        let reaching = self.reaching(self.accepting());
        self.restrict(&self.reachable().iter().filter(|&state| reaching.contains(state)).collect())
    }

    /// A path from an initial state to one that `is_goal`, with the fewest symbols that are not
    /// silent: the state where it starts, and its transitions.
    pub fn shortest_path(
        &self,
        mut is_goal: impl FnMut(StateId) -> bool,
    ) -> Option<(StateId, Vec<Edge>)> {
        let mut settled = StateSet::new();
        let mut arrivals: Vec<Option<(StateId, Symbol)>> = vec![None; self.state_count()];
        let mut queue: VecDeque<_> = self.initial().iter().map(|&state| (state, None)).collect();
        let mut at = loop {
            let (state, arrival) = queue.pop_front()?;
            if !settled.insert(state) {
                continue;
            }
            arrivals[state.index()] = arrival;
            if is_goal(state) {
                break state;
            }
            for edge in self.edges(state).iter().filter(|edge| !settled.contains(edge.target)) {
                let next = (edge.target, Some((state, edge.symbol)));
                if edge.symbol.is_silent() { queue.push_front(next) } else { queue.push_back(next) }
            }
        };
        let mut path = Vec::new();
        while let Some((source, symbol)) = arrivals[at.index()] {
            path.push(Edge::new(symbol, at));
            at = source;
        }
        path.reverse();
        Some((at, path))
    }

    /// A shortest word that leads to a state that `is_goal`, and that state.
    pub fn shortest_word(
        &self,
        is_goal: impl FnMut(StateId) -> bool,
    ) -> Option<(Vec<Symbol>, StateId)> {
        let (start, path) = self.shortest_path(is_goal)?;
        let word = path.iter().map(|edge| edge.symbol).filter(|symbol| !symbol.is_silent());
        Some((word.collect(), path.last().map_or(start, |edge| edge.target)))
    }
}

/// Everything that `next` leads to from `seeds`, these included.
pub(crate) fn flood<I: IntoIterator<Item = StateId>>(
    seeds: impl IntoIterator<Item = StateId>,
    mut next: impl FnMut(StateId) -> I,
) -> StateSet {
    let mut seen = StateSet::new();
    let mut stack: Vec<StateId> = seeds.into_iter().filter(|&seed| seen.insert(seed)).collect();
    while let Some(state) = stack.pop() {
        stack.extend(next(state).into_iter().filter(|&found| seen.insert(found)));
    }
    seen
}

/// Items grouped by a small key, in one array. Each group keeps the order in which its items came.
#[derive(Clone, Debug)]
pub(crate) struct Groups<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy> Groups<T> {
    /// A counting sort. `pairs` is called more than once, and every key is below `key_count`.
    pub(crate) fn new<I: Iterator<Item = (usize, T)>>(
        key_count: usize,
        pairs: impl Fn() -> I,
    ) -> Groups<T> {
        let mut starts = vec![0; key_count + 2];
        pairs().for_each(|(key, _)| starts[key + 2] += 1);
        for key in 0..key_count {
            starts[key + 2] += starts[key + 1];
        }
        let total = starts[key_count + 1];
        let mut items = pairs().next().map_or_else(Vec::new, |(_, filler)| vec![filler; total]);
        pairs().for_each(|(key, item)| {
            items[starts[key + 1]] = item;
            starts[key + 1] += 1;
        });
        Groups { starts, items }
    }

    #[inline]
    pub(crate) fn get(&self, key: usize) -> &[T] {
        self.starts.get(key..key + 2).map_or(&[], |bounds| &self.items[bounds[0]..bounds[1]])
    }
}
