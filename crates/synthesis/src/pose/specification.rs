//! An explored plant, and what its closed loop has to satisfy, as automata.

use timeveil_automata::{Budget, Plant, Secret, Symbol, Transducer};

use super::views::Views;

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
    pub(crate) views: &'a Views,
    pub(crate) is_aware: bool,
    pub(crate) max_rounds: usize,
    pub(crate) budget: &'a Budget,
}

impl<'a> Specification<'a> {
    pub(crate) fn new(
        opacity: &'a timeveil_opacity::Problem,
        views: &'a Views,
        requirements: &Requirements,
        budget: &'a Budget,
    ) -> Specification<'a> {
        Specification {
            plant: opacity.plant(),
            secrets: opacity.secrets(),
            attacker: opacity.attacker(),
            views,
            is_aware: requirements.is_aware,
            max_rounds: requirements.max_rounds,
            budget,
        }
    }

    pub(crate) fn spell(&self, word: &[Symbol]) -> Vec<String> {
        self.plant.alphabet().spell(word)
    }

    pub(crate) fn name(&self, symbol: Symbol) -> String {
        self.plant.alphabet().name(symbol).to_owned()
    }
}
