//! A policy behind its observer, as something that reads the plant's actions.

use timeveil_automata::{StateId, Symbol, Transducer};
use timeveil_opacity::exact::{Supervision, SupervisorState};

use crate::exact::problem::ExactProblem;
use crate::pose::Policy;

/// Its state is that of the observer, and that of the policy.
pub(super) struct Supervised<'a> {
    observer: &'a Transducer,
    policy: &'a Policy,
}

impl<'a> Supervised<'a> {
    pub(super) fn new(problem: &'a ExactProblem<'_>, policy: &'a Policy) -> Supervised<'a> {
        Supervised { observer: &problem.capabilities.observer, policy }
    }

    /// What the supervisor sees of an action.
    pub(super) fn shown(&self, [sight, _]: SupervisorState, action: Symbol) -> Symbol {
        self.observer.moves(id(sight), action).first().map_or(Symbol::SILENT, |step| step.output)
    }
}

fn id(number: u32) -> StateId {
    StateId::new(number as usize)
}

impl Supervision for Supervised<'_> {
    fn initial(&self) -> SupervisorState {
        [self.observer.initial()[0], self.policy.initial()].map(|state| state.index() as u32)
    }

    #[inline]
    fn withholds(&self, [_, at]: SupervisorState, action: Symbol) -> bool {
        self.policy.withholds(id(at), action)
    }

    #[inline]
    fn next(&self, [sight, at]: SupervisorState, action: Symbol) -> Option<SupervisorState> {
        let step = self.observer.moves(id(sight), action).first()?;
        let at = self.policy.next(id(at), step.output)?;
        Some([step.target, at].map(|state| state.index() as u32))
    }
}
