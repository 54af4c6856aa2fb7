//! Why no supervisor is valid: how the most stubborn one fails.
//!
//! If the game is lost then every supervisor fails, so this is also a check on the game.

use std::collections::BTreeSet;

use timeveil_automata::{Stop, Symbol};
use timeveil_opacity::exact::Taken;

use super::arena::Arena;
use super::strategy::Strategy;
use super::translate;
use crate::answer::{ForcedRelease, Impossible, self_check};
use crate::exact::problem::ExactProblem;
use crate::exact::verify::verify;
use crate::pose::{Controllability, Policy};

/// The last few delays of a run are the ones that explain its end.
const LISTED: usize = 3;

/// `arena` is that of the attacker's game. Without one, nothing can be withheld.
pub(super) fn explain(
    problem: &ExactProblem<'_>,
    arena: Option<&Arena>,
) -> Result<Box<Impossible>, Stop> {
    let (capabilities, budget) = (&problem.capabilities, problem.budget);
    let policy = match arena {
        Some(arena) => {
            let attacker = problem.attacker;
            let moves =
                |it| capabilities.occurring.iter().flat_map(move |&x| attacker.moves(it, x));
            let shown = attacker.states().flat_map(moves).map(|step| step.output);
            let shown: BTreeSet<Symbol> = shown.filter(|shown| !shown.is_silent()).collect();
            let bound = arena.patience().min(capabilities.max_delay.unwrap_or(u32::MAX));
            let strategy = Strategy::stubborn(arena, bound, &Vec::from_iter(shown), budget)?;
            translate::policy(problem, attacker, &strategy)?
        }
        None => Policy::constant(&[], capabilities, budget)?,
    };
    let failure = verify(problem, &policy)?.err().ok_or_else(self_check)?;
    Ok(Box::new(Impossible {
        releases: releases(problem, &failure.run),
        violation: failure.violation,
        max_delay: capabilities.max_delay,
        hidden: Vec::new(),
        is_stubborn: capabilities.withholdable().next().is_some(),
        // A try builds the arena, and verifies what it finds.
        size: 8 * arena.map_or(problem.layout.chains.len(), Arena::len),
    }))
}

/// The last few actions of a run that had to wait.
fn releases(problem: &ExactProblem<'_>, run: &[Taken]) -> Vec<ForcedRelease> {
    let (chains, urgency) = (&problem.layout.chains, &problem.layout.urgency);
    let mut releases = Vec::new();
    for (end, release) in run.iter().enumerate().rev() {
        if problem.capabilities.of(release.action) != Controllability::Delayable {
            continue;
        }
        let is_wait = |step: &&Taken| {
            let source = chains.state(step.source.place);
            step.action != release.action
                && problem.plant.nfa().targets(source, release.action).next().is_some()
        };
        let start = end - run[..end].iter().rev().take_while(is_wait).count();
        let ticks = run[start..end].iter().filter(|step| urgency.is_tick(step.action)).count();
        if ticks > 0 && releases.len() < LISTED {
            let visible = run[..start].iter().filter(|step| !step.action.is_silent());
            releases.push(ForcedRelease {
                trace: visible.map(|step| problem.name(step.action)).collect(),
                action: problem.name(release.action),
                ticks: ticks as u32,
            });
        }
    }
    releases.reverse();
    releases
}
