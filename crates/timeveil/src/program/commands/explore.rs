use super::Context;
use crate::Query;
use crate::program::failure::Failure;
use crate::program::input::{Components, Reference, Selection};

#[derive(clap::Args)]
pub struct Explore {
    /// FILE or FILE:Process. A model alone stands for the plant of each of its problems
    system: Reference,
    #[command(flatten)]
    components: Components,
    #[command(flatten)]
    selection: Selection,
}

impl Explore {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        context.inputs.accept_bare_graphs();
        let query = context.load_system(&self.system, &self.components.paths)?;
        context.answer_each(self.selection.choose(query).systems()?, Query::explore)
    }
}
