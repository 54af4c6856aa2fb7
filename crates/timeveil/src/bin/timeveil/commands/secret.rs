use std::path::PathBuf;

use timeveil::Model;
use timeveil::automata::Dfa;
use timeveil::opacity::incurable_by_ticks;

use super::{Context, Halt};
use crate::failure::Failure;
use crate::input::choose;
use crate::report::{FailsReport, HoldsReport, Property};

const OF_TRACES: &str = "time-dependability is defined for secrets of traces, not of states";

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
        let model = context.load_model(&self.file)?;
        let names = choose("secret", &self.names, model.secret_names())
            .map_err(|cause| Failure::in_file(&self.file, cause))?;
        let mut left_out = 0;
        context.for_each("secret", &names, |context, name| {
            let secret = model.secret(name, &context.budget)?;
            match secret.traces() {
                Some(traces) => return answer(context, &model, name, traces),
                None if self.names.is_empty() => {
                    context.console.warn(format!("secret `{name}` is left out: {OF_TRACES}"))
                }
                None => return Err(Failure::new(OF_TRACES).into()),
            }
            left_out += 1;
            Ok(())
        })?;
        if left_out == names.len() { Err(Failure::in_file(&self.file, OF_TRACES)) } else { Ok(()) }
    }
}

fn answer(context: &mut Context, model: &Model, name: &str, traces: &Dfa) -> Result<(), Halt> {
    let (Context { console, budget, .. }, alphabet) = (context, model.alphabet());
    let tick = alphabet.tick().ok_or_else(|| Failure::new("the model has no time"))?;
    let property = Property::TimeDependable;
    Ok(match incurable_by_ticks(traces, &model.actions(), tick, budget)? {
        None => console.report(name, &HoldsReport::new(property)),
        Some(word) => console.report(name, &FailsReport::new(property, &[word], alphabet)),
    }?)
}
