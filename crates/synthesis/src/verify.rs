//! Checks a supervisor against the definition of validity, with no game and no fixpoint: safety is
//! a language inclusion, and release is a walk along the supervisor's ticks.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use timeveil_automata::{
    Alphabet, Budget, Inclusion, Limit, Nfa, Secret, StateId, StateSet, Stop, Symbol,
};
use timeveil_opacity::View;

use crate::abstraction::{Gated, Traces};
use crate::demand::{Demand, Demands};
use crate::gate::{Gate, Letter, Role};
use crate::policy::Policy;
use crate::powers::Powers;
use crate::violation::{Delays, Fault, Violation};

pub(crate) fn self_check() -> Stop {
    Stop::new(Limit::SelfCheck, "verifying a supervisor")
}

pub(crate) struct Verifier<'a> {
    pub(crate) policy: &'a Policy,
    pub(crate) powers: &'a Powers,
    pub(crate) alphabet: &'a Alphabet,
    pub(crate) gate: Gate,
    pub(crate) budget: &'a Budget,
}

/// The abstracted runs that a policy permits. A state is one of `runs` with one of the policy.
struct Permitted {
    gated: Gated,
    runs: Nfa,
    nfa: Nfa,
    keys: Vec<(StateId, StateId)>,
}

impl Verifier<'_> {
    fn letter(&self, gated: &Gated, joint: Symbol) -> Letter {
        self.gate.letters.get(gated.joint(joint).letter)
    }

    fn permits(&self, state: StateId, letter: Letter) -> bool {
        let is_withheld =
            letter.withholdable().is_some_and(|action| self.policy.withholds(state, action));
        !is_withheld && !matches!(letter.role, Role::Owed(_))
    }

    fn permitted(&self, gated: Gated) -> Result<Permitted, Stop> {
        let runs = gated.abstracted(self.budget)?;
        let initial = runs.initial().iter().map(|&state| (state, self.policy.initial()));
        let (nfa, keys) = Nfa::unfold(
            initial,
            self.budget.meter("verifying the supervisor"),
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

    /// A violation whose trace leads to `state`, and then reads `last`.
    fn violation(
        &self,
        all: &Permitted,
        state: StateId,
        last: Symbol,
        fault: Fault,
    ) -> Result<Violation, Stop> {
        let (mut word, _) = all.nfa.shortest_word(|found| found == state).ok_or_else(self_check)?;
        word.push(last);
        let trace = all.gated.lift(&word, &all.gated.nfa.states().collect(), self.budget)?;
        Ok(Violation::new(fault, self.alphabet.spell(&trace)))
    }

    /// Checks that the policy expects all that it can see, and then that it releases in time.
    pub(crate) fn form_and_release(
        &mut self,
        traces: &Traces,
    ) -> Result<Result<Delays, Violation>, Stop> {
        let gated = Gated::traces(traces, &mut self.gate, self.budget)?;
        let all = self.permitted(gated)?;
        let name = |symbol| self.alphabet.name(symbol).to_owned();
        let steps = || {
            all.nfa.states().zip(&all.keys).flat_map(|(pair, &(state, at))| {
                all.runs.edges(state).iter().map(move |edge| (pair, at, edge.symbol))
            })
        };
        for (pair, at, joint) in steps() {
            let letter = self.letter(&all.gated, joint);
            if self.permits(at, letter) && self.policy.next(at, letter.shown).is_none() {
                let fault = Fault::Unexpected { state: at.index(), symbol: name(letter.shown) };
                return self.violation(&all, pair, joint, fault).map(Err);
            }
        }
        let (mut waits, mut worst) = (FxHashMap::default(), BTreeMap::new());
        for (pair, at, joint) in steps() {
            let Role::Owed(demand) = self.letter(&all.gated, joint).role else { continue };
            let action = traces.demands.pattern(demand).action;
            match self.wait((at, demand), &traces.demands, &mut waits) {
                Some(0) => {}
                Some(ticks) if self.powers.max_delay.is_none_or(|most| ticks <= most) => {
                    let longest = worst.entry(self.alphabet.name(action)).or_insert(0);
                    *longest = ticks.max(*longest);
                }
                ticks => {
                    return self
                        .violation(&all, pair, joint, Fault::Stall { action: name(action), ticks })
                        .map(Err);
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
            let later = self.powers.clock.and_then(|clock| self.policy.next(at, clock));
            Tick::Later(later.zip(pattern.next))
        })
    }

    /// A permitted trace that is secret, and whose observation is not `covered`.
    pub(crate) fn leak(
        &self,
        secret: &Secret,
        view: &View,
        covered: &Nfa,
    ) -> Result<Option<Violation>, Stop> {
        let Permitted { gated, nfa, .. } =
            self.permitted(Gated::secret(view, &self.gate, self.budget)?)?;
        let seen = |joint| gated.joint(joint).seen;
        let included = Inclusion::between(&nfa.relabel(seen), covered).decide(self.budget);
        let Some(observation) = included.counterexample()? else { return Ok(None) };
        let (_, path) = nfa
            .path_showing(seen, &observation, nfa.accepting(), self.budget)?
            .ok_or_else(self_check)?;
        let word: Vec<Symbol> = path.iter().map(|edge| edge.symbol).collect();
        let trace = gated.lift(&word, gated.nfa.accepting(), self.budget)?;
        let fault = Fault::Leak {
            secret: secret.name().to_owned(),
            observation: self.alphabet.spell(&observation),
        };
        Ok(Some(Violation::new(fault, self.alphabet.spell(&trace))))
    }
}

/// The ticks from a state with a demand until its release, or `None` if that never comes.
pub(crate) type Waits = FxHashMap<(StateId, Demand), Option<u32>>;

pub(crate) enum Tick {
    Released,
    Later(Option<(StateId, Demand)>),
}

/// Follows `step` until the release. Each link of the chain is walked once, and kept in `known`.
pub(crate) fn ticks_until(
    from: (StateId, Demand),
    known: &mut Waits,
    step: impl Fn((StateId, Demand)) -> Tick,
) -> Option<u32> {
    let (mut chain, mut at) = (Vec::new(), Some(from));
    let mut ticks = loop {
        let Some(link) = at else { break None };
        if let Some(&ticks) = known.get(&link) {
            break ticks;
        }
        let Tick::Later(later) = step(link) else { break Some(0) };
        // Until the end is known this is "never", which is right if the chain comes back here.
        known.insert(link, None);
        chain.push(link);
        at = later;
    };
    for link in chain.into_iter().rev() {
        ticks = ticks.map(|ticks| ticks + 1);
        known.insert(link, ticks);
    }
    ticks
}
