use super::Context;
use super::supervision::Supervision;
use crate::program::failure::Failure;
use crate::program::input::Reference;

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
        let problems = self.supervision.load(context, false)?;
        let mut first = context.load_supervisor(&self.first, &problems[0])?;
        let mut second = context.load_supervisor(&self.second, &problems[0])?;
        context.answer_each(problems, |query, budget| {
            query.below(first.candidate(), second.candidate(), budget)
        })
    }
}
