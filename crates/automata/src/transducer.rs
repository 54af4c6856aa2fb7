//! Observers: functions from traces to what is seen of them.

use rustc_hash::FxHashMap;

use crate::reach::Groups;
use crate::{Alphabet, StateId, StateSet, Symbol};

/// What a transducer does on reading one action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    /// What is shown, or [`Symbol::SILENT`].
    pub output: Symbol,
    /// The next state.
    pub target: StateId,
}

/// An automaton that shows at most one symbol for each action that it reads.
///
/// An observer is total and unambiguous: every word has exactly one accepting run. Look-ahead is a
/// guess that the rest of the word confirms or kills. The moves lie in one array, grouped by state
/// and then by action.
///
/// ```
/// use timeveil_automata::{Alphabet, Transducer};
///
/// let mut alphabet = Alphabet::new();
/// let (high, low) = (alphabet.intern("high"), alphabet.intern("low"));
/// let observer = Transducer::hiding(&alphabet, ["high"]);
/// assert_eq!(observer.observe(&[low, high, low]), Some(vec![low, low]));
/// ```
#[derive(Clone, Debug)]
pub struct Transducer {
    moves: Groups<Move>,
    initial: Vec<StateId>,
    accepting: StateSet,
    state_count: usize,
    symbol_count: usize,
}

impl Transducer {
    /// The observer that sees every action of the alphabet as itself.
    pub fn identity(alphabet: &Alphabet) -> Transducer {
        Transducer::from_fn(alphabet, |action| action)
    }

    /// The static observer that sees every action but these. A name that the alphabet lacks hides
    /// nothing.
    pub fn hiding(
        alphabet: &Alphabet,
        hidden: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Transducer {
        let mut shown: Vec<Symbol> = alphabet.symbols().collect();
        for action in hidden.into_iter().filter_map(|name| alphabet.symbol(name.as_ref())) {
            shown[action.index()] = Symbol::SILENT;
        }
        Transducer::from_fn(alphabet, |action| shown[action.index()])
    }

    /// The static observer that sees each action of the alphabet as `show` says.
    pub fn from_fn(alphabet: &Alphabet, mut show: impl FnMut(Symbol) -> Symbol) -> Transducer {
        let (mut builder, only) = (TransducerBuilder::new(), StateId(0));
        builder.add_initial(only).add_accepting(only);
        for action in alphabet.symbols() {
            builder.add_move(only, action, show(action), only);
        }
        builder.build()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.state_count
    }

    /// One more than the greatest index of an action that is read.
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

    /// The states in which a word may end.
    pub fn accepting(&self) -> &StateSet {
        &self.accepting
    }

    /// What the transducer can do on reading `action`.
    #[inline]
    pub fn moves(&self, state: StateId, action: Symbol) -> &[Move] {
        if action.index() >= self.symbol_count {
            return &[];
        }
        self.moves.get(state.index() * self.symbol_count + action.index())
    }

    /// Whether it decides each position from the past alone, with no guess.
    pub fn is_sequential(&self) -> bool {
        let actions = || (0..self.symbol_count).map(Symbol::new);
        let decides = |state| actions().all(|action| self.moves(state, action).len() <= 1);
        self.initial.len() == 1
            && self.states().all(|state| self.accepting.contains(state) && decides(state))
    }

    /// What is shown at each position of `trace`, with [`Symbol::SILENT`] at the hidden ones.
    /// `None` if no run accepts the trace.
    pub fn align(&self, trace: &[Symbol]) -> Option<Vec<Symbol>> {
        // Each layer maps a state to the state and the output that first led to it.
        let mut layers: Vec<FxHashMap<StateId, (StateId, Symbol)>> = Vec::new();
        let mut current = self.initial.clone();
        for &action in trace {
            let (mut layer, mut next) = (FxHashMap::default(), Vec::new());
            for &state in &current {
                for step in self.moves(state, action) {
                    layer.entry(step.target).or_insert_with(|| {
                        next.push(step.target);
                        (state, step.output)
                    });
                }
            }
            layers.push(layer);
            current = next;
        }
        let mut state = current.into_iter().find(|&state| self.accepting.contains(state))?;
        let mut shown = vec![Symbol::SILENT; trace.len()];
        for (output, layer) in shown.iter_mut().zip(&layers).rev() {
            (state, *output) = layer[&state];
        }
        Some(shown)
    }

    /// What is seen of `trace`. `None` if no run accepts it.
    pub fn observe(&self, trace: &[Symbol]) -> Option<Vec<Symbol>> {
        let mut shown = self.align(trace)?;
        shown.retain(|symbol| !symbol.is_silent());
        Some(shown)
    }

    /// The same states and moves, where `show` replaces what is shown of each action.
    pub fn map_outputs(&self, show: impl Fn(Symbol, Symbol) -> Symbol) -> Transducer {
        self.rebuild(|state, action| {
            let moves = self.moves(state, action).iter();
            moves.map(|step| Move { output: show(action, step.output), ..*step }).collect()
        })
    }

    /// The observer of traces with every `action` taken out: conditions do not read it either.
    pub fn ignoring(&self, action: Symbol) -> Transducer {
        let stay = |state| vec![Move { output: Symbol::SILENT, target: state }];
        self.rebuild(
            |state, read| {
                if read == action { stay(state) } else { self.moves(state, read).to_vec() }
            },
        )
    }

    fn rebuild(&self, moves: impl Fn(StateId, Symbol) -> Vec<Move>) -> Transducer {
        let mut builder = TransducerBuilder {
            initial: self.initial.iter().copied().collect(),
            accepting: self.accepting.clone(),
            moves: Vec::new(),
        };
        for state in self.states() {
            for action in (0..self.symbol_count).map(Symbol::new) {
                builder
                    .moves
                    .extend(moves(state, action).into_iter().map(|step| (state, action, step)));
            }
        }
        builder.build()
    }
}

/// Collects the parts of a [`Transducer`] in any order. Naming a state creates it.
#[derive(Clone, Debug, Default)]
pub struct TransducerBuilder {
    moves: Vec<(StateId, Symbol, Move)>,
    initial: StateSet,
    accepting: StateSet,
}

impl TransducerBuilder {
    /// A builder with no states.
    pub fn new() -> TransducerBuilder {
        TransducerBuilder::default()
    }

