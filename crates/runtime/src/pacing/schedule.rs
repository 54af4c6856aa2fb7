//! At which tick a reply goes, given the tick by which it was ready.
//!
//! A reply's *moments* are the ticks at which the supervisor allows it while only time passes. A
//! supervisor for lower bounds allows it at every tick from some tick on, or again and again. Only
//! the first of those is a moment: to go at any of the others would show when the work ended.
//! The *last moment* is common to all replies, so the time of a late one does not tell which it was.

use std::collections::BTreeSet;
use std::time::Duration;

use super::builder::{ReplyName, Settings};
use super::resolve;
use crate::error::Cause;
use crate::tables::Tables;
use crate::timeline::Targets;
use crate::{Breach, LatePolicy, Supervisor, TickLength};

/// A supervisor, with the names of a pacer resolved.
#[derive(Debug)]
pub(super) struct Schedule {
    tables: Tables,
    state_count: u64,
    tick_length: TickLength,
    late: LatePolicy,
    /// The state after the input.
    start: u32,
    /// In the order of the pacer's settings.
    replies: Vec<Reply>,
    /// For each symbol but the tick, the states that expect it.
    expecting: Vec<Targets>,
}

#[derive(Debug)]
struct Reply {
    action: u32,
    symbol: u32,
    allowed: Targets,
    /// The states that do not allow it, a tick after one that does.
    no_longer_allowed: Targets,
}

/// Where one request stands. Ticks count from its start, or from its last reply.
#[derive(Debug)]
pub(super) struct Position {
    state: u32,
    tick: u64,
    /// The replies whose moment had passed before the last observation, with that moment.
    overdue: Vec<(usize, u64)>,
}

impl Position {
    pub(super) fn at_rest(state: u32) -> Self {
        Self { state, tick: 0, overdue: Vec::new() }
    }
}

/// What is to happen to a reply, and when.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) tick: u64,
    pub(super) fate: Fate,
    /// The moment that it missed.
    pub(super) missed: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Fate {
    Goes { next_state: u32 },
    TooLate,
    Refused,
}

/// A tick, and the supervisor's state there.
#[derive(Clone, Copy)]
struct Point {
    tick: u64,
    state: u32,
}

impl Schedule {
    pub(super) fn new(supervisor: &Supervisor, settings: &Settings) -> Result<Self, Cause> {
        let tick_length = supervisor.tick_length().or(settings.default_tick_length);
        let tick_length = tick_length.ok_or(Cause::NoTickLength)?;
        let tables = Tables::new(supervisor);
        let states = 0..supervisor.state_count() as u32;
        let is_counted = |&tick: &u32| states.clone().any(|it| tables.next(it, tick).is_some());
        tables.tick.filter(is_counted).ok_or(Cause::NoTick)?;
        let reply = |name: &ReplyName| {
            let (action, symbol) = resolve::reply(&tables, name)?;
            let allows = |&state: &u32| tables.allows(state, action, symbol);
            let allowing: Vec<u32> = states.clone().filter(allows).collect();
            let following = allowing.iter().filter_map(|&state| tables.timeline.next(state));
            Ok(Reply {
                action,
                symbol,
                allowed: tables.timeline.targets(allowing.iter().copied()),
                no_longer_allowed: tables.timeline.targets(following.filter(|it| !allows(it))),
            })
        };
        resolve::check_reply_list(&settings.replies, settings.input.as_deref())?;
        let schedule = Self {
            replies: settings.replies.iter().map(reply).collect::<Result<_, Cause>>()?,
            start: resolve::start(&tables, supervisor.initial() as u32, settings.input.as_deref())?,
            state_count: states.end.into(),
            expecting: tables.expecting_events(),
            late: settings.late,
            tick_length,
            tables,
        };
        let can_go = |reply| schedule.last_moment_of(&schedule.start(), reply).is_some();
        if settings.input.is_none() && !(0..schedule.replies.len()).any(can_go) {
            return Err(Cause::NoInput);
        }
        if !schedule.can_ever_reply(supervisor) {
            return Err(Cause::NeverReplies);
        }
        Ok(schedule)
    }

