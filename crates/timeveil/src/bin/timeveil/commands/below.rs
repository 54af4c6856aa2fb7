use super::Context;
use super::supervision::{Posed, Supervision};
use crate::failure::Failure;
use crate::input::Reference;
use crate::report::Claim;
use crate::supervisor::Given;

#[derive(clap::Args)]
pub struct Below {
    #[command(flatten)]
    supervision: Supervision,
    /// The supervisor that should permit less, named as for `verify`
    #[arg(help_heading = None)]
    first: Reference,
    /// The supervisor that should permit all that the first does
    #[arg(help_heading = None)]
    second: Reference,
}

impl Below {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let input = self.supervision.load(context, false)?;
        let mut first = Given::load(&self.first, &input, context)?;
        let mut second = Given::load(&self.second, &input, context)?;
        self.supervision.for_each(context, input, |context, mut posed: Posed| {
            let (problem, budget) = (&mut posed.problem, &context.budget);
            let (first, second) = (first.of(problem, budget)?, second.of(problem, budget)?);
            let extra = problem.extra_trace(&first, &second, budget)?;
            Ok(posed.decide(&mut context.console, Claim::Below, extra)?)
        })
    }
}
