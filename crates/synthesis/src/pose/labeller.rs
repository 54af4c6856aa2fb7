//! Gives each action of a trace its letter.
//!
//! The letter depends on the past, through the supervisor's observer and through any decisions that
//! are fixed in advance. Both are folded into one transducer, so no game needs to know of them.

use timeveil_automata::{
    Alphabet, Budget, Nfa, StateId, Stop, Symbol, Transducer, TransducerBuilder,
};

use super::capabilities::{Capabilities, Controllability};
use super::letter::{Letter, Letters, Role};
use super::policy::Policy;
use crate::IndexSet;

/// A sequential transducer from actions to letters.
#[derive(Clone, Debug)]
pub(crate) struct Labeller {
    pub(crate) transducer: Transducer,
    pub(crate) letters: Letters,
}

/// Decisions that are made before the game starts.
#[derive(Clone, Copy)]
pub(crate) enum Constraint<'a> {
    None,
    /// What this policy permits must stay permitted.
    AtLeast(&'a Policy),
    /// This policy decides about the hidden controllable actions.
    HiddenAs(&'a Policy),
}

impl<'a> Constraint<'a> {
    fn policy(self) -> Option<&'a Policy> {
        match self {
            Constraint::None => None,
            Constraint::AtLeast(policy) | Constraint::HiddenAs(policy) => Some(policy),
        }
    }

    /// `at` is the policy's state, or `None` after an observation that it does not expect.
    fn role(self, action: Symbol, at: Option<StateId>, capabilities: &Capabilities) -> Role {
        let is_permitted =
            self.policy().zip(at).is_some_and(|(policy, at)| !policy.withholds(at, action));
        match (self, capabilities.of(action)) {
            (_, Controllability::Uncontrollable) => Role::Forced,
            (Constraint::AtLeast(_), _) if is_permitted => Role::Forced,
            (Constraint::HiddenAs(_), Controllability::Controllable)
                if capabilities.own_name(action).is_none() =>
            {
                if is_permitted {
                    Role::Forced
                } else {
                    Role::Banned(action)
                }
            }
            (_, Controllability::Controllable) => Role::Control(action),
            (_, Controllability::Delayable) => Role::Delay(action),
        }
    }
}

impl Labeller {
    /// That of a supervisor who sees nothing and has no say.
    pub(crate) fn blind(alphabet: &Alphabet) -> Labeller {
        let transducer = Transducer::from_fn(alphabet, |_| Symbol::SILENT);
        Labeller { transducer, letters: Letters::default() }
    }

    pub(crate) fn new(
        capabilities: &Capabilities,
        constraint: Constraint<'_>,
        budget: &Budget,
    ) -> Result<Labeller, Stop> {
        let mut steps = IndexSet::default();
        let mut letters = Letters::default();
        // A banned action leads to `None`, which has no moves.
        let initial = capabilities
            .observer
            .initial()
            .iter()
            .map(|&state| Some((state, constraint.policy().map(Policy::initial))));
        let (nfa, _) = Nfa::unfold(
            initial,
            budget.meter("preparing the supervisor's view"),
            |&key, moves| {
                let Some((state, at)) = key else { return };
                for &action in &capabilities.occurring {
                    let role = constraint.role(action, at, capabilities);
                    for step in capabilities.observer.moves(state, action) {
                        let letter = letters.intern(Letter { shown: step.output, role });
                        let at = constraint
                            .policy()
                            .zip(at)
                            .and_then(|(policy, at)| policy.next(at, step.output));
                        let next = if role == Role::Banned(action) {
                            None
                        } else {
                            Some((step.target, at))
                        };
                        moves.push((Symbol::new(steps.insert_full((action, letter)).0), next));
                    }
                }
            },
        )?;
        let mut builder = TransducerBuilder::new();
        builder.add_initial(StateId::new(0));
        for (source, edge) in nfa.transitions() {
            let (action, letter) = steps[edge.symbol.index()];
            builder.add_move(source, action, letter.symbol(), edge.target);
        }
        Ok(Labeller { transducer: builder.build(), letters })
    }
}
