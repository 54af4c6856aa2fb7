use clap_complete::Shell;

use super::Context;
use crate::program::failure::Failure;

#[derive(clap::Args)]
pub struct Completions {
    /// The shell that is to read the script
    shell: Shell,
}

impl Completions {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::program::program(),
            "timeveil",
            &mut script,
        );
        context.console.print_data(&script)
    }
}
