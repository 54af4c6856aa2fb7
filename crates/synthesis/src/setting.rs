//! A problem with its plant explored, ready to be solved or to have a supervisor checked.

use timeveil_automata::{
    Budget, Nfa, Notion, Plant, Secret, Stop, Symbol, Transducer, determinize,
};
use timeveil_opacity::View;
use timeveil_runtime::Supervisor;

use crate::abstraction::Traces;
use crate::outcome::Rank;
use crate::policy::Policy;
use crate::powers::{Mandate, Powers};
use crate::verify::{Verifier, self_check};
use crate::{Delays, Error, Price, Solution, Violation, rules};

/// What is asked of a closed loop, beyond safety and release.
#[derive(Clone, Debug)]
pub(crate) struct Requirements {
    pub(crate) is_aware: bool,
    pub(crate) goal: Option<Secret>,
    pub(crate) max_rounds: usize,
}

/// What does not depend on the supervisor's powers.
pub(crate) struct Facts<'a> {
    pub(crate) plant: &'a Plant,
    pub(crate) secrets: &'a [Secret],
    pub(crate) attacker: &'a Transducer,
    pub(crate) views: Vec<View>,
    /// For each view, the observations that give nothing away.
    pub(crate) covers: Vec<Nfa>,
    /// With persistence: the plant, in which the states that are not opaque accept.
    pub(crate) leaking: Option<Nfa>,
    /// With a goal: the plant's traces, deterministic, in which those that satisfy it accept.
    pub(crate) goal: Option<Nfa>,
    pub(crate) is_aware: bool,
    pub(crate) max_rounds: usize,
    pub(crate) budget: &'a Budget,
}

impl<'a> Facts<'a> {
    pub(crate) fn new(
        opacity: &'a mut timeveil_opacity::Problem,
        requirements: &Requirements,
        budget: &'a Budget,
    ) -> Result<Facts<'a>, Error> {
        if opacity.notion() != Notion::CurrentState {
            return Err(Error::Notion);
        }
        opacity.plant_mut().explore(budget)?;
        let views = opacity.views(budget)?;
        let leaking =
            opacity.is_persistent().then(|| opacity.leaking_states(budget)).transpose()?;
        let goal = requirements
            .goal
            .as_ref()
            .map(|goal| goal_automaton(opacity.plant_mut(), goal, budget))
            .transpose()?;
        Ok(Facts {
            plant: opacity.plant(),
            secrets: opacity.secrets(),
            attacker: opacity.attacker(),
            covers: views.iter().map(View::covered).collect(),
            leaking: leaking.map(|states| opacity.plant().nfa().clone().with_accepting(states)),
            is_aware: requirements.is_aware,
            max_rounds: requirements.max_rounds,
            views,
            goal,
            budget,
        })
    }

    pub(crate) fn spell(&self, word: &[Symbol]) -> Vec<String> {
        self.plant.alphabet().spell(word)
    }

    pub(crate) fn name(&self, symbol: Symbol) -> String {
        self.plant.alphabet().name(symbol).to_owned()
    }
}

fn goal_automaton(plant: &mut Plant, goal: &Secret, budget: &Budget) -> Result<Nfa, Stop> {
    let view = View::new(plant, goal, &Transducer::identity(&plant.alphabet().clone()), budget)?;
    let runs = view.nfa().relabel(|step| view.action(step)).with_accepting(view.secret().clone());
    determinize(&runs, budget)?.to_nfa().reduce(budget)
}

pub(crate) struct Setting<'a> {
    pub(crate) facts: &'a Facts<'a>,
    pub(crate) mandate: Mandate,
    pub(crate) powers: Powers,
    pub(crate) traces: Traces,
}

impl<'a> Setting<'a> {
    pub(crate) fn new(facts: &'a Facts<'a>, mandate: Mandate) -> Result<Setting<'a>, Error> {
        let powers = Powers::new(facts.plant, &mandate)?;
        Ok(Setting {
            traces: Traces::new(facts.plant, &powers, facts.budget)?,
            facts,
            mandate,
            powers,
        })
    }

    /// The policy of a supervisor that must be well formed.
    pub(crate) fn policy(&self, supervisor: &Supervisor) -> Result<Policy, Error> {
        Policy::from_supervisor(supervisor, self.facts.plant.alphabet(), &self.powers)
            .map_err(|violation| Error::Malformed(violation.into()))
    }

    pub(crate) fn verify(
        &self,
        supervisor: &Supervisor,
    ) -> Result<Result<Delays, Violation>, Stop> {
        match Policy::from_supervisor(supervisor, self.facts.plant.alphabet(), &self.powers) {
            Ok(policy) => Verifier::new(self, &policy)?.verify(),
            Err(violation) => Ok(Err(violation)),
        }
    }

    /// Stores a policy as a supervisor, and verifies what was stored.
    pub(crate) fn solution(&self, policy: &Policy, rank: Rank) -> Result<Box<Solution>, Stop> {
        let alphabet = self.facts.plant.alphabet();
        let supervisor = policy.to_supervisor(alphabet, &self.powers)?;
        let delays = self.verify(&supervisor)?.map_err(|_| self_check())?;
        // The policy's own transitions do not show whether a hidden action ever happens.
        let has_hidden = self.powers.hidden_controls().next().is_some();
        let price = has_hidden.then(|| Verifier::new(self, policy)?.price()).transpose()?;
        let rules = rules::describe(
            policy,
            &self.powers,
            alphabet,
            price.as_ref().map_or(&[], Price::dead_actions),
        );
        let rank = if rules.is_empty() { Rank::Greatest } else { rank };
        Ok(Box::new(Solution { supervisor, delays, rank, rules }))
    }
}
