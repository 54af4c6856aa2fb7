//! What the release of a delayed action depends on.
//!
//! While the supervisor waits, the plant only ticks. So all that matters about a trace is the
//! pattern of ticks after which the action is still on offer. Most traces share one pattern, "for
//! ever", which keeps the release check small however many states an estimate has.

use rustc_hash::FxHashMap;
use timeveil_automata::{Budget, Edge, Nfa, StateId, Stop, Symbol, equivalent_states};

use super::capabilities::{Capabilities, Controllability};

/// A delayable action with a pattern of offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Obligation(u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub(crate) action: Symbol,
    /// The action's own name.
    pub(crate) shown: Symbol,
    pub(crate) is_offered: bool,
    /// The pattern one tick later, if time can pass.
    pub(crate) next: Option<Obligation>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Obligations {
    patterns: Vec<Pattern>,
    /// The states that offer a delayable action, in order, each with its obligations.
    owed: Vec<(StateId, Obligation)>,
}

impl Obligations {
    /// `traces` is a deterministic automaton of the plant's traces.
    pub(crate) fn new(
        traces: &Nfa,
        tick: Symbol,
        capabilities: &Capabilities,
        budget: &Budget,
    ) -> Result<Obligations, Stop> {
        let ticks = traces.filter_map(|_, edge: Edge| (edge.symbol == tick).then_some(edge));
        let mut obligations = Obligations::default();
        for action in capabilities.with(Controllability::Delayable) {
            let offers = |state| traces.targets(state, action).next().is_some();
            let class_of = equivalent_states(&ticks, |state| offers(state).into(), budget)?;
            let first = obligations.patterns.len();
            let obligation =
                |state: StateId| Obligation((first + class_of[state.index()].index()) as u32);
            let shown = capabilities.own_name(action).unwrap_or(Symbol::SILENT);
            for state in traces.states() {
                let is_offered = offers(state);
                if obligation(state).0 as usize == obligations.patterns.len() {
                    let next = ticks.targets(state, tick).next().map(obligation);
                    obligations.patterns.push(Pattern { action, shown, is_offered, next });
                }
                if is_offered {
                    obligations.owed.push((state, obligation(state)));
                }
            }
        }
        obligations.owed.sort_unstable();
        Ok(obligations)
    }

    pub(crate) fn pattern(&self, obligation: Obligation) -> Pattern {
        self.patterns[obligation.0 as usize]
    }

    /// What a state of `traces` is owed.
    pub(crate) fn of(&self, state: StateId) -> impl Iterator<Item = Obligation> + '_ {
        let from = &self.owed[self.owed.partition_point(|&(owner, _)| owner < state)..];
        from.iter()
            .take_while(move |&&(owner, _)| owner == state)
            .map(|&(_, obligation)| obligation)
    }
}

/// The ticks from a state with an obligation until its release, or `None` if that never comes.
pub(crate) type Waits = FxHashMap<(StateId, Obligation), Option<u32>>;

pub(crate) enum Tick {
    Released,
    Later(Option<(StateId, Obligation)>),
}

/// Follows `step` until the release. Each link of the chain is walked once, and kept in `known`.
pub(crate) fn ticks_until(
    from: (StateId, Obligation),
    known: &mut Waits,
    step: impl Fn((StateId, Obligation)) -> Tick,
) -> Option<u32> {
    let (mut chain, mut at) = (Vec::new(), Some(from));
    let mut ticks = loop {
        let Some(link) = at else { break None };
        if let Some(&ticks) = known.get(&link) {
            break ticks;
        }
        let Tick::Later(later) = step(link) else { break Some(0) };
        // Until the end is known this is "never", which is right if the chain comes back here.
        known.insert(link, None);
        chain.push(link);
        at = later;
    };
    for link in chain.into_iter().rev() {
        ticks = ticks.map(|ticks| ticks + 1);
        known.insert(link, ticks);
    }
    ticks
}
