use std::path::PathBuf;

use super::Context;
use super::question::Question;
use crate::Query;
use crate::host::output::Outputs;
use crate::program::failure::Failure;
use crate::program::input::{Components, Selection};
use crate::program::page::ReportFlag;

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
        let notion = self.question.notion()?;
        // A limit that stops the reading is a verdict for the page too.
        let query = context.load(&self.file, &self.components.paths);
        let mut outputs = Outputs::apart_from(context.inputs.paths());
        context.console.set_page(self.report.claim(&self.file, &mut outputs)?);
        let mut query = self.question.secrecy.apply(self.selection.choose(query?));
        if let Some(notion) = notion {
            query = query.with_notion(notion);
        }
        if let Some(horizon) = self.horizon {
            query = query.with_horizon(horizon);
        }
        context.answer_each(query.with_figures(self.report.is_given()).problems()?, Query::check)
    }
}
