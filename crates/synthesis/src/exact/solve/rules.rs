//! When a strategy sends each delayed action, counted from the last thing that the attacker saw.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use timeveil_automata::{Alphabet, StateId, Symbol};
use timeveil_opacity::exact::add_tick;

use super::strategy::Strategy;
use crate::answer::{Anchor, SupervisorRule, Timing};

/// The moments after one anchor are listed if that takes no more steps than this for each state.
const EFFORT: usize = 16;

/// What becomes of an action while only time passes.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Schedule {
    moments: Vec<u32>,
    /// Whether there are later moments than those.
    goes_on: bool,
    is_held: bool,
}

/// The rules for one action. The viewer of the strategy must see every tick.
pub(super) fn sending(
    strategy: &Strategy,
    action: Symbol,
    alphabet: &Alphabet,
) -> Vec<SupervisorRule> {
    let mut arrivals: BTreeMap<Option<Symbol>, BTreeSet<StateId>> =
        BTreeMap::from([(None, [StateId::new(0)].into())]);
    for (_, edge) in strategy.nfa.transitions().filter(|it| Some(it.1.symbol) != alphabet.tick()) {
        arrivals.entry(Some(edge.symbol)).or_default().insert(edge.target);
    }
    let mut rules: Vec<SupervisorRule> = Vec::new();
    for (seen, states) in arrivals {
        let Some((timing, is_conditional)) = timing(strategy, action, alphabet.tick(), &states)
        else {
            continue;
        };
        let anchor = seen.map_or(Anchor::Start, |it| Anchor::Seen(alphabet.name(it).to_owned()));
        let is_same =
            |it: &SupervisorRule| it.timing == timing && it.is_conditional == is_conditional;
        match rules.iter_mut().find(|rule| is_same(rule)) {
            Some(rule) => rule.anchors.push(anchor),
            None => rules.push(SupervisorRule {
                action: alphabet.name(action).to_owned(),
                anchors: vec![anchor],
                timing,
                is_conditional,
            }),
        }
    }
    rules
}

/// The moments after any of `states`, and whether they differ between them. `None` if the action is
/// never held there, or never sent.
fn timing(
    strategy: &Strategy,
    action: Symbol,
    tick: Option<Symbol>,
    states: &BTreeSet<StateId>,
) -> Option<(Timing, bool)> {
    let later = |state: StateId| strategy.nfa.targets(state, tick?).next();
    let mut effort = EFFORT * strategy.nfa.state_count() + 100_000;
    let mut schedules = BTreeSet::new();
    for &state in states {
        let (schedule, steps) = follow(strategy, action, &later, vec![state]);
        if schedule != Schedule::default() {
            schedules.insert(schedule);
        }
        let Some(left) = effort.checked_sub(steps) else {
            // All the states at once give the earliest moment.
            let (all, _) = follow(strategy, action, &later, states.iter().copied().collect());
            let first = *all.moments.first().filter(|_| all.is_held)?;
            return Some((Timing::Sends { at: vec![first..=first], or_later: true }, true));
        };
        effort = left;
    }
    // A list that goes on says nothing of the moments past its end, so the others are cut there.
    let ends = schedules.iter().filter(|it| it.goes_on).filter_map(|it| it.moments.last());
    let end = ends.copied().min();
    let moments: BTreeSet<u32> = schedules.iter().flat_map(|it| &it.moments).copied().collect();
    let mut at: Vec<RangeInclusive<u32>> = Vec::new();
    moments.range(..=end.unwrap_or(u32::MAX)).for_each(|&moment| add_tick(&mut at, moment));
    let is_conditional = schedules.len() > 1;
    (!at.is_empty() && schedules.iter().any(|it| it.is_held))
        .then(|| (Timing::Sends { at, or_later: end.is_some() }, is_conditional))
}

/// Follows the ticks from `states` until no new state comes. Also returns how many did.
fn follow(
    strategy: &Strategy,
    action: Symbol,
    later: &impl Fn(StateId) -> Option<StateId>,
    mut states: Vec<StateId>,
) -> (Schedule, usize) {
    let is_sent = |state| strategy.decision(state).permitted.contains(&action);
    let (mut schedule, mut seen) = (Schedule::default(), FxHashSet::from_iter(states.clone()));
    let mut repeated = None;
    for ticks in 0.. {
        if states.is_empty() {
            break;
        }
        if states.iter().any(|&state| is_sent(state)) {
            schedule.moments.push(ticks);
        }
        schedule.is_held |=
            states.iter().any(|&it| strategy.decision(it).withheld.contains(&action));
        states.retain_mut(|state| {
            let Some(next) = later(*state) else { return false };
            *state = next;
            let is_new = seen.insert(next);
            if !is_new {
                repeated = Some(next);
            }
            is_new
        });
    }
    let cycle = std::iter::successors(repeated, |&state| later(state));
    schedule.goes_on = cycle.take(seen.len()).any(is_sent);
    (schedule, seen.len())
}
