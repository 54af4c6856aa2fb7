use std::path::PathBuf;

use super::Context;
use super::supervision::Supervision;
use crate::host::export::Content;
use crate::program::failure::Failure;
use crate::program::input::Reference;

#[derive(clap::Args)]
pub struct Maximal {
    /// A .json, .bin or automaton file, or a process: FILE.tpa, FILE.tpa:Name, or :Name in the model
    #[arg(long, value_name = "SUPERVISOR")]
    supervisor: Reference,
    /// Write a supervisor that permits more to this file, as `synth` does; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    supervision: Supervision,
}

impl Maximal {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let problems = self.supervision.load(context, !self.output.is_empty())?;
        let mut given = context.load_supervisor(&self.supervisor, &problems[0])?;
        let exports = context.claim(Content::Supervisor, &self.output)?;
        context.for_each(problems, |context, query| {
            let mut problem = query.supervision(&context.budget)?;
            let (answer, better) = problem.maximal(given.candidate(), &context.budget)?;
            if let Some(better) = better {
                context.writing(|it| exports.write_supervisor(&better, Some(&mut problem), it))?;
            }
            Ok(context.console.show(answer)?)
        })
    }
}
