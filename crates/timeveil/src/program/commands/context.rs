//! What the commands share: their surroundings, and the loop over the parts of a file.

use std::path::PathBuf;

use crate::automata::Stop;
use crate::host::export::{Content, Exports, Surroundings};
use crate::host::output::Outputs;
use crate::program::console::Console;
use crate::program::failure::Failure;
use crate::program::loading::Inputs;
use crate::{Answer, Budget, Error, Query};

/// Why the work on one part of a file ended before its answer.
pub enum Halt {
    Limit(Stop),
    Failure(Failure),
    /// The flags do not fit the file, so its other parts need not be tried.
    Misfit(Failure),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failure(failure)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        match error.stop() {
            Some(stop) => Self::Limit(stop.clone()),
            None if error.is_about_whole_file() => Self::Misfit(error.into()),
            None => Self::Failure(error.into()),
        }
    }
}

/// What every command has at hand.
pub struct Context {
    pub console: Console,
    pub budget: Budget,
    pub inputs: Inputs,
}

impl Context {
    /// Call this once the inputs are read, since they may import others, and before long work.
    pub(super) fn claim(&self, content: Content, paths: &[PathBuf]) -> Result<Exports, Error> {
        Exports::claim(&mut Outputs::apart_from(self.inputs.paths()), &[(content, paths)])
    }

    /// Writes files within the budget, and shows the warnings.
    pub(super) fn writing<T>(&self, write: impl FnOnce(Surroundings<'_>) -> T) -> T {
        write(Surroundings { budget: &self.budget, warn: &|it| self.console.warn(it) })
    }

    /// Asks each query one question, and shows the answers.
    pub(super) fn answer_each(
        &mut self,
        queries: Vec<Query>,
        mut ask: impl FnMut(Query, &Budget) -> Result<Answer, Error>,
    ) -> Result<(), Failure> {
        self.for_each(queries, |context, query| {
            let answer = ask(query, &context.budget)?;
            Ok(context.console.show(answer)?)
        })
    }

    /// Runs each query. A problem of a model that fails does not stop the others.
    pub(super) fn for_each(
        &mut self,
        queries: Vec<Query>,
        mut run: impl FnMut(&mut Self, Query) -> Result<(), Halt>,
    ) -> Result<(), Failure> {
        for query in queries {
            let (name, is_problem) = (query.name().to_owned(), query.is_about_problem());
            let outcome = run(self, query);
            if is_problem {
                self.settle_part("problem", &name, outcome)?;
            } else {
                self.settle(&name, outcome)?;
            }
        }
        Ok(())
    }

    /// Shows the answer about one of several parts of some `kind`, or why it has none.
    pub(super) fn show_part(
        &mut self,
        kind: &str,
        name: &str,
        answer: Result<Answer, Error>,
    ) -> Result<(), Failure> {
        let outcome = answer.map_err(Halt::from).and_then(|it| Ok(self.console.show(it)?));
        self.settle_part(kind, name, outcome)
    }

    /// Shows a limit as the answer `unknown`.
    pub(super) fn settle(&mut self, name: &str, outcome: Result<(), Halt>) -> Result<(), Failure> {
        outcome.or_else(|halt| match halt {
            Halt::Limit(stop) => self.console.show_unknown(name, &stop),
            Halt::Failure(failure) | Halt::Misfit(failure) => Err(failure),
        })
    }

    /// Like [`Self::settle`], but an error of this part alone is shown, and the run goes on.
    fn settle_part(
        &mut self,
        kind: &str,
        name: &str,
        outcome: Result<(), Halt>,
    ) -> Result<(), Failure> {
        if let Err(Halt::Misfit(failure)) = outcome {
            return Err(failure);
        }
        match self.settle(name, outcome) {
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(failure) => self.console.fail(&failure.within(kind, name)),
            Ok(()) => {}
        }
        Ok(())
    }
}
