use std::path::PathBuf;

use super::Context;
use super::supervision::Supervision;
use crate::host::export::Content;
use crate::program::failure::Failure;

#[derive(clap::Args)]
pub struct Controllable {
    /// Write the safe traces to this .mata, .fsm, .gen or .dot file, whatever the verdict; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    supervision: Supervision,
}

impl Controllable {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let problems = self.supervision.load(context, !self.output.is_empty())?;
        let exports = context.claim(Content::SafeTraces, &self.output)?;
        context.for_each(problems, |context, query| {
            let mut problem = query.supervision(&context.budget)?;
            let answer = problem.controllable(&context.budget)?;
            if !exports.is_empty() {
                let safe = problem.safe_traces(&context.budget)?;
                context.writing(|it| exports.write_automaton(it, safe))?;
            }
            Ok(context.console.show(answer)?)
        })
    }
}
