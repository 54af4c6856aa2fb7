//! Observers that are written as processes.
//!
//! A trace may end anywhere, so all runs of a total function agree on every prefix, and hence on
//! every position. The determinized process is therefore a sequential transducer, or shows a fault.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use timeveil_automata::{
    Alphabet, Dfa, Edge, Nfa, StateId, StateSet, Symbol, Transducer, TransducerBuilder, determinize,
};
use timeveil_syntax::Reporter;
use timeveil_syntax::tree::{Emission, Word};

use crate::Error;
use crate::language::reader::TraceReaders;
use crate::naming::actions;
use crate::naming::report_repeat;

/// Each action that is an emission, with what it shows.
pub(crate) fn emitted(emissions: &[Emission]) -> impl Iterator<Item = (&Word, &Word)> {
    emissions.iter().flat_map(|it| {
        it.actions.iter().map(|action| (action, it.shown.as_ref().unwrap_or(action)))
    })
}

pub(crate) fn check(emissions: &[Emission], reporter: &mut Reporter) {
    let mut listed = FxHashMap::default();
    for (action, _) in emitted(emissions) {
        actions::check_in_trace(action, reporter);
        if action.text == "t" {
            let advice = "to show one, emit an action for it, as in `emits tick as t`";
            reporter.error(action.span, format_args!("ticking reads a tick; {advice}"));
        }
        if let Some(first) = listed.insert(&action.text, action.span) {
            let what = format_args!("`{}` is already emitted", action.text);
            report_repeat(reporter, what, first, action.span);
        }
    }
    for shown in emissions.iter().flat_map(|it| &it.shown) {
        actions::check_in_trace(shown, reporter);
    }
}

/// The observer must be a total function on the words over `domain`. It shows any other action as
/// itself, and takes no notice of it.
pub(crate) fn compile(
    process: &Word,
    emissions: &[Emission],
    domain: &BTreeSet<Symbol>,
    readers: TraceReaders<'_>,
) -> Result<Transducer, Error> {
    let emitter = Emitter::new(&readers.explore(process, "an observer")?, emissions, readers)?;
    let step = |state, action| match domain.contains(&action) {
        true => emitter.step(state, action),
        false => Ok((action, state)),
    };
    let meter = readers.budget.meter("compiling an observer");
    let (nfa, outcomes) = Nfa::unfold([emitter.start()], meter, |outcome, moves| {
        if let Ok(state) = *outcome {
            let next = |action| (action, step(state, action).map(|it| it.1));
            moves.extend(readers.alphabet.symbols().map(next));
        }
    })?;
    if let Some((word, end)) = nfa.shortest_word(|it| outcomes[it.index()].is_err())
        && let Err(fault) = outcomes[end.index()]
    {
        let fault = fault.explain(&word, readers.alphabet);
        let message = format!("the observer `{}` is not a total function: {fault}", process.text);
        return Err(readers.refuse(process, message));
    }
    let mut transducer = TransducerBuilder::new();
    transducer.add_initial(StateId::new(0));
    for (source, edge) in nfa.transitions() {
        if let Ok((output, _)) = outcomes[source.index()].and_then(|it| step(it, edge.symbol)) {
            transducer.add_accepting(source).add_move(source, edge.symbol, output, edge.target);
        }
    }
    Ok(transducer.build())
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fault {
    EmitsFirst(Symbol),
    NoRun,
    TwoOutputs(Symbol, Symbol),
    TwoEmissions(Symbol, Symbol),
}

impl Fault {
    fn explain(self, word: &[Symbol], alphabet: &Alphabet) -> String {
        let run = |run: &[Symbol]| match (alphabet.name(run[0]), run.len()) {
            (name, length @ 4..) => format!("{name}^{length}"),
            (name, length) => vec![name; length].join(" "),
        };
        let word = word.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(" ");
        let show = |output: Symbol| match output.is_silent() {
            true => "nothing".to_owned(),
            false => format!("`{}`", alphabet.name(output)),
        };
        match self {
            Self::EmitsFirst(output) => format!("it can show {} before it reads", show(output)),
            Self::NoRun => format!("it cannot read `{word}`"),
            Self::TwoOutputs(one, other) => {
                format!(
                    "for the last action of `{word}` it can show {} or {}",
                    show(one),
                    show(other)
                )
            }
            Self::TwoEmissions(one, other) => format!(
                "for the last action of `{word}` it can show {} and then {}",
                show(one),
                show(other)
            ),
        }
    }
}

/// The determinized process. It accepts where some run has nothing left to emit.
struct Emitter {
    dfa: Dfa,
    /// LabelSymbols below this are read. One above it emits the symbol that is this much lower.
    offset: usize,
}

impl Emitter {
    fn new(nfa: &Nfa, emissions: &[Emission], readers: TraceReaders<'_>) -> Result<Self, Error> {
        let offset = readers.alphabet.len();
        let symbol = |word: &Word| actions::find(readers.alphabet, &word.text);
        let outputs: FxHashMap<Symbol, Symbol> = emitted(emissions)
            .filter_map(|(action, shown)| Some((symbol(action)?, symbol(shown)?)))
            .collect();
        let emitting = StateSet::select(nfa.states(), |state| {
            nfa.edges(state).iter().any(|edge| outputs.contains_key(&edge.symbol))
        });
        let busy = nfa.filter_map(|_, it| it.symbol.is_silent().then_some(it)).reaching(&emitting);
        // Idling before a `tau` would keep the tick from the process behind it.
        let misses = |source, symbol| {
            readers.alphabet.tick() == Some(symbol)
                && nfa.targets(source, Symbol::SILENT).next().is_some()
        };
        let moves = nfa.filter_map(|source, Edge { symbol, target, .. }| {
            let symbol = match outputs.get(&symbol) {
                Some(shown) => Symbol::new(offset + shown.index()),
                None if busy.contains(source) && !symbol.is_silent() => return None,
                None if misses(source, symbol) => return None,
                None => readers.read_by(symbol)?,
            };
            Some(Edge::new(symbol, target))
        });
        let ready = StateSet::select(nfa.states(), |state| !busy.contains(state));
        Ok(Self { dfa: determinize(&moves.with_accepting(ready), readers.budget)?, offset })
    }

    fn start(&self) -> Result<StateId, Fault> {
        let start = StateId::new(0);
        self.emissions(start).next().map_or(Ok(start), |it| Err(Fault::EmitsFirst(it.0)))
    }

    /// What is shown for `action`, and the state after that.
    fn step(&self, state: StateId, action: Symbol) -> Result<(Symbol, StateId), Fault> {
        let read = self.dfa.next(state, action).ok_or(Fault::NoRun)?;
        let silence = self.dfa.accepting().contains(read).then_some((Symbol::SILENT, read));
        let mut outcomes = self.emissions(read).chain(silence);
        let (output, next) = outcomes.next().ok_or(Fault::NoRun)?;
        match (outcomes.next(), self.emissions(next).next()) {
            (Some((other, _)), _) => Err(Fault::TwoOutputs(output, other)),
            (None, Some((second, _))) => Err(Fault::TwoEmissions(output, second)),
            (None, None) => Ok((output, next)),
        }
    }

    fn emissions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        self.dfa.edges(state).filter_map(|edge| {
            Some((Symbol::new(edge.symbol.index().checked_sub(self.offset)?), edge.target))
        })
    }
}
