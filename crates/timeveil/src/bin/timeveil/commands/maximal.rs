use std::path::PathBuf;

use timeveil::synthesis::Maximality;

use super::supervision::{Posed, Supervision};
use super::{Context, Halt};
use crate::export::{Content, Exports};
use crate::failure::Failure;
use crate::input::System;
use crate::report::{Claim, InvalidReport, ProvedReport, RefutedReport};
use crate::supervisor::Given;

#[derive(clap::Args)]
pub struct Maximal {
    /// A .json or .bin file, or a process: FILE.tpa, FILE.tpa:Name, or :Name in the model
    #[arg(long, value_name = "SUPERVISOR")]
    supervisor: System,
    /// Write a supervisor that permits more to this .json, .bin, .dot or .tpa file; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    supervision: Supervision,
}

impl Maximal {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let inputs = [self.supervision.path(), &self.supervisor.path];
        let exports = Exports::claim(&inputs, &[(Content::Supervisor, &self.output)])?;
        let input = self.supervision.load(&context.console, !exports.is_empty())?;
        let mut given = Given::load(&self.supervisor, &input, &context.console)?;
        self.supervision.for_each(context, input, |context, Posed { name, mut problem, .. }| {
            let Context { console, budget } = context;
            let supervisor = given.of(&mut problem, budget)?;
            Ok(match problem.maximality(&supervisor, budget)? {
                Maximality::Maximal => console.report(name, &ProvedReport::new(Claim::Maximal)),
                Maximality::Below { trace, better } => {
                    exports.write_supervisor::<Halt>(better.supervisor(), &mut problem, budget)?;
                    let alphabet = problem.opacity().plant().alphabet();
                    console.report(name, &RefutedReport::new(Claim::Maximal, &trace, alphabet))
                }
                Maximality::Invalid(fault) => console.report(name, &InvalidReport::new(&fault)),
                Maximality::Unknown(stop) => return Err(stop.into()),
            }?)
        })
    }
}
