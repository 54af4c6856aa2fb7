//! A fixed parallel structure, compiled to a network of small automata.
//!
//! Rewriting builds and hashes a whole term for each move. If the nesting of `|`, restrictions and
//! relabellings never changes, almost all of that can be done once:
//!
//! 1. `layout` cuts the term into a tree of compositions over *cells*, and explores each cell alone,
//!    by rewriting. Parts that could become equal share a cell, so they are still counted and not
//!    told apart. What comes before the composition, as in `go.(P | Q)`, is one more cell, the
//!    *prelude*: the others wait until it has arrived.
//! 2. `vectors` follows each label up the tree. Every way for it to get out, every handshake and the
//!    tick become a *synchronization vector*, which moves its cells in just one way. Vectors are sorted by symbol.
//! 3. `tables` gives each cell a field of bits, and each of its states the set of vectors that it does
//!    not block. The moves of a state are the intersection of these sets, so they come out sorted.
//!    A `tau` among them removes the tick, which is maximal progress.
//! 4. `source` computes the successors of a few states ahead and prefetches their slots, but numbers
//!    them only when asked, in order and on one thread.
//!
//! Compiling has a small allowance of work. A process that exceeds it, or that recurs through `|`,
//! is left to rewriting. So is one that is too small to gain.
//!
//! `parts` hands the cells and vectors to a check that needs no product at all.

mod layout;
mod parts;
mod source;
mod tables;
#[cfg(test)]
mod tests;
mod vectors;

use timeveil_automata::Plant;

use self::layout::Equals;
pub(crate) use self::parts::Structure;
use self::source::NetworkSource;
use self::tables::Tables;
use self::vectors::Choices;

/// Rewriting explores fewer states than this in about a millisecond.
const MIN_STATES: usize = 1 << 10;
/// The work that compiling may take, in units of about one move or one part of a term.
const MAX_WORK: usize = 1 << 19;
/// Each state pays a little for every vector, enabled or not.
const MAX_VECTORS: usize = 1 << 12;

/// The work that is left.
struct Allowance(usize);

impl Allowance {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.checked_sub(work)?;
        Some(())
    }
}

/// The plant of a process as a network, if it is one that is worth compiling.
pub(crate) fn network_plant(structure: &Structure) -> Option<Plant> {
    compile(structure, MIN_STATES)
}

fn compile(structure: &Structure, min_states: usize) -> Option<Plant> {
    let mut allowance = Allowance(MAX_WORK);
    let (machine, layout, vectors) =
        structure.wire((Equals::Merged, Choices::Split), &mut allowance)?;
    if layout.most_states() < min_states || vectors.len() > MAX_VECTORS {
        return None;
    }
    let tables = Tables::new(&layout, &vectors, &mut allowance)?;
    let (alphabet, structure) = (structure.alphabet().clone(), structure.clone());
    Some(match tables.words() {
        1 => Plant::from_source(
            alphabet,
            NetworkSource::<1>::new(structure, machine, layout, tables),
        ),
        2 => Plant::from_source(
            alphabet,
            NetworkSource::<2>::new(structure, machine, layout, tables),
        ),
        3..=4 => Plant::from_source(
            alphabet,
            NetworkSource::<4>::new(structure, machine, layout, tables),
        ),
        5..=8 => Plant::from_source(
            alphabet,
            NetworkSource::<8>::new(structure, machine, layout, tables),
        ),
        _ => return None,
    })
}
