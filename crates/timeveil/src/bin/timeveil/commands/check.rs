use std::path::PathBuf;

use timeveil::{Verdict, opacity};

use super::Context;
use super::question::Question;
use super::subject::Components;
use crate::failure::Failure;
use crate::html::{self, ReportFlag};
use crate::input::{Input, Selection};
use crate::output::Outputs;
use crate::report::{LeakReport, OpaqueReport, UnknownReport};

#[derive(clap::Args)]
pub struct Check {
    /// A model (.tpa) or an automaton file
    file: PathBuf,
    #[command(flatten)]
    components: Components,
    #[command(flatten)]
    selection: Selection,
    /// Look only for leaks of at most N observed symbols
    #[arg(long, value_name = "N")]
    horizon: Option<usize>,
    #[command(flatten)]
    report: ReportFlag,
    #[command(flatten, next_help_heading = "The question")]
    question: Question,
}

impl Check {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let (notion, secrecy) = (self.question.notion()?, &self.question.secrecy);
        let bounded =
            |problem| self.horizon.into_iter().fold(problem, opacity::Problem::with_horizon);
        let in_file = |cause| Failure::in_file(&self.file, cause);
        // A limit that stops the reading is a verdict for the page too.
        let input = context.load(&self.file, &self.components.paths);
        let mut outputs = Outputs::apart_from(context.inputs.paths());
        context.console.set_page(self.report.claim(&self.file, &mut outputs)?);
        match input? {
            Input::Model(model) => {
                let names = self.selection.names(&model, &self.file)?;
                secrecy.fit(&model).map_err(in_file)?;
                context.for_each_problem(&model, &names, |context, name, problem| {
                    check(context, name, bounded(secrecy.of_problem(problem, notion)?))
                })
            }
            Input::Automaton(automaton) => {
                self.selection.refuse("an automaton file")?;
                let problem = secrecy.of_automaton(*automaton).map_err(in_file)?;
                let problem = problem.with_notion(notion.unwrap_or_default());
                check(context, &self.file.display().to_string(), bounded(problem))
            }
        }
    }
}

fn check(context: &mut Context, name: &str, mut problem: opacity::Problem) -> Result<(), Failure> {
    let verdict = problem.check(&context.budget);
    context.warn_of_vacuous_secrets(name, &verdict);
    match &verdict {
        Verdict::Opaque(proof) => context.console.report(name, &OpaqueReport::new(proof)),
        Verdict::Leak(leak) => {
            context.console.report(name, &LeakReport::new(leak, &problem))?;
            if let Some(page) = context.console.page() {
                page.illustrate(html::leak(leak, &mut problem, &context.budget));
            }
            Ok(())
        }
        Verdict::Unknown(undecided) => {
            let report = UnknownReport::of_check(undecided);
            context.console.report(name, &report)
        }
    }
}
