//! What the commands share: their surroundings, and the loop over the declarations of a model.

use timeveil::automata::Stop;
use timeveil::{Budget, Model, Problem, Verdict};

use crate::console::Console;
use crate::failure::Failure;
use crate::loading::Inputs;
use crate::report::UnknownReport;

/// Why the work on one declaration ended before its report.
pub(super) enum Halt {
    Limit(Stop),
    Failure(Failure),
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

impl From<timeveil::Error> for Halt {
    fn from(error: timeveil::Error) -> Self {
        error.stop().cloned().map_or_else(|| Self::Failure(error.into()), Self::Limit)
    }
}

impl From<timeveil::semantics::Error> for Halt {
    fn from(error: timeveil::semantics::Error) -> Self {
        timeveil::Error::from(error).into()
    }
}

impl From<timeveil::synthesis::Error> for Halt {
    fn from(error: timeveil::synthesis::Error) -> Self {
        error.stop().cloned().map_or_else(|| Self::Failure(Failure::new(error)), Self::Limit)
    }
}

/// What every command has at hand.
pub struct Context {
    pub console: Console,
    pub budget: Budget,
    pub inputs: Inputs,
}

impl Context {
    /// Compiles and runs each of the named problems. One that fails does not stop the others.
    pub(super) fn for_each_problem(
        &mut self,
        model: &Model,
        names: &[&str],
        mut run: impl FnMut(&mut Self, &str, &Problem) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.for_each("problem", names, |context, name| {
            let problem = Problem::new(model, name, &context.budget)?;
            Ok(run(context, name, &problem)?)
        })
    }

    /// Runs each of the named declarations of some kind, and reports those that end early.
    pub(super) fn for_each(
        &mut self,
        kind: &str,
        names: &[&str],
        mut run: impl FnMut(&mut Self, &str) -> Result<(), Halt>,
    ) -> Result<(), Failure> {
        for &name in names {
            let outcome = run(self, name);
            match self.settle(name, outcome) {
                Ok(()) => {}
                Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
                Err(failure) => self.console.fail(&failure.within(kind, name)),
            }
        }
        Ok(())
    }

    /// Reports a limit as the answer `unknown`.
    pub(super) fn settle(&mut self, name: &str, outcome: Result<(), Halt>) -> Result<(), Failure> {
        outcome.or_else(|halt| match halt {
            Halt::Limit(stop) => self.console.report(name, &UnknownReport::new(&stop)),
            Halt::Failure(failure) => Err(failure),
        })
    }

    pub(super) fn warn_of_vacuous_secrets(&self, name: &str, verdict: &Verdict) {
        let vacuous = match verdict {
            Verdict::Opaque(proof) => proof.vacuous_secrets(),
            Verdict::Leak(leak) => leak.vacuous_secrets(),
            Verdict::Unknown(_) => &[],
        };
        for secret in vacuous {
            self.console.warn(format!(
                "{name}: no trace satisfies the secret `{secret}`, so there is nothing to hide"
            ));
        }
    }
}
