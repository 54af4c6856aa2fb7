use std::path::PathBuf;

use timeveil::FileFormat;
use timeveil::automata::Strength;
use timeveil::formats::{self, Automaton, Format};

use super::{Context, Halt};
use crate::export::stage;
use crate::failure::Failure;
use crate::input::{Components, Reference, Selection};
use crate::output::{Output, Outputs, cannot_write};
use crate::paths::{extension, is_standard_stream};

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
    Format::from_extension(name.trim_start_matches('.')).ok_or(format!("expected {TARGETS}"))
}

impl Convert {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let format = self.format()?;
        if !is_standard_stream(&self.output) {
            // Here the reading is most of the work, so a bad destination should not wait for it.
            Outputs::apart_from([].into_iter()).claim(&self.output)?;
        }
        let components = [&self.components[..], &self.with.paths].concat();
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
        let outcome = converted.map_err(Halt::from).and_then(|(automaton, mut answer)| {
            context.console.warn_all(answer.take_warnings());
            write(context, &automaton, format, output.as_ref())?;
            Ok(context.console.show(answer)?)
        });
        context.settle(&name, outcome)
    }

    fn format(&self) -> Result<Format, Failure> {
        self.to.or(Format::from_extension(&extension(&self.output))).ok_or_else(|| {
            let cause = match FileFormat::of_path(&self.output) {
                Some(_) => "CAAL's formats are only read",
                None => "its extension names no format",
            };
            cannot_write(&self.output, format!("{cause}; --to takes {TARGETS}"))
        })
    }
}

fn write(
    Context { console, .. }: &Context,
    automaton: &Automaton,
    format: Format,
    output: Option<&Output>,
) -> Result<(), Failure> {
    if let Some(output) = output {
        return stage(output, automaton, format, console)?.commit();
    }
    let mut bytes = Vec::new();
    let warnings = formats::write(&mut bytes, automaton, format).map_err(Failure::new)?;
    warnings.iter().for_each(|warning| console.warn(warning));
    console.print_data(&bytes)
}
