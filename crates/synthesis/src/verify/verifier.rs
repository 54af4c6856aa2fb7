//! Checks a supervisor against the definition of validity, with no game and no fixpoint: safety is
//! a language inclusion, and release is a walk along the supervisor's ticks.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use timeveil_automata::{Nfa, StateId, StateSet, Stop};
use timeveil_runtime::Supervisor;

use crate::answer::{Delays, Fault, Violation, self_check};
use crate::pose::{
    Abstraction, ControlProblem, Covers, JointId, LabelledRuns, Labeller, Letter, Obligation,
    Obligations, Policy, Role, Specification, Tick, Waits, closed_loop, ticks_until,
};

/// The delays of a valid supervisor, or the first condition that it fails.
pub(crate) fn verify(
    problem: &ControlProblem<'_>,
    supervisor: &Supervisor,
) -> Result<Result<Delays, Violation>, Stop> {
    match Policy::from_supervisor(supervisor, problem.spec.plant.alphabet(), &problem.capabilities)
    {
        Ok(policy) => Verifier::new(problem, &policy).verify(),
        Err(violation) => Ok(Err(violation)),
    }
}

pub(crate) struct Verifier<'a> {
    pub(crate) policy: &'a Policy,
    pub(crate) spec: &'a Specification<'a>,
    pub(crate) problem: &'a ControlProblem<'a>,
    pub(crate) labeller: &'a Labeller,
}

/// The abstracted runs that a policy permits. A state is one of `runs` with one of the policy.
pub(crate) struct Permitted<'a> {
    pub(crate) labelled: &'a LabelledRuns,
    runs: &'a Nfa,
    pub(crate) nfa: Nfa,
    pub(super) keys: Vec<(StateId, StateId)>,
}

