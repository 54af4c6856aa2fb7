//! The rules of an observer as an unambiguous transducer.
//!
//! The transducer is a bimachine. `past` conditions are DFAs that read along. `future` conditions
//! are DFAs that read from the end: running them in reverse is a guess, and since they are
//! deterministic, just one guess arrives at their initial state when the trace ends. The verdicts of
//! `trace` conditions are guessed at the start, and checked at the end.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use timeveil_automata::{
    Dfa, Nfa, StateId, Stop, Symbol, Transducer, TransducerBuilder, equivalent_states,
};
use timeveil_syntax::tree::{Condition, EffectView, Rule, Scope, ScopeView};

use super::rules::{conditions, period};

use crate::language::regex::{Compiler, Direction, Product};
use crate::naming::actions;

pub(crate) fn compile(rules: &[Rule], compiler: Compiler<'_>) -> Result<Transducer, Stop> {
    let machine = Bimachine::new(rules, compiler)?;
    let (mut meter, mut starts) = (compiler.budget.meter(compiler.stage), Vec::new());
    // They are a product of two sets of guesses, and can be past the budget by themselves.
    for start in machine.starts() {
        starts.push(start);
        meter.states(starts.len())?;
    }
    let (nfa, positions) = Nfa::unfold(starts, meter, |at, moves| machine.expand(at, moves))?;
    let accepting =
        nfa.states().filter(|state| machine.may_end(&positions[state.index()])).collect();
    let nfa = nfa.with_accepting(accepting).trim();
    // Each run of the quotient is the image of a run, so it stays unambiguous.
    let classes =
        equivalent_states(&nfa, |it| nfa.accepting().contains(it).into(), compiler.budget)?;
    let merged = |state: StateId| classes[state.index()];
    let mut transducer = TransducerBuilder::new();
    for &state in nfa.initial() {
        transducer.add_initial(merged(state));
    }
    for (source, edge) in nfa.transitions() {
        let (action, output) = machine.sights[edge.symbol.index()];
        transducer.add_move(merged(source), action, output, merged(edge.target));
    }
    for state in nfa.accepting().iter() {
        transducer.add_accepting(merged(state));
    }
    Ok(transducer.build())
}

/// What is known between two actions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position<'a> {
    past: StateId,
    /// Where the backward DFAs will be once they have read all that is still to come.
    future: StateId,
    trace: StateId,
    /// The verdicts that the `trace` conditions must reach.
    guess: &'a [bool],
}

/// A condition: its scope, and its place among the conditions of that scope.
type Test = (Scope, usize);

/// A rule that is about some action, and what it makes of that action.
#[derive(Clone, Copy)]
struct Candidate {
    rule: usize,
    sight: Symbol,
}

struct Bimachine {
    past: Product,
    future: Product,
    /// `future` with its edges turned round.
    guesses: Nfa,
    trace: Product,
    /// The conditions of each rule.
    tests: Vec<Vec<Test>>,
    /// The rules about each action, in order.
    candidates: Vec<Vec<Candidate>>,
    /// Pairs of an action and its output, which label the edges. Those of no rule come first.
    sights: Vec<(Symbol, Symbol)>,
}

impl Bimachine {
    fn new(rules: &[Rule], compiler: Compiler<'_>) -> Result<Self, Stop> {
        let product = |scope, direction| {
            let regexes = conditions(rules).filter(|it| it.scope == scope);
            let periods = rules.iter().filter_map(period).filter(|_| scope == Scope::Past);
            // Each may be too small to consult the budget, though all of them are not.
            let mut meter = compiler.budget.meter(compiler.stage);
            let dfas: Vec<Dfa> = regexes
                .map(|it| compiler.regex(&it.regex, direction))
                .chain(periods.map(|it| compiler.between_beats(it)))
                .map(|dfa| meter.work(compiler.alphabet.len()).and(dfa))
                .collect::<Result<_, _>>()?;
            compiler.product(&dfas.iter().collect::<Vec<_>>())
        };
        let future = product(Scope::Future, Direction::Backward)?;
        let mut machine = Self {
            past: product(Scope::Past, Direction::Forward)?,
            trace: product(Scope::Trace, Direction::Forward)?,
            guesses: future.nfa.reverse(),
            future,
            tests: tests(rules),
            candidates: vec![Vec::new(); compiler.alphabet.len()],
            sights: compiler.alphabet.symbols().map(|action| (action, action)).collect(),
        };
        machine.add_candidates(rules, compiler)?;
        Ok(machine)
    }

