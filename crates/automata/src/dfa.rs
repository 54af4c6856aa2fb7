//! Deterministic automata.

use crate::rows::Rows;
use crate::subset::Classes;
use crate::{Edge, Nfa, StateId, StateSet, Symbol};

/// A deterministic automaton with no sink state: a missing transition rejects.
///
/// State 0 is initial. The table has a column for each class of symbols that behave alike, and
/// each row is dense or sparse, whichever is smaller. [`determinize`](crate::determinize) makes one.
#[derive(Clone, Debug)]
pub struct Dfa {
    pub(crate) classes: Classes,
    pub(crate) rows: Rows,
    pub(crate) accepting: StateSet,
}

impl Dfa {
    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.rows.len()
    }

    /// The number of transitions.
    pub fn edge_count(&self) -> usize {
        let symbols = |(class, _)| self.classes.members(class).len();
        (0..self.state_count()).flat_map(|state| self.rows.row(state)).map(symbols).sum()
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.state_count()).map(StateId::new)
    }

    /// The initial state, unless there are no states at all.
    pub fn initial(&self) -> Option<StateId> {
        (self.state_count() > 0).then_some(StateId(0))
    }

    /// The accepting states.
    pub fn accepting(&self) -> &StateSet {
        &self.accepting
    }

    /// The state that `symbol` leads to.
    #[inline]
    pub fn next(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.rows.target(state.index(), self.classes.class(symbol)?).map(StateId)
    }

    /// A number that symbols share only if each state treats them alike. `None` if it is never read.
    #[doc(hidden)]
    pub fn class_of(&self, symbol: Symbol) -> Option<u32> {
        self.classes.class(symbol)
    }

    /// The automaton that reads each symbol as this one reads its sample. A sample is the least of
    /// the symbols that it stands for.
    #[doc(hidden)]
    #[must_use]
    pub fn spread(self, sample_of: &[Symbol]) -> Dfa {
        Dfa { classes: self.classes.spread(sample_of), ..self }
    }

    /// The transitions that leave a state, in a fixed order.
    pub fn edges(&self, state: StateId) -> impl Iterator<Item = Edge> + '_ {
        self.rows.edges(&self.classes, state)
    }

    /// The state that `word` leads to.
    pub fn after(&self, word: &[Symbol]) -> Option<StateId> {
        word.iter().try_fold(self.initial()?, |state, &symbol| self.next(state, symbol))
    }

    /// Whether `word` is in the language.
    pub fn accepts(&self, word: &[Symbol]) -> bool {
        self.after(word).is_some_and(|state| self.accepting.contains(state))
    }

    /// The same automaton as an [`Nfa`], with the same state numbers.
    pub fn to_nfa(&self) -> Nfa {
        let (mut nfa, mut row) = (Nfa::default(), Vec::new());
        for state in self.states() {
            row.extend(self.edges(state));
            nfa.push_row(&mut row);
        }
        nfa.with_initial(self.initial()).with_accepting(self.accepting.clone())
    }
}
