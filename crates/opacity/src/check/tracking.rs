//! Every notion of opacity as one language inclusion.
//!
//! A notion about the past copies the view into layers. A run leaves the first layer by a *marker*,
//! at the point that the attacker asks about, into the layer of suspects or that of covers. Since
//! the marker is observed, a cover has to leave at the same point of the observation.

use std::borrow::Cow;

use timeveil_automata::{
    Marks, Nfa, NfaBuilder, Notion, StateId, StateSet, SubsetConfig, Subsets, Symbol,
};

use crate::{StepId, View};

const SUSPECT: Marks = Marks::bit(0);
const COVER: Marks = Marks::bit(1);
/// No longer observation can be known to leak.
const OPEN: Marks = Marks::bit(2);
/// A suspect can still be reached.
const ALIVE: Marks = Marks::bit(3);

/// Whether an estimate with these marks gives the secret away.
pub(crate) fn exposes(marks: Marks) -> bool {
    marks.contains(SUSPECT) && !marks.contains(COVER)
}

#[derive(Clone, Copy)]
enum Layer {
    Suspect,
    Cover,
    Before,
    /// Before the marker, straight after an observed step.
    Arrived,
}

/// The step by which a run leaves the first layer, and what is seen of it.
#[derive(Clone, Copy)]
pub(crate) struct Marker {
    pub(crate) step: StepId,
    pub(crate) shown: Symbol,
}

pub(crate) struct Tracking<'a> {
    view: &'a View,
    /// Over the view's steps and the marker.
    pub(crate) runs: Cow<'a, Nfa>,
    /// The same states over what is seen. The accepting ones are covers.
    pub(crate) observed: Nfa,
    pub(crate) suspects: StateSet,
    /// The states that may yet cover anything.
    pub(crate) open: StateSet,
    /// Set if each word has one.
    pub(crate) marker: Option<Marker>,
}

impl<'a> Tracking<'a> {
    pub(crate) fn new(view: &'a View, notion: Notion) -> Tracking<'a> {
        let mut layers = Layers { view, builder: NfaBuilder::new(), marker: None };
        let everywhere = |_| true;
        let innocent = |state| !view.holds.contains(state);
        match notion {
            Notion::InitialState => {
                layers
                    .start(Layer::Suspect, |state| !innocent(state))
                    .copy(Layer::Suspect, everywhere);
                layers.start(Layer::Cover, innocent).copy(Layer::Cover, everywhere);
            }
            Notion::InfiniteStep { strong: true } => {
                layers.start(Layer::Suspect, everywhere).copy(Layer::Suspect, everywhere);
                layers.start(Layer::Cover, innocent).copy(Layer::Cover, innocent);
            }
            Notion::KStep { strong: true, .. } => {
                layers.start(Layer::Before, everywhere).copy(Layer::Before, everywhere).arrive();
                layers
                    .mark(Layer::Arrived, Layer::Suspect, everywhere)
                    .copy(Layer::Suspect, everywhere);
                layers.mark(Layer::Arrived, Layer::Cover, innocent).copy(Layer::Cover, innocent);
            }
            Notion::KStep { .. } | Notion::InfiniteStep { .. } => {
                layers.start(Layer::Before, everywhere).copy(Layer::Before, everywhere);
                layers
                    .mark(Layer::Before, Layer::Suspect, |state| !innocent(state))
                    .copy(Layer::Suspect, everywhere);
                layers.mark(Layer::Before, Layer::Cover, innocent).copy(Layer::Cover, everywhere);
            }
            _ => {
                let (suspects, open) = (view.secret().clone(), view.frontier.may_cover.clone());
                return Tracking {
                    view,
                    runs: Cow::Borrowed(view.nfa()),
                    observed: view.covered(),
                    suspects,
                    open,
                    marker: None,
                };
            }
        }
        layers.finish()
    }

    /// The attacker's estimates, with no root yet. Those that settle the matter are not expanded.
    pub(crate) fn estimates(&self) -> Subsets {
        SubsetConfig::new()
            .mark(&self.suspects, SUSPECT)
            .mark(self.observed.accepting(), COVER)
            .mark(&self.open, OPEN | COVER)
            .mark(&self.observed.reaching(&self.suspects), ALIVE)
            .skip(|marks| marks.contains(OPEN) || !marks.contains(ALIVE) || exposes(marks))
            .build(&self.observed)
    }

    /// What is seen of a step or of the marker.
    pub(crate) fn shown(&self, step: StepId) -> Symbol {
        match self.marker {
            Some(marker) if marker.step == step => marker.shown,
            _ => self.view.shown(step),
        }
    }

    /// Whether an observed symbol is the marker.
    pub(crate) fn is_marker(&self, shown: Symbol) -> bool {
        self.marker.is_some_and(|marker| marker.shown == shown)
    }

    /// The state of the view that a state is a copy of.
    pub(crate) fn original(&self, state: StateId) -> StateId {
        StateId::new(state.index() % self.view.nfa().state_count())
    }
}

struct Layers<'a> {
    view: &'a View,
    builder: NfaBuilder,
    marker: Option<Marker>,
}

