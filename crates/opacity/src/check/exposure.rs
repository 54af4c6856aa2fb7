//! One secret on the explored part of a plant: the shortest leak, traced back and replayed.

use timeveil_automata::{
    Budget, Edge, Included, Inclusion, Marks, Nfa, Notion, Plant, Secret, StateId, StateSet, Stop,
    SubsetConfig, Symbol, Transducer,
};

use super::counted_steps;
use super::search::Finding;
use super::tracking::Tracking;
use crate::verdict::self_check;
use crate::{Leak, Step, StepId, Urgency, View};

#[derive(Clone, Copy)]
pub(crate) struct Exposure<'a> {
    pub(crate) attacker: &'a Transducer,
    pub(crate) notion: Notion,
    /// Set under exact time.
    pub(crate) urgency: Option<&'a Urgency>,
    pub(crate) budget: &'a Budget,
}

impl Exposure<'_> {
    /// The view of what has been explored, from the plant states `starts`.
    pub(crate) fn view(
        &self,
        plant: &mut Plant,
        starts: &[StateId],
        secret: &Secret,
    ) -> Result<View, Stop> {
        View::of_explored(plant, starts, secret, self.attacker, self.urgency, self.budget)
    }

    /// Examines the runs from the plant states `starts`, up to an observation length.
    pub(crate) fn examine(
        &self,
        plant: &mut Plant,
        starts: &[StateId],
        secret: &Secret,
        max_length: Option<usize>,
    ) -> Result<Finding, Stop> {
        let view = self.view(plant, starts, secret)?;
        let (tracking, included) = self.decide(&view, max_length);
        let markers = usize::from(tracking.marker.is_some());
        let (leak, searched, stop) = match included {
            Included::Yes => (None, usize::MAX, None),
            Included::No(word) => (
                Some(self.witness(plant, secret, &view, &tracking, &word)?),
                word.len() - markers,
                None,
            ),
            Included::Unknown { stop, cleared } => {
                (None, cleared.saturating_sub(markers), Some(stop))
            }
        };
        let exempt = usize::from(view.exempts_empty && self.notion == Notion::CurrentState);
        let cleared = searched.min(exact_below(&view)).max(exempt);
        Ok(Finding {
            leak,
            cleared,
            stop: view.frontier.stop.clone().or(stop),
            is_vacuous: view.is_vacuous(self.notion),
        })
    }

    /// A k-step leak is an infinite-step leak, so k is looked at only if that one's is too old.
    fn decide<'v>(&self, view: &'v View, max_length: Option<usize>) -> (Tracking<'v>, Included) {
        let with_marker = |tracking: &Tracking<'_>| {
            max_length.map(|most| most.saturating_add(tracking.marker.is_some().into()))
        };
        let (unbounded, k) = match self.notion {
            Notion::KStep { k, strong } => (Notion::InfiniteStep { strong }, k),
            notion => (notion, u64::MAX),
        };
        let tracking = Tracking::new(view, unbounded);
        let included = Inclusion::within(
            &tracking.observed,
            tracking.suspects.clone(),
            tracking.observed.accepting().clone(),
        )
        .with_open(tracking.open.clone())
        .with_max_length(with_marker(&tracking))
        .decide(self.budget);
        match &included {
            Included::No(word)
                if word.iter().rev().take_while(|&&it| !tracking.is_marker(it)).count() as u64
                    > k =>
            {
                let tracking = Tracking::new(view, self.notion);
                let included =
                    counted_steps::search(&tracking, k, with_marker(&tracking), self.budget);
                (tracking, included)
            }
            _ => (tracking, included),
        }
    }

    /// A run with this word, replayed against the definition of a leak.
    fn witness(
        &self,
        plant: &mut Plant,
        secret: &Secret,
        view: &View,
        tracking: &Tracking<'_>,
        word: &[Symbol],
    ) -> Result<Leak, Stop> {
        let found = tracking.runs.path_showing(
            |step| tracking.shown(StepId::of(step)),
            word,
            &tracking.suspects,
            self.budget,
        )?;
        let run = Run::new(tracking, found.ok_or_else(self_check)?);
        let trace = run.replay(plant, view, self.urgency).ok_or_else(self_check)?;
        let shown = self.attacker.align(&trace).ok_or_else(self_check)?;
        let point = match self.notion {
            Notion::CurrentState => Some(run.steps.len()),
            Notion::InitialState => Some(0),
            Notion::KStep { strong: false, .. } | Notion::InfiniteStep { strong: false } => {
                run.marked
            }
            _ => run.states.iter().rposition(|&state| view.holds.contains(state)),
        };
        let point = point.ok_or_else(self_check)?;
        let state = view.plant_state(run.states[point]).ok_or_else(self_check)?;
        let visible = |symbols: &mut dyn Iterator<Item = Symbol>| {
            symbols.filter(|symbol| !symbol.is_silent()).collect::<Vec<_>>()
        };
        let holds = match secret.traces() {
            Some(dfa) => {
                dfa.accepts(&visible(&mut run.steps[..point].iter().map(|&step| view.action(step))))
            }
            None => plant.states_named(secret.states().unwrap_or_default()).contains(state),
        };
        let unmarked = word.iter().filter(|&&symbol| !tracking.is_marker(symbol));
        if !holds
            || !visible(&mut shown.iter().copied()).iter().eq(unmarked)
            || accepts(&tracking.observed, word, self.budget)?
        {
            return Err(self_check());
        }

        let step = |(action, seen)| Step::new(plant.alphabet(), action, seen);
        let since = visible(&mut run.steps[point..].iter().map(|&step| view.shown(step))).len();
        Ok(Leak {
            against: secret.cover().map(|cover| cover.name().to_owned()),
            secret_state: secret.states().map(|_| plant.describe(state)),
            secret_parts: (plant.composite().zip(secret.states()))
                .map_or_else(Vec::new, |(source, names)| source.parts_named(state, names)),
            steps_ago: (self.notion != Notion::CurrentState).then_some(since),
            ..Leak::new(secret.name(), trace.into_iter().zip(shown).map(step).collect())
        })
    }
}

