//! The plant's actions as the supervisor meets them: what it sees, and whether it has a say.

use timeveil_automata::{Budget, Nfa, StateId, Stop, Symbol, Transducer, TransducerBuilder};

use crate::IndexSet;
use crate::demand::Demand;
use crate::policy::Policy;
use crate::powers::{Power, Powers};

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
    Owed(Demand),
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
pub(crate) struct Gate {
    pub(crate) transducer: Transducer,
    pub(crate) letters: Letters,
}

/// Decisions that are made before the game starts.
#[derive(Clone, Copy)]
pub(crate) enum Guide<'a> {
    Free,
    /// What this policy permits must stay permitted.
    Floor(&'a Policy),
    /// This policy decides about the hidden controllable actions.
    Hidden(&'a Policy),
}

impl<'a> Guide<'a> {
    fn policy(self) -> Option<&'a Policy> {
        match self {
            Guide::Free => None,
            Guide::Floor(policy) | Guide::Hidden(policy) => Some(policy),
        }
    }

    /// `at` is the policy's state, or `None` after an observation that it does not expect.
    fn role(self, action: Symbol, at: Option<StateId>, powers: &Powers) -> Role {
        let is_permitted =
            self.policy().zip(at).is_some_and(|(policy, at)| !policy.withholds(at, action));
        match (self, powers.of(action)) {
            (_, Power::None) => Role::Forced,
            (Guide::Floor(_), _) if is_permitted => Role::Forced,
            (Guide::Hidden(_), Power::Control) if powers.own_name(action).is_none() => {
                if is_permitted {
                    Role::Forced
                } else {
                    Role::Banned(action)
                }
            }
            (_, Power::Control) => Role::Control(action),
            (_, Power::Delay) => Role::Delay(action),
        }
    }
}

impl Gate {
    pub(crate) fn new(powers: &Powers, guide: Guide<'_>, budget: &Budget) -> Result<Gate, Stop> {
        let mut steps = IndexSet::default();
        let mut letters = Letters::default();
        // A banned action leads to `None`, which has no moves.
        let initial = powers
            .observer
            .initial()
            .iter()
            .map(|&state| Some((state, guide.policy().map(Policy::initial))));
        let (nfa, _) = Nfa::unfold(
            initial,
            budget.meter("preparing the supervisor's view"),
            |&key, moves| {
                let Some((state, at)) = key else { return };
                for &action in &powers.occurring {
                    let role = guide.role(action, at, powers);
                    for step in powers.observer.moves(state, action) {
                        let letter = letters.intern(Letter { shown: step.output, role });
                        let at = guide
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
        Ok(Gate { transducer: builder.build(), letters })
    }
}
