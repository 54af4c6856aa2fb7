//! A plant that comes from automaton files: one automaton, or several that are kept apart.

use std::sync::Arc;

use crate::automata::{Plant, Secret, StateSet};
use crate::formats::{Automaton, Composition, Language};
use crate::{Budget, Error, System};

#[derive(Clone, Debug)]
pub(super) enum Automata {
    One(Arc<Automaton>),
    Several(Arc<Composition>),
}

impl Automata {
    /// An automaton that has the plant's events and their flags, but perhaps not its states.
    pub fn events(&self) -> &Automaton {
        match self {
            Self::One(automaton) => automaton,
            Self::Several(composition) => composition.events(),
        }
    }

    /// The whole plant as one automaton.
    pub fn multiplied(self, budget: &Budget) -> Result<Automaton, Error> {
        match self {
            Self::One(automaton) => Ok(Arc::unwrap_or_clone(automaton)),
            Self::Several(composition) => Ok(composition.product(budget)?),
        }
    }

    pub fn into_plant(self) -> Plant {
        match self {
            Self::One(automaton) => Arc::unwrap_or_clone(automaton).into_plant(),
            Self::Several(composition) => composition.plant(),
        }
    }

    /// A system is explored on demand only if it stands for its traces.
    pub fn into_system(self, budget: &Budget) -> Result<System, Error> {
        if let Self::Several(composition) = &self
            && composition.events().language() == Language::Traces
        {
            return Ok(composition.plant().into());
        }
        Ok(self.multiplied(budget)?.into())
    }

    /// The secret of being in a secret state. `None` if there is none.
    pub fn secret(&self, name: &str) -> Option<Secret> {
        match self {
            Self::One(automaton) => of_states(name, automaton, automaton.secret_states()),
            Self::Several(composition) => (!composition.secret().is_empty())
                .then(|| Secret::of_states(name, [Composition::SECRET])),
        }
    }

    /// Whether it is certain that the product of several automata has no secret state.
    pub fn loses_secret(&self, budget: &Budget) -> bool {
        matches!(self, Self::Several(it) if it.network().cannot_reach(it.secret(), budget))
    }

    /// The secret of being in a marked state. `None` if there is none.
    pub fn marked(&self, name: &str, budget: &Budget) -> Option<Secret> {
        match self {
            Self::One(automaton) => of_states(name, automaton, automaton.nfa().accepting()),
            Self::Several(it) if it.network().cannot_reach(&[it.marked()], budget) => None,
            Self::Several(_) => Some(Secret::of_states(name, [Composition::MARKED])),
        }
    }
}

fn of_states(name: &str, automaton: &Automaton, states: &StateSet) -> Option<Secret> {
    let names = states.iter().map(|state| &automaton.state_names()[state.index()]);
    (!states.is_empty()).then(|| Secret::of_states(name, names))
}
