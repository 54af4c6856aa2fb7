//! From a winning strategy in a (bi)simulation game to a distinguishing formula.

use rustc_hash::FxHashMap;

use super::{Evidence, Side, Strength};
use crate::{Actions, Budget, Edge, Formula, FormulaId, Modality, Nfa, StateId, Stop};

/// The formula for a pair holds in its first state, and not in its second.
pub(super) type Pair = (StateId, StateId);

/// A move of one state of a pair that no step of the other answers.
#[derive(Clone, Copy)]
pub(super) struct Attack {
    pub(super) by: Side,
    pub(super) edge: Edge,
}

impl Attack {
    /// The pairs that the answers lead to.
    pub(super) fn replies(
        self,
        (first, second): Pair,
        answers: &Nfa,
    ) -> impl Iterator<Item = Pair> + '_ {
        let Attack { by, edge: Edge { symbol, target } } = self;
        let defender = if by == Side::Left { second } else { first };
        answers
            .targets(defender, symbol)
            .map(move |reply| if by == Side::Left { (target, reply) } else { (reply, target) })
    }
}

pub(super) struct Strategy<'a, F> {
    pub(super) answers: &'a Nfa,
    pub(super) strength: Strength,
    /// Each reply to an attack leads to a pair that is won sooner.
    pub(super) attack: F,
}

impl<F: Fn(Pair) -> Option<Attack>> Strategy<'_, F> {
    /// A formula that holds in `ours`, and in none of `theirs`.
    pub(super) fn evidence(&self, ours: StateId, theirs: &[StateId], budget: &Budget) -> Evidence {
        self.formula(theirs.iter().map(|&their| (ours, their)).collect(), budget)
            .map_or_else(Evidence::Unavailable, Evidence::Formula)
    }

    fn formula(&self, pairs: Vec<Pair>, budget: &Budget) -> Result<Formula, Stop> {
        const STAGE: &str = "building a distinguishing formula";
        let (mut formula, mut meter) = (Formula::new(), budget.meter(STAGE));
        let mut known: FxHashMap<Pair, FormulaId> = FxHashMap::default();
        let mut stack = pairs.clone();
        while let Some(&pair) = stack.last() {
            if known.contains_key(&pair) {
                stack.pop();
                continue;
            }
            let attack = (self.attack)(pair).ok_or(Stop::new(crate::Limit::SelfCheck, STAGE))?;
            let waiting = stack.len();
            stack.extend(
                attack.replies(pair, self.answers).filter(|reply| !known.contains_key(reply)),
            );
            if stack.len() == waiting {
                let parts = attack.replies(pair, self.answers).map(|reply| known[&reply]);
                let actions = Actions::Only(vec![attack.edge.symbol]);
                let (modality, body) = match attack.by {
                    Side::Left => (Modality::diamond(actions), formula.and(parts)),
                    Side::Right => (Modality::every(actions), formula.or(parts)),
                };
                known.insert(
                    pair,
                    formula.modal(modality.weak(self.strength == Strength::Weak), body),
                );
            }
            meter.states(known.len())?;
        }
        let top = formula.and(pairs.iter().map(|pair| known[pair]));
        formula.set_top(top);
        Ok(formula)
    }
}