    /// Adds a move that reads `action` and shows `output`. An observer never reads the silent
    /// action, so a move on it is left out.
    pub fn add_move(
        &mut self,
        source: StateId,
        action: Symbol,
        output: Symbol,
        target: StateId,
    ) -> &mut Self {
        if !action.is_silent() {
            self.moves.push((source, action, Move { output, target }));
        }
        self
    }

    /// Makes a state initial.
    pub fn add_initial(&mut self, state: StateId) -> &mut Self {
        self.initial.insert(state);
        self
    }

    /// Makes a state accepting.
    pub fn add_accepting(&mut self, state: StateId) -> &mut Self {
        self.accepting.insert(state);
        self
    }

    /// The transducer.
    pub fn build(mut self) -> Transducer {
        self.moves.sort_unstable();
        self.moves.dedup();
        let moving = self.moves.iter().map(|(source, _, step)| step.target.max(*source));
        let named = moving.chain(self.initial.iter()).chain(self.accepting.iter());
        let state_count = named.max().map_or(0, |state| state.index() + 1);
        let read = self.moves.iter().map(|(_, action, _)| action.index() + 1);
        let symbol_count = read.max().unwrap_or(0);
        let moves = Groups::new(state_count * symbol_count, || {
            let key =
                move |state: StateId, action: Symbol| state.index() * symbol_count + action.index();
            self.moves.iter().map(move |&(source, action, step)| (key(source, action), step))
        });
        let initial = self.initial.iter().collect();
        Transducer { moves, initial, accepting: self.accepting, state_count, symbol_count }
    }
}
