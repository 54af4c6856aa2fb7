//! Processes that read a trace: tests and observers. One reads an action by doing its complement,
//! and a tick by ticking.

use std::sync::Arc;

use timeveil_automata::{Alphabet, Budget, Edge, Limit, Nfa, NfaBuilder, StateSet, Stop, Symbol};
use timeveil_syntax::tree::Word;
use timeveil_syntax::{Diagnostics, SourceFile};

use crate::Error;
use crate::naming::Names;
use crate::naming::actions;
use crate::process::{PlantRecipe, Program};

/// What a test does to pass a trace.
pub(crate) const SUCCESS: &str = "ok";
/// The most states of a reader that grows by recursion through `|`, and so may never end.
const MAX_GROWING_STATES: usize = 100_000;

pub(crate) fn complement(action: &str) -> String {
    action.strip_prefix('\'').map_or_else(|| format!("'{action}"), str::to_owned)
}

/// Explores the readers of one model.
#[derive(Clone, Copy)]
pub(crate) struct TraceReaders<'a> {
    pub source: &'a SourceFile,
    pub processes: &'a Names,
    pub program: &'a Arc<Program>,
    pub alphabet: &'a Arc<Alphabet>,
    pub budget: &'a Budget,
}

impl TraceReaders<'_> {
    /// The traces that `test` can read and then pass.
    pub fn test(self, test: &Word) -> Result<Nfa, Error> {
        let nfa = self.explore(test, "a test")?;
        let success = self.alphabet.symbol(SUCCESS);
        let passing = StateSet::select(nfa.states(), |state| {
            nfa.edges(state).iter().any(|edge| Some(edge.symbol) == success)
        });
        let reading = nfa.filter_map(|_, it| Some(Edge::new(self.read_by(it.symbol)?, it.target)));
        Ok(reading.with_accepting(passing))
    }

    /// What a move on `symbol` reads, unless no trace can hold that.
    pub fn read_by(self, symbol: Symbol) -> Option<Symbol> {
        if symbol.is_silent() || self.alphabet.tick() == Some(symbol) {
            return Some(symbol);
        }
        actions::find(self.alphabet, &complement(&actions::spelling_of(self.alphabet, symbol)))
    }

    /// All the states of `process`, which has the `role` of "a test" or "an observer".
    pub fn explore(self, process: &Word, role: &str) -> Result<Nfa, Error> {
        let definition = self.processes.get(&process.text).expect("a checked name");
        let (program, alphabet) = (self.program.clone(), self.alphabet.clone());
        let mut plant = PlantRecipe { program, definition, alphabet, tracked: Vec::new() }.plant();
        let mut states = MAX_GROWING_STATES;
        while !plant.is_complete() {
            let stop = match plant.explore_up_to(states, self.budget) {
                Ok(()) => plant.explain(Stop::new(Limit::States(states), "exploring a process")),
                Err(stop) if is_oversized(&stop) => stop,
                Err(stop) => return Err(stop.into()),
            };
            if let Some(cause) = stop.cause() {
                let (name, limit) = (&process.text, stop.limit());
                let message = format!(
                    "`{name}` is too large to be {role}, and may be infinite: it {limit}, and {cause}"
                );
                return Err(self.refuse(process, message));
            }
            states = states.saturating_mul(2);
        }
        let idle_tick = self.alphabet.tick().filter(|_| !self.program.is_timed(definition));
        Ok(idle_tick.map_or_else(|| plant.nfa().clone(), |tick| idling(plant.nfa(), tick)))
    }

    pub fn refuse(self, process: &Word, message: String) -> Error {
        Diagnostics::single(self.source, process.span, message).into()
    }
}

/// `nfa` with a tick from each state to itself: a reader that knows no time ignores it.
fn idling(nfa: &Nfa, tick: Symbol) -> Nfa {
    let mut idling = NfaBuilder::new();
    nfa.states().for_each(|_| _ = idling.add_state());
    nfa.states().for_each(|state| _ = idling.add_edge(state, tick, state));
    for (source, edge) in nfa.transitions() {
        idling.add_edge(source, edge.symbol, edge.target);
    }
    idling.build().with_initial(nfa.initial().iter().copied()).with_all_accepting()
}

/// Whether growth has made a single state too large, which no budget can help.
fn is_oversized(stop: &Stop) -> bool {
    stop.cause().is_some() && matches!(stop.limit(), Limit::Nesting(_) | Limit::Parts(_))
}
