use std::path::PathBuf;

use super::Context;
use super::supervision::{Posed, Supervision};
use crate::export::{Content, Exports};
use crate::failure::Failure;
use crate::report::Claim;

#[derive(clap::Args)]
pub struct Controllable {
    /// Write the safe traces to this .mata file, whatever the verdict
    #[arg(short, long, value_name = "K.mata")]
    output: Option<PathBuf>,
    #[command(flatten)]
    supervision: Supervision,
}

impl Controllable {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let wanted = [(Content::SafeTraces, self.output.as_slice())];
        let exports = Exports::claim(&[self.supervision.path()], &wanted)?;
        let input = self.supervision.load(&context.console, !exports.is_empty())?;
        self.supervision.for_each(context, input, |context, mut posed: Posed| {
            let escape = posed.problem.uncontrollable_trace(&context.budget)?;
            if !exports.is_empty() {
                let opacity = posed.problem.opacity_mut();
                let safe = opacity.safe_traces(&context.budget)?;
                exports.write_safe_traces(&safe, opacity.plant().alphabet())?;
            }
            Ok(posed.decide(&mut context.console, Claim::Controllable, escape)?)
        })
    }
}
