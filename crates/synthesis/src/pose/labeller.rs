//! The plant's actions as the supervisor meets them: what it sees, and whether it has a say.

use timeveil_automata::{Budget, Nfa, StateId, Stop, Symbol, Transducer, TransducerBuilder};

use super::capabilities::{Capabilities, Controllability};
use super::obligation::Obligation;
use super::policy::Policy;
use crate::IndexSet;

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
    /// No action: a transition with this letter says that its source is owed a release. As a
    /// letter, the debt passes through subset constructions with no look at their members.
    Owed(Obligation),
}

/// All that matters to the supervisor about one step. Steps with the same letter are merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Letter {
    pub(crate) shown: Symbol,
    pub(crate) role: Role,
}

impl Letter {
    const SILENT: Letter = Letter { shown: Symbol::SILENT, role: Role::Forced };

    /// The action, if the supervisor can withhold it.
    pub(crate) fn withholdable(self) -> Option<Symbol> {
        match self.role {
            Role::Control(action) | Role::Delay(action) | Role::Banned(action) => Some(action),
            Role::Forced | Role::Owed(_) => None,
        }
    }
}

/// The alphabet of the game. A step that is forced and not seen is the silent symbol.
#[derive(Clone, Debug, Default)]
pub(crate) struct Letters(IndexSet<Letter>);

impl Letters {
    pub(crate) fn intern(&mut self, letter: Letter) -> Symbol {
        if letter == Letter::SILENT {
            Symbol::SILENT
        } else {
            Symbol::new(self.0.insert_full(letter).0)
        }
    }

    #[inline]
    pub(crate) fn get(&self, symbol: Symbol) -> Letter {
        self.0.get_index(symbol.index()).copied().unwrap_or(Letter::SILENT)
    }
}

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
                        let next = (role != Role::Banned(action)).then_some((step.target, at));
                        moves.push((Symbol::new(steps.insert_full((action, letter)).0), next));
                    }
                }
            },
        )?;
        let mut builder = TransducerBuilder::new();
        builder.add_initial(StateId::new(0));
        for (source, edge) in nfa.transitions() {
            let (action, letter) = steps[edge.symbol.index()];
            builder.add_move(source, action, letter, edge.target);
        }
        Ok(Labeller { transducer: builder.build(), letters })
    }
}
