//! All that can happen between two things that an observer sees.

use rustc_hash::FxHashMap;
use timeveil_automata::{Meter, Span, Stop, Symbol};

use super::piece::{Core, Piece, Track, normalize};
use super::runs::{Runs, Supervision};

/// Where one visible step leads.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    shown: Symbol,
    is_output: bool,
    target: Piece,
}

/// Where one observed symbol leads from an estimate.
#[derive(Clone, Debug)]
pub struct Image {
    /// What is seen.
    pub shown: Symbol,
    /// Whether an action that is neither an input nor the tick can be seen as that.
    pub is_output: bool,
    /// The states straight after it.
    pub core: Core,
}

/// The states that hidden steps lead to from a core: an estimate. Reuse one, for its buffers.
#[derive(Debug, Default)]
pub struct Closure {
    /// They are disjoint, and in *layers* by the number of steps from the core.
    pieces: Vec<Piece>,
    layer_ends: Vec<usize>,
    arrivals: Vec<Arrival>,
    /// The places of `pieces`, sorted. It is filled only once there is a hidden step.
    known: FxHashMap<Track, Vec<Span>>,
    pending: Vec<Piece>,
    merged: Vec<Span>,
}

impl Closure {
    /// Becomes the closure of `core`.
    pub fn compute<S: Supervision + ?Sized>(
        &mut self,
        runs: &Runs<'_, S>,
        core: &Core,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        self.pieces.clear();
        self.layer_ends.clear();
        self.arrivals.clear();
        self.pending.clear();
        self.known.clear();
        core.unpack(&mut self.pieces);
        let mut start = 0;
        while start < self.pieces.len() {
            let end = self.pieces.len();
            self.layer_ends.push(end);
            for at in start..end {
                meter.work(self.expand(runs, self.pieces[at]))?;
            }
            if start == 0 && !self.pending.is_empty() {
                for group in self.pieces.chunk_by(|a, b| a.track == b.track) {
                    self.known.insert(group[0].track, group.iter().map(|it| it.span).collect());
                }
            }
            self.add_layer();
            start = end;
        }
        Ok(())
    }

    fn expand<S: Supervision + ?Sized>(&mut self, runs: &Runs<'_, S>, piece: Piece) -> usize {
        runs.moves(piece, |step| {
            let (shown, target) = (step.shown, step.target);
            if shown.is_silent() {
                if !self.pending.last_mut().is_some_and(|last| last.absorb(&target)) {
                    self.pending.push(target);
                }
                return;
            }
            let is_output = runs.layout.urgency.is_urgent(step.lane.symbol);
            let last = self.arrivals.last_mut();
            let like = last.filter(|last| (last.shown, last.is_output) == (shown, is_output));
            if !like.is_some_and(|last| last.target.absorb(&target)) {
                self.arrivals.push(Arrival { shown, is_output, target });
            }
        })
    }

    /// Makes a layer of what is pending and not known yet.
    fn add_layer(&mut self) {
        normalize(&mut self.pending);
        for group in self.pending.chunk_by(|a, b| a.track == b.track) {
            let track = group[0].track;
            let known = self.known.entry(track).or_default();
            let (first, last) = (group[0].span[0], group[group.len() - 1].span[1]);
            let window = known.partition_point(|span| span[1] < first)
                ..known.partition_point(|span| span[0] <= last);

            let (before, mut old) = (self.pieces.len(), &known[window.clone()]);
            for &Piece { span: [mut from, end], .. } in group {
                while let Some((&[start, next], later)) = old.split_first()
                    && start < end
                {
                    if from < start {
                        self.pieces.push(Piece { track, span: [from, start] });
                    }
                    from = from.max(next);
                    if next > end {
                        break;
                    }
                    old = later;
                }
                if from < end {
                    self.pieces.push(Piece { track, span: [from, end] });
                }
            }

            self.merged.extend(&known[window.clone()]);
            self.merged.extend(self.pieces[before..].iter().map(|piece| piece.span));
            self.merged.sort_by_key(|span| span[0]);
            self.merged.dedup_by(|later, earlier| {
                let touches = earlier[1] == later[0];
                if touches {
                    earlier[1] = later[1];
                }
                touches
            });
            known.splice(window, self.merged.drain(..));
        }
        self.pending.clear();
    }

    /// The states, those that take the fewest hidden steps first.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The states that follow no secret, so that each run counts once.
    pub fn plain_pieces(&self) -> impl Iterator<Item = Piece> + '_ {
        self.pieces.iter().copied().filter(|piece| piece.track.is_plain())
    }

    pub(super) fn layer_count(&self) -> usize {
        self.layer_ends.len()
    }

    /// The states that take this many hidden steps, and no fewer.
    pub(super) fn layer(&self, steps: usize) -> &[Piece] {
        let start = steps.checked_sub(1).map_or(0, |before| self.layer_ends[before]);
        &self.pieces[start..self.layer_ends[steps]]
    }

    /// The states straight after an output that is shown as `shown`.
    pub(super) fn after_output(&self, shown: Symbol) -> impl Iterator<Item = Piece> + '_ {
        let outputs = self.arrivals.iter().filter(move |it| it.is_output && it.shown == shown);
        outputs.map(|arrival| arrival.target)
    }

    /// Where one symbol leads, if it can be seen next. Where the others lead is forgotten.
    pub(super) fn image(&mut self, shown: Symbol) -> Option<Core> {
        self.arrivals.retain(|arrival| arrival.shown == shown);
        self.images().next().map(|image| image.core)
    }

    /// Where each symbol that can be seen next leads, in the order of the symbols.
    pub fn images(&mut self) -> impl Iterator<Item = Image> + '_ {
        self.arrivals.sort_by_key(|arrival| arrival.shown);
        let targets = &mut self.pending;
        self.arrivals.chunk_by(|a, b| a.shown == b.shown).map(move |group| {
            targets.clear();
            targets.extend(group.iter().map(|arrival| arrival.target));
            normalize(targets);
            let is_output = group.iter().any(|arrival| arrival.is_output);
            Image { shown: group[0].shown, is_output, core: Core::new(false, targets) }
        })
    }
}
