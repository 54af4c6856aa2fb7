use std::path::PathBuf;

use timeveil::synthesis::Maximality;

use super::supervision::{Posed, Supervision};
use super::{Context, Halt};
use crate::export::{Content, Exports};
use crate::failure::Failure;
use crate::input::Reference;
use crate::report::{Claim, InvalidReport, ProvedReport, RefutedReport};
use crate::supervisor::Given;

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
        let input = self.supervision.load(context, !self.output.is_empty())?;
        let mut given = Given::load(&self.supervisor, &input, context)?;
        let exports = Exports::claim(context, &[(Content::Supervisor, &self.output)])?;
        self.supervision.for_each(
            context,
            input,
            |context, Posed { name, mut problem, events, .. }| {
                let Context { console, budget, .. } = context;
                let supervisor = given.of(&mut problem, budget)?;
                Ok(match problem.maximality(&supervisor, budget)? {
                    Maximality::Maximal => console.report(name, &ProvedReport::new(Claim::Maximal)),
                    Maximality::Below { trace, better } => {
                        exports.write_supervisor::<Halt>(
                            better.supervisor(),
                            (&mut problem, &events),
                            console,
                            budget,
                        )?;
                        let alphabet = problem.opacity().plant().alphabet();
                        console.report(name, &RefutedReport::new(Claim::Maximal, &trace, alphabet))
                    }
                    Maximality::Invalid(fault) => console.report(name, &InvalidReport::new(&fault)),
                    Maximality::Unknown(stop) => return Err(stop.into()),
                }?)
            },
        )
    }
}
