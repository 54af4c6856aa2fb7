//! The graph of what an observer can see of a closed loop. Its states are the estimates.

use timeveil_automata::{Budget, Edge, Nfa, StateId, Stop, Symbol};

use super::closure::Closure;
use super::piece::{Core, Member};
use super::runs::{Runs, Supervision, Watch};
use super::trace::Taken;
use crate::Claim;
use crate::verdict::self_check;

const STAGE: &str = "following the attacker under exact time";

/// What the graph reads: an observed symbol, and whether an output can be seen as that here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sight {
    pub(super) shown: Symbol,
    pub(super) is_output: bool,
}

impl Sight {
    fn symbol(self) -> Symbol {
        Symbol::new(2 * self.shown.index() + usize::from(self.is_output))
    }

    pub(super) fn of(edge: Edge) -> Sight {
        let index = edge.symbol.index();
        Sight { shown: Symbol::new(index / 2), is_output: index % 2 == 1 }
    }
}

/// A path from the start: the estimates on it, and the symbols between them.
#[derive(Clone, Debug)]
pub(super) struct Path {
    pub(super) estimates: Vec<StateId>,
    pub(super) word: Vec<Symbol>,
}

/// The estimates of a closed loop, breadth first. The work ends at the first that leaks.
#[derive(Debug)]
pub struct Observations<'a, S: ?Sized> {
    pub(super) runs: &'a Runs<'a, S>,
    pub(super) graph: Nfa,
    pub(super) cores: Vec<Core>,
    /// A visible input that only some of the idle states of one estimate accept.
    pub(super) uneven_input: Option<Symbol>,
    exposure: Option<(StateId, Claim, Member)>,
}

impl<'a, S: Supervision + ?Sized> Observations<'a, S> {
    /// Builds the graph.
    pub fn new(runs: &'a Runs<'a, S>, watch: Watch, budget: &Budget) -> Result<Self, Stop> {
        Observations::inspecting(runs, watch, budget, |_, _| {})
    }

    /// Builds the graph, and shows `inspect` each estimate with its states.
    pub fn inspecting(
        runs: &'a Runs<'a, S>,
        watch: Watch,
        budget: &Budget,
        mut inspect: impl FnMut(StateId, &Closure),
    ) -> Result<Self, Stop> {
        let (mut closure, mut meter) = (Closure::default(), budget.meter(STAGE));
        let (mut exposure, mut uneven_input, mut stop, mut expanded) = (None, None, None, 0);
        let (graph, cores) =
            Nfa::unfold([runs.start(watch)], budget.meter(STAGE), |core, moves| {
                let estimate = StateId::new(expanded);
                expanded += 1;
                if exposure.is_some() || stop.is_some() {
                    return;
                }
                stop = closure.compute(runs, core, &mut meter).err();
                inspect(estimate, &closure);
                if watch == Watch::Secrets {
                    let found = runs.exposure(closure.pieces(), core.is_start());
                    exposure = found.map(|(claim, member)| (estimate, claim, member));
                }
                uneven_input = uneven_input.or_else(|| find_uneven_input(runs, &closure));
                moves.extend(closure.images().map(|image| {
                    (Sight { shown: image.shown, is_output: image.is_output }.symbol(), image.core)
                }));
            })?;
        stop.map_or(Ok(Observations { runs, graph, cores, uneven_input, exposure }), Err)
    }

    /// The observations, as a deterministic automaton in which every state accepts.
    pub fn language(&self) -> Nfa {
        let seen = |_, edge: Edge| Some(Edge::new(Sight::of(edge).shown, edge.target));
        self.graph.filter_map(seen).with_all_accepting()
    }

    /// Whether a secret is given away.
    pub fn is_exposed(&self) -> bool {
        self.exposure.is_some()
    }

    /// A secret that is given away, and a run that does so with as short an observation as any.
    pub fn leak(&self, budget: &Budget) -> Result<Option<(Claim, Vec<Taken>)>, Stop> {
        let Some((estimate, claim, member)) = self.exposure else { return Ok(None) };
        Ok(Some((claim, self.run_to(estimate, member, budget)?)))
    }

    /// A run to a member of an estimate, with as short an observation as any. It has been replayed.
    pub fn run_to(
        &self,
        estimate: StateId,
        member: Member,
        budget: &Budget,
    ) -> Result<Vec<Taken>, Stop> {
        self.run(&self.path_to(estimate)?, member, None, budget)
    }

    pub(super) fn path_to(&self, goal: StateId) -> Result<Path, Stop> {
        let (start, edges) = self.graph.shortest_path(|it| it == goal).ok_or_else(self_check)?;
        Ok(Path {
            estimates: [start].into_iter().chain(edges.iter().map(|edge| edge.target)).collect(),
            word: edges.into_iter().map(|edge| Sight::of(edge).shown).collect(),
        })
    }

    /// A run along `path` to `member`, and then `ending`.
    pub(super) fn run(
        &self,
        path: &Path,
        member: Member,
        ending: Option<Taken>,
        budget: &Budget,
    ) -> Result<Vec<Taken>, Stop> {
        let cores: Vec<&Core> = path.estimates.iter().map(|it| &self.cores[it.index()]).collect();
        let mut meter = budget.meter("tracing a witness");
        self.runs.run_along(&cores, &path.word, member, ending, &mut meter)
    }
}

fn find_uneven_input<S: Supervision + ?Sized>(
    runs: &Runs<'_, S>,
    closure: &Closure,
) -> Option<Symbol> {
    let urgency = &runs.layout.urgency;
    let (mut first, mut accepted): (Option<Vec<Symbol>>, _) = (None, Vec::new());
    for piece in closure.plain_pieces() {
        let is_seen = |input| {
            runs.viewer.moves(piece.track.viewer, input).iter().any(|it| !it.output.is_silent())
        };
        for segment in runs.layout.chains.segments(piece.span) {
            let mut lets_time_pass = false;
            accepted.clear();
            for lane in runs.enabled(piece.track, segment) {
                lets_time_pass |= urgency.is_tick(lane.symbol);
                if urgency.is_input(lane.symbol) && is_seen(lane.symbol) {
                    accepted.push(lane.symbol);
                }
            }
            if lets_time_pass {
                let first = first.get_or_insert_with(|| accepted.clone());
                let is_uneven = |input: &&Symbol| first.contains(input) != accepted.contains(input);
                if let Some(&input) = first.iter().chain(&accepted).find(is_uneven) {
                    return Some(input);
                }
            }
        }
    }
    None
}
