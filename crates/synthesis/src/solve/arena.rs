//! The automaton whose estimates the supervisor plays on.
//!
//! The arena reads letters, and its accepting states are the unsafe ones. It is a union of parts:
//! one that has every trace and what it is owed, one for each group of secrets, and one each for persistence
//! and a goal. In a product the secrets would multiply.

use timeveil_automata::{Budget, Marks, Nfa, StateId, StateSet, Stop, SubsetConfig, Subsets};

use crate::pose::{
    Coloured, ControlProblem, Covers, Flags, JointId, LabelledRuns, Letters, Products, Role,
    SecretRuns, Views,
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

/// The arena in which only the observations of `covers` give nothing away.
pub(crate) fn build(
    problem: &ControlProblem<'_>,
    covers: &[Covers],
    products: &Products,
) -> Result<Arena, Stop> {
    let (Views { leaking, goal, .. }, budget) = (problem.spec.views, problem.spec.budget);
    let labeller = &products.labeller;
    let mut arena = products.traces.lettered().with_accepting(StateSet::new());
    for secret in &products.secrets {
        for (covers, claims) in Covers::sharing(covers, &secret.claims) {
            arena.append(&watch(secret, covers, &claims, budget)?);
        }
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
fn watch(
    secret: &SecretRuns,
    covers: &Covers,
    claims: &Flags,
    budget: &Budget,
) -> Result<Nfa, Stop> {
    let covered = Coloured::leading_to(&covers.seen.nfa, &covers.seen.colouring, claims);
    let covered = covered.determinize(budget)?.reduce(budget)?;
    let runs = Coloured::leading_to(&secret.runs.nfa, &secret.secret, claims);
    let first = covered.nfa.initial().first().copied();
    let initial = runs.nfa.initial().iter().map(|&state| (state, first));
    let meter = budget.meter("following what the attacker knows");
    let (nfa, keys) = Nfa::unfold(initial, meter, |&(state, known), moves| {
        moves.extend(runs.nfa.edges(state).iter().map(|edge| {
            let joint = secret.runs.labelled.joint(JointId::of(edge.symbol));
            let known = if joint.seen.is_silent() {
                known
            } else {
                known.and_then(|at| covered.nfa.targets(at, joint.seen).next())
            };
            (joint.letter.symbol(), (edge.target, known))
        }));
    })?;
    let exposed = StateSet::select(keys, |(state, known)| {
        let holding = runs.colouring.flags(state);
        known.map_or(!holding.is_clear(), |at| !holding.is_subset(covered.colouring.flags(at)))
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
