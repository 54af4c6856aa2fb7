//! Secrets of traces as minimal DFAs. Each is compiled once, before those that are built on it.

use rustc_hash::FxHashMap;
use timeveil_automata::{Dfa, Secret, Stop};
use timeveil_syntax::Reporter;
use timeveil_syntax::tree::{Predicate, PredicateView};

use super::Secrets;
use crate::Error;
use crate::language::reader::TraceReaders;
use crate::language::regex::{Compiler, Direction};
use crate::language::samples::Samples;
use crate::logic::{self, Equations};

impl Secrets {
    pub fn compile(
        &self,
        wanted: &[usize],
        readers: TraceReaders<'_>,
    ) -> Result<Vec<Secret>, Error> {
        let mut done =
            Compilation { readers, compiler: compiler(readers), dfas: FxHashMap::default() };
        for secret in self.needed_for(wanted.iter().copied()) {
            if self.states(secret).is_empty() {
                let dfa = done.predicate(&self.bodies[secret])?;
                done.dfas.insert(self.names.text(secret), dfa);
            }
        }
        let finish = |&secret: &usize| {
            let name = self.names.text(secret);
            match done.dfas.get(name) {
                Some(dfa) => Secret::of_traces(name, dfa.clone()),
                None => Secret::of_states(name, self.states(secret).iter().map(|it| &it.text)),
            }
        };
        Ok(wanted.iter().map(finish).collect())
    }
}

pub(crate) fn compiler(readers: TraceReaders<'_>) -> Compiler<'_> {
    Compiler { alphabet: readers.alphabet, budget: readers.budget, stage: "compiling a secret" }
}

struct Compilation<'a> {
    readers: TraceReaders<'a>,
    compiler: Compiler<'a>,
    dfas: FxHashMap<&'a str, Dfa>,
}

type Connective = fn(&[bool]) -> bool;

impl Compilation<'_> {
    /// This recurses, so the atoms, which take much stack, have a function of their own.
    fn predicate(&self, predicate: &Predicate) -> Result<Dfa, Error> {
        match predicate {
            Predicate::Not(inner) => Ok(self.compiler.negate(&self.predicate(inner)?)?),
            Predicate::And(parts) => self.fold(parts, |holds| holds[0] && holds[1]),
            Predicate::Or(parts) => self.fold(parts, |holds| holds[0] || holds[1]),
            _ => self.atom(predicate),
        }
    }

    fn atom(&self, predicate: &Predicate) -> Result<Dfa, Error> {
        let compiler = self.compiler;
        Ok(match predicate.view() {
            PredicateView::Not(_) | PredicateView::And(_) | PredicateView::Or(_) => {
                return self.predicate(predicate);
            }
            PredicateView::In(_) => unreachable!("a secret of states is checked to stand alone"),
            PredicateView::Name(name) => Ok(self.dfas[name.text.as_str()].clone()),
            PredicateView::Contains(set) => compiler.containing(set),
            PredicateView::StartsWith(set) => compiler.starting_with(set),
            PredicateView::EndsWith(set) => compiler.ending_with(set),
            PredicateView::Count(count, set) => compiler.counting(*count, set),
            PredicateView::Within(later, ticks, earlier) => compiler.within(later, *ticks, earlier),
            PredicateView::Matches(regex) => compiler.regex(regex, Direction::Forward),
            PredicateView::Passes(test) => compiler.minimal(&self.readers.test(test)?),
            PredicateView::Satisfies(property) => {
                // Its errors were reported when the model was checked.
                let reporter = &mut Reporter::new(self.readers.source);
                logic::compile(&Equations::resolve(property, reporter), compiler)
            }
        }?)
    }

    /// Minimizes after each operand, so that no product is wider than two.
    fn fold(&self, parts: &[Predicate], connective: Connective) -> Result<Dfa, Error> {
        let mut dfa = self.predicate(&parts[0])?;
        for part in &parts[1..] {
            dfa = self.compiler.combine(&[&dfa, &self.predicate(part)?], connective)?;
        }
        Ok(dfa)
    }
}

impl Compiler<'_> {
    pub fn negate(self, dfa: &Dfa) -> Result<Dfa, Stop> {
        self.combine(&[dfa], |holds| !holds[0])
    }

    fn combine(self, dfas: &[&Dfa], connective: Connective) -> Result<Dfa, Stop> {
        let kind = |action| dfas.iter().map(|dfa| dfa.class_of(action)).collect::<Vec<_>>();
        let Samples { actions, sample_of } = Samples::new(self.alphabet, kind);
        let product = self.product_over(dfas, &actions)?;
        let accepting =
            product.nfa.states().filter(|&it| connective(product.verdicts(it))).collect();
        Ok(self.minimal(&product.nfa.with_accepting(accepting))?.spread(&sample_of))
    }
}
