use timeveil::Validity;

use super::Context;
use super::supervision::{Posed, Supervision};
use crate::failure::Failure;
use crate::input::Reference;
use crate::report::{InvalidReport, ValidReport};
use crate::supervisor::Given;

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
        let input = self.supervision.load(context, false)?;
        let mut given = Given::load(&self.supervisor, &input, context)?;
        self.supervision.for_each(context, input, |context, Posed { name, mut problem, .. }| {
            let Context { console, budget, .. } = context;
            let supervisor = given.of(&mut problem, budget)?;
            Ok(match problem.verify(&supervisor, budget)? {
                Validity::Valid(delays) => console.report(name, &ValidReport::new(&delays)),
                Validity::Invalid(fault) => console.report(name, &InvalidReport::new(&fault)),
                Validity::Unknown(stop) => return Err(stop.into()),
            }?)
        })
    }
}
