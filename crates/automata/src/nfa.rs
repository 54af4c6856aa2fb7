//! Nondeterministic automata.

use std::hash::Hash;

use crate::{IndexSet, Meter, StateId, StateSet, Stop, Symbol};

/// A transition, seen from its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// What is read, or [`Symbol::SILENT`].
    pub symbol: Symbol,
    /// Where it leads.
    pub target: StateId,
}

impl Edge {
    /// The transition that reads `symbol` and leads to `target`.
    #[inline]
    pub const fn new(symbol: Symbol, target: StateId) -> Edge {
        Edge { symbol, target }
    }
}

/// A nondeterministic automaton with silent moves.
///
/// All transitions lie in one array, grouped by source. Those of a state are distinct and sorted by
/// symbol, so the silent ones come last. Methods treat a state of another automaton as one with no
/// transitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nfa {
    starts: Vec<usize>,
    edges: Vec<Edge>,
    initial: Vec<StateId>,
    accepting: StateSet,
    state_count: usize,
    symbol_count: usize,
}

/// What [`Nfa::unfold_some`] built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unfolded<K> {
    /// The automaton.
    pub nfa: Nfa,
    /// The key of each state.
    pub keys: Vec<K>,
    /// The states below this number have their transitions.
    pub expanded: usize,
    /// What ended the work early, if anything did.
    pub stop: Option<Stop>,
}

impl Default for Nfa {
    /// The automaton with no states.
    fn default() -> Nfa {
        let (edges, initial, accepting) = Default::default();
        Nfa { starts: vec![0], edges, initial, accepting, state_count: 0, symbol_count: 0 }
    }
}

impl Nfa {
    /// Builds the automaton whose states are the keys reachable from `initial`, breadth first, and
    /// returns it with the key of each state. `expand` lists a key's moves. No state accepts.
    ///
    /// Every product in timeveil is built this way.
    ///
    /// ```
    /// use timeveil_automata::{Budget, Nfa, Symbol};
    ///
    /// let (budget, step) = (Budget::new(), Symbol::new(0));
    /// let (clock, hours) = Nfa::unfold([0], budget.meter("counting"), |hour, moves| {
    ///     moves.push((step, (hour + 5) % 12));
    /// })?;
    /// assert_eq!((clock.state_count(), hours[2]), (12, 10));
    /// # Ok::<(), timeveil_automata::Stop>(())
    /// ```
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn unfold<K: Clone + Eq + Hash>(
        initial: impl IntoIterator<Item = K>,
        meter: Meter<'_>,
        expand: impl FnMut(&K, &mut Vec<(Symbol, K)>),
    ) -> Result<(Nfa, Vec<K>), Stop> {
        let Unfolded { nfa, keys, stop, .. } = Nfa::unfold_some(initial, meter, expand);
        stop.map_or(Ok((nfa, keys)), Err)
    }

    /// [`Nfa::unfold`], but what was built before a stop is kept.
    #[doc(hidden)]
    pub fn unfold_some<K: Clone + Eq + Hash>(
        initial: impl IntoIterator<Item = K>,
        mut meter: Meter<'_>,
        mut expand: impl FnMut(&K, &mut Vec<(Symbol, K)>),
    ) -> Unfolded<K> {
        let mut keys: IndexSet<K> = initial.into_iter().collect();
        let mut nfa = Nfa::default().with_initial((0..keys.len()).map(StateId::new));
        let (mut moves, mut row, mut stop) = (Vec::new(), Vec::new(), None);
        while let (Some(key), None) = (keys.get_index(nfa.row_count()), &stop) {
            expand(key, &mut moves);
            let work = moves.len();
            for (symbol, key) in moves.drain(..) {
                row.push(Edge::new(symbol, StateId::new(keys.insert_full(key).0)));
            }
            nfa.push_row(&mut row);
            stop = meter.states(keys.len()).and_then(|()| meter.work(work)).err();
        }
        Unfolded { expanded: nfa.row_count(), nfa, keys: keys.into_iter().collect(), stop }
    }

    /// The automaton of every word over `symbols`.
    #[doc(hidden)]
    pub fn universal(symbols: &[Symbol]) -> Nfa {
        let (mut nfa, only) = (Nfa::default(), StateId(0));
        nfa.push_row(&mut symbols.iter().map(|&symbol| Edge::new(symbol, only)).collect());
        nfa.with_initial([only]).with_all_accepting()
    }

