//! An incomplete search, for hidden control with an aware attacker or a goal.

use timeveil_automata::{Limit, Stop, Symbol, Transducer};

use super::defeat::Played;
use super::greatest::greatest;
use crate::answer::Error;
use crate::pose::{Constraint, ControlProblem, Controllability, DeclaredCapabilities, Policy};

/// All subsets of the hidden controllable actions are tried if there are no more than this.
const FEW_HIDDEN: usize = 6;

/// With hidden control, withholding more can cut off a cover or the goal, so the search is not
/// complete. It fixes the hidden decisions in several ways, and solves the rest exactly.
pub(crate) fn compromise(problem: &ControlProblem<'_>, safe: &Policy) -> Result<Played, Error> {
    let or_skip = |played: Result<Played, Stop>| match played {
        Err(stop) if matches!(stop.limit(), Limit::Rounds(_)) => Ok(None),
        played => played.map(Some),
    };
    if let Some(Err(impossible)) =
        or_skip(greatest(&with_all_control_seen(problem)?, Constraint::None))?
    {
        return Ok(Err(impossible));
    }
    let bans = bans(&problem.capabilities.hidden_controls().collect::<Vec<_>>());
    let constraints =
        std::iter::once(Ok(safe.clone()))
            .chain(bans.iter().map(|banned| {
                Policy::constant(banned, &problem.capabilities, problem.spec.budget)
            }));
    for constraint in constraints {
        if let Some(Ok(policy)) = or_skip(greatest(problem, Constraint::HiddenAs(&constraint?)))? {
            return Ok(Ok(policy));
        }
    }
    let stop = Stop::new(Limit::Incomplete, "trying ways to withhold hidden actions");
    Err(stop.with_cause("with `aware` or `goal` that search is not complete; let the supervisor see what it controls").into())
}

/// The same problem for a supervisor that also sees each controllable action under a new name.
/// It can do all that the real one can.
pub(crate) fn with_all_control_seen<'a>(
    problem: &ControlProblem<'a>,
) -> Result<ControlProblem<'a>, Error> {
    let (observer, alphabet) = (&problem.capabilities.observer, problem.spec.plant.alphabet());
    let hidden: Vec<Symbol> = problem.capabilities.hidden_controls().collect();
    let shown = |action| {
        observer
            .states()
            .flat_map(move |state| observer.moves(state, action))
            .map(|step| step.output)
    };
    let observer = if hidden.iter().all(|&action| shown(action).min() == shown(action).max()) {
        observer.map_outputs(|action, shown| {
            hidden.binary_search(&action).map_or(shown, |at| Symbol::new(alphabet.len() + at))
        })
    } else {
        // How the action is shown tells something about the past, which one name would lose.
        Transducer::identity(alphabet)
    };
    let listed = |kind| problem.capabilities.with(kind).collect();
    let (control, delay) =
        (listed(Controllability::Controllable), listed(Controllability::Delayable));
    ControlProblem::new(
        problem.spec,
        DeclaredCapabilities { observer, control, delay, ..problem.declared.clone() },
    )
}

/// Sets of actions to withhold for good, the smaller ones first.
fn bans(hidden: &[Symbol]) -> Vec<Vec<Symbol>> {
    let select = |keep: &dyn Fn(usize) -> bool| {
        (0..hidden.len()).filter(|&at| keep(at)).map(|at| hidden[at]).collect()
    };
    let mut bans: Vec<Vec<Symbol>> = if hidden.len() <= FEW_HIDDEN {
        (0..1usize << hidden.len()).map(|mask| select(&|at| mask >> at & 1 == 1)).collect()
    } else {
        let around = |one| [select(&|at| at == one), select(&|at| at != one)];
        (0..=hidden.len()).flat_map(around).collect()
    };
    bans.sort_by_key(Vec::len);
    bans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_hidden_actions_are_banned_singly_and_all_but_one() {
        let sizes = |count| {
            bans(&(0..count).map(Symbol::new).collect::<Vec<_>>())
                .iter()
                .map(Vec::len)
                .collect::<Vec<_>>()
        };
        assert_eq!(sizes(2), [0, 1, 1, 2]);
        assert_eq!(sizes(7), [vec![0], vec![1; 7], vec![6; 7], vec![7]].concat());
    }
}
