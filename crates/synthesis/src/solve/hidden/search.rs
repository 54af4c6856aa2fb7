//! Finds a valid policy under hidden control, and improves it until it is maximal.
//!
//! With the covers given, both questions are decided exactly. Each round of improvement makes the
//! last policy a floor, and asks for one that permits more. The rounds need not end, since a maximal
//! supervisor may need unbounded memory.
//!
//! An aware attacker's covers depend on the policy. Covers that hold those of every valid policy
//! can prove that there is none, or no better one. The covers of a floor give a policy that is sure
//! to be valid. Between the two the search guesses, and may fall short.

use timeveil_automata::{Dfa, Limit, Stop};

use super::base::BaseGame;
use super::choices::{Effort, STAGE};
use super::fixed::{bans, with_all_control_seen};
use super::{greedy, nonblocking};
use crate::answer::{Error, Impossible, Rank, self_check};
use crate::pose::{Constraint, ControlProblem, Covers, Inferred, Policy};
use crate::solve::arena;
use crate::solve::defeat::{Played, defeat};
use crate::solve::greatest::greatest;
use crate::verify::{Verifier, extra_trace};

/// How often a guess is made again with its own covers.
const MOST_GUESSES: usize = 4;

/// A valid policy with its rank, or why there is none.
pub(in crate::solve) fn synthesize(problem: &ControlProblem<'_>) -> Result<(Played, Rank), Error> {
    let widest = match play(problem, Constraint::None, &problem.products.covers, None)? {
        Ok(policy) if !is_valid(problem, &policy)? => policy,
        played => return Ok((played, Rank::Maximal)),
    };
    let mut search = match Search::new(problem)? {
        Ok(search) => search,
        Err(impossible) => return Ok((Err(impossible), Rank::Valid)),
    };
    match search.find(&widest)? {
        Some(policy) => {
            let (policy, rank) = search.improve(policy)?;
            Ok((Ok(policy), rank))
        }
        None => Ok((Err(Some(dilemma(problem, &widest)?)), Rank::Valid)),
    }
}

/// A valid policy that permits more than a valid closed loop, or `None` if that is maximal.
pub(in crate::solve) fn better_than(
    problem: &ControlProblem<'_>,
    closed_loop: &Dfa,
) -> Result<Option<(Policy, Rank)>, Error> {
    let mut search = Search::new(problem)?.map_err(|_| self_check())?;
    search.effort = Effort::UNLIMITED;
    match search.better(closed_loop)? {
        Some(policy) => Ok(Some(search.improve(policy)?)),
        None => Ok(None),
    }
}

/// A policy that is safe with these covers, and releases in time. Given an effort, it also keeps the
/// goal within reach. It permits more than the constraint's floor if any such policy does.
fn play(
    problem: &ControlProblem<'_>,
    constraint: Constraint<'_>,
    covers: &[Covers],
    effort: Option<&mut Effort>,
) -> Result<Played, Stop> {
    let budget = problem.spec.budget;
    let products = problem.products_under(constraint)?;
    let labeller = &products.labeller;
    let mut arena = arena::build(problem, covers, &products)?;
    if effort.is_some() {
        // Most goals need no more than this, and then no set of choices is tried.
        arena.avoid_dead_ends(&labeller.letters, budget)?;
    }
    let mut base = BaseGame::new(&arena.nfa, &labeller.letters, problem);
    let Some(root) = base.game.enter(arena.nfa.initial(), budget)? else {
        return Ok(Ok(Policy::constant(&[], &problem.capabilities, budget)?));
    };
    if base.game.is_lost(root) {
        if effort.is_some() {
            return Ok(Err(None));
        }
        return Ok(Err(Some(defeat(problem, &base.game, root, &products, covers)?)));
    }
    let widest = greedy::policy(&mut base, root)?;
    match arena.goal.as_ref().zip(effort) {
        Some((goal, effort)) if Verifier::new(problem, &widest).blocked_trace()?.is_some() => {
            Ok(nonblocking::policy(&mut base, root, goal, effort)?.ok_or(None))
        }
        _ => Ok(Ok(widest)),
    }
}

