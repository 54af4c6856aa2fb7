use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Context;
use crate::host::paths::is_standard_stream;
use crate::program::failure::Failure;
use crate::report::CreatedReport;
use crate::{Answer, Report};

const STARTER: &str = include_str!("starter.tpa");

#[derive(clap::Args)]
pub struct Init {
    /// The file to create, or `-` for standard output
    #[arg(default_value = "model.tpa")]
    file: PathBuf,
}

impl Init {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        if is_standard_stream(&self.file) {
            return context.console.print_data(STARTER.as_bytes());
        }
        create(&self.file).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => {
                Failure::in_file(&self.file, "it exists already; name a new file")
            }
            _ => Failure::in_file(&self.file, error),
        })?;
        let file = self.file.display().to_string();
        let advice = format!(
            "`timeveil check {file}` finds its leak, and `timeveil synth {file}` stops it."
        );
        context
            .console
            .show(Answer::new(file.clone(), Report::Created(CreatedReport { file, advice })))
    }
}

fn create(path: &Path) -> io::Result<()> {
    let written = File::create_new(path)?.write_all(STARTER.as_bytes());
    written.inspect_err(|_| _ = fs::remove_file(path))
}
