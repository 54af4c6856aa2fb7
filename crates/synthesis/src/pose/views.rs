//! The products of the plant with the secrets, the attacker and the goal.
//!
//! They do not depend on the supervisor, and can be the largest automata of a problem. So a
//! `Problem` builds them for its first question, and keeps them for the next.

use timeveil_automata::{Budget, Nfa, Notion, Plant, Secret, Stop, Transducer, determinize};
use timeveil_opacity::{StepId, View};

use crate::answer::Error;

#[derive(Debug)]
pub(crate) struct Views {
    /// One for each secret.
    pub(crate) of_secrets: Vec<View>,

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
        let of_secrets = opacity.views(budget)?;

        let mut views = Views { of_secrets, leaking: None, goal: None };
        if opacity.is_persistent() {
            let states = opacity.leaking_states(budget)?;
            views.leaking = Some(opacity.plant().nfa().clone().with_accepting(states));
        }
        if let Some(goal) = goal {
            views.goal = Some(goal_automaton(opacity.plant_mut(), goal, budget)?);
        }
        Ok(views)
    }

    /// About how many states synthesis builds from them. Each transition is read by several products.
    pub(crate) fn size(&self) -> usize {
        8 * self.of_secrets.iter().map(|view| view.nfa().edge_count()).sum::<usize>()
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
