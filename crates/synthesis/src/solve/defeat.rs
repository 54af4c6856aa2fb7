//! Turns a lost game into one play that the plant wins, by following the cause of each loss.

use timeveil_automata::{Edge, StateId, Stop, Symbol};

use super::cause::Cause;
use super::game::Game;
use crate::answer::{Fault, ForcedRelease, Impossible, Violation, self_check};
use crate::pose::{
    ControlProblem, Covers, LabelledRuns, Letter, LetterId, Obligation, Policy, Products, Role,
};
use crate::verify::Verifier;

/// A minimized policy, or why there is none. A defeat under a constraint proves nothing about the
/// problem, and has no explanation.
pub(crate) type Played = Result<Policy, Option<Box<Impossible>>>;

/// The letters of a play, with each forced release: its place in them, its obligation and its wait.
#[derive(Default)]
struct Play {
    letters: Vec<LetterId>,
    releases: Vec<(usize, Obligation, u32)>,
    /// Set if it ends with a trace that cannot reach the goal.
    blocked: Option<StateId>,
}

/// Explains why `root` is lost.
pub(crate) fn defeat(
    problem: &ControlProblem<'_>,
    game: &Game<'_>,
    root: StateId,
    products: &Products,
    covers: &[Covers],
) -> Result<Box<Impossible>, Stop> {
    let (spec, budget) = (problem.spec, problem.spec.budget);
    let (labeller, traces) = (&products.labeller, &products.traces.labelled);
    let play = follow_causes(game, root).ok_or_else(self_check)?;
    let script: Vec<Letter> =
        play.letters.iter().map(|&letter| labeller.letters.get(letter)).collect();
    let violation = match play.blocked.zip(spec.views.goal.as_ref()) {
        Some((state, goal)) => {
            let trace = LabelledRuns::unobserved(goal, labeller, budget)?.lift_letters(
                &play.letters,
                &[state].into_iter().collect(),
                budget,
            )?;
            Violation::new(Fault::Blocks, spec.spell(&trace))
        }
        None => Verifier::new(problem, &scripted(problem, &script)?)
            .unsafe_trace(covers)?
            .ok_or_else(self_check)?,
    };

    // The verifier may have found a way that leaves the script early, and needs fewer releases.
    let trace: Vec<Symbol> =
        violation.trace().iter().filter_map(|name| spec.plant.alphabet().symbol(name)).collect();
    let seen = problem.capabilities.observer.observe(&trace).unwrap_or_default();
    let followed =
        script.iter().zip(seen).take_while(|(letter, seen)| letter.shown == *seen).count();
    let mut letters = labeller.letters.clone();
    let mut releases = Vec::new();
    for (place, obligation, ticks) in
        play.releases.into_iter().filter(|&(place, _, ticks)| place + (ticks as usize) < followed)
    {
        let owed = letters.intern(Letter { shown: Symbol::SILENT, role: Role::Owed(obligation) });
        let trace = traces.lift_letters(
            &[&play.letters[..place], &[owed]].concat(),
            traces.nfa.accepting(),
            budget,
        )?;
        releases.push(ForcedRelease {
            trace: spec.spell(&trace),
            action: spec.name(game.obligations.pattern(obligation).action),
            ticks,
        });
    }
    Ok(Box::new(Impossible {
        releases,
        violation,
        max_delay: problem.capabilities.max_delay,
        hidden: Vec::new(),
        size: game.estimates.len() + traces.nfa.state_count() + products.size(),
        is_stubborn: false,
    }))
}

fn follow_causes(game: &Game<'_>, mut estimate: StateId) -> Option<Play> {
    let mut play = Play::default();
    loop {
        let edges = match game.cause(estimate)? {
            Cause::Unsafe => return Some(play),
            Cause::Blocked(state) => return Some(Play { blocked: Some(state), ..play }),
            Cause::Forced(letter) => {
                vec![Edge::new(letter.symbol(), game.estimates.next(estimate, letter.symbol())?)]
            }
            Cause::Stalled(obligation) => {
                let edges = last_release(game, estimate, obligation)?;
                play.releases.push((play.letters.len(), obligation, edges.len() as u32 - 1));
                edges
            }
        };
        play.letters.extend(edges.iter().map(|edge| LetterId::of(edge.symbol)));
        estimate = edges.last()?.target;
    }
}

/// The ticks that `max_delay` allows, and then the release. With no bound, the release at once.
fn last_release(
    game: &Game<'_>,
    mut estimate: StateId,
    mut obligation: Obligation,
) -> Option<Vec<Edge>> {
    let (mut ticks, mut last) = (Vec::new(), None);
    for _ in 0..=(game.capabilities.max_delay.unwrap_or(0) as usize).min(game.estimates.len()) {
        let pattern = game.obligations.pattern(obligation);
        last = game
            .showing(estimate, pattern.shown)
            .filter(|_| pattern.is_offered)
            .map(|edge| (ticks.len(), edge))
            .or(last);
        let Some((tick, next)) = game.showing(estimate, game.capabilities.clock?).zip(pattern.next)
        else {
            break;
        };
        ticks.push(tick);
        (estimate, obligation) = (tick.target, next);
    }
    let (waited, release) = last?;
    Some([&ticks[..waited], &[release]].concat())
}

/// The policy that withholds all it can, except the letters of `script` in their turn.
fn scripted(problem: &ControlProblem<'_>, script: &[Letter]) -> Result<Policy, Stop> {
    let visible = problem.capabilities.visible();
    Policy::unfold(0, problem.spec.budget, |&at, withheld, moves| {
        let letter = script.get(at);
        withheld.extend(
            problem.capabilities.withholdable().filter(|&action| {
                letter.is_none_or(|letter| letter.withholdable() != Some(action))
            }),
        );
        let next = |shown| {
            if letter.is_some_and(|letter| letter.shown == shown) { at + 1 } else { script.len() }
        };
        moves.extend(visible.iter().map(|&shown| (shown, next(shown))));
    })
}
