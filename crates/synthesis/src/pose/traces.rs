//! The plant's traces, with the releases that each is owed.

use timeveil_automata::{Budget, Nfa, Plant, Stop, determinize, minimize};

use super::capabilities::{Capabilities, Controllability};
use super::obligation::Obligations;

#[derive(Debug)]
pub(crate) struct Traces {
    pub(crate) nfa: Nfa,
    pub(crate) obligations: Obligations,
}

impl Traces {
    /// Release is about traces, not runs, so a plant with delays is determinized.
    pub(crate) fn new(
        plant: &Plant,
        capabilities: &Capabilities,
        budget: &Budget,
    ) -> Result<Traces, Stop> {
        let Some(tick) = plant
            .alphabet()
            .tick()
            .filter(|_| capabilities.with(Controllability::Delayable).next().is_some())
        else {
            return Ok(Traces { nfa: plant.nfa().clone(), obligations: Obligations::default() });
        };
        let nfa = minimize(&determinize(plant.nfa(), budget)?, budget)?.to_nfa();
        Ok(Traces { obligations: Obligations::new(&nfa, tick, capabilities, budget)?, nfa })
    }
}
