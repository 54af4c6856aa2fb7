//! What the engine needs to know about sets of states.

use super::Marks;
use crate::{Span, StateId};

/// (class, subset) pairs, in the order of their classes.
pub(crate) type Row = Vec<(u32, u32)>;

/// An encoding of sets of states as words, and their successors under that encoding.
///
/// Equal sets have equal keys. Every key stands for a non-empty set that is closed under silent
/// moves. The automaton's symbols are classes.
pub(super) trait Kernel: Send + Sync + 'static {
    /// The length of every key, or 0 if it varies.
    const WIDTH: usize;

    /// Working memory, one for each thread.
    type Scratch: Send + Sync;

    fn scratch(&self) -> Self::Scratch;

    /// The key of the closure of `states`.
    fn encode(&self, scratch: &mut Self::Scratch, states: &[StateId]) -> Vec<u32>;

    /// The states of a key, in ascending order.
    fn decode(&self, key: &[u32]) -> Vec<StateId>;

    /// The state at a place of the order that [`Kernel::for_each_span`] goes by.
    fn state_at(&self, place: u32) -> StateId {
        StateId(place)
    }

    /// Visits spans of places that together hold the states of a key.
    fn for_each_span(&self, key: &[u32], visit: impl FnMut(Span));

    fn contains(&self, key: &[u32], state: StateId) -> bool;

    /// The number of states in a key.
    fn size(&self, key: &[u32]) -> usize;

    /// The key of where one class leads from `states`. It is empty if that is nowhere.
    fn successor<'a>(
        &self,
        scratch: &'a mut Self::Scratch,
        states: &[u32],
        class: u32,
    ) -> &'a [u32];

    fn marks(&self, key: &[u32]) -> Marks;

    /// Appends to an empty `row` each class that leads somewhere, with what `number` makes of the
    /// key that it leads to. Returns the work done, in units of about one transition.
    fn successors(
        &self,
        scratch: &mut Self::Scratch,
        key: &[u32],
        row: &mut Row,
        number: impl FnMut(&[u32]) -> u32,
    ) -> usize;
}
