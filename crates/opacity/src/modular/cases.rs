//! The secrets of a question, and their suspicions as goals of the network.

use std::sync::Arc;

use timeveil_automata::Stop;
use timeveil_automata::network::{Effort, Goal, Part, Run, Wanted};

use super::conditions::Resolved;
use super::covers::{Covers, GroupId, in_parallel};
use super::listeners::Listening;
use super::monitors;
use super::reduce::Reducer;
use super::wiring::Sight;
use crate::verdict::self_check;

/// A run after which a secret has no cover.
pub(super) struct Exposed {
    /// The place of the secret among those that were given.
    pub secret: usize,
    pub run: Run,
    /// The length of its observation.
    pub length: usize,
}

/// One way in which a secret may lose its cover: none of some groups accepts.
pub(super) struct Suspicion {
    case: usize,
    groups: Vec<GroupId>,
    /// Whether the groups are linked to no other part, so that their listeners are exact.
    pub is_exact: bool,
    /// No such leak has a shorter observation.
    pub floor: usize,
}

/// What a survey says of some suspicions.
pub(super) struct Heard {
    /// For each, the fewest symbols that are seen before its listeners accept.
    pub floors: Vec<usize>,
    pub nearest: Option<Exposed>,
    pub stop: Option<Stop>,
}

struct Case<'a> {
    covers: Covers<'a>,
    /// A run without a cover is a leak only if it also reaches one of these.
    requirements: Vec<Goal>,
    /// A run is a cover if it reaches one of these.
    cover_goals: Vec<Goal>,
    exempts_empty: bool,
}

pub(super) struct Cases<'a> {
    pub sight: &'a Sight<'a>,
    cases: Vec<Case<'a>>,
    any_sight: Arc<Part>,
}

impl<'a> Cases<'a> {
    /// Each secret must be [separable](Resolved::is_separable).
    pub fn new(
        sight: &'a Sight<'a>,
        secrets: &[Resolved<'_>],
        reducer: &'a Reducer,
        effort: &mut Effort<'_>,
    ) -> Result<Cases<'a>, Stop> {
        let case = |resolved: &Resolved<'_>, effort: &mut Effort<'_>| {
            let condition = resolved.covering(sight, effort)?.ok_or_else(self_check)?;
            // Where its own opposite is the cover, a run that has none is secret.
            let requirements = match resolved.secret.cover() {
                Some(_) => resolved.holding(sight, effort)?,
                None => vec![Goal::default()],
            };
            let cover_goals = condition.goals();
            let covers = Covers::new(sight, condition, reducer, effort)?;
            Ok(Case {
                covers,
                requirements,
                cover_goals,
                exempts_empty: resolved.secret.traces().is_some(),
            })
        };
        let cases = in_parallel(secrets, effort, case).into_iter().collect::<Result<_, Stop>>()?;
        Ok(Cases { sight, cases, any_sight: Arc::new(monitors::of_any_sight(sight)) })
    }

    /// Those that have not been cleared.
    pub fn suspicions(&self) -> Vec<Suspicion> {
        let mut suspicions = Vec::new();
        for (case, Case { covers, exempts_empty, .. }) in self.cases.iter().enumerate() {
            for groups in covers.suspicions() {
                let is_exact =
                    groups.iter().all(|&id| covers.workshop().is_closed(covers.group(id)));
                suspicions.push(Suspicion {
                    case,
                    groups,
                    is_exact,
                    floor: (*exempts_empty).into(),
                });
            }
        }
        suspicions
    }

    pub fn clear(&mut self, suspicion: &Suspicion) {
        self.cases[suspicion.case].covers.clear(&suspicion.groups);
    }

    /// See [`Covers::merge`].
    pub fn merge(&mut self, most: usize, effort: &mut Effort<'_>) -> Result<(), Stop> {
        self.cases.iter_mut().try_for_each(|case| case.covers.merge(most, effort))
    }

    /// Tries to clear each secret whose suspects all have the same hidden tick, by covers that
    /// [take their time](Listening::Patient). Those do not mix with strict ones, so it is all or nothing.
    pub fn clear_by_patience(
        &mut self,
        open: &mut Vec<Suspicion>,
        most: usize,
        effort: &mut Effort<'_>,
    ) -> Result<(), Stop> {
        let Some(tick) = self.sight.widest_hidden_event() else { return Ok(()) };
        for case in 0..self.cases.len() {
            let Some(groups) = self.cases[case].covers.groups_sharing(tick, effort)? else {
                continue;
            };
            let suspect =
                |group| Suspicion { case, groups: vec![group], is_exact: false, floor: 0 };
            let suspicions: Vec<Suspicion> = groups.into_iter().map(suspect).collect();
            let heard =
                self.listen(&suspicions, Listening::Patient(tick, most), Wanted::Any, effort)?;
            heard.stop.map_or(Ok(()), Err)?;
            if heard.floors.iter().all(|&floor| floor == usize::MAX) {
                open.extract_if(.., |it| it.case == case).for_each(|it| self.clear(&it));
            }
        }
        Ok(())
    }

