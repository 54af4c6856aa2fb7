//! An explored plant, and what its closed loop has to satisfy, as automata.

use timeveil_automata::{
    Budget, Nfa, Notion, Plant, Secret, Stop, Symbol, Transducer, determinize,
};
use timeveil_opacity::View;

use crate::answer::Error;

/// What is asked of a closed loop, beyond safety and release.
#[derive(Clone, Debug)]
pub(crate) struct Requirements {
    pub(crate) is_aware: bool,
    pub(crate) goal: Option<Secret>,
    pub(crate) max_rounds: usize,
}

/// What does not depend on the supervisor's capabilities.
pub(crate) struct Specification<'a> {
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

impl<'a> Specification<'a> {
    pub(crate) fn new(
        opacity: &'a mut timeveil_opacity::Problem,
        requirements: &Requirements,
        budget: &'a Budget,
    ) -> Result<Specification<'a>, Error> {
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
        Ok(Specification {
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