    /// The symbols that transitions from `states` read, in order.
    #[doc(hidden)]
    pub fn symbols_from(&self, states: impl IntoIterator<Item = StateId>) -> Vec<Symbol> {
        let mut is_read = vec![false; self.symbol_count];
        let edges = states.into_iter().flat_map(|state| self.edges(state));
        edges
            .filter(|edge| !edge.symbol.is_silent())
            .for_each(|edge| is_read[edge.symbol.index()] = true);
        (0..is_read.len()).filter(|&at| is_read[at]).map(Symbol::new).collect()
    }

    /// The same transitions, from other initial states.
    #[must_use]
    pub fn with_initial(mut self, initial: impl IntoIterator<Item = StateId>) -> Nfa {
        self.initial = initial.into_iter().collect();
        self.initial.sort_unstable();
        self.initial.dedup();
        self.make_room(self.initial.last().copied());
        self
    }

    /// The same transitions, with other accepting states.
    #[must_use]
    pub fn with_accepting(mut self, accepting: StateSet) -> Nfa {
        self.make_room(accepting.iter().last());
        self.accepting = accepting;
        self
    }

    /// The same transitions with every state accepting, so that the language is the set of traces.
    #[must_use]
    pub fn with_all_accepting(self) -> Nfa {
        let all = self.states().collect();
        self.with_accepting(all)
    }

    /// The number of states, reachable or not.
    pub fn state_count(&self) -> usize {
        self.state_count
    }

    /// The number of distinct transitions.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// One more than the greatest index of a symbol that is read.
    pub fn symbol_count(&self) -> usize {
        self.symbol_count
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count).map(StateId::new)
    }

    /// The initial states, in order.
    pub fn initial(&self) -> &[StateId] {
        &self.initial
    }

    /// The accepting states.
    pub fn accepting(&self) -> &StateSet {
        &self.accepting
    }

    /// The transitions that leave a state.
    #[inline]
    pub fn edges(&self, state: StateId) -> &[Edge] {
        match self.starts.get(state.index()..state.index() + 2) {
            Some(bounds) => &self.edges[bounds[0]..bounds[1]],
            None => &[],
        }
    }

    /// The states that one transition on `symbol` leads to.
    #[inline]
    pub fn targets(&self, state: StateId, symbol: Symbol) -> impl Iterator<Item = StateId> + '_ {
        let edges = self.edges(state);
        let from = &edges[edges.partition_point(|edge| edge.symbol < symbol)..];
        from.iter().take_while(move |edge| edge.symbol == symbol).map(|edge| edge.target)
    }

    /// Every transition, with its source.
    pub fn transitions(&self) -> impl Iterator<Item = (StateId, Edge)> + '_ {
        self.states().flat_map(|state| self.edges(state).iter().map(move |&edge| (state, edge)))
    }

    /// The same states, with each transition replaced or dropped.
    pub fn filter_map(&self, mut change: impl FnMut(StateId, Edge) -> Option<Edge>) -> Nfa {
        let (mut nfa, mut row) = (Nfa::default(), Vec::new());
        for state in self.states() {
            row.extend(self.edges(state).iter().filter_map(|&edge| change(state, edge)));
            nfa.push_row(&mut row);
        }
        nfa.with_initial(self.initial.iter().copied()).with_accepting(self.accepting.clone())
    }

    /// The same states and transitions, with each symbol replaced, perhaps by the silent one.
    pub fn relabel(&self, mut rename: impl FnMut(Symbol) -> Symbol) -> Nfa {
        self.filter_map(|_, edge| {
            let symbol = if edge.symbol.is_silent() { edge.symbol } else { rename(edge.symbol) };
            Some(Edge::new(symbol, edge.target))
        })
    }

    /// Adds the states of `other` after these, and returns the number that its state 0 now has.
    /// The language becomes the union of the two.
    pub fn append(&mut self, other: &Nfa) -> StateId {
        let offset = self.state_count;
        let shift = |state: StateId| StateId::new(state.index() + offset);
        self.starts.resize(offset + 1, self.edges.len());
        let base = self.edges.len();
        self.starts.extend(other.starts[1..].iter().map(|start| start + base));
        self.edges.extend(other.edges.iter().map(|e| Edge::new(e.symbol, shift(e.target))));
        self.initial.extend(other.initial.iter().copied().map(shift));
        self.accepting.extend(other.accepting.iter().map(shift));
        self.state_count += other.state_count;
        self.symbol_count = self.symbol_count.max(other.symbol_count);
        StateId::new(offset)
    }

    /// The number of states whose transitions have been given.
    pub(crate) fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Gives the next state its transitions, and empties `row`.
    pub(crate) fn push_row(&mut self, row: &mut Vec<Edge>) {
        row.sort_unstable();
        row.dedup();
        self.make_room(row.iter().map(|edge| edge.target).max());
        if let Some(last) = row.iter().rfind(|edge| !edge.symbol.is_silent()) {
            self.symbol_count = self.symbol_count.max(last.symbol.index() + 1);
        }
        crate::cpu::reserve(&mut self.edges, row.len());
        crate::cpu::reserve(&mut self.starts, 1);
        self.edges.append(row);
        self.starts.push(self.edges.len());
        self.state_count = self.state_count.max(self.row_count());
    }

    /// Makes every state from `first` on accepting.
    pub(crate) fn accept_from(&mut self, first: usize) {
        self.accepting.extend((first..self.state_count).map(StateId::new));
    }

    fn make_room(&mut self, state: Option<StateId>) {
        self.state_count = self.state_count.max(state.map_or(0, |state| state.index() + 1));
    }
}