/// Whether a policy that is safe and releases also stands up to `aware` and `goal`.
fn is_valid(problem: &ControlProblem<'_>, policy: &Policy) -> Result<bool, Stop> {
    let is_plain = !problem.spec.is_aware && problem.spec.views.goal.is_none();
    Ok(is_plain || Verifier::new(problem, policy).verify()?.is_ok())
}

/// No single play shows that every way to decide the hidden actions fails, so this shows one way.
fn dilemma(problem: &ControlProblem<'_>, widest: &Policy) -> Result<Box<Impossible>, Stop> {
    let violation = Verifier::new(problem, widest).verify()?.err().ok_or_else(self_check)?;
    let hidden = problem.capabilities.hidden_controls().map(|action| problem.spec.name(action));
    Ok(Box::new(Impossible {
        is_stubborn: false,
        releases: Vec::new(),
        violation,
        hidden: hidden.collect(),
        max_delay: problem.capabilities.max_delay,
        size: widest.nfa.state_count() + problem.products.size(),
    }))
}

/// `None` if the work stopped at a limit that leaves other ways open.
fn unless_given_up<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Err(stop)
            if matches!(stop.limit(), Limit::Rounds(_) | Limit::Incomplete | Limit::States(_)) =>
        {
            Ok(None)
        }
        result => result.map(Some),
    }
}

fn incomplete(stage: &'static str) -> Stop {
    Stop::new(Limit::Incomplete, stage).with_cause(
        "with `aware` that search is not complete; let the supervisor see what it controls",
    )
}

struct Search<'a> {
    problem: &'a ControlProblem<'a>,
    /// All that a valid policy permits, if that is known.
    bound: Option<Dfa>,
    /// Covers that include those of every valid policy.
    covers: Vec<Covers>,
    effort: Effort,
}

