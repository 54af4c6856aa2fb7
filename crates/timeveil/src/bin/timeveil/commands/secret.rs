use std::path::PathBuf;

use timeveil::Model;
use timeveil::opacity::incurable_by_ticks;

use super::{Context, Halt};
use crate::failure::Failure;
use crate::input::{Input, choose};
use crate::report::{FailsReport, HoldsReport, Property};

#[derive(clap::Args)]
pub struct Secret {
    /// A model (.tpa)
    file: PathBuf,
    /// The secrets to look at [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
}

impl Secret {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let model = Input::load_model(&self.file, &context.console)?;
        let names = choose("secret", &self.names, model.secret_names())
            .map_err(|cause| Failure::in_file(&self.file, cause))?;
        context.for_each("secret", &names, |context, name| self.answer(context, &model, name))
    }

    fn answer(&self, context: &mut Context, model: &Model, name: &str) -> Result<(), Halt> {
        let Context { console, budget } = context;
        let (secret, alphabet) = (model.secret(name, budget)?, model.alphabet());
        let Some((traces, tick)) = secret.traces().zip(alphabet.tick()) else {
            let cause = "time-dependability is defined for secrets of traces, not of states";
            if !self.names.is_empty() {
                return Err(Failure::new(cause).into());
            }
            console.warn(format!("secret `{name}` is left out: {cause}"));
            return Ok(());
        };
        let property = Property::TimeDependable;
        Ok(match incurable_by_ticks(traces, &model.actions(), tick, budget)? {
            None => console.report(name, &HoldsReport::new(property)),
            Some(word) => console.report(name, &FailsReport::new(property, &[word], alphabet)),
        }?)
    }
}