impl Permitted<'_> {
    /// Each state, nearest first, with the policy's part of it and each joint that the plant offers.
    pub(crate) fn offers(&self) -> impl Iterator<Item = (StateId, StateId, JointId)> + '_ {
        let states = self.nfa.states().zip(&self.keys);
        states.flat_map(|(pair, &(state, at))| {
            self.runs.edges(state).iter().map(move |edge| (pair, at, JointId::of(edge.symbol)))
        })
    }
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(problem: &'a ControlProblem<'a>, policy: &'a Policy) -> Verifier<'a> {
        let labeller = &problem.products.labeller;
        Verifier { policy, spec: problem.spec, problem, labeller }
    }

    /// Checks form, safety, release and the goal, and reports the first that fails.
    pub(crate) fn verify(&self) -> Result<Result<Delays, Violation>, Stop> {
        let delays = self.form_and_release()?;
        if delays.as_ref().is_err_and(|violation| violation.condition() == "form") {
            return Ok(delays);
        }
        let unsafe_trace = if self.spec.is_aware {
            self.unsafe_trace(&self.own_covers()?)?
        } else {
            self.unsafe_trace(&self.problem.products.covers)?
        };
        if let Some(violation) = unsafe_trace {
            return Ok(Err(violation));
        }
        if delays.is_ok()
            && let Some(violation) = self.blocked_trace()?
        {
            return Ok(Err(violation));
        }
        Ok(delays)
    }

    /// A permitted trace that is not safe, given these covers.
    pub(crate) fn unsafe_trace(&self, covers: &[Covers]) -> Result<Option<Violation>, Stop> {
        if let Some(violation) = self.leak(covers)? {
            return Ok(Some(violation));
        }
        let Specification { plant, budget, .. } = self.spec;
        let leaking = &self.spec.views.leaking;
        let Some(leaking) = leaking else { return Ok(None) };
        let exposing = LabelledRuns::unobserved(&leaking.trim(), self.labeller, budget)?;
        let exposing = Abstraction::new(exposing, budget)?;
        let Permitted { labelled, nfa, .. } = self.permitted(&exposing)?;
        let Some((word, _)) = nfa.shortest_word(|state| nfa.accepting().contains(state)) else {
            return Ok(None);
        };
        let word: Vec<JointId> = word.into_iter().map(JointId::of).collect();
        let trace = labelled.lift(&word, labelled.nfa.accepting(), budget)?;
        let state = leaking
            .after(&trace)
            .iter()
            .find(|&state| leaking.accepting().contains(state))
            .ok_or_else(self_check)?;
        Ok(Some(Violation::new(
            Fault::Exposed { state: plant.describe(state) },
            self.spec.spell(&trace),
        )))
    }

    /// A permitted trace from which the goal cannot be reached.
    pub(crate) fn blocked_trace(&self) -> Result<Option<Violation>, Stop> {
        let Some(goal) = &self.spec.views.goal else { return Ok(None) };
        let runs = closed_loop::permitted(
            goal,
            self.policy,
            &self.problem.capabilities,
            self.spec.budget,
        )?;
        let hopeful = runs.reaching(runs.accepting());
        let blocked = runs.shortest_word(|state| !hopeful.contains(state));
        Ok(blocked.map(|(trace, _)| Violation::new(Fault::Blocks, self.spec.spell(&trace))))
    }

    pub(crate) fn letter(&self, labelled: &LabelledRuns, joint: JointId) -> Letter {
        self.labeller.letters.get(labelled.joint(joint).letter)
    }

    pub(crate) fn permits(&self, state: StateId, letter: Letter) -> bool {
        let is_withheld =
            letter.withholdable().is_some_and(|action| self.policy.withholds(state, action));
        !is_withheld && !matches!(letter.role, Role::Owed(_))
    }

    pub(crate) fn permitted<'b>(&self, runs: &'b Abstraction) -> Result<Permitted<'b>, Stop> {
        let Abstraction { labelled, nfa: runs } = runs;
        let initial = runs.initial().iter().map(|&state| (state, self.policy.initial()));
        let (nfa, keys) = Nfa::unfold(
            initial,
            self.spec.budget.meter("verifying the supervisor"),
            |&(state, at), moves| {
                for edge in runs.edges(state) {
                    let letter = self.letter(labelled, JointId::of(edge.symbol));
                    let next =
                        self.policy.next(at, letter.shown).filter(|_| self.permits(at, letter));
                    moves.extend(next.map(|next| (edge.symbol, (edge.target, next))));
                }
            },
        )?;
        let nfa = nfa.with_accepting(StateSet::select(&keys, |&(state, _)| {
            runs.accepting().contains(state)
        }));
        Ok(Permitted { labelled, runs, nfa, keys })
    }

    /// A trace that leads to `state`, and then reads `last`.
    pub(crate) fn trace(
        &self,
        all: &Permitted<'_>,
        state: StateId,
        last: JointId,
    ) -> Result<Vec<String>, Stop> {
        let (word, _) = all.nfa.shortest_word(|found| found == state).ok_or_else(self_check)?;
        let word: Vec<JointId> = word.into_iter().map(JointId::of).chain([last]).collect();
        Ok(self.spec.spell(&all.labelled.lift(
            &word,
            &all.labelled.nfa.states().collect(),
            self.spec.budget,
        )?))
    }

    /// Checks that the policy expects all that it can see, and then that it releases in time.
    fn form_and_release(&self) -> Result<Result<Delays, Violation>, Stop> {
        let traces = &self.problem.traces;
        let all = self.permitted(&self.problem.products.traces)?;
        let name = |symbol| self.spec.plant.alphabet().name(symbol).to_owned();
        for (pair, at, joint) in all.offers() {
            let letter = self.letter(all.labelled, joint);
            if self.permits(at, letter) && self.policy.next(at, letter.shown).is_none() {
                let fault = Fault::Unexpected { state: at.index(), symbol: name(letter.shown) };
                return Ok(Err(Violation::new(fault, self.trace(&all, pair, joint)?)));
            }
        }
        let (mut waits, mut worst) = (FxHashMap::default(), BTreeMap::new());
        for (pair, at, joint) in all.offers() {
            let Role::Owed(obligation) = self.letter(all.labelled, joint).role else { continue };
            let action = traces.obligations.pattern(obligation).action;
            match self.wait((at, obligation), &traces.obligations, &mut waits) {
                Some(0) => {}
                Some(ticks)
                    if self.problem.capabilities.max_delay.is_none_or(|most| ticks <= most) =>
                {
                    let longest = worst.entry(self.spec.plant.alphabet().name(action)).or_insert(0);
                    *longest = ticks.max(*longest);
                }
                ticks => {
                    return Ok(Err(Violation::new(
                        Fault::Stall { action: name(action), ticks },
                        self.trace(&all, pair, joint)?,
                    )));
                }
            }
        }
        Ok(Ok(Delays::new(
            worst.into_iter().map(|(action, ticks)| (action.to_owned(), ticks)).collect(),
        )))
    }

    fn wait(
        &self,
        from: (StateId, Obligation),
        obligations: &Obligations,
        known: &mut Waits,
    ) -> Option<u32> {
        ticks_until(from, known, |(at, obligation)| {
            let pattern = obligations.pattern(obligation);
            if pattern.is_offered && !self.policy.withholds(at, pattern.action) {
                return Tick::Released;
            }
            let later =
                self.problem.capabilities.clock.and_then(|clock| self.policy.next(at, clock));
            Tick::Later(later.zip(pattern.next))
        })
    }
}
