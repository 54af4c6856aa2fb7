//! Secrets: their checks, and their minimal DFAs.

use rustc_hash::FxHashMap;
use timeveil_automata::{Dfa, Secret, Stop};
use timeveil_syntax::Reporter;
use timeveil_syntax::formula::Property;
use timeveil_syntax::tree::{Definition, Predicate, PredicateView, Word};

use crate::graph::{Components, reachable};
use crate::logic::{self, Equations};
use crate::names::{Names, Use, cycles, is_part};
use crate::reader::Readers;
use crate::regex::{self, Compiler, Direction};
use crate::{Error, actions};

/// The secrets of a model, and which are built on which.
#[derive(Debug)]
pub(crate) struct Secrets {
    pub names: Names,
    bodies: Vec<Predicate>,
    uses: Vec<Vec<Use>>,
    /// Each secret comes after those that it uses.
    order: Vec<usize>,
}

impl Secrets {
    pub fn check(
        definitions: Vec<Definition<Predicate>>,
        processes: &Names,
        reporter: &mut Reporter,
    ) -> Self {
        let names = Names::declare("secret", &definitions, reporter);
        let bodies: Vec<Predicate> = definitions.into_iter().map(|it| it.body).collect();
        let mut uses = Vec::new();
        for body in &bodies {
            let mentions = Mentions::of(body);
            mentions.check(body, processes, reporter);
            let resolve = |name: &&Word| {
                Some(Use { target: names.resolve(name, reporter)?, span: name.span })
            };
            uses.push(mentions.secrets.iter().filter_map(resolve).collect::<Vec<_>>());
        }
        for (secret, through) in cycles(&uses) {
            let name = names.text(secret);
            reporter.error(
                through.span,
                format_args!("the secret `{name}` is defined in terms of itself"),
            );
        }
        let order = Components::new(uses.len(), |user| uses[user].iter().map(|it| it.target)).order;
        let secrets = Self { names, bodies, uses, order };
        for &used in secrets.uses.iter().flatten() {
            secrets.require_traces(used, "be part of another secret", reporter);
        }
        secrets
    }

    /// Reports a use of a secret of states for a `purpose` that needs traces.
    pub fn require_traces(&self, used: Use, purpose: &str, reporter: &mut Reporter) {
        if !self.states(used.target).is_empty() {
            let name = self.names.text(used.target);
            let message = format_args!("`{name}` is a secret of states, so it cannot {purpose}");
            reporter.error(used.span, message);
        }
    }

    /// The processes after `in`. A secret of traces has none.
    pub fn states(&self, secret: usize) -> &[Word] {
        if let Predicate::In(processes) = &self.bodies[secret] { processes } else { &[] }
    }

    /// The processes after `passes`, in all the secrets.
    pub fn tests(&self) -> impl Iterator<Item = &Word> {
        self.bodies.iter().flat_map(|body| Mentions::of(body).tests)
    }

    /// The actions that are written in a secret.
    pub fn actions(&self, secret: usize) -> Vec<&Word> {
        Mentions::of(&self.bodies[secret]).actions
    }

    /// `secrets` and all that they are built on, each after those that it uses.
    pub fn needed_for(&self, secrets: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let needed = reachable(secrets, |user| self.uses[user].iter().map(|it| it.target));
        self.order.iter().copied().filter(|secret| needed.contains(secret)).collect()
    }

    pub fn compile(&self, wanted: &[usize], readers: Readers<'_>) -> Result<Vec<Secret>, Error> {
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

pub(crate) fn compiler(readers: Readers<'_>) -> Compiler<'_> {
    Compiler { alphabet: readers.alphabet, budget: readers.budget, stage: "compiling a secret" }
}

#[derive(Default)]
struct Mentions<'a> {
    actions: Vec<&'a Word>,
    secrets: Vec<&'a Word>,
    tests: Vec<&'a Word>,
    /// The list after each `in`.
    states: Vec<&'a [Word]>,
    properties: Vec<&'a Property>,
}

impl<'a> Mentions<'a> {
    fn of(predicate: &'a Predicate) -> Self {
        let mut mentions = Self::default();
        mentions.add(predicate);
        mentions
    }

    fn check(&self, whole: &Predicate, processes: &Names, reporter: &mut Reporter) {
        for action in &self.actions {
            actions::check_in_trace(action, reporter);
        }
        for process in self
            .states
            .iter()
            .copied()
            .flatten()
            .filter(|it| !is_part(it))
            .chain(self.tests.iter().copied())
        {
            processes.resolve(process, reporter);
        }
        for property in &self.properties {
            Equations::resolve(property, reporter);
        }
        for list in self.states.iter().filter(|_| !matches!(whole, Predicate::In(_))) {
            let message =
                "`in` makes a secret of states, which cannot stand under `and`, `or` or `not`";
            reporter.error(list[0].span, message);
        }
    }

    fn add(&mut self, predicate: &'a Predicate) {
        match predicate.view() {
            PredicateView::Name(name) => self.secrets.push(name),
            PredicateView::Contains(set)
            | PredicateView::StartsWith(set)
            | PredicateView::EndsWith(set)
            | PredicateView::Count(_, set) => self.actions.extend(actions::words(set)),
            PredicateView::Within(later, _, earlier) => {
                self.actions.extend([later, earlier].into_iter().flat_map(actions::words))
            }
            PredicateView::Passes(test) => self.tests.push(test),
            PredicateView::In(processes) => self.states.push(processes),
            PredicateView::Satisfies(property) => {
                self.actions.extend(logic::labels(property).into_iter().map(|it| &it.word));
                self.properties.push(property);
            }
            PredicateView::Matches(regex) => regex::collect_actions(regex, &mut self.actions),
            PredicateView::Not(inner) => self.add(inner),
            PredicateView::And(parts) | PredicateView::Or(parts) => {
                parts.iter().for_each(|it| self.add(it))
            }
        }
    }
}

struct Compilation<'a> {
    readers: Readers<'a>,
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
                let reporter = &mut Reporter::new(&self.readers.known.source);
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
        let product = self.product(dfas)?;
        let accepting =
            product.nfa.states().filter(|&it| connective(product.verdicts(it))).collect();
        self.minimal(&product.nfa.with_accepting(accepting))
    }
}
