use std::path::PathBuf;

use super::Context;
use crate::Query;
use crate::program::failure::Failure;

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
        let query = context.load(&self.file, &[])?;
        let names = query.secret_names(&self.names)?;
        let mut left_out = 0;
        for name in &names {
            let answer = if self.names.is_empty() {
                query.secret_if_of_traces(name, &context.budget).transpose()
            } else {
                Some(query.secret(name, &context.budget))
            };
            match answer {
                Some(answer) => context.show_part("secret", name, answer)?,
                None => {
                    context
                        .console
                        .warn(format!("secret `{name}` is left out: {}", Query::OF_TRACES));
                    left_out += 1;
                }
            }
        }
        if left_out == names.len() {
            return Err(Failure::in_file(&self.file, Query::OF_TRACES));
        }
        Ok(())
    }
}
