//! The question that a user asks, and the steps from it to an answer.

use timeveil_automata::{
    Actions, Budget, Dfa, Nfa, StateSet, Stop, Transducer, determinize, minimize,
};
use timeveil_opacity::View;
use timeveil_runtime::Supervisor;

use crate::abstraction::Traces;
use crate::error::or_unknown;
use crate::game::Game;
use crate::gate::Gate;
use crate::policy::Policy;
use crate::powers::{Mandate, Powers};
use crate::verify::{Verifier, self_check};
use crate::{Error, Impossible, Outcome, Solution, Validity, arena, closed_loop, rules};

/// An opacity problem, with what a supervisor sees and may do.
#[derive(Debug)]
pub struct Problem {
    opacity: timeveil_opacity::Problem,
    mandate: Mandate,
}

struct Setting {
    powers: Powers,
    traces: Traces,
    views: Vec<View>,
    covers: Vec<Nfa>,
}

impl Problem {
    /// The problem in which the supervisor sees everything and may withhold nothing.
    pub fn new(opacity: timeveil_opacity::Problem) -> Problem {
        let observer = Transducer::identity(opacity.plant().alphabet());
        let mandate = Mandate {
            observer,
            control: Actions::default(),
            delay: Actions::default(),
            max_delay: None,
        };
        Problem { opacity, mandate }
    }

    /// Sets what the supervisor sees. The observer must be sequential.
    #[must_use]
    pub fn with_observer(mut self, observer: Transducer) -> Problem {
        self.mandate.observer = observer;
        self
    }

    /// Sets the actions that may be withheld for ever. [`Actions::All`] is all but the tick.
    #[must_use]
    pub fn with_control(mut self, actions: Actions) -> Problem {
        self.mandate.control = actions;
        self
    }

    /// Sets the actions that may be withheld for a while. [`Actions::All`] is all that the
    /// supervisor sees under names of their own.
    #[must_use]
    pub fn with_delay(mut self, actions: Actions) -> Problem {
        self.mandate.delay = actions;
        self
    }

    /// Bounds the ticks that a delayed action may wait.
    #[must_use]
    pub fn with_max_delay(mut self, ticks: impl Into<Option<u32>>) -> Problem {
        self.mandate.max_delay = ticks.into();
        self
    }

    /// The opacity problem.
    pub fn opacity(&self) -> &timeveil_opacity::Problem {
        &self.opacity
    }

    /// The opacity problem, to check it.
    pub fn opacity_mut(&mut self) -> &mut timeveil_opacity::Problem {
        &mut self.opacity
    }

    /// Finds the greatest valid supervisor, and verifies it.
    pub fn synthesize(&mut self, budget: &Budget) -> Result<Outcome, Error> {
        or_unknown(self.try_synthesize(budget), Outcome::Unknown)
    }

    /// Checks any supervisor for form, safety and release.
    pub fn verify(&mut self, supervisor: &Supervisor, budget: &Budget) -> Result<Validity, Error> {
        let validity = self
            .setting(budget)
            .and_then(|setting| Ok(self.verify_in(&setting, supervisor, budget)?));
        or_unknown(validity, Validity::Unknown)
    }

    /// The least automaton of the traces that a supervisor permits. Every state accepts.
    pub fn closed_loop(&mut self, supervisor: &Supervisor, budget: &Budget) -> Result<Dfa, Error> {
        self.opacity.plant_mut().explore(budget)?;
        let plant = self.opacity.plant();
        let powers = Powers::new(plant, &self.mandate)?;
        let policy = Policy::from_supervisor(supervisor, plant.alphabet(), &powers)
            .map_err(|fault| Error::Malformed(fault.into()))?;
        let runs = closed_loop::permitted(plant.nfa(), |action| action, &policy, &powers, budget)?;
        Ok(minimize(&determinize(&runs, budget)?, budget)?)
    }

    fn setting(&mut self, budget: &Budget) -> Result<Setting, Error> {
        self.opacity.plant_mut().explore(budget)?;
        let powers = Powers::new(self.opacity.plant(), &self.mandate)?;
        let traces = Traces::new(self.opacity.plant(), &powers, budget)?;
        let views = self.opacity.views(budget)?;
        Ok(Setting { powers, traces, covers: views.iter().map(View::covered).collect(), views })
    }

    fn try_synthesize(&mut self, budget: &Budget) -> Result<Outcome, Error> {
        let setting = self.setting(budget)?;
        let Setting { powers, traces, views, covers } = &setting;
        let alphabet = self.opacity.plant().alphabet();
        if let Some(action) = powers.hidden_controls().next() {
            return Err(Error::HiddenControl(alphabet.name(action).to_owned()));
        }
        let mut gate = Gate::new(powers, budget)?;
        let arena = arena::build(traces, views, covers, &mut gate, budget)?;
        let estimates = arena::estimates(&arena);
        let mut game = Game {
            estimates,
            letters: &gate.letters,
            demands: &traces.demands,
            powers,
            lost: StateSet::new(),
        };
        let Some(root) =
            game.enter(arena.initial(), budget)?.filter(|&root| !game.lost.contains(root))
        else {
            return Ok(Outcome::None(Impossible {}));
        };
        let policy = game.policy(root, budget)?.minimized(budget)?;
        let supervisor = policy.to_supervisor(alphabet, powers)?;
        let Validity::Valid(delays) = self.verify_in(&setting, &supervisor, budget)? else {
            return Err(self_check().into());
        };
        let rules = rules::describe(&policy, powers.clock, alphabet);
        Ok(Outcome::Supervisor(Box::new(Solution { supervisor, delays, is_greatest: true, rules })))
    }

    fn verify_in(
        &self,
        setting: &Setting,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<Validity, Stop> {
        let Setting { powers, traces, views, covers } = setting;
        let alphabet = self.opacity.plant().alphabet();
        let policy = match Policy::from_supervisor(supervisor, alphabet, powers) {
            Ok(policy) => policy,
            Err(violation) => return Ok(Validity::Invalid(violation)),
        };
        let mut verifier = Verifier {
            policy: &policy,
            powers,
            alphabet,
            gate: Gate::new(powers, budget)?,
            budget,
        };
        let delays = verifier.form_and_release(traces)?;
        if !delays.as_ref().is_err_and(|violation| violation.condition() == "form") {
            for ((secret, view), covered) in self.opacity.secrets().iter().zip(views).zip(covers) {
                if let Some(violation) = verifier.leak(secret, view, covered)? {
                    return Ok(Validity::Invalid(violation));
                }
            }
        }
        Ok(delays.map_or_else(Validity::Invalid, Validity::Valid))
    }
}
