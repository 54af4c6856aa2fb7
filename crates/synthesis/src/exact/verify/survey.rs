//! What is noted about the states of a closed loop while its estimates are built.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use timeveil_automata::{Budget, StateId, Stop, Symbol};
use timeveil_opacity::exact::{
    Member, Observations, Piece, Runs, Supervision, SupervisorState, Taken, Watch,
};

use super::Failure;
use super::supervised::Supervised;
use crate::answer::Fault;
use crate::exact::problem::ExactProblem;
use crate::pose::Controllability;

/// Where a state of the closed loop was first met.
#[derive(Clone, Copy)]
pub(super) struct Place {
    estimate: StateId,
    member: Member,
}

impl Place {
    pub(super) fn run(
        self,
        observations: &Observations<'_, Supervised<'_>>,
        budget: &Budget,
    ) -> Result<Vec<Taken>, Stop> {
        observations.run_to(self.estimate, self.member, budget)
    }
}

/// The states that offer a delayable action, as one of the supervisor and one of the plant.
pub(super) type Waiting = IndexMap<(SupervisorState, StateId), Place, FxBuildHasher>;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) waiting: Waiting,
    /// Where each action is first on offer and withheld.
    pub(super) withheld: BTreeMap<Symbol, Place>,
    /// The actions that can happen.
    pub(super) live: BTreeSet<Symbol>,
    /// The first action for which the supervisor has no next state, and what it sees of that.
    unexpected: Option<(Place, Symbol, Symbol)>,
}

impl Survey {
    pub(super) fn new<'a>(
        problem: &ExactProblem<'_>,
        runs: &'a Runs<'a, Supervised<'a>>,
        watch: Watch,
    ) -> Result<(Survey, Observations<'a, Supervised<'a>>), Stop> {
        let mut survey = Survey::default();
        let mut is_live = vec![false; problem.plant.alphabet().len()];
        let observations =
            Observations::inspecting(runs, watch, problem.budget, |estimate, closure| {
                for piece in closure.plain_pieces() {
                    survey.note(problem, runs, estimate, piece, &mut is_live);
                }
            })?;
        let actions = problem.plant.alphabet().symbols();
        survey.live = actions.filter(|action| is_live[action.index()]).collect();
        Ok((survey, observations))
    }

    fn note(
        &mut self,
        problem: &ExactProblem<'_>,
        runs: &Runs<'_, Supervised<'_>>,
        estimate: StateId,
        Piece { track, span }: Piece,
        is_live: &mut [bool],
    ) {
        let (chains, supervised) = (&problem.layout.chains, runs.supervision);
        for segment in chains.segments(span) {
            let place = |place| Place { estimate, member: Member { track, place } };
            let mut is_waiting = false;
            for lane in segment.lanes {
                let kind = problem.capabilities.of(lane.symbol);
                is_waiting |= kind == Controllability::Delayable;
                if kind != Controllability::Uncontrollable
                    && supervised.withholds(track.supervisor, lane.symbol)
                {
                    self.withheld.entry(lane.symbol).or_insert(place(segment.span[0]));
                }
            }
            if is_waiting {
                for at in segment.span[0]..segment.span[1] {
                    self.waiting.entry((track.supervisor, chains.state(at))).or_insert(place(at));
                }
            }
            for lane in runs.enabled(track, segment).filter(|lane| !lane.symbol.is_silent()) {
                is_live[lane.symbol.index()] = true;
                if supervised.next(track.supervisor, lane.symbol).is_none() {
                    let shown = supervised.shown(track.supervisor, lane.symbol);
                    self.unexpected.get_or_insert((place(segment.span[0]), lane.symbol, shown));
                }
            }
        }
    }

    /// A run at whose end the supervisor sees what it has no next state for.
    pub(super) fn malformed(
        &self,
        problem: &ExactProblem<'_>,
        observations: &Observations<'_, Supervised<'_>>,
    ) -> Result<Option<Failure>, Stop> {
        let Some((place, action, shown)) = self.unexpected else { return Ok(None) };
        let state = place.member.track.supervisor[1] as usize;
        let fault = Fault::Unexpected { state, symbol: problem.name(shown) };
        let run = place.run(observations, problem.budget)?;
        Ok(Some(Failure::new(problem, fault, run, Some(action))))
    }
}
