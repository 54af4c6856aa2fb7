use std::path::PathBuf;

use super::{Context, Halt};
use crate::Query;
use crate::host::export::{Content, Exports};
use crate::program::failure::Failure;
use crate::program::input::{Components, Reference, Selection};

#[derive(clap::Args)]
pub struct Determinize {
    /// FILE or FILE:Process
    system: Reference,
    /// Go on to the least automaton with the same language
    #[arg(long)]
    minimize: bool,
    /// Write the automaton to this file, in the format of its extension; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    components: Components,
    #[command(flatten)]
    selection: Selection,
}

impl Determinize {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let query = context.load_system(&self.system, &self.components.paths)?;
        let exports = context.claim(Content::Automaton, &self.output)?;
        let name = query.system_name().to_owned();
        let outcome = self.answer(context, self.selection.choose(query), &exports);
        context.settle(&name, outcome)
    }

    fn answer(&self, context: &mut Context, query: Query, exports: &Exports) -> Result<(), Halt> {
        let result = query.determinized(self.minimize, &context.budget)?;
        if !exports.is_empty() {
            context.console.warn_all(result.caveat());
            context.writing(|it| exports.write_automaton(it, |_| result.automaton()))?;
        }
        Ok(context.console.show(result.answer())?)
    }
}
