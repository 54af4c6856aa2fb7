//! The automaton whose estimates the supervisor plays on.
//!
//! The arena reads letters, and its accepting states are the unsafe ones. It is a union of parts:
//! one that has every trace and what it is owed, one for each secret, and one each for persistence
//! and a goal. In a product the secrets would multiply.

use timeveil_automata::{
    Budget, Dfa, Marks, Nfa, StateSet, Stop, SubsetConfig, Subsets, determinize, minimize,
};

use crate::pose::{ControlProblem, JointId, LabelledRuns, Labeller, Views};

pub(crate) const UNSAFE: Marks = Marks::bit(0);

/// `covers` has, for each view, the automaton of the observations that give nothing away.
pub(crate) fn build(
    problem: &ControlProblem<'_>,
    covers: &[Nfa],
    labeller: &mut Labeller,
) -> Result<Nfa, Stop> {
    let (Views { of_secrets, leaking, goal, .. }, budget) =
        (problem.spec.views, problem.spec.budget);
    let mut arena = LabelledRuns::traces(&problem.traces, labeller, budget)?
        .lettered()
        .with_accepting(StateSet::new());
    for (view, covered) in of_secrets.iter().zip(covers) {
        let covered = minimize(&determinize(&covered.trim(), budget)?, budget)?;
        arena.append(&watch(
            &LabelledRuns::ending(view, view.secret(), labeller, budget)?,
            &covered,
            budget,
        )?);
    }
    if let Some(leaking) = leaking {
        arena.append(&LabelledRuns::unobserved(&leaking.trim(), labeller, budget)?.lettered());
    }
    if let Some(goal) = goal {
        // An estimate is lost as a whole, so it must not stand for traces that the goal tells apart
        // and the supervisor could too.
        arena.append(
            &LabelledRuns::unobserved(goal, labeller, budget)?
                .lettered()
                .with_accepting(StateSet::new()),
        );
    }
    Ok(arena)
}

/// The secret runs beside the attacker's estimate, cut down to those that can still go wrong.
fn watch(secret: &LabelledRuns, covered: &Dfa, budget: &Budget) -> Result<Nfa, Stop> {
    let runs = secret.abstracted(budget)?;
    let initial = runs.initial().iter().map(|&state| (state, covered.initial()));
    let meter = budget.meter("following what the attacker knows");
    let (nfa, keys) = Nfa::unfold(initial, meter, |&(state, known), moves| {
        moves.extend(runs.edges(state).iter().map(|edge| {
            let joint = secret.joint(JointId::of(edge.symbol));
            let known = if joint.seen.is_silent() {
                known
            } else {
                known.and_then(|at| covered.next(at, joint.seen))
            };
            (joint.letter.symbol(), (edge.target, known))
        }));
    })?;
    let exposed = StateSet::select(keys, |(state, known)| {
        runs.accepting().contains(state)
            && !known.is_some_and(|at| covered.accepting().contains(at))
    });
    Ok(nfa.with_accepting(exposed).trim())
}

/// The supervisor's estimates, of which the unsafe ones are not expanded.
pub(crate) fn estimates(arena: &Nfa) -> Subsets {
    SubsetConfig::new()
        .mark(arena.accepting(), UNSAFE)
        .skip(|marks| marks.contains(UNSAFE))
        .build(arena)
}
