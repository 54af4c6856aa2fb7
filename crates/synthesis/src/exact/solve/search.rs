//! Which games are played for a problem, and what follows if they are lost.

use timeveil_automata::{Actions, Limit, Stop, Symbol, Transducer};
use timeveil_opacity::ObserverAnalysis;
use timeveil_opacity::exact::{Buckets, Observations, Unsupervised, Watch, ensure_countable};

use super::arena::{Arena, Terms};
use super::bounded::Solver;
use super::strategy::Strategy;
use super::{defeat, rules, translate};
use crate::answer::{Error, Outcome, Rank, Solution, SupervisorRule, self_check};
use crate::exact::problem::ExactProblem;
use crate::exact::verify::{price, verify};
use crate::explain::describe;
use crate::pose::{Controllability, DeclaredCapabilities, Policy};

/// Finds a valid supervisor, and verifies it.
pub(crate) fn synthesize(problem: &ExactProblem<'_>) -> Result<Outcome, Stop> {
    let (capabilities, budget) = (&problem.capabilities, problem.budget);
    let constant = |actions: &[Symbol]| Policy::constant(actions, capabilities, budget);
    if is_valid_unsupervised(problem)? {
        return solution(problem, &constant(&[])?, None)?.ok_or_else(self_check);
    }
    let controllable: Vec<Symbol> = capabilities.with(Controllability::Controllable).collect();
    let sees_as_much = |observer: &Transducer, other: &Transducer| {
        let other = ObserverAnalysis::new(other, &capabilities.occurring);
        Ok::<_, Stop>(other.not_below(observer, budget)?.is_none())
    };

    if problem.attacker.is_sequential() {
        let (viewer, buckets) = (problem.attacker, problem.buckets);
        let terms = Terms { viewer, watch: Watch::Secrets, buckets, refusable: &controllable };
        match play(problem, terms)? {
            Ok(strategy) => {
                let policy = translate::policy(problem, viewer, &strategy)?;
                if sees_as_much(&capabilities.observer, viewer)? {
                    return solution(problem, &policy, Some(&strategy))?.ok_or_else(self_check);
                }
                if let Some(outcome) = solution(problem, &policy, None)? {
                    return Ok(outcome);
                }
            }
            // Whatever such a supervisor does is a strategy of this game.
            Err(arena) if sees_as_much(viewer, &capabilities.observer)? => {
                return defeat::explain(problem, Some(&arena)).map(Outcome::None);
            }
            Err(_) => {}
        }
    }
    let may_delay = capabilities.max_delay != Some(0)
        && capabilities.with(Controllability::Delayable).next().is_some();
    if controllable.is_empty() && !may_delay {
        return defeat::explain(problem, None).map(Outcome::None);
    }

    // For other observers there is no complete search. Two policies often work all the same.
    if may_delay && let Some(outcome) = padding(problem)? {
        return Ok(outcome);
    }
    solution(problem, &constant(&controllable)?, None)?.ok_or_else(|| {
        Stop::new(Limit::Incomplete, "looking for a supervisor under exact time").with_cause(
            "it found none that decides by what the attacker sees, and cannot rule out others. \
             For a definite answer, give the supervisor the attacker's observer",
        )
    })
}

/// The same for so many buckets, with delays of any length and no refusals.
pub(crate) fn for_buckets(problem: &ExactProblem<'_>, most: u32) -> Result<Outcome, Error> {
    ensure_countable(problem.plant, problem.attacker, Some(most))?;
    let declared = DeclaredCapabilities {
        observer: problem.capabilities.observer.clone(),
        control: Actions::default(),
        delay: problem.capabilities.with(Controllability::Delayable).collect(),
        max_delay: None,
    };
    let changed = ExactProblem { buckets: Some(most), ..problem.with_capabilities(&declared)? };
    Ok(synthesize(&changed)?)
}

fn is_valid_unsupervised(problem: &ExactProblem<'_>) -> Result<bool, Stop> {
    let runs = problem.runs(&Unsupervised);
    let observations = Observations::new(&runs, Watch::Secrets, problem.budget)?;
    Ok(match problem.buckets {
        _ if observations.is_exposed() => false,
        Some(most) => !Buckets::new(&observations, problem.budget)?.exceed(most),
        None => true,
    })
}

