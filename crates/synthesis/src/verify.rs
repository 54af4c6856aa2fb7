//! Checks a supervisor against the definition of validity, with no game and no fixpoint: safety is
//! a language inclusion, and release is a walk along the supervisor's ticks.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use timeveil_automata::{Inclusion, Limit, Nfa, Secret, StateId, StateSet, Stop, Symbol};
use timeveil_opacity::View;

use crate::abstraction::Gated;
use crate::closed_loop;
use crate::demand::{Demand, Demands, Tick, Waits, ticks_until};
use crate::gate::{Gate, Guide, Letter, Role};
use crate::policy::Policy;
use crate::setting::{Facts, Setting};
use crate::violation::{Delays, Fault, Violation};

pub(crate) fn self_check() -> Stop {
    Stop::new(Limit::SelfCheck, "verifying a supervisor")
}

pub(crate) struct Verifier<'a> {
    pub(crate) policy: &'a Policy,
    pub(crate) facts: &'a Facts<'a>,
    pub(crate) setting: &'a Setting<'a>,
    pub(crate) gate: Gate,
}

/// The abstracted runs that a policy permits. A state is one of `runs` with one of the policy.
pub(crate) struct Permitted {
    pub(crate) gated: Gated,
    runs: Nfa,
    pub(crate) nfa: Nfa,
    keys: Vec<(StateId, StateId)>,
}

