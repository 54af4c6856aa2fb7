//! The automaton whose estimates the supervisor plays on.
//!
//! The arena reads letters, and its accepting states are the unsafe ones. It is a union of parts:
//! one that has every trace and what it is owed, one for each secret, and one each for persistence
//! and a goal. In a product the secrets would multiply.

use timeveil_automata::{
    Budget, Dfa, Marks, Nfa, StateId, StateSet, Stop, SubsetConfig, Subsets, determinize, minimize,
};

use crate::pose::{
    Abstraction, ControlProblem, JointId, LabelledRuns, Letters, Products, Role, Views,
};

pub(crate) const UNSAFE: Marks = Marks::bit(0);

pub(crate) struct Arena {
    pub(crate) nfa: Nfa,
    pub(crate) goal: Option<GoalStates>,
}

/// The goal's part of the arena, which is the last.
pub(crate) struct GoalStates {
    pub(crate) first: StateId,
    /// Those whose traces satisfy the goal.
    pub(crate) fulfilled: StateSet,
}

impl Arena {
    /// Makes the states unsafe whose traces would block even if the supervisor knew each trace.
    pub(crate) fn avoid_dead_ends(
        &mut self,
        letters: &Letters,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Some(goal) = &self.goal else { return Ok(()) };
        let mut meter = budget.meter("keeping the goal within reach");
        let forced = self
            .nfa
            .filter_map(|_, edge| Some(edge).filter(|&edge| letters.on(edge).role == Role::Forced));
        let mut doomed = StateSet::new();
        loop {
            meter.work(self.nfa.edge_count())?;
            let open = self
                .nfa
                .filter_map(|_, edge| Some(edge).filter(|edge| !doomed.contains(edge.target)));
            let hopeful = open.reaching(&goal.fulfilled);
            let blocked =
                self.nfa.states().filter(|&state| state >= goal.first && !hopeful.contains(state));
            let more = forced.reaching(&blocked.collect());
            if more.len() == doomed.len() {
                break;
            }
            doomed = more;
        }
        doomed.extend(self.nfa.accepting().iter());
        self.nfa = std::mem::take(&mut self.nfa).with_accepting(doomed);
        Ok(())
    }
}

/// `covers` has, for each view, the automaton of the observations that give nothing away.
pub(crate) fn build(
    problem: &ControlProblem<'_>,
    covers: &[Nfa],
    products: &Products,
) -> Result<Arena, Stop> {
    let (Views { leaking, goal, .. }, budget) = (problem.spec.views, problem.spec.budget);
    let labeller = &products.labeller;
    let mut arena = products.traces.lettered().with_accepting(StateSet::new());
    for (secret, covered) in products.secrets.iter().zip(covers) {
        let covered = minimize(&determinize(&covered.trim(), budget)?, budget)?;
        arena.append(&watch(&secret.runs, &covered, budget)?);
    }
    if let Some(leaking) = leaking {
        arena.append(&LabelledRuns::unobserved(&leaking.trim(), labeller, budget)?.lettered());
    }
    let Some(goal) = goal else { return Ok(Arena { nfa: arena, goal: None }) };
    // An estimate is lost as a whole, so it must not stand for traces that the goal tells apart and
    // the supervisor could too.
    let traces = LabelledRuns::unobserved(goal, labeller, budget)?.lettered();
    let first = arena.append(&traces.clone().with_accepting(StateSet::new()));
    let shifted = |state: StateId| StateId::new(first.index() + state.index());
    let fulfilled = traces.accepting().iter().map(shifted).collect();
    Ok(Arena { nfa: arena, goal: Some(GoalStates { first, fulfilled }) })
}

/// The secret runs beside the attacker's estimate, cut down to those that can still go wrong.
fn watch(secret: &Abstraction, covered: &Dfa, budget: &Budget) -> Result<Nfa, Stop> {
    let runs = secret.nfa.trim();
    let initial = runs.initial().iter().map(|&state| (state, covered.initial()));
    let meter = budget.meter("following what the attacker knows");
    let (nfa, keys) = Nfa::unfold(initial, meter, |&(state, known), moves| {
        moves.extend(runs.edges(state).iter().map(|edge| {
            let joint = secret.labelled.joint(JointId::of(edge.symbol));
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
    // What one secret remembers to no purpose would multiply the estimates for all the others.
    nfa.with_accepting(exposed).trim().reduce(budget)
}

/// The supervisor's estimates, of which the unsafe ones are not expanded.
pub(crate) fn estimates(arena: &Nfa) -> Subsets {
    SubsetConfig::new()
        .mark(arena.accepting(), UNSAFE)
        .skip(|marks| marks.contains(UNSAFE))
        .build(arena)
}
