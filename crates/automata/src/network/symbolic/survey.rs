//! Which of many goals a network can reach, and how soon.
//!
//! Most goals are settled by the few parts around them, at a cost that does not depend on the rest.
//! Others depend on all the parts, and are best settled together. So the two take turns, with ever
//! larger neighbourhoods and an ever larger allowance.

use std::sync::Arc;

use rayon::prelude::*;

use super::super::{Cube, EventId, Network, Part, Run};
use super::Effort;
use super::diagram::Cost;
use super::neighbourhood::{Neighbourhood, Outside};
use crate::Stop;

/// The allowance of the first turn, for each state and transition of the parts and the listeners.
const FIRST_ALLOWANCE: usize = 128;
const LEAST_ALLOWANCE: usize = 1 << 16;
/// The parts that the first turn adds to those of a goal.
const FIRST_NEIGHBOURS: usize = 4;
/// The factor by which both grow with each turn.
const GROWTH: usize = 4;
/// So many goals are tried side by side, before the others learn what they found.
const BATCH: usize = 64;
/// Once there is a run, so many more turns may go into showing that none is shorter.
const PATIENCE: usize = 2;

/// A state of a network in which some parts are in a cube, and some listeners all accept.
#[derive(Clone, Debug, Default)]
pub struct Goal {
    /// What is asked of the network's own parts.
    pub cube: Cube,
    /// Further parts, which follow the network's events. One that blocks what the network can do
    /// must be in all the goals of a survey.
    pub listeners: Vec<Arc<Part>>,
    /// The parts that most likely decide whether the listeners accept.
    pub home: Vec<usize>,
}

/// What a survey is to find out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// For each goal, whether it can be reached.
    Each,
    /// Whether any can.
    Any,
    /// A shortest run to any, if there is one of fewer seen events than this.
    Nearest(usize),
}

/// What is known of one goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Finding {
    /// No run to it has fewer seen events. For one that is out of reach this is `usize::MAX`.
    pub floor: usize,
    /// Whether it is certain that there is a run to it.
    pub is_reached: bool,
}

impl Finding {
    const UNREACHABLE: Finding = Finding { floor: usize::MAX, is_reached: false };

    /// Whether it is certain that there is no run to it.
    pub fn is_unreachable(self) -> bool {
        self.floor == usize::MAX
    }
}

/// What a survey found before it was done, or its effort ran out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// For each goal.
    pub findings: Vec<Finding>,
    /// For [`Wanted::Nearest`], the shortest run that was found, with the number of its goal.
    pub run: Option<(usize, Run)>,
    /// The limit of time or memory that ended it, if one did.
    pub stop: Option<Stop>,
}

impl Network {
    /// Looks for the goals, in a network without priority. A run's length is its events that are seen.
    pub fn survey(
        &self,
        goals: &[Goal],
        wanted: Wanted,
        is_seen: &(dyn Fn(EventId) -> bool + Sync),
        effort: &mut Effort<'_>,
    ) -> Survey {
        let can_start = self.parts.iter().all(|part| !part.nfa.initial().is_empty());
        let first = if can_start { Finding::default() } else { Finding::UNREACHABLE };
        let survey = Survey { findings: vec![first; goals.len()], run: None, stop: None };
        let mut surveyor = Surveyor { network: self, goals, wanted, is_seen, survey };
        surveyor.survey.stop = surveyor.take_turns(effort).err();
        surveyor.survey
    }
}

struct Surveyor<'a> {
    network: &'a Network,
    goals: &'a [Goal],
    /// [`Wanted::Nearest`] has the length of the best run so far.
    wanted: Wanted,
    is_seen: &'a (dyn Fn(EventId) -> bool + Sync),
    survey: Survey,
}

/// What one attempt adds to the survey. An attempt that runs out keeps what it had found.
#[derive(Default)]
struct News {
    findings: Vec<(usize, Finding)>,
    run: Option<(usize, Run)>,
}

