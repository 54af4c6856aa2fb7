use std::path::PathBuf;

use super::{Context, Halt};
use crate::automata::Strength;
use crate::formats::{self, Automaton, Format, Written};
use crate::host::export::stage;
use crate::host::output::{Output, Outputs, cannot_write};
use crate::host::paths::{extension, is_standard_stream};
use crate::program::failure::Failure;
use crate::program::input::{Components, Reference, Selection};
use crate::report::SizeReport;
use crate::{Answer, FileFormat, Report};

const TARGETS: &str = "fsm, gen, aut, mata, dot, tpa or snapshot";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Reduction {
    Strong,
    Weak,
}

impl From<Reduction> for Strength {
    fn from(reduction: Reduction) -> Self {
        match reduction {
            Reduction::Strong => Self::Strong,
            Reduction::Weak => Self::Weak,
        }
    }
}

#[derive(clap::Args)]
pub struct Convert {
    /// FILE or FILE:Process
    system: Reference,
    /// Further automata, to compose with it by their shared events
    components: Vec<PathBuf>,
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The format to write: fsm, gen, aut, mata, dot, tpa or snapshot [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = parse_target)]
    to: Option<Format>,
    /// Merge the states that are strongly or weakly bisimilar
    #[arg(long, value_name = "HOW")]
    reduce: Option<Reduction>,
    #[command(flatten)]
    with: Components,
    #[command(flatten)]
    selection: Selection,
}

fn parse_target(name: &str) -> Result<Format, String> {
    target(name.trim_start_matches('.')).ok_or(format!("expected {TARGETS}"))
}

fn target(extension: &str) -> Option<Format> {
    Format::from_extension(extension).filter(|&format| format != Format::Supremica)
}

impl Convert {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let format = self.format()?;
        if !is_standard_stream(&self.output) {
            // Here the reading is most of the work, so a bad destination should not wait for it.
            Outputs::apart_from([].into_iter()).claim(&self.output)?;
        }
        let components = [&self.components[..], &self.with.paths].concat();
        context.inputs.accept_bare_graphs();
        let query = self.selection.choose(context.load_system(&self.system, &components)?);
        let output = match is_standard_stream(&self.output) {
            true if !context.console.is_for_person() => {
                return Err(Failure::new("`-o -` and --json both need standard output"));
            }
            true => None,
            false => Some(Outputs::apart_from(context.inputs.paths()).claim(&self.output)?),
        };
        if output.is_none() {
            context.console.reserve_output();
        }
        let name = query.system_name().to_owned();
        let converted = query.converted(self.reduce.map(Strength::from), &context.budget);
        let outcome = converted.map_err(Halt::from).and_then(|(automaton, warnings)| {
            context.console.warn_all(warnings);
            let written = write(context, &automaton, format, output.as_ref())?;
            let size = SizeReport::converted(written.states(), written.transitions());
            Ok(context.console.show(Answer::new(&name, Report::Size(size)))?)
        });
        context.settle(&name, outcome)
    }

    fn format(&self) -> Result<Format, crate::Error> {
        self.to.or(target(&extension(&self.output))).ok_or_else(|| {
            let cause = match FileFormat::of_path(&self.output) {
                Some(FileFormat::Automaton(_)) => "Supremica's formats are only read",
                Some(_) => "CAAL's formats are only read",
                None => "its extension names no format",
            };
            cannot_write(&self.output, format!("{cause}; --to takes {TARGETS}"))
        })
    }
}

fn write(
    context: &Context,
    automaton: &Automaton,
    format: Format,
    output: Option<&Output>,
) -> Result<Written, Halt> {
    if let Some(output) = output {
        let (staged, written) = context.writing(|it| stage(output, automaton, format, it))?;
        staged.commit()?;
        return Ok(written);
    }
    let mut bytes = Vec::new();
    let written = formats::write_within(&mut bytes, automaton, format, &context.budget);
    let written = written.map_err(crate::Error::from)?;
    written.warnings().iter().for_each(|warning| context.console.warn(warning));
    context.console.print_data(&bytes)?;
    Ok(written)
}
