//! What the secrets, the attacker and the goal make of the plant.
//!
//! None of it depends on the supervisor. So a `Problem` builds it for its first question, and keeps
//! it for the next.

use timeveil_automata::{Budget, Nfa, Notion, Plant, Secret, Stop, Transducer, determinize};
use timeveil_opacity::{StepId, View};

use super::claims::Claims;
use super::coloured::Colouring;
use crate::answer::Error;

#[derive(Debug)]
pub(crate) struct Views {
    pub(crate) claims: Claims,
    /// The plant's states, with the flags of the secrets that are sets of states.
    pub(crate) colouring: Colouring,
    /// With persistence: the plant, in which the states that are not opaque accept.
    pub(crate) leaking: Option<Nfa>,
    /// With a goal: the plant's traces, deterministic, in which those that satisfy it accept.
    pub(crate) goal: Option<Nfa>,
}

impl Views {
    /// Explores the whole plant first.
    pub(crate) fn new(
        opacity: &mut timeveil_opacity::Problem,
        goal: Option<&Secret>,
        budget: &Budget,
    ) -> Result<Views, Error> {
        if opacity.notion() != Notion::CurrentState {
            return Err(Error::Notion);
        }
        opacity.plant_mut().explore(budget)?;
        opacity.ensure_posed(budget)?;
        let claims = Claims::new(opacity.secrets(), opacity.plant().alphabet().len());
        let colouring = claims.colour_plant(opacity.plant_mut());

        let mut views = Views { claims, colouring, leaking: None, goal: None };
        if opacity.is_persistent() {
            let states = opacity.leaking_states(budget)?;
            views.leaking = Some(opacity.plant().nfa().clone().with_accepting(states));
        }
        if let Some(goal) = goal {
            views.goal = Some(goal_automaton(opacity.plant_mut(), goal, budget)?);
        }
        Ok(views)
    }
}

fn goal_automaton(plant: &mut Plant, goal: &Secret, budget: &Budget) -> Result<Nfa, Stop> {
    let view = View::new(plant, goal, &Transducer::identity(&plant.alphabet().clone()), budget)?;
    let runs = view
        .nfa()
        .relabel(|step| view.action(StepId::of(step)))
        .with_accepting(view.secret().clone());
    determinize(&runs, budget)?.to_nfa().reduce(budget)
}