impl Permitted {
    /// Each state, nearest first, with the policy's part of it and each joint that the plant offers.
    pub(crate) fn offers(&self) -> impl Iterator<Item = (StateId, StateId, Symbol)> + '_ {
        let states = self.nfa.states().zip(&self.keys);
        states.flat_map(|(pair, &(state, at))| {
            self.runs.edges(state).iter().map(move |edge| (pair, at, edge.symbol))
        })
    }
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(setting: &'a Setting<'a>, policy: &'a Policy) -> Result<Verifier<'a>, Stop> {
        let gate = Gate::new(&setting.powers, Guide::Free, setting.facts.budget)?;
        Ok(Verifier { policy, facts: setting.facts, setting, gate })
    }

    /// Checks form, safety, release and the goal, and reports the first that fails.
    pub(crate) fn verify(&mut self) -> Result<Result<Delays, Violation>, Stop> {
        let delays = self.form_and_release()?;
        if delays.as_ref().is_err_and(|violation| violation.condition() == "form") {
            return Ok(delays);
        }
        let own_covers = self.facts.is_aware.then(|| self.own_covers()).transpose()?;
        if let Some(violation) =
            self.unsafe_trace(own_covers.as_ref().unwrap_or(&self.facts.covers))?
        {
            return Ok(Err(violation));
        }
        Ok(match delays {
            Ok(delays) => self.blocked_trace()?.map_or(Ok(delays), Err),
            stall => stall,
        })
    }

    /// For each secret, the observations that give nothing away to an attacker who knows the policy.
    pub(crate) fn own_covers(&self) -> Result<Vec<Nfa>, Stop> {
        let covers = |view: &View| {
            let Permitted { gated, nfa, .. } = self.permitted(Gated::ending(
                view,
                view.innocent(),
                &self.gate,
                self.facts.budget,
            )?)?;
            Ok(view.covered_by(nfa.relabel(|joint| gated.joint(joint).seen)))
        };
        self.facts.views.iter().map(covers).collect()
    }

    /// A permitted trace that is not safe, given these covers.
    pub(crate) fn unsafe_trace(&self, covers: &[Nfa]) -> Result<Option<Violation>, Stop> {
        let Facts { secrets, views, leaking, plant, budget, .. } = self.facts;
        for ((secret, view), covered) in secrets.iter().zip(views).zip(covers) {
            if let Some(violation) = self.leak(secret, view, covered)? {
                return Ok(Some(violation));
            }
        }
        let Some(leaking) = leaking else { return Ok(None) };
        let Permitted { gated, nfa, .. } =
            self.permitted(Gated::unobserved(&leaking.trim(), &self.gate, budget)?)?;
        let Some((word, _)) = nfa.shortest_word(|state| nfa.accepting().contains(state)) else {
            return Ok(None);
        };
        let trace = gated.lift(&word, gated.nfa.accepting(), budget)?;
        let state = leaking
            .after(&trace)
            .iter()
            .find(|&state| leaking.accepting().contains(state))
            .ok_or_else(self_check)?;
        Ok(Some(Violation::new(
            Fault::Exposed { state: plant.describe(state) },
            self.facts.spell(&trace),
        )))
    }

    /// A permitted trace from which the goal cannot be reached.
    fn blocked_trace(&self) -> Result<Option<Violation>, Stop> {
        let Some(goal) = &self.facts.goal else { return Ok(None) };
        let runs =
            closed_loop::permitted(goal, self.policy, &self.setting.powers, self.facts.budget)?;
        let hopeful = runs.reaching(runs.accepting());
        let blocked = runs.shortest_word(|state| !hopeful.contains(state));
        Ok(blocked.map(|(trace, _)| Violation::new(Fault::Blocks, self.facts.spell(&trace))))
    }

    pub(crate) fn letter(&self, gated: &Gated, joint: Symbol) -> Letter {
        self.gate.letters.get(gated.joint(joint).letter)
    }

    pub(crate) fn permits(&self, state: StateId, letter: Letter) -> bool {
        let is_withheld =
            letter.withholdable().is_some_and(|action| self.policy.withholds(state, action));
        !is_withheld && !matches!(letter.role, Role::Owed(_))
    }

    pub(crate) fn permitted(&self, gated: Gated) -> Result<Permitted, Stop> {
        let runs = gated.abstracted(self.facts.budget)?;
        let initial = runs.initial().iter().map(|&state| (state, self.policy.initial()));
        let (nfa, keys) = Nfa::unfold(
            initial,
            self.facts.budget.meter("verifying the supervisor"),
            |&(state, at), moves| {
                for edge in runs.edges(state) {
                    let letter = self.letter(&gated, edge.symbol);
                    let next =
                        self.policy.next(at, letter.shown).filter(|_| self.permits(at, letter));
                    moves.extend(next.map(|next| (edge.symbol, (edge.target, next))));
                }
            },
        )?;
        let nfa = nfa.with_accepting(StateSet::select(&keys, |&(state, _)| {
            runs.accepting().contains(state)
        }));
        Ok(Permitted { gated, runs, nfa, keys })
    }

    /// A trace that leads to `state`, and then reads `last`.
    pub(crate) fn trace(
        &self,
        all: &Permitted,
        state: StateId,
        last: Symbol,
    ) -> Result<Vec<String>, Stop> {
        let (mut word, _) = all.nfa.shortest_word(|found| found == state).ok_or_else(self_check)?;
        word.push(last);
        Ok(self.facts.spell(&all.gated.lift(
            &word,
            &all.gated.nfa.states().collect(),
            self.facts.budget,
        )?))
    }

    /// Checks that the policy expects all that it can see, and then that it releases in time.
    fn form_and_release(&mut self) -> Result<Result<Delays, Violation>, Stop> {
        let traces = &self.setting.traces;
        let gated = Gated::traces(traces, &mut self.gate, self.facts.budget)?;
        let all = self.permitted(gated)?;
        let name = |symbol| self.facts.plant.alphabet().name(symbol).to_owned();
        for (pair, at, joint) in all.offers() {
            let letter = self.letter(&all.gated, joint);
            if self.permits(at, letter) && self.policy.next(at, letter.shown).is_none() {
                let fault = Fault::Unexpected { state: at.index(), symbol: name(letter.shown) };
                return Ok(Err(Violation::new(fault, self.trace(&all, pair, joint)?)));
            }
        }
        let (mut waits, mut worst) = (FxHashMap::default(), BTreeMap::new());
        for (pair, at, joint) in all.offers() {
            let Role::Owed(demand) = self.letter(&all.gated, joint).role else { continue };
            let action = traces.demands.pattern(demand).action;
            match self.wait((at, demand), &traces.demands, &mut waits) {
                Some(0) => {}
                Some(ticks) if self.setting.powers.max_delay.is_none_or(|most| ticks <= most) => {
                    let longest =
                        worst.entry(self.facts.plant.alphabet().name(action)).or_insert(0);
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
        Ok(Ok(Delays(
            worst.into_iter().map(|(action, ticks)| (action.to_owned(), ticks)).collect(),
        )))
    }

    fn wait(&self, from: (StateId, Demand), demands: &Demands, known: &mut Waits) -> Option<u32> {
        ticks_until(from, known, |(at, demand)| {
            let pattern = demands.pattern(demand);
            if pattern.is_offered && !self.policy.withholds(at, pattern.action) {
                return Tick::Released;
            }
            let later = self.setting.powers.clock.and_then(|clock| self.policy.next(at, clock));
            Tick::Later(later.zip(pattern.next))
        })
    }

    /// A permitted trace that is secret, and whose observation is not `covered`.
    fn leak(&self, secret: &Secret, view: &View, covered: &Nfa) -> Result<Option<Violation>, Stop> {
        let Permitted { gated, nfa, .. } =
            self.permitted(Gated::ending(view, view.secret(), &self.gate, self.facts.budget)?)?;
        let seen = |joint| gated.joint(joint).seen;
        let included = Inclusion::between(&nfa.relabel(seen), covered).decide(self.facts.budget);
        let Some(observation) = included.counterexample()? else { return Ok(None) };
        let (_, path) = nfa
            .path_showing(seen, &observation, nfa.accepting(), self.facts.budget)?
            .ok_or_else(self_check)?;
        let word: Vec<Symbol> = path.iter().map(|edge| edge.symbol).collect();
        let trace = gated.lift(&word, gated.nfa.accepting(), self.facts.budget)?;
        let fault = Fault::Leak {
            secret: secret.name().to_owned(),
            observation: self.facts.spell(&observation),
        };
        Ok(Some(Violation::new(fault, self.facts.spell(&trace))))
    }
}