/// A winning strategy, or else the arena that is lost.
///
/// If delays alone win, it has the least worst delay. Otherwise it refuses as few actions as will
/// do, and keeps whatever delay it needs, since refusing every request has none at all.
fn play(problem: &ExactProblem<'_>, terms: Terms<'_>) -> Result<Result<Strategy, Arena>, Stop> {
    let (max_delay, budget) = (problem.capabilities.max_delay, problem.budget);
    let play = |refusable: &[Symbol]| {
        let arena = Arena::new(problem, Terms { refusable, ..terms })?;
        let solver = Solver::new(&arena);
        Ok::<_, Stop>(match Strategy::find(&arena, &solver, max_delay, budget)? {
            Some(found) if refusable.is_empty() => Ok(found.tightened(&arena, &solver, budget)?),
            Some(found) => Ok(found),
            None => Err(arena),
        })
    };
    let by_delays = play(&[])?;
    if by_delays.is_ok() || terms.refusable.is_empty() {
        return Ok(by_delays);
    }
    let mut best = match play(terms.refusable)? {
        Ok(strategy) => strategy,
        lost => return Ok(lost),
    };
    for spared in terms.refusable {
        let refused = terms.refusable.iter().filter(|&&action| best.ever_withholds(action));
        let refused: Vec<Symbol> = refused.copied().collect();
        if refused.len() > 1 && refused.contains(spared) {
            let others: Vec<Symbol> = refused.into_iter().filter(|it| it != spared).collect();
            best = play(&others)?.unwrap_or(best);
        }
    }
    Ok(Ok(best))
}

/// The supervisor that gives each delayed action one moment after the last input or delayed action,
/// if there is one and it is valid.
fn padding(problem: &ExactProblem<'_>) -> Result<Option<Outcome>, Stop> {
    let (capabilities, urgency) = (&problem.capabilities, &problem.layout.urgency);
    let viewer = Transducer::from_fn(problem.plant.alphabet(), |action| {
        let is_timed =
            !urgency.is_urgent(action) || capabilities.of(action) == Controllability::Delayable;
        if is_timed && capabilities.own_name(action).is_some() { action } else { Symbol::SILENT }
    });
    let terms = Terms { viewer: &viewer, watch: Watch::Nothing, buckets: Some(1), refusable: &[] };
    match play(problem, terms)? {
        Ok(strategy) => solution(problem, &translate::policy(problem, &viewer, &strategy)?, None),
        Err(_) => Ok(None),
    }
}

/// Stores a policy as a supervisor, and verifies what was stored. `None` if it is not valid.
/// `strategy` is the same policy in what the attacker sees, if there is such a thing.
fn solution(
    problem: &ExactProblem<'_>,
    policy: &Policy,
    strategy: Option<&Strategy>,
) -> Result<Option<Outcome>, Stop> {
    let (capabilities, alphabet) = (&problem.capabilities, problem.plant.alphabet());
    let supervisor = policy.to_supervisor(alphabet, capabilities)?;
    let stored = problem.policy(&supervisor).map_err(|_| self_check())?;
    let Ok(delays) = verify(problem, &stored)? else { return Ok(None) };

    let refuses = |&action: &Symbol| capabilities.of(action) == Controllability::Controllable;
    let is_least = strategy.is_some() && !policy.ever_withheld().iter().any(refuses);
    let rank = if is_least { Rank::LeastDelay } else { Rank::Valid };

    // Moments are best counted from what the attacker sees, if that has the same clock.
    let has_clock = delays.timing().is_some_and(|timing| timing.sees_every_tick());
    let strategy = strategy.filter(|_| has_clock);
    let (mut said, mut rest): (Vec<SupervisorRule>, _) = (Vec::new(), Vec::new());
    for action in policy.ever_withheld() {
        match strategy {
            Some(strategy) if capabilities.of(action) == Controllability::Delayable => {
                said.extend(rules::sending(strategy, action, alphabet));
            }
            _ => rest.push(alphabet.name(action)),
        }
    }
    if !rest.is_empty() {
        let price = price(problem, policy)?;
        let all = describe(policy, capabilities, alphabet, price.dead_actions());
        said.extend(all.into_iter().filter(|rule| rest.contains(&rule.action())));
    }
    let solution = Solution { supervisor, delays, rank, rules: said };
    Ok(Some(Outcome::Supervisor(Box::new(solution))))
}
