use std::path::PathBuf;

use super::Context;
use crate::program::failure::Failure;

#[derive(clap::Args)]
pub struct Properties {
    /// A CAAL project (.caal)
    file: PathBuf,
}

impl Properties {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let (query, budget) = (context.load(&self.file, &[])?, context.budget.clone());
        let properties = query.properties(&budget)?;
        context.console.tabulate();
        for (title, answer) in properties {
            context.show_part("property", &title, answer)?;
        }
        Ok(())
    }
}
