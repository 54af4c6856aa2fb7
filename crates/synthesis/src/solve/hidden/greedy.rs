//! A maximal policy among those that are safe and release in time.
//!
//! The supervisor permits one more action at a time, for as long as every set that can come next
//! still wins the base game. That takes n tests for n actions, not 2^n. A delayed action gets the
//! earliest deadline that the base game offers, and later choices must honour it. A supervisor that
//! permits more would keep those deadlines too, so it would have passed one of the tests.

use std::collections::BTreeSet;

use timeveil_automata::{StateId, Stop, Symbol};

use super::base::{BaseGame, Knowledge, Reach};
use crate::answer::self_check;
use crate::pose::{Policy, Role};

/// `root` has to win the base game.
pub(super) fn policy(base: &mut BaseGame<'_>, root: StateId) -> Result<Policy, Stop> {
    let budget = base.budget;
    let policy = Policy::try_unfold(Knowledge::of(root), budget, |known, withheld, moves| {
        let decision = widest(base, known)?;
        withheld.extend(decision.refused.into_iter().chain(decision.held));
        moves.extend(decision.next);
        Ok(())
    })?;
    policy.minimized(budget)
}

/// What follows from permitting some controllable actions.
#[derive(Default)]
struct Decision {
    /// The controllable actions on offer that are not permitted.
    refused: BTreeSet<Symbol>,
    /// The delayable actions on offer that must wait, and those that need not.
    held: BTreeSet<Symbol>,
    released: BTreeSet<Symbol>,
    next: Vec<(Symbol, Knowledge)>,
}

/// A decision to which no action can be added. An action that fails once would fail again.
fn widest(base: &mut BaseGame<'_>, known: &Knowledge) -> Result<Decision, Stop> {
    let members = base.game.estimates.members(known.core);
    let (mut permitted, mut tried) = (BTreeSet::new(), BTreeSet::new());
    let mut best = decide(base, &members, known, &permitted)?.ok_or_else(self_check)?;
    while let Some(&action) = best.refused.difference(&tried).next() {
        tried.insert(action);
        permitted.insert(action);
        match decide(base, &members, known, &permitted)? {
            Some(decision) if decision.released.is_superset(&best.released) => best = decision,
            _ => _ = permitted.remove(&action),
        }
    }
    Ok(best)
}

/// `None` if permitting these actions loses.
fn decide(
    base: &mut BaseGame<'_>,
    members: &[StateId],
    known: &Knowledge,
    permitted: &BTreeSet<Symbol>,
) -> Result<Option<Decision>, Stop> {
    let reach = base.reach(members, |action| permitted.contains(&action))?;
    let Some(Reach { arrivals, refused, owed, .. }) = reach else { return Ok(None) };
    let mut decision = Decision { refused, ..Decision::default() };
    for (shown, arrival) in arrivals {
        match (base.winning(&arrival.states)?, arrival.role) {
            (None, Role::Delay(action)) => _ = decision.held.insert(action),
            (None, _) => return Ok(None),
            (Some(core), role) => {
                if let Role::Delay(action) = role {
                    decision.released.insert(action);
                }
                decision.next.push((shown, Knowledge::of(core)));
            }
        }
    }

    let capabilities = base.game.capabilities;
    let most = capabilities.max_delay.unwrap_or(u32::MAX);
    let mut tick = decision.next.iter_mut().find(|(shown, _)| Some(*shown) == capabilities.clock);
    let fresh = owed.into_iter().map(|obligation| (obligation, most));
    for (obligation, deadline) in known.deadlines.iter().copied().chain(fresh) {
        let pattern = base.game.obligations.pattern(obligation);
        if pattern.is_offered && !decision.held.contains(&pattern.action) {
            continue;
        }
        let Some(((_, later), obligation)) = tick.as_mut().zip(pattern.next) else {
            return Ok(None);
        };
        match base.ticks_to_release(later.core, obligation) {
            Some(ticks) if ticks < deadline => later.deadlines.push((obligation, ticks)),
            _ => return Ok(None),
        }
    }
    if let Some((_, later)) = tick {
        later.deadlines.sort_unstable();
        later.deadlines.dedup();
    }
    Ok(Some(decision))
}
