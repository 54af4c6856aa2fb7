//! The numbers that this crate's automata read in place of actions.
//!
//! An `Nfa` reads `Symbol`s, whatever they stand for. Outside an automaton each kind of number has
//! its own type, so that one cannot be looked up in another's table.

use timeveil_automata::Symbol;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) struct $name(Symbol);

        impl $name {
            /// The number that a symbol is, in an automaton which reads this kind.
            pub(crate) const fn of(symbol: Symbol) -> $name {
                $name(symbol)
            }

            pub(crate) const fn symbol(self) -> Symbol {
                self.0
            }

            /// Its place in its table. That of the silent one is past the end of any.
            pub(crate) const fn index(self) -> usize {
                self.0.index()
            }
        }
    };
}

id! {
    /// Stands for a `Letter`: a step as the supervisor meets it.
    LetterId
}

id! {
    /// Stands for a `Joint`: a letter, and what the attacker sees of the same step.
    JointId
}

id! {
    /// Stands for a `Label`: a joint, and the action behind it.
    LabelId
}
