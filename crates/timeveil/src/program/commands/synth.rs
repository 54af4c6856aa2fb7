use std::path::PathBuf;

use super::Context;
use super::supervision::Supervision;
use crate::host::export::{Content, Exports};
use crate::host::output::Outputs;
use crate::program::failure::Failure;
use crate::program::page::ReportFlag;

#[derive(clap::Args)]
pub struct Synth {
    /// Write the supervisor to this .json, .bin, .dot, .tpa, .fsm, .gen, .aut or .mata file; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Write the plant under the supervisor to this .tpa, .dot or automaton file; repeat for each
    #[arg(long, value_name = "FILE")]
    closed_loop: Vec<PathBuf>,
    /// Find the supervisor with the least worst delay, even if another permits more
    #[arg(long)]
    least_delay: bool,
    /// Also give the least worst delay for 1, 2, 3, 4 and 8 buckets; needs `exact_time`
    #[arg(long)]
    trade_off: bool,
    /// If there is no supervisor, do not look for changes that would give one
    #[arg(long)]
    no_repairs: bool,
    #[command(flatten)]
    report: ReportFlag,
    #[command(flatten)]
    supervision: Supervision,
}

impl Synth {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let wanted =
            [(Content::Supervisor, &self.output[..]), (Content::ClosedLoop, &self.closed_loop)];
        let has_output = wanted.iter().any(|(_, paths)| !paths.is_empty());
        let problems = self.supervision.load(context, has_output);
        let mut outputs = Outputs::apart_from(context.inputs.paths());
        context.console.set_page(self.report.claim(self.supervision.path(), &mut outputs)?);
        let (problems, exports) = (problems?, Exports::claim(&mut outputs, &wanted)?);
        context.for_each(problems, |context, query| {
            let query = query
                .with_least_delay(self.least_delay)
                .with_trade_off(self.trade_off)
                .with_repairs(!self.no_repairs)
                .with_figures(self.report.is_given());
            let mut found = query.supervision(&context.budget)?.synthesize(&context.budget)?;
            // The files come first: what follows may use up the time, and can be done without.
            if let Some((supervisor, problem)) = found.supervisor() {
                found.states_written = context
                    .writing(|it| exports.write_supervisor(supervisor, Some(problem), it))?;
            }
            if (context.console.is_for_person() || self.report.is_given())
                && let Some(leak) = found.leak(&context.budget)?
            {
                context.console.show_background(leak)?;
            }
            Ok(context.console.show(found.answer(&context.budget)?)?)
        })
    }
}
