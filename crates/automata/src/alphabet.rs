//! Actions, as small numbers with names.

use crate::IndexSet;

/// An action or an observed symbol: an index into an [`Alphabet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// The silent action: `tau` in a process, ε in an automaton, "hidden" in an observer.
    /// It is in no alphabet, and sorts after every other symbol.
    pub const SILENT: Symbol = Symbol(u32::MAX);

    /// The symbol with this index. Indices have 32 bits.
    #[inline]
    pub const fn new(index: usize) -> Symbol {
        Symbol(index as u32)
    }

    /// The position in the alphabet.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether this is [`Symbol::SILENT`].
    #[inline]
    pub const fn is_silent(self) -> bool {
        self.0 == u32::MAX
    }
}

/// The names of symbols, and which of them is the tick.
///
/// ```
/// let mut alphabet: timeveil_automata::Alphabet = ["ask", "reply"].into_iter().collect();
/// let tick = alphabet.intern_tick("t");
/// assert_eq!((alphabet.name(tick), alphabet.len()), ("t", 3));
/// assert_eq!(alphabet.symbol("t"), alphabet.tick());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    names: IndexSet<Box<str>>,
    tick: Option<Symbol>,
}

impl Alphabet {
    /// An alphabet with no symbols and no tick.
    pub fn new() -> Alphabet {
        Alphabet::default()
    }

    /// The symbol with this name, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.symbol(name).unwrap_or_else(|| Symbol::new(self.names.insert_full(name.into()).0))
    }

    /// Makes the symbol with this name the tick, and adds it if it is new.
    pub fn intern_tick(&mut self, name: &str) -> Symbol {
        let tick = self.intern(name);
        self.tick = Some(tick);
        tick
    }

    /// The symbol with this name.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.names.get_index_of(name).map(Symbol::new)
    }

    /// The symbol's name: `tau` for the silent one, and `?` for one of another alphabet.
    pub fn name(&self, symbol: Symbol) -> &str {
        match self.names.get_index(symbol.index()) {
            Some(name) => name,
            None if symbol.is_silent() => "tau",
            None => "?",
        }
    }

    /// The names of a word's symbols.
    pub fn spell(&self, word: &[Symbol]) -> Vec<String> {
        word.iter().map(|&symbol| self.name(symbol).to_owned()).collect()
    }

    /// The symbol that stands for the passing of time, in a timed system.
    pub fn tick(&self) -> Option<Symbol> {
        self.tick
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Every symbol, in order.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (0..self.len()).map(Symbol::new)
    }
}

impl<S: AsRef<str>> FromIterator<S> for Alphabet {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Alphabet {
        Alphabet { names: names.into_iter().map(|name| name.as_ref().into()).collect(), tick: None }
    }
}

/// A choice of actions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Actions {
    /// Every action that qualifies where the choice is used.
    All,
    /// These actions.
    Only(Vec<Symbol>),
}

impl Actions {
    pub(crate) fn contains(&self, action: Symbol) -> bool {
        match self {
            Actions::All => true,
            Actions::Only(actions) => actions.contains(&action),
        }
    }
}

impl Default for Actions {
    /// No action.
    fn default() -> Actions {
        Actions::Only(Vec::new())
    }
}

impl FromIterator<Symbol> for Actions {
    fn from_iter<I: IntoIterator<Item = Symbol>>(actions: I) -> Actions {
        Actions::Only(actions.into_iter().collect())
    }
}
