//! The kernel for long delays: a set is a list of spans of [`Chains`].
//!
//! A process that idles can be anywhere in a delay, so an estimate has as many states as ticks have
//! passed. As a span it is two words, and a tick shifts it.

use super::Marks;
use super::kernel::{Kernel, Row};
use crate::chains::{self, Chains, Lane, Segment, Span};
use crate::{Nfa, StateId, Symbol};

/// The kernel is used if the stretch of a random state is this long on average.
const LONG: usize = 64;

pub(super) struct Ranges {
    chains: Chains,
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
        let (order, longest) = chains::along(nfa, likely_tick(nfa)?);
        if longest < LONG {
            return None;
        }
        let chains = Chains::in_order(nfa, order, |state| marks[state.index()].0.into());
        let stretches = || chains.segments([0, chains.len() as u32]);
        let has_silent = stretches().flat_map(|it| it.lanes).any(|lane| lane.symbol.is_silent());
        let length = |stretch: Segment<'_>| (stretch.span[1] - stretch.span[0]) as usize;
        let squares: usize = stretches().filter(is_delay).map(|it| length(it).pow(2)).sum();
        (squares >= LONG * nfa.state_count()).then_some(Ranges { chains, has_silent })
    }

    /// Visits where each transition leads from a span.
    fn images(&self, span: Span, mut visit: impl FnMut(Symbol, Span)) {
        for segment in self.chains.segments(span) {
            segment.lanes.iter().for_each(|lane| visit(lane.symbol, segment.image(lane)));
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
                        if symbol.is_silent() {
                            waiting.push(image);
                        }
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

/// A counter in a search pattern advances on many classes, and its sets are scattered.
fn is_delay(stretch: &Segment<'_>) -> bool {
    let next = stretch.span[0] + 1;
    let advances = |lane: &&Lane| lane.shifts && (lane.targets[0]..lane.targets[1]).contains(&next);
    stretch.lanes.iter().filter(advances).count() == 1
}

/// The class whose transitions have the most distinct targets.
fn likely_tick(nfa: &Nfa) -> Option<Symbol> {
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
    (0..entries.len()).max_by_key(|&class| entries[class]).map(Symbol::new)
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
            states.iter().map(|state| self.chains.place(*state)).map(|place| [place, place + 1]),
        );
        scratch.waiting.sort_unstable();
        self.close(&mut scratch.waiting, &mut scratch.closed);
        scratch.closed.concat()
    }

    fn decode(&self, key: &[u32]) -> Vec<StateId> {
        let mut states: Vec<StateId> = spans(key)
            .iter()
            .flat_map(|&[start, end]| start..end)
            .map(|place| self.chains.state(place))
            .collect();
        states.sort();
        states
    }

    fn state_at(&self, place: u32) -> StateId {
        self.chains.state(place)
    }

    fn for_each_span(&self, key: &[u32], visit: impl FnMut(Span)) {
        spans(key).iter().copied().for_each(visit);
    }

    fn contains(&self, key: &[u32], state: StateId) -> bool {
        state.index() < self.chains.len()
            && key.partition_point(|&bound| bound <= self.chains.place(state)) % 2 == 1
    }

    fn size(&self, key: &[u32]) -> usize {
        spans(key).iter().map(|&[start, end]| (end - start) as usize).sum()
    }

    fn successor<'a>(&self, scratch: &'a mut Scratch, states: &[u32], class: u32) -> &'a [u32] {
        for place in states.iter().map(|&state| self.chains.place(StateId(state))) {
            self.images([place, place + 1], |symbol, image| {
                scratch.waiting.extend((symbol.0 == class).then_some(image));
            });
        }
        self.close(&mut scratch.waiting, &mut scratch.closed);
        scratch.closed.as_flattened()
    }

    fn marks(&self, key: &[u32]) -> Marks {
        spans(key)
            .iter()
            .flat_map(|&span| self.chains.segments(span))
            .fold(Marks::NONE, |marks, segment| marks | Marks(segment.colour as u8))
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
                if !symbol.is_silent() {
                    images.push((symbol, image));
                }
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
