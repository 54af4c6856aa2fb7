use super::Context;
use super::supervision::{Posed, Supervision};
use crate::failure::Failure;
use crate::input::System;
use crate::report::Claim;
use crate::supervisor::Given;

#[derive(clap::Args)]
pub struct Below {
    #[command(flatten)]
    supervision: Supervision,
    /// The supervisor that should permit less, named as for `verify`
    #[arg(help_heading = None)]
    first: System,
    /// The supervisor that should permit all that the first does
    #[arg(help_heading = None)]
    second: System,
}

impl Below {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let input = self.supervision.load(&context.console, false)?;
        let mut first = Given::load(&self.first, &input, &context.console)?;
        let mut second = Given::load(&self.second, &input, &context.console)?;
        self.supervision.for_each(context, input, |context, mut posed: Posed| {
            let (problem, budget) = (&mut posed.problem, &context.budget);
            let (first, second) = (first.of(problem, budget)?, second.of(problem, budget)?);
            let extra = problem.extra_trace(&first, &second, budget)?;
            Ok(posed.decide(&mut context.console, Claim::Below, extra)?)
        })
    }
}
