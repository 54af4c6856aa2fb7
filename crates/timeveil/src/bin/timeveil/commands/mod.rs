//! One module for each command: its flags, and how it runs.

mod check;
mod explore;
mod notion;
mod synth;
mod verify;

use timeveil::{Budget, Model, Problem, Verdict};

use crate::console::Console;
use crate::failure::Failure;
use crate::report::UnknownReport;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find out whether the attacker can learn a secret
    Check(check::Check),
    /// Build the least intrusive supervisor that stops every leak
    Synth(synth::Synth),
    /// Check a supervisor file against a model
    Verify(verify::Verify),
    /// Count the reachable states and transitions of a system
    Explore(explore::Explore),
}

impl Command {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        match self {
            Self::Check(check) => check.run(context),
            Self::Synth(synth) => synth.run(context),
            Self::Verify(verify) => verify.run(context),
            Self::Explore(explore) => explore.run(context),
        }
    }
}

/// What every command has at hand.
pub struct Context {
    pub console: Console,
    pub budget: Budget,
}

impl Context {
    /// Compiles and runs each of the named problems. One that fails does not stop the others.
    fn for_each_problem(
        &mut self,
        model: &Model,
        names: &[&str],
        mut run: impl FnMut(&mut Self, &str, &Problem) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        for &name in names {
            let outcome = match Problem::new(model, name, &self.budget) {
                Ok(problem) => run(self, name, &problem),
                Err(error) => match error.stop() {
                    Some(stop) => self.console.report(name, &UnknownReport::new(stop)),
                    None => Err(error.into()),
                },
            };
            match outcome {
                Ok(()) => {}
                Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
                Err(failure) => self.console.fail(&failure.in_problem(name)),
            }
        }
        Ok(())
    }

    fn warn_of_vacuous_secrets(&self, name: &str, verdict: &Verdict) {
        let Verdict::Opaque(proof) = verdict else { return };
        for secret in proof.vacuous_secrets() {
            self.console.warn(format!(
                "{name}: no trace satisfies the secret `{secret}`, so there is nothing to hide"
            ));
        }
    }
}
