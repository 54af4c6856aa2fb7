use std::path::PathBuf;

use timeveil::{Verdict, opacity};

use super::Context;
use super::notion::StateSecret;
use crate::failure::Failure;
use crate::input::{Input, Selection};
use crate::report::{LeakReport, OpaqueReport, UnknownReport};

#[derive(clap::Args)]
pub struct Check {
    /// A model (.tpa) or an automaton (.fsm)
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten, next_help_heading = "For automaton files")]
    secret: StateSecret,
}

impl Check {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        match Input::load(&self.file, &context.console)? {
            Input::Model(model) => {
                self.secret.refuse_for_model()?;
                let names = self.selection.names(&model, &self.file)?;
                context.for_each_problem(&model, &names, |context, name, problem| {
                    check(context, name, problem.opacity()?)
                })
            }
            Input::Automaton(automaton) => {
                self.selection.refuse("an automaton file")?;
                let problem = self.secret.problem(*automaton);
                let problem = problem.map_err(|cause| Failure::in_file(&self.file, cause))?;
                check(context, &self.file.display().to_string(), problem)
            }
        }
    }
}

fn check(context: &mut Context, name: &str, mut problem: opacity::Problem) -> Result<(), Failure> {
    let verdict = problem.check(&context.budget);
    context.warn_of_vacuous_secrets(name, &verdict);
    match &verdict {
        Verdict::Opaque(proof) => context.console.report(name, &OpaqueReport::new(proof)),
        Verdict::Leak(leak) => context.console.report(name, &LeakReport::new(leak, &problem)),
        Verdict::Unknown(undecided) => {
            let report = UnknownReport::new(undecided.stop()).with_horizon(undecided.horizon());
            context.console.report(name, &report)
        }
    }
}
