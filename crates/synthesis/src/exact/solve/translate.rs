//! From decisions that follow the game's viewer to a policy that follows the supervisor's observer.
//!
//! The policy keeps the states that the strategy can be in, over all words with its observation. If
//! the supervisor sees at least as much as the viewer, they are all one state. If not, it withholds
//! what any of them does, and verification says whether that will do.

use timeveil_automata::{StateId, Stop, Symbol, Transducer};

use super::strategy::Strategy;
use crate::exact::problem::ExactProblem;
use crate::pose::{Controllability, Policy};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Possibility {
    observer: StateId,
    viewer: StateId,
    strategy: StateId,
}

pub(super) fn policy(
    problem: &ExactProblem<'_>,
    viewer: &Transducer,
    strategy: &Strategy,
) -> Result<Policy, Stop> {
    let (capabilities, budget) = (&problem.capabilities, problem.budget);
    let observer = &capabilities.observer;
    // What the supervisor sees of an action, and what is possible after it.
    let after = |from: Possibility, action: Symbol| {
        let sight = observer.moves(from.observer, action).first()?;
        let view = viewer.moves(from.viewer, action).first()?;
        if strategy.decision(from.strategy).withheld.contains(&action) {
            return None;
        }
        let strategy = match view.output.is_silent() {
            true => from.strategy,
            false => strategy.nfa.targets(from.strategy, view.output).next()?,
        };
        Some((sight.output, Possibility { observer: sight.target, viewer: view.target, strategy }))
    };
    let delayed = capabilities.with(Controllability::Delayable);
    let early: Vec<_> = delayed
        .filter(|&action| strategy.ever_withholds(action))
        .map(|action| (action, strategy.ahead_of(action, problem.plant.alphabet().tick())))
        .collect();

    let (observer, viewer) = (observer.initial()[0], viewer.initial()[0]);
    let start = vec![Possibility { observer, viewer, strategy: StateId::new(0) }];
    let (mut possible, mut seen) = (crate::IndexSet::default(), Vec::new());
    let mut meter = budget.meter("building the supervisor");
    let policy = Policy::try_unfold(start, budget, |arrived, withheld, moves| {
        possible.clear();
        possible.extend(arrived);
        seen.clear();
        for at in 0.. {
            let Some(&from) = possible.get_index(at) else { break };
            meter.work(capabilities.occurring.len())?;
            for (shown, next) in capabilities.occurring.iter().filter_map(|&it| after(from, it)) {
                if shown.is_silent() {
                    possible.insert(next);
                } else {
                    seen.push((shown, next));
                }
            }
            withheld.extend(&strategy.decision(from.strategy).withheld);
        }
        for (action, states) in &early {
            if possible.iter().all(|it: &Possibility| states.contains(it.strategy)) {
                withheld.push(*action);
            }
        }
        seen.sort_unstable();
        seen.dedup();
        for group in seen.chunk_by(|a, b| a.0 == b.0) {
            moves.push((group[0].0, group.iter().map(|&(_, next)| next).collect()));
        }
        Ok(())
    })?;
    policy.minimized(budget)
}