impl<'a> Layers<'a> {
    fn at(&self, layer: Layer, state: StateId) -> StateId {
        StateId::new(layer as usize * self.view.nfa().state_count() + state.index())
    }

    fn start(&mut self, layer: Layer, keep: impl Fn(StateId) -> bool) -> &mut Self {
        for &state in self.view.nfa().initial().iter().filter(|&&state| keep(state)) {
            self.builder.add_initial(self.at(layer, state));
        }
        self
    }

    /// Copies the transitions that lead to a state which passes `keep`.
    fn copy(&mut self, layer: Layer, keep: impl Fn(StateId) -> bool) -> &mut Self {
        for (source, edge) in self.view.nfa().transitions().filter(|(_, edge)| keep(edge.target)) {
            self.builder.add_edge(self.at(layer, source), edge.symbol, self.at(layer, edge.target));
        }
        self
    }

    fn arrive(&mut self) -> &mut Self {
        let view = self.view;
        for (source, edge) in view
            .nfa()
            .transitions()
            .filter(|(_, edge)| !view.shown(StepId::of(edge.symbol)).is_silent())
        {
            self.builder.add_edge(
                self.at(Layer::Before, source),
                edge.symbol,
                self.at(Layer::Arrived, edge.target),
            );
        }
        self.start(Layer::Arrived, |_| true)
    }

    fn mark(&mut self, from: Layer, to: Layer, keep: impl Fn(StateId) -> bool) -> &mut Self {
        let (step, shown) = self.view.unused();
        self.marker = Some(Marker { step, shown });
        for state in self.view.nfa().states().filter(|&state| keep(state)) {
            self.builder.add_edge(self.at(from, state), step.symbol(), self.at(to, state));
        }
        self
    }

    fn finish(mut self) -> Tracking<'a> {
        let view = self.view;
        let runs = std::mem::take(&mut self.builder).build();
        let ends = |layer| {
            view.secret()
                .iter()
                .chain(view.innocent().iter())
                .map(|state| self.at(layer, state))
                .collect()
        };
        let frontier =
            |layer| view.frontier.states().map(|state| self.at(layer, state)).collect::<Vec<_>>();
        let open = [Layer::Cover, Layer::Before].into_iter().flat_map(frontier).collect();
        let (suspects, marker) = (ends(Layer::Suspect), self.marker);
        let mut tracking = Tracking {
            view,
            runs: Cow::Owned(runs),
            observed: Nfa::default(),
            suspects,
            open,
            marker,
        };
        tracking.observed = tracking
            .runs
            .relabel(|step| tracking.shown(StepId::of(step)))
            .with_accepting(ends(Layer::Cover));
        tracking
    }
}
