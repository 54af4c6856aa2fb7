//! Observers as tables: one bit about the past and one about the future decide each position.

use proptest::array::{uniform2, uniform4};
use proptest::prelude::*;
use timeveil_automata::{StateId, Symbol, Transducer, TransducerBuilder};

use crate::{A, ACTIONS, H, Word};

type Memory = [[usize; 4]; 2];
const FORGETFUL: Memory = [[0; 4]; 2];

/// An observer of [`alphabet`](crate::alphabet).
#[derive(Clone, Debug)]
pub struct Observer {
    /// Run forwards over what precedes a position.
    past: Memory,
    /// Run backwards over what follows it.
    future: Memory,
    /// By the past, the future and the action.
    shown: [[[Symbol; 4]; 2]; 2],
}

impl Observer {
    /// The static observer that sees all but `hidden`.
    pub fn hiding(hidden: &[Symbol]) -> Observer {
        Observer::fixed(
            ACTIONS.map(|action| if hidden.contains(&action) { Symbol::SILENT } else { action }),
        )
    }

    /// The static observer that sees each action as the table says.
    pub fn fixed(shown: [Symbol; 4]) -> Observer {
        Observer { past: FORGETFUL, future: FORGETFUL, shown: [[shown; 2]; 2] }
    }

    /// The same, except that `actions` and nothing else are always seen under their names.
    pub fn naming(mut self, actions: &[Symbol]) -> Observer {
        for (action, shown) in
            self.shown.iter_mut().flatten().flat_map(|row| ACTIONS.into_iter().zip(row))
        {
            if actions.contains(&action) {
                *shown = action;
            } else if actions.contains(shown) {
                *shown = Symbol::SILENT;
            }
        }
        self
    }

    /// The same, except that `action` is always seen as itself.
    pub fn showing(mut self, action: Symbol) -> Observer {
        self.shown.iter_mut().flatten().for_each(|row| row[action.index()] = action);
        self
    }

    /// What is seen of a trace, by the definition.
    pub fn observe(&self, trace: &[Symbol]) -> Word {
        let position = |at: usize| {
            let past = trace[..at].iter().fold(0, |bit, action| self.past[bit][action.index()]);
            let future =
                trace[at + 1..].iter().rfold(0, |bit, action| self.future[bit][action.index()]);
            self.shown[past][future][trace[at].index()]
        };
        (0..trace.len()).map(position).filter(|shown| !shown.is_silent()).collect()
    }

    /// The same observer, for the code under test.
    pub fn transducer(&self) -> Transducer {
        let futures = if self.future == FORGETFUL { 1 } else { 2 };
        let state = |past: usize, future: usize| StateId::new(past * futures + future);
        let mut builder = TransducerBuilder::new();
        for (past, after) in (0..2).flat_map(|past| (0..futures).map(move |after| (past, after))) {
            builder.add_initial(state(0, after)).add_accepting(state(past, 0));
            for action in ACTIONS {
                let (before, next) =
                    (self.future[after][action.index()], self.past[past][action.index()]);
                let shown = self.shown[past][after][action.index()];
                builder.add_move(state(past, before), action, shown, state(next, after));
            }
        }
        builder.build()
    }
}

fn row() -> impl Strategy<Value = [Symbol; 4]> {
    uniform4(0..8).prop_map(|rolls| {
        ACTIONS.map(|action| match (action == H, rolls[action.index()]) {
            (_, 0) => A,
            (true, 2..) | (false, 1) => Symbol::SILENT,
            _ => action,
        })
    })
}

fn memory() -> impl Strategy<Value = Memory> {
    uniform2(uniform4(0..2usize))
}

/// An observer with no conditions.
pub fn static_observer() -> impl Strategy<Value = Observer> {
    row().prop_map(Observer::fixed)
}

/// An observer that looks at the past at most.
pub fn sequential_observer() -> impl Strategy<Value = Observer> {
    let dynamic = (memory(), uniform2(uniform2(row())));
    prop_oneof![
        static_observer(),
        dynamic.prop_map(|(past, shown)| Observer { past, future: FORGETFUL, shown })
    ]
}

/// An observer of any class.
pub fn any_observer() -> impl Strategy<Value = Observer> {
    let orwellian = (memory(), memory(), uniform2(uniform2(row())));
    prop_oneof![2 => sequential_observer(), 1 => orwellian.prop_map(|(past, future, shown)| Observer { past, future, shown })]
}
