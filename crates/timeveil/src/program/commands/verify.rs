use super::Context;
use super::supervision::Supervision;
use crate::program::failure::Failure;
use crate::program::input::Reference;

#[derive(clap::Args)]
pub struct Verify {
    /// A .json, .bin or automaton file, or a process: FILE.tpa, FILE.tpa:Name, or :Name in the model
    #[arg(long, value_name = "SUPERVISOR")]
    supervisor: Reference,
    #[command(flatten)]
    supervision: Supervision,
}

impl Verify {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let problems = self.supervision.load(context, false)?;
        let mut given = context.load_supervisor(&self.supervisor, &problems[0])?;
        context.answer_each(problems, |query, budget| query.verify(given.candidate(), budget))
    }
}
