//! A step of the plant as the supervisor meets it: what it sees, and whether it has a say.

use timeveil_automata::{Edge, Symbol};

use super::ids::LetterId;
use super::obligation::Obligation;
use crate::IndexSet;

/// What the supervisor can do about a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// The supervisor has no say.
    Forced,
    /// This action may be withheld for ever.
    Control(Symbol),
    /// This action may be withheld for a while.
    Delay(Symbol),
    /// This action is withheld here, whatever would follow.
    Banned(Symbol),
    /// Not an action: a transition with this letter says that its source is owed a release. That
    /// way an estimate shows its obligations on its transitions, and its members need not be read.
    Owed(Obligation),
}

impl Role {
    /// The action, if the supervisor can withhold it.
    pub(crate) fn withholdable(self) -> Option<Symbol> {
        match self {
            Role::Control(action) | Role::Delay(action) | Role::Banned(action) => Some(action),
            Role::Forced | Role::Owed(_) => None,
        }
    }
}

/// All that matters to the supervisor about one step. Steps with the same letter are merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Letter {
    pub(crate) shown: Symbol,
    pub(crate) role: Role,
}

impl Letter {
    const SILENT: Letter = Letter { shown: Symbol::SILENT, role: Role::Forced };

    pub(crate) fn withholdable(self) -> Option<Symbol> {
        self.role.withholdable()
    }
}

/// The alphabet of the game. A step that is forced and not seen is the silent symbol.
#[derive(Clone, Debug, Default)]
pub(crate) struct Letters(IndexSet<Letter>);

impl Letters {
    pub(crate) fn intern(&mut self, letter: Letter) -> LetterId {
        if letter == Letter::SILENT {
            return LetterId::of(Symbol::SILENT);
        }
        LetterId::of(Symbol::new(self.0.insert_full(letter).0))
    }

    #[inline]
    pub(crate) fn get(&self, letter: LetterId) -> Letter {
        self.0.get_index(letter.index()).copied().unwrap_or(Letter::SILENT)
    }

    /// The letter on a transition of an automaton that reads letters.
    #[inline]
    pub(crate) fn on(&self, edge: Edge) -> Letter {
        self.get(LetterId::of(edge.symbol))
    }
}
