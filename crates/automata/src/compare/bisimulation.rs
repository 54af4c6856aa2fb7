//! A formula of least depth for two states that are not bisimilar (after Cleaveland, 1990).

use super::attack::{Attack, Pair, Strategy};
use super::{Evidence, Side, Union};
use crate::minimize::bisimilarity;
use crate::{Budget, StateId, Stop};

/// Evidence that some initial state of a side has no bisimilar one on the other. The verdict is
/// known from the classes alone, before any evidence is built.
pub(super) fn unmatched(union: &Union, side: Side, budget: &Budget) -> Option<Evidence> {
    let (ours, theirs) = union.starts(side);
    let &state = ours.iter().find(|state| !theirs.contains(state))?;
    Some(distinguish(union, state, theirs, budget).unwrap_or_else(Evidence::Unavailable))
}

fn distinguish(
    union: &Union,
    ours: StateId,
    theirs: &[StateId],
    budget: &Budget,
) -> Result<Evidence, Stop> {
    let steps = union.answers(budget)?;
    let history = bisimilarity(&steps, |_| 0, budget)?;
    let depth = |(first, second): Pair| {
        history.separation(first.index(), second.index()).unwrap_or(u32::MAX)
    };
    let attack = |pair: Pair| {
        let moves = |by, state| steps.edges(state).iter().map(move |&edge| Attack { by, edge });
        let wins =
            |attack: &Attack| attack.replies(pair, &steps).all(|reply| depth(reply) < depth(pair));
        let attacks = moves(Side::Left, pair.0).chain(moves(Side::Right, pair.1));
        attacks.filter(wins).min_by_key(|attack| attack.replies(pair, &steps).count())
    };
    Ok(Strategy { answers: &steps, strength: union.strength, attack }
        .evidence(ours, theirs, budget))
}
