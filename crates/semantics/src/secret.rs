//! Secrets: their checks, and their minimal DFAs.

use rustc_hash::FxHashMap;
use timeveil_automata::{Dfa, Secret, Stop};
use timeveil_syntax::Reporter;
use timeveil_syntax::tree::{Definition, Predicate, Word};

use crate::actions;
use crate::graph::{Components, reachable};
use crate::names::{Names, Use, cycles};
use crate::regex::{self, Compiler, Direction};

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
    pub fn check(definitions: Vec<Definition<Predicate>>, reporter: &mut Reporter) -> Self {
        let names = Names::declare("secret", &definitions, reporter);
        let bodies: Vec<Predicate> = definitions.into_iter().map(|it| it.body).collect();
        let mut uses = Vec::new();
        for body in &bodies {
            let mentions = Mentions::of(body);
            mentions.actions.iter().for_each(|action| actions::check_in_trace(action, reporter));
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
        Self { names, bodies, uses, order }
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

    pub fn compile(&self, wanted: &[usize], compiler: Compiler<'_>) -> Result<Vec<Secret>, Stop> {
        let mut done = Compilation { compiler, dfas: FxHashMap::default() };
        for secret in self.needed_for(wanted.iter().copied()) {
            let dfa = done.predicate(&self.bodies[secret])?;
            done.dfas.insert(self.names.text(secret), dfa);
        }
        let names = wanted.iter().map(|&secret| self.names.text(secret));
        Ok(names.map(|name| Secret::of_traces(name, done.dfas[name].clone())).collect())
    }
}

#[derive(Default)]
struct Mentions<'a> {
    actions: Vec<&'a Word>,
    secrets: Vec<&'a Word>,
}

impl<'a> Mentions<'a> {
    fn of(predicate: &'a Predicate) -> Self {
        let mut mentions = Self::default();
        mentions.add(predicate);
        mentions
    }

    fn add(&mut self, predicate: &'a Predicate) {
        match predicate {
            Predicate::Name(name) => self.secrets.push(name),
            Predicate::Contains(set) => self.actions.extend(actions::words(set)),
            Predicate::Matches(regex) => regex::collect_actions(regex, &mut self.actions),
            Predicate::Not(inner) => self.add(inner),
            Predicate::And(parts) | Predicate::Or(parts) => {
                parts.iter().for_each(|it| self.add(it))
            }
            _ => crate::newer_syntax(),
        }
    }
}

struct Compilation<'a> {
    compiler: Compiler<'a>,
    dfas: FxHashMap<&'a str, Dfa>,
}

type Connective = fn(&[bool]) -> bool;

impl Compilation<'_> {
    fn predicate(&self, predicate: &Predicate) -> Result<Dfa, Stop> {
        match predicate {
            Predicate::Name(name) => Ok(self.dfas[name.text.as_str()].clone()),
            Predicate::Contains(set) => self.compiler.containing(set),
            Predicate::Matches(regex) => self.compiler.regex(regex, Direction::Forward),
            Predicate::Not(inner) => self.negate(inner),
            Predicate::And(parts) => self.fold(parts, |holds| holds[0] && holds[1]),
            Predicate::Or(parts) => self.fold(parts, |holds| holds[0] || holds[1]),
            _ => crate::newer_syntax(),
        }
    }

    fn negate(&self, inner: &Predicate) -> Result<Dfa, Stop> {
        self.combine(&[&self.predicate(inner)?], |holds| !holds[0])
    }

    /// Minimizes after each operand, so that no product is wider than two.
    fn fold(&self, parts: &[Predicate], connective: Connective) -> Result<Dfa, Stop> {
        let mut dfa = self.predicate(&parts[0])?;
        for part in &parts[1..] {
            dfa = self.combine(&[&dfa, &self.predicate(part)?], connective)?;
        }
        Ok(dfa)
    }

    fn combine(&self, dfas: &[&Dfa], connective: Connective) -> Result<Dfa, Stop> {
        let product = self.compiler.product(dfas)?;
        let accepting =
            product.nfa.states().filter(|&it| connective(product.verdicts(it))).collect();
        self.compiler.minimal(&product.nfa.with_accepting(accepting))
    }
}
