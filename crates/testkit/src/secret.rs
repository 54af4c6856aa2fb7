//! Secrets as tables, and the definition of a safe trace.

use proptest::array::{uniform3, uniform4};
use proptest::prelude::*;
use timeveil_automata::{Budget, Secret, Symbol, determinize};

use crate::{ACTIONS, Graph, H, Word};

/// A regular set of traces: a complete automaton with three states.
#[derive(Clone, Debug)]
pub struct Monitor {
    next: [[usize; 4]; 3],
    holds: [bool; 3],
}

impl Monitor {
    /// The traces in which an action occurs.
    pub fn contains(action: Symbol) -> Monitor {
        Monitor {
            next: [ACTIONS.map(|read| usize::from(read == action)), [1; 4], [1; 4]],
            holds: [false, true, true],
        }
    }

    /// The traces in which `action` occurs after the last `reset`.
    pub fn since(action: Symbol, reset: Symbol) -> Monitor {
        let mut monitor = Monitor::contains(action);
        monitor.next[1][reset.index()] = 0;
        monitor
    }

    pub(crate) fn step(&self, state: usize, action: Symbol) -> usize {
        self.next[state][action.index()]
    }

    pub(crate) fn holds_in(&self, state: usize) -> bool {
        self.holds[state]
    }

    /// A part of this secret.
    pub fn narrowed(&self, keep: [bool; 3]) -> Monitor {
        Monitor { next: self.next, holds: [0, 1, 2].map(|state| self.holds[state] && keep[state]) }
    }

    /// Whether a trace is secret.
    pub fn holds(&self, trace: &[Symbol]) -> bool {
        self.holds[trace.iter().fold(0, |state, action| self.next[state][action.index()])]
    }

    /// The same secret, for the code under test.
    pub fn secret(&self, name: &str) -> Secret {
        let row =
            |state: usize| ACTIONS.map(|action| (state, action, self.next[state][action.index()]));
        let marked = (0..3).filter(|&state| self.holds[state]).collect();
        let graph =
            Graph { size: 3, edges: (0..3).flat_map(row).collect(), initial: [0].into(), marked };
        Secret::of_traces(name, determinize(&graph.nfa(), &Budget::new()).expect("no limit"))
    }
}

/// `contains h`, or any other small secret.
pub fn any_monitor() -> impl Strategy<Value = Monitor> {
    let any = (uniform3(uniform4(0..3usize)), any::<bool>(), 0..6);
    let any =
        any.prop_map(|(next, second, roll)| Monitor { next, holds: [roll == 0, second, true] });
    prop_oneof![Just(Monitor::contains(H)), any]
}

/// Whether a trace is not secret, shows nothing, or looks like one of `covers` that is not secret.
pub fn is_safe(
    trace: &[Symbol],
    covers: &[Word],
    secret: &Monitor,
    observe: impl Fn(&[Symbol]) -> Word,
) -> bool {
    let seen = observe(trace);
    !secret.holds(trace)
        || seen.is_empty()
        || covers.iter().any(|cover| !secret.holds(cover) && observe(cover) == seen)
}
