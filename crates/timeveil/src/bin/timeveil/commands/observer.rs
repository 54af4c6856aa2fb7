use std::path::PathBuf;

use timeveil::Model;
use timeveil::automata::Symbol;
use timeveil::opacity::ObserverAnalysis;

use super::{Context, Halt};
use crate::failure::Failure;
use crate::input::{choose, find_actions};
use crate::report::{FailsReport, HoldsReport, ObserverReport, Property};

#[derive(clap::Args)]
pub struct Observer {
    /// A model (.tpa)
    file: PathBuf,
    /// The observers to look at [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Decide whether OTHER sees at least as much
    #[arg(long, value_name = "OTHER", conflicts_with = "independent_of")]
    below: Option<String>,
    /// Decide whether these actions never change what is seen; repeat the flag for each
    #[arg(long, value_name = "ACTION")]
    independent_of: Vec<String>,
}

impl Observer {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let model = context.load_model(&self.file)?;
        let in_file = |cause| Failure::in_file(&self.file, cause);
        let names = choose("observer", &self.names, model.observer_names()).map_err(in_file)?;
        choose("observer", self.below.as_slice(), model.observer_names()).map_err(in_file)?;
        let ignored =
            find_actions("action", model.alphabet(), &model.actions(), &self.independent_of)
                .map_err(in_file)?;
        context.for_each("observer", &names, |context, name| {
            self.answer(context, &model, name, &ignored)
        })
    }

    fn answer(
        &self,
        context: &mut Context,
        model: &Model,
        name: &str,
        ignored: &[Symbol],
    ) -> Result<(), Halt> {
        let Context { console, budget, .. } = context;
        let (observer, actions) = (model.observer(name, budget)?, model.actions());
        let analysis = ObserverAnalysis::new(&observer, &actions);
        let (property, counterexample) = if let Some(other) = &self.below {
            (Property::Below(other), analysis.not_below(&model.observer(other, budget)?, budget)?)
        } else if !ignored.is_empty() {
            (
                Property::IndependentOf(&self.independent_of),
                analysis.dependence_on(ignored, budget)?,
            )
        } else {
            let report = ObserverReport::new(&analysis, model.alphabet(), budget)?;
            return Ok(console.report(name, &report)?);
        };
        Ok(match counterexample {
            None => console.report(name, &HoldsReport::new(property)),
            Some(traces) => {
                console.report(name, &FailsReport::new(property, &traces, model.alphabet()))
            }
        }?)
    }
}
