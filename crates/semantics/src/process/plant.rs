//! Picks how a process is run: as the automaton that it is, as a network, or by rewriting terms.

use std::sync::Arc;

use timeveil_automata::{Alphabet, Plant};

use super::network::{Structure, network_plant};
use super::program::Program;
use super::source::ProcessSource;

/// All that is needed to start a plant.
#[derive(Clone, Debug)]
pub(crate) struct PlantRecipe {
    pub program: Arc<Program>,
    pub definition: usize,
    pub alphabet: Arc<Alphabet>,
    /// The names for which [`Plant::states_named`] must be exact.
    pub tracked: Vec<String>,
}

impl PlantRecipe {
    pub fn plant(&self) -> Plant {
        self.plant_compiled_by(network_plant)
    }

    /// The plant that `compile` makes of a definition, or if it makes none, one that rewrites terms.
    pub fn plant_compiled_by(&self, compile: impl FnOnce(&Structure) -> Option<Plant>) -> Plant {
        let Self { program, definition, alphabet, tracked } = self;
        if let Some(plant) = program.given_plant(*definition, tracked, alphabet) {
            return plant;
        }
        let program = match tracked[..] {
            [] => program.clone(),
            _ => Arc::new(program.tracking(&program.named(tracked).collect())),
        };
        let structure = Structure::of(&program, *definition, alphabet);
        structure.as_ref().and_then(compile).unwrap_or_else(|| {
            let source = ProcessSource::new(program, *definition, alphabet);
            Plant::from_source(alphabet.clone(), source.with_structure(structure))
        })
    }
}
