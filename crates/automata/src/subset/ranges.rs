//! The kernel for long delays: a set is a list of ranges, with the states numbered along their chains.
//!
//! A process that idles can be anywhere in a delay, so an estimate has as many states as ticks have
//! passed. As a range it is two words, and a tick shifts it. The states are cut into *stretches* in
//! which each state has the transitions of the one before it, shifted by one or to the same target.

use super::Marks;
use super::kernel::{Kernel, Row};
use crate::{Edge, Nfa, StateId, StateSet, Symbol};

/// The kernel is used if the stretch of a random state is this long on average.
const LONG: usize = 64;

/// From the first state to just past the last.
type Span = [u32; 2];

/// A transition of a stretch's first state, and whether its target moves along with the source.
#[derive(Clone, Copy, PartialEq)]
struct Lane {
    edge: Edge,
    shifts: bool,
}

struct Stretch {
    span: Span,
    marks: Marks,
    lanes: std::ops::Range<usize>,
}

pub(super) struct Ranges {
    place_of: Vec<u32>,
    state_at: Vec<StateId>,
    stretch_at: Vec<u32>,
    stretches: Vec<Stretch>,
    lanes: Vec<Lane>,
    has_silent: bool,
}

#[derive(Default)]
pub(super) struct Scratch {
    images: Vec<(Symbol, Span)>,
    waiting: Vec<Span>,
    closed: Vec<Span>,
}

impl Ranges {
    /// `None` if the automaton has no long chains.
    pub(super) fn new(nfa: &Nfa, marks: &[Marks]) -> Option<Ranges> {
        let state_at = along_chains(nfa)?;
        let mut place_of = vec![0; state_at.len()];
        (0..).zip(&state_at).for_each(|(place, state)| place_of[state.index()] = place);
        let mut ranges = Ranges {
            place_of,
            state_at,
            stretch_at: Vec::new(),
            stretches: Vec::new(),
            lanes: Vec::new(),
            has_silent: false,
        };
        let mut row = Vec::new();
        for place in 0..ranges.state_at.len() {
            let state = ranges.state_at[place];
            row.clear();
            row.extend(
                nfa.edges(state).iter().map(|edge| {
                    Edge::new(edge.symbol, StateId(ranges.place_of[edge.target.index()]))
                }),
            );
            row.sort_unstable();
            ranges.push(place as u32, &row, marks[state.index()]);
        }
        ranges.has_silent = ranges.lanes.iter().any(|lane| lane.edge.symbol.is_silent());
        // A counter in a search pattern advances on many classes, and its sets are scattered.
        let advances = |stretch: &Stretch, lane: &Lane| {
            lane.shifts && lane.edge.target.0 == stretch.span[0] + 1
        };
        let is_delay = |stretch: &&Stretch| {
            ranges.lanes[stretch.lanes.clone()]
                .iter()
                .filter(|lane| advances(stretch, lane))
                .count()
                == 1
        };
        let delays = ranges.stretches.iter().filter(is_delay);
        let squares: usize =
            delays.map(|stretch| ((stretch.span[1] - stretch.span[0]) as usize).pow(2)).sum();
        (squares >= LONG * nfa.state_count()).then_some(ranges)
    }

    /// Adds the next state to the last stretch if it fits, and otherwise starts a new one.
    fn push(&mut self, place: u32, row: &[Edge], marks: Marks) {
        if let Some(last) = self
            .stretches
            .last_mut()
            .filter(|last| last.marks == marks && last.lanes.len() == row.len())
        {
            let (offset, lanes) = (place - last.span[0], &mut self.lanes[last.lanes.clone()]);
            let fits = |lane: &Lane, edge: &Edge, shifts: bool| {
                *edge
                    == Edge::new(
                        lane.edge.symbol,
                        StateId(lane.edge.target.0 + offset * u32::from(shifts)),
                    )
            };
            if lanes.iter().zip(row).all(|(lane, edge)| {
                fits(lane, edge, lane.shifts) || offset == 1 && fits(lane, edge, true)
            }) {
                lanes.iter_mut().zip(row).for_each(|(lane, edge)| lane.shifts = lane.edge != *edge);
                last.span[1] += 1;
                return self.stretch_at.push(self.stretches.len() as u32 - 1);
            }
        }
        let first = self.lanes.len();
        self.lanes.extend(row.iter().map(|&edge| Lane { edge, shifts: false }));
        self.stretch_at.push(self.stretches.len() as u32);
        self.stretches.push(Stretch {
            span: [place, place + 1],
            marks,
            lanes: first..self.lanes.len(),
        });
    }

    fn overlapping(&self, [start, end]: Span) -> &[Stretch] {
        &self.stretches
            [self.stretch_at[start as usize] as usize..=self.stretch_at[end as usize - 1] as usize]
    }

