//! Sets of runs, as spans of places.

use timeveil_automata::{Span, StateId};

use crate::monitor::Memory;

/// Where a supervisor is, in whatever terms it likes.
pub type SupervisorState = [u32; 2];

/// All that is known about a run, apart from the plant's state.
///
/// A run has one track for each secret of traces, and a plain one. Following the secrets side by
/// side keeps many of them from multiplying.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Track {
    /// Zero for the plain track, and otherwise one more than the number of its secret.
    pub(super) watcher: u32,
    pub(super) memory: Memory,
    /// The state of the observer whose estimates these are.
    pub(super) viewer: StateId,
    /// The supervisor's state.
    pub supervisor: SupervisorState,
}

impl Track {
    /// Whether this track follows no secret. Every run has exactly one such.
    pub fn is_plain(&self) -> bool {
        self.watcher == 0
    }

    pub(super) fn case(&self) -> Option<usize> {
        (self.watcher as usize).checked_sub(1)
    }
}

/// One state of the closed loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Member {
    /// What is known about the run.
    pub track: Track,
    /// The plant's state.
    pub place: u32,
}

/// The states of the closed loop that have one track, and neighbouring places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    /// What is known about the runs.
    pub track: Track,
    /// The plant's states. It is never empty.
    pub span: Span,
}

impl Piece {
    /// Its members, in order.
    pub fn members(self) -> impl Iterator<Item = Member> {
        (self.span[0]..self.span[1]).map(move |place| Member { track: self.track, place })
    }

    /// The first of its members.
    pub fn first(self) -> Member {
        Member { track: self.track, place: self.span[0] }
    }

    pub(super) fn contains(&self, member: Member) -> bool {
        (self.span[0]..self.span[1]).contains(&member.place) && self.track == member.track
    }

    /// Takes in `other` if the two touch, and says whether it did.
    #[inline]
    pub(super) fn absorb(&mut self, other: &Piece) -> bool {
        let touches = self.span[0] <= other.span[1]
            && other.span[0] <= self.span[1]
            && self.track == other.track;
        if touches {
            self.span = [self.span[0].min(other.span[0]), self.span[1].max(other.span[1])];
        }
        touches
    }
}

impl From<Member> for Piece {
    fn from(member: Member) -> Piece {
        Piece { track: member.track, span: [member.place, member.place + 1] }
    }
}

/// Sorts pieces and joins those that touch, so that equal sets become equal lists.
pub(super) fn normalize(pieces: &mut Vec<Piece>) {
    // The pieces mostly come in a few sorted runs, which the stable sort makes use of.
    pieces.sort();
    pieces.dedup_by(|later, earlier| earlier.absorb(later));
}

/// The states straight after an observation, before any hidden step, as a few bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Core(Box<[u8]>);

impl Core {
    /// `pieces` must be normalized. The empty observation is exempt from opacity, so its core
    /// differs from any other with the same states.
    pub(super) fn new(is_start: bool, pieces: &[Piece]) -> Core {
        let mut bytes = Vec::with_capacity(16 * pieces.len() + 1);
        bytes.push(is_start.into());
        for group in pieces.chunk_by(|a, b| a.track == b.track) {
            let Track { watcher, memory, viewer, supervisor: [first, second] } = group[0].track;
            let memory = memory.0.wrapping_add(1);
            for number in [watcher, memory, viewer.index() as u32, first, second] {
                write_number(&mut bytes, number);
            }
            write_number(&mut bytes, group.len() as u32);
            let mut last = 0;
            for bound in group.iter().flat_map(|piece| piece.span) {
                write_number(&mut bytes, bound - last);
                last = bound;
            }
        }
        Core(bytes.as_slice().into())
    }

    /// Whether nothing has been seen yet.
    pub fn is_start(&self) -> bool {
        self.0[0] == 1
    }

    /// Appends its pieces, in order.
    pub fn unpack(&self, pieces: &mut Vec<Piece>) {
        let mut bytes = self.0[1..].iter();
        while bytes.len() > 0 {
            let [watcher, memory, viewer, first, second, count] =
                std::array::from_fn(|_| read_number(&mut bytes));
            let (memory, viewer) = (Memory(memory.wrapping_sub(1)), StateId::new(viewer as usize));
            let track = Track { watcher, memory, viewer, supervisor: [first, second] };
            let mut end = 0;
            for _ in 0..count {
                let start = end + read_number(&mut bytes);
                end = start + read_number(&mut bytes);
                pieces.push(Piece { track, span: [start, end] });
            }
        }
    }
}

/// Seven bits to a byte, the lowest first. The top bit says that more follow.
#[inline]
fn write_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn read_number(bytes: &mut std::slice::Iter<'_, u8>) -> u32 {
    let (mut number, mut shift) = (0, 0);
    for &byte in bytes {
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_core_unpacks_to_its_pieces() {
        let track = |watcher, memory| Track {
            watcher,
            memory,
            viewer: StateId::new(128),
            supervisor: [127, 3_000_000],
        };
        let pieces = [
            Piece { track: track(0, Memory::NONE), span: [0, 1] },
            Piece { track: track(0, Memory::NONE), span: [16_384, u32::MAX] },
            Piece { track: track(2, Memory(0)), span: [5, 133] },
        ];
        let (core, mut unpacked) = (Core::new(false, &pieces), Vec::new());
        core.unpack(&mut unpacked);
        assert_eq!(unpacked, pieces);
        assert!(!core.is_start() && Core::new(true, &pieces).is_start());
    }
}
