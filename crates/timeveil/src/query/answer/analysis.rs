//! Questions about the parts of a model: its observers, its secrets, and what a supervisor can tell.

use crate::automata::{Actions, Limit, Symbol};
use crate::names::{choose, find_actions};
use crate::opacity::{ObserverAnalysis, incurable_by_ticks};
use crate::query::Query;
use crate::report::{Detection, DetectionReport, ObserverReport, Property, PropertyReport};
use crate::{Answer, Budget, Error, ErrorKind, Model, Problem, Report, Verdict};

impl Query {
    /// Names the class of the model's observer `name`: `classified`.
    ///
    /// # Errors
    /// If there is no such observer.
    pub fn observer(&self, name: &str, budget: &Budget) -> Result<Answer, Error> {
        self.analyse(name, budget, |model, analysis| {
            let (class, rewriting) =
                (analysis.class(budget)?, analysis.monotonicity_failure(budget)?);
            let is_constant = analysis.is_constant();
            Ok(Report::Observer(ObserverReport::new(
                class,
                is_constant,
                rewriting,
                model.alphabet(),
            )))
        })
    }

    /// Finds out whether the observer `other` sees at least as much as `name`: `holds` or `fails`.
    ///
    /// # Errors
    /// If either is no observer of the model.
    pub fn observer_below(
        &self,
        name: &str,
        other: &str,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        self.observer_names(&[other.to_owned()])?;
        self.analyse(name, budget, |model, analysis| {
            let pair = analysis.not_below(&model.observer(other, budget)?, budget)?;
            Ok(decide(Property::Below(other.to_owned()), pair, model))
        })
    }

    /// Finds out whether `actions` never change what the observer `name` sees: `holds` or `fails`.
    ///
    /// # Errors
    /// If the model has no such observer, or lacks one of the actions.
    pub fn observer_independent_of(
        &self,
        name: &str,
        actions: &[impl AsRef<str>],
        budget: &Budget,
    ) -> Result<Answer, Error> {
        let actions: Vec<String> = actions.iter().map(|it| it.as_ref().to_owned()).collect();
        let ignored = self.find_actions(&actions)?;
        self.analyse(name, budget, |model, analysis| {
            let pair = analysis.dependence_on(&ignored, budget)?;
            Ok(decide(Property::IndependentOf(actions), pair, model))
        })
    }

    /// Finds out whether inserting ticks can always make the secret `name` false: `holds` or `fails`.
    ///
    /// # Errors
    /// If the model has no such secret or no time, or it is a secret of states.
    pub fn secret(&self, name: &str, budget: &Budget) -> Result<Answer, Error> {
        self.secret_if_of_traces(name, budget)?.ok_or_else(|| Error::input(Self::OF_TRACES))
    }

    /// Finds out whether the problem's supervisor can ever be sure that a controllable action
    /// happened: `detectable` or `undetectable`.
    ///
    /// # Errors
    /// If the query does not stand for exactly one problem of a model, or there is no action to ask about.
    pub fn detect(self, budget: &Budget) -> Result<Answer, Error> {
        let query = self.only_problem()?;
        let given = query.find_actions(&query.options.actions)?;
        query.about(query.name(), |model| {
            let problem = Problem::new(model, query.name(), budget)?;
            let actions = if given.is_empty() { controllable(model, &problem) } else { given };
            if actions.is_empty() {
                let option = query.options.spell("action");
                return Err(Error::input(format!(
                    "it has no `control`; name an action with {option}"
                )));
            }
            detect(&problem, &actions, budget)
        })
    }

    #[doc(hidden)]
    pub const OF_TRACES: &str =
        "time-dependability is defined for secrets of traces, not of states";

