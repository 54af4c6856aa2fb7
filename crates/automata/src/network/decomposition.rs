//! What a plant can tell of its parts.

use super::{Cube, Network};
use crate::StateId;

/// A plant as a network with the same traces, and its states as a state of each part.
pub trait Decomposition: Send {
    /// The network, whose actions are of the plant's alphabet.
    fn network(&self) -> &Network;

    /// Whether the states that the network counts are all the plant's states, and not just some.
    fn counts_exactly(&self) -> bool {
        true
    }

    /// The states that count as being one of `names`. `None` if the parts alone cannot tell.
    fn states_named(&mut self, names: &[String]) -> Option<Vec<Cube>>;

    /// A state of the plant as a person would write it.
    fn describe(&mut self, states: &[StateId]) -> String;

    /// The same for a state of one part.
    fn describe_part(&mut self, part: usize, state: StateId) -> String;

    /// The states of the parts that make a state count as one of `names`.
    fn parts_named(&mut self, states: &[StateId], names: &[String]) -> Vec<String> {
        let cubes = self.states_named(names).unwrap_or_default();
        let met = cubes.iter().filter(|cube| cube.contains(|part| states[part]));
        let mut parts: Vec<usize> = met.flat_map(Cube::conditions).map(|it| it.0).collect();
        parts.sort_unstable();
        parts.dedup();
        parts.into_iter().map(|part| self.describe_part(part, states[part])).collect()
    }
}
