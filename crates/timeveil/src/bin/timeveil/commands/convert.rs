use std::path::PathBuf;

use timeveil::automata::{Nfa, Stop};
use timeveil::formats::{self, Automaton, Format};
use timeveil::{Budget, FileFormat};

use super::subject::{Components, Subject};
use super::{Context, Halt};
use crate::events::Events;
use crate::export::stage;
use crate::failure::Failure;
use crate::input::{Input, Reference, Selection};
use crate::output::{Output, Outputs, cannot_write};
use crate::paths::{extension, is_standard_stream};
use crate::report::{ConvertedReport, ExploreReport};

const TARGETS: &str = "fsm, gen, aut, mata, dot, tpa or snapshot";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Reduction {
    Strong,
    Weak,
}

impl Reduction {
    fn of(self, nfa: &Nfa, budget: &Budget) -> Result<Nfa, Stop> {
        let reachable = nfa.restrict(&nfa.reachable());
        match self {
            Self::Strong => reachable.reduce(budget),
            Self::Weak => reachable.reduce_weakly(budget),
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
        context.inputs.request(&self.system);
        let components = [&self.components[..], &self.with.paths].concat();
        let input = context.load(&self.system.path, &components)?;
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
        let subject = Subject { input, reference: &self.system, selection: &self.selection };
        let name = subject.name();
        let outcome = self.automaton(context, subject).and_then(|automaton| {
            write(context, &automaton, format, output.as_ref())?;
            let nfa = automaton.nfa();
            let size = ExploreReport { states: nfa.state_count(), transitions: nfa.edge_count() };
            Ok(context.console.report(&name, &ConvertedReport(size))?)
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

    fn automaton(&self, context: &Context, subject: Subject) -> Result<Automaton, Halt> {
        let budget = &context.budget;
        subject.fit()?;
        match (subject.input, self.reduce) {
            (Input::Automaton(automaton), None) => Ok(*automaton),
            (Input::Automaton(automaton), Some(reduction)) => {
                if !automaton.secret_states().is_empty() {
                    context.console.warn("--reduce merges states, so the secret ones are lost");
                }
                let reduced =
                    Events::of(&automaton).automaton(reduction.of(automaton.nfa(), budget)?);
                Ok(reduced.with_language(automaton.language()))
            }
            (input, reduction) => {
                let mut system = Subject { input, ..subject }.into_system(context)?;
                let nfa = system.explore(budget)?;
                let nfa = reduction.map_or_else(|| Ok(nfa.clone()), |it| it.of(nfa, budget))?;
                Ok(Events::plain(system.alphabet()).automaton(nfa))
            }
        }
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