    #[doc(hidden)]
    pub fn secret_if_of_traces(
        &self,
        name: &str,
        budget: &Budget,
    ) -> Result<Option<Answer>, Error> {
        let (model, mut heading) = (self.require_model()?, self.heading(name));
        let secret = match model.secret(name, budget) {
            Ok(secret) => secret,
            Err(error) => return heading.settle(Err(error.into())).map(Some),
        };
        let Some(traces) = secret.traces() else { return Ok(None) };
        let tick = model.alphabet().tick().ok_or_else(|| Error::input("the model has no time"))?;
        let outcome = incurable_by_ticks(traces, &model.actions(), tick, budget).map(|word| {
            heading.answer(decide(Property::TimeDependable, word.map(|it| [it]), model))
        });
        heading.settle(outcome.map_err(Error::from)).map(Some)
    }

    /// The `chosen` observers, or all if none is: at least one.
    #[doc(hidden)]
    pub fn observer_names<'a>(&'a self, chosen: &'a [String]) -> Result<Vec<&'a str>, Error> {
        let names = choose("observer", chosen, self.require_model()?.observer_names());
        names.map_err(|cause| self.options.misfit(cause))
    }

    /// The `chosen` secrets, or all if none is: at least one.
    #[doc(hidden)]
    pub fn secret_names<'a>(&'a self, chosen: &'a [String]) -> Result<Vec<&'a str>, Error> {
        let names = choose("secret", chosen, self.require_model()?.secret_names());
        names.map_err(|cause| self.options.misfit(cause))
    }

    fn find_actions(&self, names: &[String]) -> Result<Vec<Symbol>, Error> {
        let model = self.require_model()?;
        find_actions("action", model.alphabet(), &model.actions(), names)
            .map_err(|cause| self.options.misfit(cause))
    }

    fn about(
        &self,
        name: &str,
        ask: impl FnOnce(&Model) -> Result<Report, Error>,
    ) -> Result<Answer, Error> {
        let mut heading = self.heading(name);
        let outcome = ask(self.require_model()?).map(|report| heading.answer(report));
        heading.settle(outcome)
    }

    fn analyse(
        &self,
        name: &str,
        budget: &Budget,
        ask: impl FnOnce(&Model, ObserverAnalysis<'_>) -> Result<Report, Error>,
    ) -> Result<Answer, Error> {
        self.about(name, |model| {
            ask(model, ObserverAnalysis::new(&model.observer(name, budget)?, &model.actions()))
        })
    }
}

/// A property holds, unless there are traces against it.
fn decide<const N: usize>(
    property: Property,
    against: Option<[Vec<Symbol>; N]>,
    model: &Model,
) -> Report {
    let traces = against.as_ref().map_or(&[][..], |traces| traces);
    Report::Property(PropertyReport::new(property, traces, model.alphabet()))
}

fn controllable(model: &Model, problem: &Problem) -> Vec<Symbol> {
    match problem.control() {
        Actions::Only(actions) => actions.clone(),
        Actions::All => {
            let is_action = |it: &Symbol| Some(*it) != model.alphabet().tick();
            model.actions().iter().copied().filter(is_action).collect()
        }
    }
}

/// To be sure of one action is to be sure of the set, so the set is asked about first.
fn detect(problem: &Problem, actions: &[Symbol], budget: &Budget) -> Result<Report, Error> {
    let mut of_set = problem.detection(actions);
    let verdict = of_set.check(budget);
    let alphabet = of_set.plant().alphabet();
    let leak = match &verdict {
        Verdict::Leak(leak) => Some(leak),
        Verdict::Opaque(_) => None,
        Verdict::Unknown(undecided) => return Err(undecided.stop().clone().into()),
    };
    // Set once the verdict is the same for all the actions that remain.
    let mut shared = (leak.is_none() || actions.len() == 1).then(|| verdict.clone());
    let mut each = Vec::new();
    for &action in actions {
        let alone = shared.clone().unwrap_or_else(|| problem.detection(&[action]).check(budget));
        each.push(Detection::new(alphabet.name(action), &alone));
        let Verdict::Unknown(undecided) = &alone else { continue };
        match undecided.stop() {
            stop if stop.kind() == ErrorKind::Bug => return Err(stop.clone().into()),
            stop if matches!(stop.limit(), Limit::Time(_) | Limit::Cancelled) => {
                shared = Some(alone)
            }
            _ => {}
        }
    }
    Ok(Report::Detection(DetectionReport::new(leak, each, alphabet)))
}
