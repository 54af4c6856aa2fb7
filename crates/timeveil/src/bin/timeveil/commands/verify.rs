use std::path::PathBuf;

use timeveil::{Supervisor, Validity};

use super::Context;
use crate::failure::Failure;
use crate::files::read_text;
use crate::input::{Input, Selection};
use crate::report::{InvalidReport, UnknownReport, ValidReport};

#[derive(clap::Args)]
pub struct Verify {
    /// A model (.tpa)
    file: PathBuf,
    /// The supervisor file to check
    #[arg(long, value_name = "SUP.json")]
    supervisor: PathBuf,
    #[command(flatten)]
    selection: Selection,
}

impl Verify {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let model = Input::load_model(&self.file, &context.console)?;
        let names = self.selection.names(&model, &self.file)?;
        let text = read_text(&self.supervisor, &context.console)?;
        let supervisor = Supervisor::from_json(text.as_str())
            .map_err(|error| Failure::in_file(&self.supervisor, error))?;

        context.for_each_problem(&model, &names, |context, name, problem| {
            let validity = problem.synthesis()?.verify(&supervisor, &context.budget)?;
            let console = &mut context.console;
            match &validity {
                Validity::Valid(delays) => console.report(name, &ValidReport::new(delays)),
                Validity::Invalid(violation) => {
                    console.report(name, &InvalidReport::new(violation))
                }
                Validity::Unknown(stop) => console.report(name, &UnknownReport::new(stop)),
            }
        })
    }
}
