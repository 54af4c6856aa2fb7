//! The greatest supervisor, where no decision about a hidden action is left to make.

use timeveil_automata::{Limit, Stop};

use super::defeat::{Played, defeat};
use super::game::Game;
use super::{arena, goal};
use crate::pose::{Constraint, ControlProblem, Covers, Policy};
use crate::verify::Verifier;

/// The greatest policy, where the constraint leaves no hidden controllable action to decide about.
///
/// Against an aware attacker each round takes its covers from the last closed loop. The loops
/// only shrink and each holds every valid one, so the first that is opaque is the greatest.
pub(crate) fn greatest(
    problem: &ControlProblem<'_>,
    constraint: Constraint<'_>,
) -> Result<Played, Stop> {
    let mut played = play(problem, constraint, &problem.products.covers)?;
    for round in 1.. {
        let (true, Ok(policy)) = (problem.spec.is_aware, &played) else { break };
        let verifier = Verifier::new(problem, policy);
        let covers = verifier.own_covers()?;
        if verifier.unsafe_trace(&covers)?.is_none() {
            break;
        }
        if round >= problem.spec.max_rounds {
            let stop = Stop::new(Limit::Rounds(round), "outwitting an aware attacker");
            return Err(stop.with_cause("each supervisor cuts off covers that the next one needs"));
        }
        played = play(problem, constraint, &covers)?;
    }
    Ok(played)
}

fn play(
    problem: &ControlProblem<'_>,
    constraint: Constraint<'_>,
    covers: &[Covers],
) -> Result<Played, Stop> {
    let budget = problem.spec.budget;
    let products = problem.products_under(constraint)?;
    let labeller = &products.labeller;
    let arena = arena::build(problem, covers, &products)?.nfa;
    let mut game = Game::new(&arena, &labeller.letters, problem);
    let Some(root) = game.enter(arena.initial(), budget)? else {
        return Ok(Ok(Policy::constant(&[], &problem.capabilities, problem.spec.budget)?));
    };
    if let Some(goal) = &problem.spec.views.goal {
        goal::keep_within_reach(&mut game, root, goal, labeller, budget)?;
    }
    if game.is_lost(root) {
        if !matches!(constraint, Constraint::None) {
            return Ok(Err(None));
        }
        return Ok(Err(Some(defeat(problem, &game, root, &products, covers)?)));
    }
    Ok(Ok(game.policy(root, budget)?.minimized(budget)?))
}
