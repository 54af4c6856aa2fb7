//! The problems and the systems of a file that a query stands for.

use super::NO_PROCESSES;
use crate::names::choose;
use crate::query::{Input, Query};
use crate::{Budget, Error, Model, Problem, System};

impl Query {
    /// One query for each problem that this one stands for: the chosen one, or else all of the
    /// model's, in their order. An automaton is one problem.
    ///
    /// # Errors
    /// If the model has no such problem or none at all, or an option is for the other kind of file.
    pub fn problems(self) -> Result<Vec<Self>, Error> {
        if self.options.process.is_some() {
            return Err(self.options.misfit("this question is about a problem, not a process"));
        }
        let Some(model) = self.model() else {
            self.refuse_problem("an automaton file")?;
            self.options.fit_control_to_automaton()?;
            return Ok(vec![self]);
        };
        let problems = self.each_problem(model)?;
        self.options.fit_control_to_model()?;
        self.options.fit_secrecy_to_model(model)?;
        Ok(problems)
    }

    /// The one problem that is meant.
    #[doc(hidden)]
    pub fn only_problem(self) -> Result<Self, Error> {
        let mut problems = self.problems()?;
        if let [first, _, ..] = &problems[..] {
            let names: Vec<_> = problems.iter().map(Self::name).collect();
            let (option, names) = (first.options.spell("problem"), names.join(", "));
            return Err(first.options.misfit(format!("pick one problem with {option}: {names}")));
        }
        Ok(problems.remove(0))
    }

    /// One query for each system that this one stands for: the process that is named, or else the
    /// plant of each chosen problem, or else the only process.
    #[doc(hidden)]
    pub fn systems(self) -> Result<Vec<Self>, Error> {
        self.fit_choice()?;
        let (Some(model), None) = (self.model(), &self.options.process) else {
            return Ok(vec![self]);
        };
        if model.problem_names().len() > 0 || self.is_about_problem() {
            return self.each_problem(model);
        }
        match model.process_names().take(2).collect::<Vec<_>>()[..] {
            [only] => Ok(vec![self.clone().with_process(only)]),
            _ => Err(self.ask_for_process(model)),
        }
    }

    /// The one system that is meant.
    pub(in crate::query) fn only_system(self) -> Result<Self, Error> {
        let mut systems = self.systems()?;
        if let [first, _, ..] = &systems[..] {
            return Err(first.ask_for_process(first.require_model()?));
        }
        Ok(systems.remove(0))
    }

    pub(in crate::query) fn into_system(self, budget: &Budget) -> Result<System, Error> {
        let query = self.only_system()?;
        Ok(match query.input {
            Input::Automata(automata) => automata.into_system(budget)?,
            Input::Model(ref model) if query.is_about_problem() => {
                Problem::new(model, query.name(), budget)?.system(budget)?
            }
            Input::Model(ref model) => {
                model.plant(query.name()).map_err(|error| query.options.misfit(error))?.into()
            }
        })
    }

    /// Refuses a process or a problem where the file has none.
    pub(in crate::query) fn fit_choice(&self) -> Result<(), Error> {
        match (&self.input, &self.options.process) {
            (Input::Model(_), None) => Ok(()),
            (Input::Model(_), Some(_)) => self.refuse_problem("FILE:Process"),
            (Input::Automata(_), Some(_)) => Err(self.options.misfit(NO_PROCESSES)),
            (Input::Automata(_), None) => self.refuse_problem("an automaton file"),
        }
    }

    fn each_problem(&self, model: &Model) -> Result<Vec<Self>, Error> {
        let names = choose("problem", self.options.problem.as_slice(), model.problem_names());
        let names = names.map_err(|cause| self.options.misfit(cause))?;
        Ok(names.into_iter().map(|name| self.clone().with_problem(name)).collect())
    }

    /// `what` names an input that has no problems to choose from.
    fn refuse_problem(&self, what: &str) -> Result<(), Error> {
        if self.is_about_problem() {
            let option = self.options.spell("problem");
            return Err(Error::input(format!("{option} does not apply to {what}")));
        }
        Ok(())
    }

    fn ask_for_process(&self, model: &Model) -> Error {
        let options = &self.options;
        options.misfit(match model.process_names().next() {
            Some(first) => {
                format!(
                    "name a process, as in `{}`",
                    (options.vocabulary.process)(&options.file, first)
                )
            }
            None => "the model has no process".to_owned(),
        })
    }
}