    /// Whether it is certain that one run is a leak. The covers of a single observation can be searched
    /// on all the parts at once, even where their observer would be too large.
    pub fn is_leak(&self, suspect: &Exposed, effort: &mut Effort<'_>) -> Result<bool, Stop> {
        let (case, sight) = (&self.cases[suspect.secret], self.sight);
        if case.exempts_empty && suspect.length == 0 {
            return Ok(false);
        }
        let word: Vec<_> =
            suspect.run.events().map(|it| sight.shown(it)).filter(|it| !it.is_silent()).collect();
        let (observation, mut goals) =
            (Arc::new(monitors::of_observation(&word, sight, effort)?), case.cover_goals.clone());
        goals.iter_mut().for_each(|goal| goal.listeners.push(observation.clone()));
        let survey = sight.network.survey(&goals, Wanted::Any, &|_| true, effort);
        survey.stop.map_or(Ok(survey.findings.iter().all(|it| it.is_unreachable())), Err)
    }

    /// Looks for runs after which the listeners of a suspicion accept.
    pub fn listen(
        &self,
        suspicions: &[Suspicion],
        listening: Listening,
        wanted: Wanted,
        effort: &mut Effort<'_>,
    ) -> Result<Heard, Stop> {
        let listeners =
            |it: &Suspicion, effort: &mut Effort<'_>| self.listeners(it, listening, effort);
        let (mut goals, mut origins, mut floors) = (Vec::new(), Vec::new(), Vec::new());
        for (number, listeners) in
            in_parallel(suspicions, effort, listeners).into_iter().enumerate()
        {
            let listeners = Effort::attempted(listeners)?;
            floors.push(if listeners.is_some() { usize::MAX } else { 0 });
            goals.extend(listeners.into_iter().flat_map(|it| self.goals(&suspicions[number], it)));
            origins.resize(goals.len(), number);
        }
        let is_seen = |event| self.sight.is_seen(event);
        let survey = self.sight.network.survey(&goals, wanted, &is_seen, effort);
        for (&origin, finding) in origins.iter().zip(&survey.findings) {
            floors[origin] = floors[origin].min(finding.floor);
        }
        let exposed = |(goal, run): (usize, Run)| {
            let length = run.events().filter(|&event| is_seen(event)).count();
            let is_heard = goals[goal].listeners.iter().all(|listener| accepts(listener, &run));
            let secret = suspicions[origins[goal]].case;
            is_heard.then_some(Exposed { secret, run, length }).ok_or_else(self_check)
        };
        Ok(Heard { floors, nearest: survey.run.map(exposed).transpose()?, stop: survey.stop })
    }

    fn listeners(
        &self,
        suspicion: &Suspicion,
        listening: Listening,
        effort: &mut Effort<'_>,
    ) -> Result<Vec<Part>, Stop> {
        let covers = &self.cases[suspicion.case].covers;
        let listener =
            |&id: &GroupId| covers.workshop().listener(covers.group(id), listening, effort);
        suspicion.groups.iter().map(listener).collect()
    }

    fn goals(&self, suspicion: &Suspicion, listeners: Vec<Part>) -> Vec<Goal> {
        let case = &self.cases[suspicion.case];
        if listeners.iter().any(|listener| listener.nfa().accepting().is_empty()) {
            return Vec::new();
        }
        let accepts_at_once = |listener: &Part| listener.nfa().accepts(&[]);
        let needs_sight = case.exempts_empty && listeners.iter().all(accepts_at_once);
        let mut listeners: Vec<Arc<Part>> = listeners.into_iter().map(Arc::new).collect();
        listeners.extend(needs_sight.then(|| self.any_sight.clone()));
        let members = suspicion.groups.iter().flat_map(|&id| &case.covers.group(id).members);
        let home: Vec<usize> =
            members.copied().filter(|&it| it < self.sight.network.parts().len()).collect();
        let goal = |required: &Goal| Goal {
            cube: required.cube.clone(),
            listeners: [&listeners[..], &required.listeners].concat(),
            home: home.clone(),
        };
        case.requirements.iter().map(goal).collect()
    }
}

/// Whether a listener accepts after a run.
fn accepts(listener: &Part, run: &Run) -> bool {
    let heard: Vec<_> = run.events().filter(|&it| listener.has(it)).map(|it| it.symbol()).collect();
    listener.nfa().accepts(&heard)
}