    /// Whether ticks and observations can lead a request to a state that allows a reply.
    fn can_ever_reply(&self, supervisor: &Supervisor) -> bool {
        let mut is_reached = vec![false; supervisor.state_count()];
        let mut waiting = vec![self.start];
        while let Some(state) = waiting.pop() {
            if std::mem::replace(&mut is_reached[state as usize], true) {
                continue;
            }
            if self.replies.iter().any(|it| self.tables.allows(state, it.action, it.symbol)) {
                return true;
            }
            waiting.extend(supervisor.next.row(state as usize).iter().map(|&(_, next)| next));
        }
        false
    }

    pub(super) fn start(&self) -> Position {
        Position::at_rest(self.start)
    }

    pub(super) fn tick_length(&self) -> TickLength {
        self.tick_length
    }

    /// The first tick that does not start before `elapsed`. Real work takes time, so it is never 0.
    pub(super) fn ready_tick(&self, elapsed: Duration) -> u64 {
        let ticks = elapsed.as_nanos().div_ceil(self.tick_length.as_nanos().into());
        u64::try_from(ticks).unwrap_or(u64::MAX).max(1)
    }

    /// What becomes of the reply of this number, if it is ready by the tick `ready`.
    pub(super) fn slot(&self, from: &Position, reply: usize, ready: u64) -> Slot {
        let Some(moment) = self.last_moment_of(from, reply) else {
            return self.refusal(from, ready);
        };
        let Reply { symbol, allowed, .. } = &self.replies[reply];
        let goes = |tick, state, missed| match self.tables.next(state, *symbol) {
            Some(next_state) => Slot { tick, fate: Fate::Goes { next_state }, missed },
            None => self.refusal(from, ready),
        };
        // Where the model allows no time at all, the first tick stands for "at once".
        if self.end_of_time(from) == Some(0) && ready == 1 {
            return goes(1, from.state, None);
        }
        if let Some(next) = self.first(from, allowed, ready).filter(|_| ready <= moment) {
            return goes(next.tick, next.state, None);
        }

        let (last, missed) = (self.last_moment(from), Some(moment));
        let failure = Slot { tick: doubled_until(last, ready), fate: Fate::TooLate, missed };
        if self.late == LatePolicy::Fail {
            return failure;
        }
        let doubling = doubled_until(last.saturating_mul(2), ready);
        if self.end_of_time(from).is_some() {
            // The supervisor has stopped counting, and goes on as if the reply had been on time.
            self.first(from, allowed, moment).map_or(failure, |it| goes(doubling, it.state, missed))
        } else {
            self.first(from, allowed, doubling)
                .map_or(failure, |it| goes(it.tick, it.state, missed))
        }
    }

    /// A refusal is held like the slowest reply.
    pub(super) fn refusal(&self, from: &Position, ready: u64) -> Slot {
        let last = self.last_moment(from);
        let missed = (ready > last).then_some(last);
        Slot { tick: doubled_until(last, ready), fate: Fate::Refused, missed }
    }

    /// The failure of work that last ran before the tick `stopped`, and is given up.
    pub(super) fn surrender(&self, from: &Position, stopped: u64) -> Slot {
        let last = self.last_moment(from);
        Slot { tick: doubled_until(last, stopped), fate: Fate::TooLate, missed: Some(last) }
    }

    /// The tick after which all work is late. It is at least 1.
    pub(super) fn last_moment(&self, from: &Position) -> u64 {
        let of_replies = (0..self.replies.len()).filter_map(|it| self.last_moment_of(from, it));
        self.end_of_time(from).or_else(|| of_replies.max()).unwrap_or(from.tick).max(1)
    }

