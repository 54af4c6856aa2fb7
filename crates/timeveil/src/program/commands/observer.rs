use std::path::PathBuf;

use super::Context;
use crate::program::failure::Failure;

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
        let query = context.load(&self.file, &[])?;
        for name in query.observer_names(&self.names)? {
            let budget = &context.budget;
            let answer = match (&self.below, &self.independent_of[..]) {
                (Some(other), _) => query.observer_below(name, other, budget),
                (None, []) => query.observer(name, budget),
                (None, actions) => query.observer_independent_of(name, actions, budget),
            };
            context.show_part("observer", name, answer)?;
        }
        Ok(())
    }
}
