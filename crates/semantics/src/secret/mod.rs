//! The secrets of a model: what each names, and their checks. `compile` makes automata of them.

mod compile;

pub(crate) use compile::compiler;
use timeveil_syntax::Reporter;
use timeveil_syntax::formula::Property;
use timeveil_syntax::tree::{Definition, Predicate, PredicateView, Word};

use crate::language::regex;
use crate::logic::{self, Equations};
use crate::naming::graph::{Components, reachable};
use crate::naming::{Names, Use, actions, cycles, is_part};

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