impl<'a> Search<'a> {
    /// Fails if even a supervisor that saw all it controls would.
    fn new(
        problem: &'a ControlProblem<'a>,
    ) -> Result<Result<Search<'a>, Option<Box<Impossible>>>, Error> {
        let covers = problem.products.covers.clone();
        let mut search = Search { problem, bound: None, covers, effort: Effort::MODEST };
        if problem.spec.is_aware || problem.spec.views.goal.is_some() {
            let seeing = with_all_control_seen(problem)?;
            match unless_given_up(greatest(&seeing, Constraint::None))? {
                Some(Err(impossible)) => return Ok(Err(impossible)),
                Some(Ok(policy)) => {
                    search.bound = Some(seeing.closed_loop(&policy)?);
                    if problem.spec.is_aware {
                        search.covers = Verifier::new(&seeing, &policy).own_covers()?;
                    }
                }
                None => {}
            }
        }
        Ok(Ok(search))
    }

    /// The best policy if the attacker could not use what it knows of the supervisor.
    fn hope(&mut self, constraint: Constraint<'_>) -> Result<Option<Policy>, Stop> {
        Ok(play(self.problem, constraint, &self.covers, Some(&mut self.effort))?.ok())
    }

    /// Plays again with the covers that `guess` leaves, until a policy is valid.
    fn settle(
        &mut self,
        mut guess: Policy,
        constraint: Constraint<'_>,
    ) -> Result<Option<Policy>, Stop> {
        for _ in 0..MOST_GUESSES {
            if is_valid(self.problem, &guess)? {
                return Ok(Some(guess));
            }
            let covers = Verifier::new(self.problem, &guess).own_covers()?;
            match unless_given_up(play(self.problem, constraint, &covers, Some(&mut self.effort)))?
            {
                Some(Ok(next)) => guess = next,
                _ => break,
            }
        }
        Ok(None)
    }

    /// The greatest valid policy that decides the hidden actions as `model` does.
    fn like(&self, model: &Policy) -> Result<Option<Policy>, Stop> {
        Ok(unless_given_up(greatest(self.problem, Constraint::HiddenAs(model)))?
            .and_then(Result::ok))
    }

    /// Some valid policy, or `None` if it is certain that there is none.
    fn find(&mut self, widest: &Policy) -> Result<Option<Policy>, Stop> {
        let hope = unless_given_up(self.hope(Constraint::None))?;
        let was_cut_short = hope.is_none();
        match hope {
            Some(None) => return Ok(None),
            Some(Some(guess)) => {
                if let Some(policy) = self.settle(guess, Constraint::None)? {
                    return Ok(Some(policy));
                }
            }
            None => {}
        }
        // Fixed hidden decisions are cheap to try, however many choices there are.
        if let Some(policy) = self.like(widest)? {
            return Ok(Some(policy));
        }
        let (capabilities, budget) = (&self.problem.capabilities, self.problem.spec.budget);
        for banned in bans(&capabilities.hidden_controls().collect::<Vec<_>>()) {
            if let Some(policy) = self.like(&Policy::constant(&banned, capabilities, budget)?)? {
                return Ok(Some(policy));
            }
        }
        if was_cut_short {
            self.effort = Effort::UNLIMITED;
            let Some(guess) = self.hope(Constraint::None)? else { return Ok(None) };
            if let Some(policy) = self.settle(guess, Constraint::None)? {
                return Ok(Some(policy));
            }
        }
        Err(incomplete(STAGE))
    }

    /// Improves a valid policy until it is maximal, or until the rounds or the effort run out.
    fn improve(&mut self, mut policy: Policy) -> Result<(Policy, Rank), Stop> {
        self.effort = Effort::MODEST;
        for _ in 0..self.problem.spec.max_rounds {
            let better = self.problem.closed_loop(&policy).and_then(|it| self.better(&it));
            match unless_given_up(better)? {
                Some(Some(better)) => policy = better,
                Some(None) => return Ok((policy, Rank::Maximal)),
                None => break,
            }
        }
        Ok((policy, Rank::Valid))
    }

    /// A valid policy that permits more than a valid closed loop, or `None` if there is none.
    fn better(&mut self, closed_loop: &Dfa) -> Result<Option<Policy>, Stop> {
        let (problem, budget) = (self.problem, self.problem.spec.budget);
        if let Some(bound) = &self.bound
            && extra_trace(bound, closed_loop, budget)?.is_none()
        {
            return Ok(None);
        }
        let is_better = |policy: &Policy| -> Result<bool, Stop> {
            let theirs = problem.closed_loop(policy)?;
            Ok(extra_trace(&theirs, closed_loop, budget)?.is_some()
                && extra_trace(closed_loop, &theirs, budget)?.is_none())
        };
        let floor = floor(problem, closed_loop)?;
        self.effort.spend(floor.nfa.state_count() + closed_loop.edge_count())?;
        let constraint = Constraint::AtLeast(&floor);
        let hope = self.hope(constraint)?.ok_or_else(self_check)?;
        if !is_better(&hope)? {
            return Ok(None);
        }
        if let Some(policy) = self.settle(hope.clone(), constraint)?
            && is_better(&policy)?
        {
            return Ok(Some(policy));
        }
        let covers = Verifier::new(problem, &floor).own_covers()?;
        let cautious = play(problem, constraint, &covers, Some(&mut self.effort))?.ok();
        for policy in [cautious, self.like(&hope)?, self.like(&floor)?].into_iter().flatten() {
            if is_better(&policy)? {
                return Ok(Some(policy));
            }
        }
        Err(incomplete("looking for a better supervisor"))
    }
}

/// The policy that permits a closed loop and withholds all else, even what is not on offer in it.
fn floor(problem: &ControlProblem<'_>, closed_loop: &Dfa) -> Result<Policy, Stop> {
    let capabilities = &problem.capabilities;
    let inferred =
        Inferred::new(problem.spec.plant, closed_loop, capabilities, problem.spec.budget)?;
    let policy = inferred.policy(|offers| {
        capabilities.withholdable().filter(|action| !offers.permitted.contains(action)).collect()
    });
    policy.map_err(|error| error.stop().cloned().unwrap_or_else(self_check))
}
