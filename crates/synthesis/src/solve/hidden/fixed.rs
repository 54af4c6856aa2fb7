//! Two ways to be rid of hidden control, so that a greatest supervisor exists.
//!
//! Showing the hidden actions gives an upper bound on what any supervisor permits. Fixing the
//! decisions about them gives a valid supervisor, if it gives one at all.

use timeveil_automata::{Symbol, Transducer};

use crate::answer::Error;
use crate::pose::{ControlProblem, Controllability, DeclaredCapabilities};

/// All subsets of the hidden controllable actions are tried if there are no more than this.
const FEW_HIDDEN: usize = 6;

/// The same problem for a supervisor that also sees each controllable action under a new name.
/// It can do all that the real one can.
pub(super) fn with_all_control_seen<'a>(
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
pub(super) fn bans(hidden: &[Symbol]) -> Vec<Vec<Symbol>> {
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
