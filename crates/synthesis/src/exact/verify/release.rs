//! How long an action can wait, on any run: the longest path through the states that offer it.

use timeveil_automata::{Components, Edge, StateId, Stop, Symbol};
use timeveil_opacity::exact::Supervision;

use super::supervised::Supervised;
use super::survey::{Place, Waiting};
use crate::answer::{Fault, self_check};
use crate::exact::problem::ExactProblem;
use crate::pose::Controllability;

/// How release fails.
pub(super) struct Breach {
    pub(super) fault: Fault,
    pub(super) place: Place,
    /// The step that takes the action off offer, if that is the fault.
    pub(super) last: Option<Symbol>,
}

/// The steps that keep one action on offer without being that action.
struct Steps {
    /// Where the steps of each waiting state start, and where the last ones end.
    starts: Vec<usize>,
    /// The waiting state that each leads to, and whether it is a tick.
    targets: Vec<(usize, bool)>,
}

impl Steps {
    fn of(&self, state: usize) -> &[(usize, bool)] {
        &self.targets[self.starts[state]..self.starts[state + 1]]
    }
}

/// The longest wait of each action that ever waits.
pub(super) fn longest_waits(
    problem: &ExactProblem<'_>,
    supervised: &Supervised<'_>,
    waiting: &Waiting,
) -> Result<Result<Vec<(String, u32)>, Breach>, Stop> {
    let mut waits = Vec::new();
    for action in problem.capabilities.with(Controllability::Delayable) {
        let steps = match steps(problem, supervised, waiting, action)? {
            Ok(steps) => steps,
            Err(breach) => return Ok(Err(breach)),
        };
        let (start, ticks) = longest_path(&steps);
        match ticks {
            Some(0) => {}
            Some(ticks) if problem.capabilities.max_delay.is_none_or(|most| ticks <= most) => {
                waits.push((problem.name(action), ticks));
            }
            _ => {
                let fault = Fault::Stall { action: problem.name(action), ticks };
                return Ok(Err(Breach { fault, place: waiting[start], last: None }));
            }
        }
    }
    waits.sort();
    Ok(Ok(waits))
}

fn steps(
    problem: &ExactProblem<'_>,
    supervised: &Supervised<'_>,
    waiting: &Waiting,
    action: Symbol,
) -> Result<Result<Steps, Breach>, Stop> {
    let (nfa, urgency) = (problem.plant.nfa(), &problem.layout.urgency);
    let offers = |state: StateId| nfa.targets(state, action).next().is_some();
    let mut meter = problem.budget.meter("timing the waits");
    let mut steps = Steps { starts: vec![0], targets: Vec::new() };
    for (&(supervisor, state), &place) in waiting {
        let edges = if offers(state) { nfa.edges(state) } else { &[] };
        meter.work(edges.len() + 1)?;
        let permitted = || edges.iter().filter(|it| !supervised.withholds(supervisor, it.symbol));
        let is_hurried = permitted().any(|edge| urgency.is_urgent(edge.symbol));
        for &Edge { symbol, target } in permitted() {
            if symbol == action || is_hurried && urgency.is_tick(symbol) {
                continue;
            }
            if offers(target) {
                let next = match symbol.is_silent() {
                    true => Some(supervisor),
                    false => supervised.next(supervisor, symbol),
                };
                let next = next.and_then(|next| waiting.get_index_of(&(next, target)));
                steps.targets.push((next.ok_or_else(self_check)?, urgency.is_tick(symbol)));
            } else if supervised.withholds(supervisor, action) && !urgency.is_input(symbol) {
                let (action, by) = (problem.name(action), problem.name(symbol));
                let fault = Fault::Withdrawn { action, by };
                return Ok(Err(Breach { fault, place, last: Some(symbol) }));
            }
        }
        steps.starts.push(steps.targets.len());
    }
    Ok(Ok(steps))
}

/// The first state from which the most ticks can pass, and how many. `None` is without end.
fn longest_path(steps: &Steps) -> (usize, Option<u32>) {
    let count = steps.starts.len() - 1;
    let components = Components::new(count, |state| steps.of(state).iter().map(|step| step.0));
    let mut longest = vec![0u32; count];
    for group in components.groups() {
        let mut ticks = 0;
        for &(target, is_tick) in group.iter().flat_map(|&state| steps.of(state)) {
            if components.of[target] != components.of[group[0]] {
                ticks = ticks.max(longest[target].saturating_add(is_tick.into()));
            } else if is_tick {
                ticks = u32::MAX;
            }
        }
        group.iter().for_each(|&state| longest[state] = ticks);
    }
    let most = longest.iter().copied().max().unwrap_or(0);
    let start = longest.iter().position(|&ticks| ticks == most).unwrap_or(0);
    (start, (most < u32::MAX).then_some(most))
}