    fn add_candidates(&mut self, rules: &[Rule], compiler: Compiler<'_>) -> Result<(), Stop> {
        let mut meter = compiler.budget.meter(compiler.stage);
        // Equal pairs must get one label, or states that behave alike would not merge.
        let mut labels: FxHashMap<_, _> = self.sights.iter().map(|&it| (it, it.0)).collect();
        for (rule, Rule { actions: set, effect, .. }) in rules.iter().enumerate() {
            for action in actions::symbols(compiler.alphabet, set) {
                let output = match effect.view() {
                    EffectView::Hide | EffectView::Clock(_) => Symbol::SILENT,
                    EffectView::Show => action,
                    EffectView::ShowAs(shown) => actions::symbol(compiler.alphabet, &shown.text),
                };
                let sight = *labels.entry((action, output)).or_insert_with(|| {
                    self.sights.push((action, output));
                    Symbol::new(self.sights.len() - 1)
                });
                self.candidates[action.index()].push(Candidate { rule, sight });
                meter.work(1)?;
            }
        }
        Ok(())
    }

    /// Only verdicts that some trace has are guessed.
    fn starts(&self) -> impl Iterator<Item = Position<'_>> {
        let start = StateId::new(0);
        let guesses: BTreeSet<&[bool]> =
            self.trace.nfa.states().map(|it| self.trace.verdicts(it)).collect();
        guesses.into_iter().flat_map(move |guess| {
            self.future.nfa.states().map(move |future| Position {
                past: start,
                future,
                trace: start,
                guess,
            })
        })
    }

    fn may_end(&self, at: &Position<'_>) -> bool {
        at.future.index() == 0 && self.trace.verdicts(at.trace) == at.guess
    }

    fn expand<'a>(&self, at: &Position<'a>, moves: &mut Vec<(Symbol, Position<'a>)>) {
        for edge in self.guesses.edges(at.future) {
            let (action, future) = (edge.symbol, edge.target);
            let holds = |&(scope, place): &Test| match scope.view() {
                ScopeView::Past => self.past.verdicts(at.past)[place],
                ScopeView::Future => self.future.verdicts(future)[place],
                ScopeView::Trace => at.guess[place],
            };
            let fitting = self.candidates[action.index()]
                .iter()
                .find(|it| self.tests[it.rule].iter().all(holds));
            let (past, trace) =
                (self.past.next(at.past, action), self.trace.next(at.trace, action));
            moves.push((
                fitting.map_or(action, |it| it.sight),
                Position { past, future, trace, ..*at },
            ));
        }
    }
}

/// A clock is one more `past` condition, placed after those that are written.
fn tests(rules: &[Rule]) -> Vec<Vec<Test>> {
    let mut counts = [0; 3];
    let mut test = |condition: &Condition| {
        let count = &mut counts[condition.scope as usize];
        *count += 1;
        (condition.scope, *count - 1)
    };
    let mut tests: Vec<Vec<Test>> =
        rules.iter().map(|rule| rule.conditions.iter().map(&mut test).collect()).collect();
    let clocks = tests.iter_mut().zip(rules).filter(|(_, rule)| period(rule).is_some());
    for ((tests, _), place) in clocks.zip(counts[Scope::Past as usize]..) {
        tests.push((Scope::Past, place));
    }
    tests
}
