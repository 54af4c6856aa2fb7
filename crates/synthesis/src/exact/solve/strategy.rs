//! The supervisor's decisions, as an automaton over what the game's viewer sees.

use timeveil_automata::{Budget, Edge, Nfa, StateId, StateSet, Stop, Symbol};

use super::arena::{Arena, Choice, Decision};
use super::bounded::{Load, Solver, Winning};
use super::unbounded;
use crate::answer::self_check;

const STAGE: &str = "picking the supervisor's decisions";

/// A position, and the load that a play has there.
type Standing = (u32, Load);

pub(super) struct Strategy {
    /// Deterministic, from state 0.
    pub(super) nfa: Nfa,
    decisions: Vec<Decision>,
    /// For each state, its place in `decisions`.
    picks: Vec<u32>,
    pub(super) worst_delay: u32,
}

/// What a choice leads to.
struct Consequence {
    next: Vec<(Symbol, Standing)>,
    longest_wait: u32,
    has_moment_too_many: bool,
}

fn consequence(arena: &Arena, choice: &Choice, load: &[u32]) -> Consequence {
    let counts = &load[load.len() - arena.output_count()..];
    let wait = |origin: Option<u32>, ticks| origin.map_or(0, |it| load[it as usize]) + ticks;
    let unseen = arena.unseen(choice).iter().map(|&(origin, ticks)| wait(origin, ticks));
    let (mut next, mut longest_wait) = (Vec::new(), unseen.max().unwrap_or(0));
    for step in arena.steps(choice) {
        let waits = arena.wait_count(step.target);
        let mut later = vec![0; waits + counts.len()];
        for carry in arena.carries(step) {
            let ticks = wait(carry.origin, carry.ticks);
            later[carry.wait as usize] = later[carry.wait as usize].max(ticks);
            longest_wait = longest_wait.max(ticks);
        }
        if step.is_tick {
            later[waits..].copy_from_slice(counts);
            arena.outputs(choice).for_each(|output| later[waits + output] += 1);
        }
        next.push((step.shown, (step.target, later)));
    }
    let has_moment_too_many = arena.outputs(choice).any(|output| counts[output] >= arena.buckets);
    Consequence { next, longest_wait, has_moment_too_many }
}

fn start(arena: &Arena) -> Standing {
    (0, vec![0; arena.wait_count(0) + arena.output_count()])
}

impl Strategy {
    /// A winning strategy, if there is one. It withholds only what it must for some bound on the
    /// waits that is no more than `max_delay`.
    pub(super) fn find(
        arena: &Arena,
        solver: &Solver<'_>,
        max_delay: Option<u32>,
        budget: &Budget,
    ) -> Result<Option<Strategy>, Stop> {
        let most = max_delay.unwrap_or(u32::MAX);
        let (mut bound, mut is_winnable) = (arena.patience().min(most), false);
        loop {
            if let Some(winning) = solver.solve(bound, budget)? {
                return Strategy::eager(arena, &winning, bound, budget).map(Some);
            }
            is_winnable = is_winnable || bound < most && unbounded::is_won(arena, budget)?;
            if bound == most || !is_winnable {
                return Ok(None);
            }
            bound = bound.saturating_mul(2).saturating_add(1).min(most);
        }
    }

    /// The winning strategy with the least worst delay, by bisection. With one bucket this one
    /// mostly has it already, so one tick less is tried first.
    pub(super) fn tightened(
        mut self,
        arena: &Arena,
        solver: &Solver<'_>,
        budget: &Budget,
    ) -> Result<Strategy, Stop> {
        let (mut least, mut bound) = (0, self.worst_delay.saturating_sub(1));
        while least < self.worst_delay {
            match solver.solve(bound, budget)? {
                Some(winning) => self = Strategy::eager(arena, &winning, bound, budget)?,
                None => least = bound + 1,
            }
            bound = least.midpoint(self.worst_delay.saturating_sub(1));
        }
        Ok(self)
    }

    /// Always makes the first choice that keeps winning.
    fn eager(
        arena: &Arena,
        winning: &Winning,
        bound: u32,
        budget: &Budget,
    ) -> Result<Strategy, Stop> {
        let (mut picks, mut worst_delay) = (Vec::new(), 0);
        let (nfa, _) = Nfa::unfold([start(arena)], budget.meter(STAGE), |(at, load), moves| {
            for choice in arena.choices(*at) {
                let then = consequence(arena, choice, load);
                if then.longest_wait <= bound
                    && !then.has_moment_too_many
                    && then.next.iter().all(|(_, (at, load))| winning.allows(*at, load))
                {
                    picks.push(choice.decision);
                    worst_delay = worst_delay.max(then.longest_wait);
                    return moves.extend(then.next);
                }
            }
        })?;
        if picks.len() < nfa.state_count() {
            return Err(self_check());
        }
        Ok(Strategy {
            nfa,
            decisions: arena.decisions.iter().cloned().collect(),
            picks,
            worst_delay,
        })
    }

    /// Always withholds the most that keeps the waits within `bound`, whatever comes of it. Where
    /// every choice fails at once, it gives up, and lets all of `symbols` through from then on.
    pub(super) fn stubborn(
        arena: &Arena,
        bound: u32,
        symbols: &[Symbol],
        budget: &Budget,
    ) -> Result<Strategy, Stop> {
        let mut decisions: Vec<Decision> = arena.decisions.iter().cloned().collect();
        decisions.push(Decision::default());
        let mut picks = Vec::new();
        let (nfa, _) =
            Nfa::unfold([Some(start(arena))], budget.meter(STAGE), |standing, moves| {
                let chosen = standing.as_ref().and_then(|(at, load)| {
                    let with_consequence = |choice| (choice, consequence(arena, choice, load));
                    let mut choices = arena.choices(*at).iter().rev().map(with_consequence);
                    choices.find(|(_, then)| then.longest_wait <= bound)
                });
                let Some((choice, then)) = chosen else {
                    picks.push(decisions.len() as u32 - 1);
                    return moves.extend(symbols.iter().map(|&shown| (shown, None)));
                };
                picks.push(choice.decision);
                moves.extend(then.next.into_iter().map(|(shown, (at, mut load))| {
                    // Moments are not counted, since they could grow for ever.
                    load[arena.wait_count(at)..].fill(0);
                    (shown, Some((at, load)))
                }));
            })?;
        Ok(Strategy { nfa, decisions, picks, worst_delay: bound })
    }

    pub(super) fn decision(&self, state: StateId) -> &Decision {
        &self.decisions[self.picks[state.index()] as usize]
    }

    /// Whether the action is ever on offer and withheld.
    pub(super) fn ever_withholds(&self, action: Symbol) -> bool {
        self.nfa.states().any(|state| self.decision(state).withheld.contains(&action))
    }

    /// The states in which an action is not on offer yet, but will be if only time passes. To
    /// withhold it there changes no run of the model, and holds real code that is faster than that.
    pub(super) fn ahead_of(&self, action: Symbol, tick: Option<Symbol>) -> StateSet {
        let offering = StateSet::select(self.nfa.states(), |state| {
            let Decision { withheld, permitted } = self.decision(state);
            withheld.contains(&action) || permitted.contains(&action)
        });
        let ticks = self.nfa.filter_map(|_, it: Edge| (Some(it.symbol) == tick).then_some(it));
        ticks.reaching(&offering).iter().filter(|&state| !offering.contains(state)).collect()
    }
}
