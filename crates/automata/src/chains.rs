//! An automaton laid out along its delays, so that a set of states is a few spans.
//!
//! After k ticks a process can be anywhere in a long stretch of a delay. With the states numbered
//! along their chains of ticks, those places are one span, and a tick shifts it. The places are cut
//! into *stretches* in which each has the transitions of the one before it, shifted by one or to
//! the same targets. Transitions to neighbouring places, such as those of a range, are one *lane*.

use std::ops::Range;

use crate::{Edge, Nfa, StateId, StateSet, Symbol};

/// Places from the first to just past the last.
pub type Span = [u32; 2];

/// Transitions on one symbol from the first place of a stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane {
    /// What is read.
    pub symbol: Symbol,
    /// Where they lead.
    pub targets: Span,
    /// Whether the targets move along with the source.
    pub shifts: bool,
}

impl Lane {
    fn targets_from(self, offset: u32) -> Span {
        self.targets.map(|place| if self.shifts { place + offset } else { place })
    }
}

#[derive(Clone, Debug)]
struct Stretch {
    span: Span,
    colour: u32,
    lanes: Range<u32>,
}

/// Neighbouring places that have one colour, and the same transitions up to a shift.
#[derive(Clone, Copy, Debug)]
pub struct Segment<'a> {
    /// The places.
    pub span: Span,
    /// Their colour.
    pub colour: u32,
    /// The transitions of the stretch that they are in, by symbol.
    pub lanes: &'a [Lane],
    offset: u32,
}

impl Segment<'_> {
    /// Where one of its lanes leads from all its places.
    #[inline]
    pub fn image(&self, lane: &Lane) -> Span {
        let last = self.offset + (self.span[1] - self.span[0] - 1);
        [lane.targets_from(self.offset)[0], lane.targets_from(last)[1]]
    }

    /// A place from which the lane leads to `target`, which must be in its image.
    pub fn source(&self, lane: &Lane, target: u32) -> u32 {
        let offset = if lane.shifts { target - self.image(lane)[0] } else { 0 };
        (self.span[0] + offset).min(self.span[1] - 1)
    }
}

/// The layout of one automaton.
#[derive(Clone, Debug)]
pub struct Chains {
    place_of: Vec<u32>,
    state_at: Vec<StateId>,
    stretch_at: Vec<u32>,
    stretches: Vec<Stretch>,
    lanes: Vec<Lane>,
}

impl Chains {
    /// Lays `nfa` out along its chains of `tick`. No segment mixes two values of `colour`.
    pub fn new(nfa: &Nfa, tick: Option<Symbol>, colour: impl Fn(StateId) -> u32) -> Chains {
        let order = tick.map_or_else(|| nfa.states().collect(), |tick| along(nfa, tick).0);
        Chains::in_order(nfa, order, colour)
    }

    pub(crate) fn in_order(
        nfa: &Nfa,
        state_at: Vec<StateId>,
        colour: impl Fn(StateId) -> u32,
    ) -> Chains {
        let mut place_of = vec![0; state_at.len()];
        for (place, state) in (0..).zip(&state_at) {
            place_of[state.index()] = place;
        }
        let (stretch_at, stretches, lanes) = Default::default();
        let mut chains = Chains { place_of, state_at, stretch_at, stretches, lanes };
        let (mut edges, mut row) = (Vec::new(), Vec::new());
        for place in 0..chains.state_at.len() as u32 {
            let state = chains.state(place);
            let placed = |edge: &Edge| (edge.symbol, chains.place(edge.target));
            edges.clear();
            edges.extend(nfa.edges(state).iter().map(placed));
            edges.sort_unstable();
            row.clear();
            row.extend(edges.chunk_by(|a, b| (a.0, a.1 + 1) == *b).map(|run| {
                let (symbol, first) = run[0];
                Lane { symbol, targets: [first, first + run.len() as u32], shifts: false }
            }));
            if !chains.extend_last(&row, colour(state)) {
                let first = chains.lanes.len() as u32;
                chains.lanes.extend(&row);
                let (span, lanes) = ([place, place + 1], first..chains.lanes.len() as u32);
                chains.stretches.push(Stretch { span, colour: colour(state), lanes });
            }
            chains.stretch_at.push(chains.stretches.len() as u32 - 1);
        }
        chains
    }

    /// Adds the next place to the last stretch, if it fits.
    fn extend_last(&mut self, row: &[Lane], colour: u32) -> bool {
        let Some(last) = self.stretches.last_mut() else { return false };
        let lanes = &mut self.lanes[last.lanes.start as usize..];
        let offset = last.span[1] - last.span[0];
        // The second place of a stretch settles which lanes shift.
        let fits = |(&lane, new): (&Lane, &Lane)| {
            let shifts = if offset == 1 { lane.targets != new.targets } else { lane.shifts };
            lane.symbol == new.symbol && Lane { shifts, ..lane }.targets_from(offset) == new.targets
        };
        if last.colour != colour || lanes.len() != row.len() || !lanes.iter().zip(row).all(fits) {
            return false;
        }
        for (lane, new) in lanes.iter_mut().zip(row) {
            lane.shifts = lane.targets != new.targets;
        }
        last.span[1] += 1;
        true
    }

    /// The number of places, which is that of the states.
    pub fn len(&self) -> usize {
        self.state_at.len()
    }

    /// Whether the automaton has no states.
    pub fn is_empty(&self) -> bool {
        self.state_at.is_empty()
    }

    /// Where a state stands.
    #[inline]
    pub fn place(&self, state: StateId) -> u32 {
        self.place_of[state.index()]
    }

    /// The state at a place.
    #[inline]
    pub fn state(&self, place: u32) -> StateId {
        self.state_at[place as usize]
    }

    /// A span that is not empty, cut at the ends of stretches.
    #[inline]
    pub fn segments(&self, [start, end]: Span) -> impl Iterator<Item = Segment<'_>> {
        let [first, last] = [start, end - 1].map(|place| self.stretch_at[place as usize] as usize);
        self.stretches[first..=last].iter().map(move |stretch| {
            let span = [start.max(stretch.span[0]), end.min(stretch.span[1])];
            let lanes = &self.lanes[stretch.lanes.start as usize..stretch.lanes.end as usize];
            Segment { span, colour: stretch.colour, lanes, offset: span[0] - stretch.span[0] }
        })
    }
}

/// The states in an order that follows `tick`, and the length of the longest chain.
pub(crate) fn along(nfa: &Nfa, tick: Symbol) -> (Vec<StateId>, usize) {
    let entered: StateSet = nfa
        .states()
        .flat_map(|state| nfa.targets(state, tick).filter(move |&next| next != state))
        .collect();
    let (mut order, mut placed) = (Vec::with_capacity(nfa.state_count()), StateSet::new());
    let mut longest = 0;
    for head in nfa.states().filter(|&state| !entered.contains(state)).chain(nfa.states()) {
        let (before, mut next) = (order.len(), Some(head));
        while let Some(state) = next.filter(|&state| placed.insert(state)) {
            order.push(state);
            next = nfa.targets(state, tick).find(|&target| !placed.contains(target));
        }
        longest = longest.max(order.len() - before);
    }
    (order, longest)
}