/// Collects the parts of an [`Nfa`] in any order. Naming a state creates it and all before it.
///
/// ```
/// use timeveil_automata::{NfaBuilder, Symbol};
///
/// let (mut builder, a) = (NfaBuilder::new(), Symbol::new(0));
/// let (start, end) = (builder.add_state(), builder.add_state());
/// builder.add_initial(start).add_accepting(end).add_edge(start, a, end);
/// let nfa = builder.build();
/// assert!(nfa.accepts(&[a]) && !nfa.accepts(&[a, a]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct NfaBuilder {
    transitions: Vec<(StateId, Edge)>,
    initial: Vec<StateId>,
    accepting: StateSet,
    state_count: usize,
}

impl NfaBuilder {
    /// A builder with no states.
    pub fn new() -> NfaBuilder {
        NfaBuilder::default()
    }

    /// Adds a state.
    pub fn add_state(&mut self) -> StateId {
        self.state_count += 1;
        StateId::new(self.state_count - 1)
    }

    /// Adds a transition. Repeats count once.
    #[inline]
    pub fn add_edge(&mut self, source: StateId, symbol: Symbol, target: StateId) -> &mut Self {
        self.transitions.push((source, Edge::new(symbol, target)));
        self.name(source.max(target))
    }

    /// Makes a state initial.
    pub fn add_initial(&mut self, state: StateId) -> &mut Self {
        self.initial.push(state);
        self.name(state)
    }

    /// Makes a state accepting.
    pub fn add_accepting(&mut self, state: StateId) -> &mut Self {
        self.accepting.insert(state);
        self.name(state)
    }

    #[inline]
    fn name(&mut self, state: StateId) -> &mut Self {
        self.state_count = self.state_count.max(state.index() + 1);
        self
    }

    /// The automaton.
    pub fn build(self) -> Nfa {
        let by_source = crate::reach::Groups::new(self.state_count, || {
            self.transitions.iter().map(|&(source, edge)| (source.index(), edge))
        });
        drop(self.transitions);
        let (mut nfa, mut row) = (Nfa::default(), Vec::new());
        for state in 0..self.state_count {
            row.extend_from_slice(by_source.get(state));
            nfa.push_row(&mut row);
        }
        nfa.with_initial(self.initial).with_accepting(self.accepting)
    }
}

impl From<&Nfa> for NfaBuilder {
    /// A builder that starts with all the parts of an automaton.
    fn from(nfa: &Nfa) -> NfaBuilder {
        NfaBuilder {
            transitions: nfa.transitions().collect(),
            initial: nfa.initial.clone(),
            accepting: nfa.accepting.clone(),
            state_count: nfa.state_count,
        }
    }
}