    /// Takes `symbol` at the first tick from `now` on at which the model has it, as code may be
    /// faster than its model. Failing that, at the tick under way, or the last that there is.
    pub(super) fn observe(
        &self,
        from: &Position,
        symbol: &str,
        now: u64,
    ) -> Result<Position, Breach> {
        let tick = (now - 1).min(self.end_of_time(from).unwrap_or(u64::MAX)).max(from.tick);
        let current =
            self.point(from, tick).unwrap_or(Point { tick: from.tick, state: from.state });
        let breach = || Breach::new(current.state, symbol.into());
        let seen = resolve::symbol(&self.tables, symbol).map_err(|_| breach())?;
        let point = self.first(from, &self.expecting[seen as usize], now).unwrap_or(current);
        let state = self.tables.next(point.state, seen).ok_or_else(breach)?;
        let mut to = Position { state, tick: point.tick, overdue: Vec::new() };

        for (index, reply) in self.replies.iter().enumerate() {
            let is_allowed = self.tables.timeline.distance(to.state, &reply.allowed) == Some(0);
            let passed = self.last_moment_of(from, index).filter(|&moment| moment < to.tick);
            if let (true, Some(moment)) = (is_allowed, passed) {
                to.overdue.push((index, moment));
            }
        }
        Ok(to)
    }

    /// In how many ways a first reply can end, counting each time, and a failure apart.
    pub(super) fn outcomes(&self, slowest: Duration) -> usize {
        let (start, slowest) = (self.start(), self.ready_tick(slowest));
        let last = self.last_moment(&start);
        let mut outcomes = BTreeSet::new();
        for reply in (0..self.replies.len()).filter(|&it| self.last_moment_of(&start, it).is_some())
        {
            let mut ready = 1;
            loop {
                let is_interrupted = self.late == LatePolicy::Fail && ready > last;
                let slot = if is_interrupted {
                    self.surrender(&start, last)
                } else {
                    self.slot(&start, reply, ready)
                };
                outcomes.insert((slot.tick, matches!(slot.fate, Fate::Goes { .. })));
                if is_interrupted || slot.tick >= slowest {
                    break;
                }
                ready = slot.tick + 1;
            }
        }
        outcomes.len()
    }

    fn last_moment_of(&self, from: &Position, reply: usize) -> Option<u64> {
        let Reply { allowed, no_longer_allowed, .. } = &self.replies[reply];
        if !self.recurs(from, allowed) {
            return self.last(from, allowed);
        }
        if let Some(&(_, moment)) = from.overdue.iter().find(|&&(index, _)| index == reply) {
            return Some(moment);
        }
        let last_gap = self.last(from, no_longer_allowed).unwrap_or(0);
        Some(self.first(from, allowed, last_gap.max(1))?.tick)
    }

    /// Whether states among `targets` keep coming. After as many ticks as there are states, the
    /// supervisor has stopped or is in a cycle.
    fn recurs(&self, from: &Position, targets: &Targets) -> bool {
        self.first(from, targets, from.tick.saturating_add(self.state_count)).is_some()
    }

    /// The last tick whose state is among `targets`, if there is a last.
    fn last(&self, from: &Position, targets: &Targets) -> Option<u64> {
        let mut last = self.first(from, targets, 0).filter(|_| !self.recurs(from, targets))?.tick;
        let mut beyond = from.tick.saturating_add(self.state_count);
        while beyond - last > 1 {
            let middle = last + (beyond - last) / 2;
            match self.first(from, targets, middle) {
                Some(point) => last = point.tick,
                None => beyond = middle,
            }
        }
        Some(last)
    }

    /// The first point from `tick` on whose state is among `targets`.
    fn first(&self, from: &Position, targets: &Targets, tick: u64) -> Option<Point> {
        let Point { tick, state } = self.point(from, tick.max(from.tick))?;
        let wait = self.tables.timeline.distance(state, targets)?;
        self.point(from, tick.checked_add(wait.into())?)
    }

    fn point(&self, from: &Position, tick: u64) -> Option<Point> {
        Some(Point { tick, state: self.tables.timeline.after(from.state, tick - from.tick).ok()? })
    }

    /// The tick after which the supervisor allows no other, as under exact time.
    fn end_of_time(&self, from: &Position) -> Option<u64> {
        Some(from.tick.saturating_add(self.tables.timeline.ticks_left(from.state)?.into()))
    }
}

/// The least of `base`, twice that, four times that and so on that is at least `tick`.
fn doubled_until(base: u64, tick: u64) -> u64 {
    let factor = tick.div_ceil(base).checked_next_power_of_two();
    base.saturating_mul(factor.unwrap_or(u64::MAX))
}