    /// Visits where each transition leads from a span.
    fn images(&self, span: Span, mut visit: impl FnMut(Symbol, Span)) {
        for stretch in self.overlapping(span) {
            let [from, to] = [span[0].max(stretch.span[0]), span[1].min(stretch.span[1])]
                .map(|place| place - stretch.span[0]);
            for &Lane { edge: Edge { symbol, target }, shifts } in
                &self.lanes[stretch.lanes.clone()]
            {
                visit(
                    symbol,
                    if shifts {
                        [target.0 + from, target.0 + to]
                    } else {
                        [target.0, target.0 + 1]
                    },
                );
            }
        }
    }

    /// Makes `closed` the closure of `waiting`, as sorted spans that do not touch. Returns the work.
    fn close(&self, waiting: &mut Vec<Span>, closed: &mut Vec<Span>) -> usize {
        closed.clear();
        // Spans are taken from the back, and are cheapest to insert in ascending order.
        waiting.reverse();
        let mut work = 0;
        while let Some([start, end]) = waiting.pop() {
            let touching = closed.partition_point(|span| span[1] < start)
                ..closed.partition_point(|span| span[0] <= end);
            let mut from = start;
            for &[gap_end, next] in closed[touching.clone()].iter().chain([&[end, end]]) {
                if self.has_silent && from < gap_end {
                    self.images([from, gap_end], |symbol, image| {
                        waiting.extend(symbol.is_silent().then_some(image))
                    });
                }
                from = from.max(next);
            }
            let first = closed[touching.clone()].first().map_or(start, |span| span[0].min(start));
            closed.splice(touching, [[first, from]]);
            work += 8;
        }
        work
    }
}

/// The states in an order that follows the class whose transitions have the most distinct targets.
/// `None` if that has no long chain.
fn along_chains(nfa: &Nfa) -> Option<Vec<StateId>> {
    let mut entries = vec![0usize; nfa.symbol_count()];
    let mut last_entry = vec![Symbol::SILENT; nfa.state_count()];
    for (_, edge) in nfa
        .transitions()
        .filter(|(source, edge)| *source != edge.target && !edge.symbol.is_silent())
    {
        entries[edge.symbol.index()] += usize::from(
            std::mem::replace(&mut last_entry[edge.target.index()], edge.symbol) != edge.symbol,
        );
    }
    let tick = Symbol::new((0..entries.len()).max_by_key(|&class| entries[class])?);
    let entered: StateSet = nfa
        .states()
        .flat_map(|state| nfa.targets(state, tick).filter(move |&next| next != state))
        .collect();
    let (mut order, mut placed, mut longest) =
        (Vec::with_capacity(nfa.state_count()), StateSet::new(), 0);
    for head in nfa.states().filter(|&state| !entered.contains(state)).chain(nfa.states()) {
        let (before, mut next) = (order.len(), Some(head));
        while let Some(state) = next.filter(|&state| placed.insert(state)) {
            order.push(state);
            next = nfa.targets(state, tick).find(|&target| !placed.contains(target));
        }
        longest = longest.max(order.len() - before);
    }
    (longest >= LONG).then_some(order)
}

fn spans(key: &[u32]) -> &[Span] {
    key.as_chunks().0
}

impl Kernel for Ranges {
    const WIDTH: usize = 0;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn encode(&self, scratch: &mut Scratch, states: &[StateId]) -> Vec<u32> {
        scratch.waiting.extend(
            states.iter().map(|state| self.place_of[state.index()]).map(|place| [place, place + 1]),
        );
        scratch.waiting.sort_unstable();
        self.close(&mut scratch.waiting, &mut scratch.closed);
        scratch.closed.concat()
    }

    fn decode(&self, key: &[u32]) -> Vec<StateId> {
        let mut states: Vec<StateId> = spans(key)
            .iter()
            .flat_map(|&[start, end]| &self.state_at[start as usize..end as usize])
            .copied()
            .collect();
        states.sort();
        states
    }

    fn contains(&self, key: &[u32], state: StateId) -> bool {
        self.place_of
            .get(state.index())
            .is_some_and(|&place| key.partition_point(|&bound| bound <= place) % 2 == 1)
    }

    fn marks(&self, key: &[u32]) -> Marks {
        spans(key)
            .iter()
            .flat_map(|&span| self.overlapping(span))
            .fold(Marks::NONE, |marks, stretch| marks | stretch.marks)
    }

    fn successors(
        &self,
        scratch: &mut Scratch,
        key: &[u32],
        row: &mut Row,
        mut number: impl FnMut(&[u32]) -> u32,
    ) -> usize {
        let Scratch { images, waiting, closed } = scratch;
        images.clear();
        for &span in spans(key) {
            self.images(span, |symbol, image| {
                images.extend((!symbol.is_silent()).then_some((symbol, image)))
            });
        }
        images.sort_unstable();
        let mut work = key.len();
        for images in images.chunk_by(|a, b| a.0 == b.0) {
            waiting.extend(images.iter().map(|&(_, image)| image));
            work += self.close(waiting, closed);
            row.push((images[0].0.0, number(closed.as_flattened())));
        }
        work
    }
}
