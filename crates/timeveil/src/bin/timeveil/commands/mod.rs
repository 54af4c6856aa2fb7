//! One module for each command: its flags, and how it runs.

mod below;
mod check;
mod compare;
mod completions;
mod controllable;
mod convert;
mod detect;
mod determinize;
mod enforce;
mod explore;
mod holds;
mod init;
mod maximal;
mod observer;
mod properties;
mod question;
mod secret;
mod simulate;
mod subject;
mod supervision;
mod synth;
mod verify;

use timeveil::automata::Stop;
use timeveil::{Budget, Model, Problem, Verdict};

use crate::console::Console;
use crate::failure::Failure;
use crate::loading::Inputs;
use crate::report::UnknownReport;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a commented model to start from
    Init(init::Init),
    /// Find out whether the attacker can learn a secret
    Check(check::Check),
    /// Build the least intrusive supervisor that stops every leak
    Synth(synth::Synth),
    /// Step through a plant, and see what is on offer, what is withheld and what the attacker knows
    Simulate(simulate::Simulate),
    /// Check that a supervisor stops every leak
    Verify(verify::Verify),
    /// Find out whether no valid supervisor permits more than this one
    Maximal(maximal::Maximal),
    /// Find out whether one supervisor permits only what another does
    Below(below::Below),
    /// Find out whether only controllable actions leave the safe traces, and export those traces
    Controllable(controllable::Controllable),
    /// Pass a trace through a supervisor, which inserts ticks or cuts it short
    Enforce(enforce::Enforce),
    /// Count the reachable states and transitions of a system
    Explore(explore::Explore),
    /// Compare two systems by traces, simulation or bisimulation
    Compare(compare::Compare),
    /// Find out whether a system or a closed loop satisfies a formula
    Holds(holds::Holds),
    /// Run the properties that a CAAL project stores
    Properties(properties::Properties),
    /// Build the deterministic automaton of a system
    Determinize(determinize::Determinize),
    /// Write a system in another format, composed or reduced
    Convert(convert::Convert),
    /// Name the class of an observer, or compare it with another
    Observer(observer::Observer),
    /// Find out whether inserting ticks can always make a secret false
    Secret(secret::Secret),
    /// Find out whether the supervisor can ever be sure that a controllable action happened
    Detect(detect::Detect),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Completions),
}

impl Command {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        match self {
            Self::Init(init) => init.run(context),
            Self::Check(check) => check.run(context),
            Self::Synth(synth) => synth.run(context),
            Self::Simulate(simulate) => simulate.run(context),
            Self::Verify(verify) => verify.run(context),
            Self::Maximal(maximal) => maximal.run(context),
            Self::Below(below) => below.run(context),
            Self::Controllable(controllable) => controllable.run(context),
            Self::Enforce(enforce) => enforce.run(context),
            Self::Explore(explore) => explore.run(context),
            Self::Compare(compare) => compare.run(context),
            Self::Holds(holds) => holds.run(context),
            Self::Properties(properties) => properties.run(context),
            Self::Determinize(determinize) => determinize.run(context),
            Self::Convert(convert) => convert.run(context),
            Self::Observer(observer) => observer.run(context),
            Self::Secret(secret) => secret.run(context),
            Self::Detect(detect) => detect.run(context),
            Self::Completions(completions) => completions.run(context),
        }
    }
}

/// Why the work on one declaration ended before its report.
enum Halt {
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
    fn for_each_problem(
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
    fn for_each(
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
    fn settle(&mut self, name: &str, outcome: Result<(), Halt>) -> Result<(), Failure> {
        outcome.or_else(|halt| match halt {
            Halt::Limit(stop) => self.console.report(name, &UnknownReport::new(&stop)),
            Halt::Failure(failure) => Err(failure),
        })
    }

    fn warn_of_vacuous_secrets(&self, name: &str, verdict: &Verdict) {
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
