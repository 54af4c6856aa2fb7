use std::path::PathBuf;

use super::Context;
use crate::Query;
use crate::program::failure::Failure;
use crate::program::input::{Selection, with_each};

#[derive(clap::Args)]
pub struct Detect {
    /// A model (.tpa)
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// An action to ask about, in place of those of `control`; repeat the flag for each
    #[arg(long, value_name = "ACTION")]
    action: Vec<String>,
}

impl Detect {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let query = self.selection.choose(context.load(&self.file, &[])?);
        query.require_model()?;
        let query = with_each(query, &self.action, Query::with_action);
        context.answer_each(query.problems()?, Query::detect)
    }
}
