use std::path::PathBuf;

use super::Context;
use super::supervision::{Posed, Supervision};
use crate::export::{Content, Exports};
use crate::failure::Failure;
use crate::report::Claim;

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
        let wanted = [(Content::SafeTraces, self.output.as_slice())];
        let input = self.supervision.load(context, !self.output.is_empty())?;
        let exports = Exports::claim(context, &wanted)?;
        self.supervision.for_each(context, input, |context, mut posed: Posed| {
            let escape = posed.problem.uncontrollable_trace(&context.budget)?;
            if !exports.is_empty() {
                let safe = posed.problem.opacity_mut().safe_traces(&context.budget)?;
                exports.write_automaton(&context.console, |format| {
                    posed.events.within(format).acceptor(safe.to_nfa())
                })?;
            }
            Ok(posed.decide(&mut context.console, Claim::Controllable, escape)?)
        })
    }
}