impl Surveyor<'_> {
    fn take_turns(&mut self, effort: &mut Effort<'_>) -> Result<(), Stop> {
        let listeners = self.goals.iter().flat_map(|goal| &goal.listeners);
        let bulk = self.network.bulk() + listeners.map(|it| it.nfa.edge_count()).sum::<usize>();
        let mut allowance = bulk.saturating_mul(FIRST_ALLOWANCE).max(LEAST_ALLOWANCE);
        let (mut more, mut patience) = (FIRST_NEIGHBOURS, PATIENCE);
        self.try_apart(0, allowance.min(effort.left() / 4), effort)?;
        while !self.open().is_empty() {
            let is_last = allowance >= effort.left();
            self.try_apart(more, allowance.min(effort.left() / 2), effort)?;
            let open = self.open();
            if !open.is_empty() {
                let mut news = News::default();
                let outcome =
                    effort.within(allowance, |share| self.try_together(&open, &mut news, share));
                self.learn(news);
                Effort::attempted(outcome)?;
            }
            if is_last || (self.survey.run.is_some() && patience == 0) {
                break;
            }
            patience -= usize::from(self.survey.run.is_some());
            (allowance, more) = (allowance.saturating_mul(GROWTH), more.saturating_mul(GROWTH));
        }
        Ok(())
    }

    fn is_open(&self, goal: usize) -> bool {
        let finding = self.survey.findings[goal];
        match self.wanted {
            Wanted::Each | Wanted::Any => !finding.is_unreachable() && !finding.is_reached,
            Wanted::Nearest(length) => finding.floor < length,
        }
    }

    fn is_answered(&self) -> bool {
        self.wanted == Wanted::Any && self.survey.findings.iter().any(|it| it.is_reached)
    }

    /// The goals that still matter, the most promising first.
    fn open(&self) -> Vec<usize> {
        let count = if self.is_answered() { 0 } else { self.goals.len() };
        let mut open: Vec<usize> = (0..count).filter(|&goal| self.is_open(goal)).collect();
        open.sort_by_key(|&goal| self.survey.findings[goal].floor);
        open
    }

    fn learn(&mut self, News { findings, run }: News) {
        for (goal, news) in findings {
            let known = &mut self.survey.findings[goal];
            known.floor = known.floor.max(news.floor);
            known.is_reached |= news.is_reached;
        }
        let length =
            |(_, run): &(usize, Run)| run.events().filter(|&it| (self.is_seen)(it)).count();
        if let Some(length) = run.as_ref().map(length).filter(|&it| self.wants_run_of(it)) {
            (self.wanted, self.survey.run) = (Wanted::Nearest(length), run);
        }
    }

    fn wants_run_of(&self, length: usize) -> bool {
        matches!(self.wanted, Wanted::Nearest(best) if length < best)
    }

    /// Tries each open goal on its own parts and `more` others.
    fn try_apart(
        &mut self,
        more: usize,
        allowance: usize,
        effort: &mut Effort<'_>,
    ) -> Result<(), Stop> {
        let (open, left) = (self.open(), effort.left());
        // One large part may be near every goal, and then some must get more than an equal share.
        let each = allowance / open.len().clamp(1, 4 * BATCH);
        for batch in open.chunks(BATCH) {
            let attempt = |&goal: &usize| {
                let (mut news, mut share) = (News::default(), effort.share(each));
                let outcome = self.try_near(goal, more, &mut news, &mut share);
                (news, share, outcome)
            };
            let batch = batch.par_iter().filter(|&&goal| self.is_open(goal));
            let attempts: Vec<_> = batch.map(attempt).collect();
            for (news, share, outcome) in attempts {
                effort.charge(&share);
                self.learn(news);
                Effort::attempted(outcome)?;
            }
            if self.is_answered() || left - effort.left() > allowance {
                break;
            }
        }
        Ok(())
    }

    fn try_near(
        &self,
        goal: usize,
        more: usize,
        news: &mut News,
        effort: &mut Effort<'_>,
    ) -> Result<(), Stop> {
        let near = Neighbourhood::new(self.network, &[&self.goals[goal]], more);
        if !near.is_closed() {
            let conditions = near.conditions(&self.goals[goal]);
            let reached = near.reach(Outside::Willing, self.costs(), effort)?;
            let floor =
                reached.distance(&conditions, effort)?.map_or(usize::MAX, |it| it.seen as usize);
            news.findings.push((goal, Finding { floor, is_reached: false }));
            if floor == usize::MAX || (self.measures() && !self.wants_run_of(floor)) {
                return Ok(());
            }
        }
        self.examine(&near, &[goal], self.measures(), news, effort)
    }

    /// Tries the goals on all the parts that they depend on. Distances make a diagram larger, so they
    /// are computed only for the goals that turn out to be reached.
    fn try_together(
        &self,
        open: &[usize],
        news: &mut News,
        effort: &mut Effort<'_>,
    ) -> Result<(), Stop> {
        let whole = |goals: &[usize]| {
            let goals: Vec<&Goal> = goals.iter().map(|&goal| &self.goals[goal]).collect();
            Neighbourhood::new(self.network, &goals, usize::MAX)
        };
        let (mut reached, doubtful): (Vec<usize>, Vec<usize>) =
            open.iter().partition(|&&goal| self.survey.findings[goal].is_reached);
        if !doubtful.is_empty() {
            self.examine(&whole(&doubtful), &doubtful, false, news, effort)?;
            reached.extend(news.findings.iter().filter(|it| it.1.is_reached).map(|it| it.0));
        }
        if self.measures() && !reached.is_empty() {
            self.examine(&whole(&reached), &reached, true, news, effort)?;
        }
        Ok(())
    }

    /// Finds what the neighbourhood reaches while the other parts stand still.
    fn examine<'b>(
        &'b self,
        near: &Neighbourhood<'b>,
        goals: &[usize],
        measures: bool,
        news: &mut News,
        effort: &mut Effort<'_>,
    ) -> Result<(), Stop> {
        let cost = |event| if measures { self.costs()(event) } else { Cost::ZERO };
        let (reached, is_exact) = (near.reach(Outside::Still, cost, effort)?, near.is_closed());
        let mut distances = Vec::new();
        for &goal in goals {
            let distance = reached.distance(&near.conditions(&self.goals[goal]), effort)?;
            let floor = distance.map_or(usize::MAX, |it| it.seen as usize);
            let is_reached = distance.is_some();
            news.findings
                .push((goal, Finding { floor: if is_exact { floor } else { 0 }, is_reached }));
            distances.extend(distance.map(|distance| (distance, goal)));
        }
        let nearest = distances.into_iter().min();
        if let Some((_, goal)) =
            nearest.filter(|it| measures && self.wants_run_of(it.0.seen as usize))
        {
            let run = reached.run(&near.conditions(&self.goals[goal]), effort)?;
            news.run = Some((goal, near.widen(run)));
        }
        Ok(())
    }

    fn measures(&self) -> bool {
        matches!(self.wanted, Wanted::Nearest(_))
    }

    fn costs(&self) -> impl Fn(EventId) -> Cost {
        move |event| {
            if self.measures() { Cost::of_event((self.is_seen)(event)) } else { Cost::ZERO }
        }
    }
}
