//! Symbols that an automaton cannot tell apart, merged so that their work is done once.

use rustc_hash::FxHashMap;

use crate::reach::Groups;
use crate::rows::NONE;
use crate::{Edge, Nfa, Symbol};

/// A partition of the symbols that are read. Classes are ordered by their least symbols.
#[derive(Clone, Debug)]
pub(crate) struct Classes {
    class_of: Vec<u32>,
    members: Groups<Symbol>,
    len: usize,
}

impl Classes {
    /// Two symbols share a class when they label the same pairs of states.
    pub(crate) fn of(nfa: &Nfa) -> Classes {
        let pairs = Groups::new(nfa.symbol_count(), || {
            let visible = nfa.transitions().filter(|(_, edge)| !edge.symbol.is_silent());
            visible.map(|(source, edge)| (edge.symbol.index(), (source, edge.target)))
        });
        let mut numbers = FxHashMap::default();
        let mut number = |pairs| {
            let next = numbers.len() as u32;
            *numbers.entry(pairs).or_insert(next)
        };
        let class_of: Vec<u32> = (0..nfa.symbol_count())
            .map(|symbol| pairs.get(symbol))
            .map(|pairs| if pairs.is_empty() { NONE } else { number(pairs) })
            .collect();
        let len = numbers.len();
        Classes::numbered(class_of, len)
    }

    /// The same classes, in which each symbol is where its sample is.
    pub(crate) fn spread(&self, sample_of: &[Symbol]) -> Classes {
        let class = |&sample| self.class(sample).unwrap_or(NONE);
        Classes::numbered(sample_of.iter().map(class).collect(), self.len)
    }

    fn numbered(class_of: Vec<u32>, len: usize) -> Classes {
        let members = Groups::new(len, || {
            let read = class_of.iter().enumerate().filter(|&(_, &class)| class != NONE);
            read.map(|(symbol, &class)| (class as usize, Symbol::new(symbol)))
        });
        Classes { class_of, members, len }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn class(&self, symbol: Symbol) -> Option<u32> {
        self.class_of.get(symbol.index()).copied().filter(|&class| class != NONE)
    }

    #[inline]
    pub(crate) fn members(&self, class: u32) -> &[Symbol] {
        self.members.get(class as usize)
    }

    /// The automaton that reads classes in place of symbols.
    pub(crate) fn merge(&self, nfa: &Nfa) -> Nfa {
        nfa.filter_map(|_, edge| match self.class(edge.symbol) {
            None => Some(edge),
            Some(class) => (self.members(class)[0] == edge.symbol)
                .then_some(Edge::new(Symbol(class), edge.target)),
        })
    }
}