/// A path of the view. It has one more state than steps.
struct Run {
    states: Vec<StateId>,
    steps: Vec<StepId>,
    /// The place in `states` of the marker.
    marked: Option<usize>,
}

impl Run {
    fn new(tracking: &Tracking<'_>, (start, path): (StateId, Vec<Edge>)) -> Run {
        let mut run =
            Run { states: vec![tracking.original(start)], steps: Vec::new(), marked: None };
        for edge in path {
            let step = StepId::of(edge.symbol);
            if tracking.marker.is_some_and(|marker| marker.step == step) {
                run.marked = Some(run.steps.len());
            } else {
                run.states.push(tracking.original(edge.target));
                run.steps.push(step);
            }
        }
        run
    }

    /// The run's trace, if the plant itself can make each of its steps.
    fn replay(&self, plant: &Plant, view: &View, urgency: Option<&Urgency>) -> Option<Vec<Symbol>> {
        let mut trace = Vec::new();
        for (ends, &step) in self.states.windows(2).zip(&self.steps) {
            let (source, action, target) =
                (view.plant_state(ends[0])?, view.action(step), view.plant_state(ends[1])?);
            Urgency::enabled(urgency, plant.nfa().edges(source))
                .find(|&edge| edge == Edge::new(action, target))?;
            if !action.is_silent() {
                trace.push(action);
            }
        }
        Some(trace)
    }
}

/// Observations shorter than this do not reach the frontier.
fn exact_below(view: &View) -> usize {
    if view.frontier.states().next().is_none() {
        return usize::MAX;
    }
    let frontier: StateSet = view.frontier.states().collect();
    let nearest = view.observed().shortest_word(|state| frontier.contains(state));
    nearest.map_or(usize::MAX, |(word, _)| word.len())
}

/// [`Nfa::accepts`], in a time that suits long delays.
fn accepts(nfa: &Nfa, word: &[Symbol], budget: &Budget) -> Result<bool, Stop> {
    let accepting = Marks::bit(0);
    let mut subsets = SubsetConfig::new().mark(nfa.accepting(), accepting).build(nfa);
    let Some(root) = subsets.add(nfa.initial()) else { return Ok(false) };
    let estimates = subsets.follow(root, word, &mut budget.meter("replaying a witness"))?;
    Ok(estimates
        .get(word.len())
        .is_some_and(|last| subsets.marks()[last.index()].contains(accepting)))
}
