//! The supervisors that commands are given: saved ones, and processes.

use std::ffi::OsStr;
use std::path::Path;

use timeveil::automata::{Alphabet, NfaBuilder, Plant};
use timeveil::formats::{Automaton, Format};
use timeveil::{Budget, FileFormat, Model, Supervisor, synthesis};

use crate::commands::Context;
use crate::export::SUPERVISOR_PROCESS;
use crate::failure::Failure;
use crate::input::{Input, NO_PROCESSES, Reference};
use crate::paths::extension;

pub enum Given {
    Saved(Box<Supervisor>),
    Process(Box<Plant>),
}

impl Given {
    /// Reads `FILE`, `FILE:Process`, or `:Process` for one of `input`.
    pub fn load(
        argument: &Reference,
        input: &Input,
        context: &mut Context,
    ) -> Result<Self, Failure> {
        let Reference { path, process } = argument;
        let plant = match (process.as_deref(), input) {
            (Some(name), Input::Model(model)) if path == OsStr::new("") => {
                model.plant(name).map_err(Failure::new)?
            }
            (Some(_), Input::Automaton(_)) if path == OsStr::new("") => {
                return Err(Failure::new(NO_PROCESSES));
            }
            (name, _) => {
                let bytes = context.read_bytes(path)?;
                if name.is_none() && is_saved(path, &bytes) {
                    return read_saved(path, &bytes, context);
                }
                let plant = match (context.load_bytes(path, &bytes)?, name) {
                    (Input::Model(model), _) => {
                        let name = name.map_or_else(|| main_process(&model, path), Ok)?;
                        model.plant(name).map_err(|error| error.to_string())
                    }
                    (Input::Automaton(_), Some(_)) => Err(NO_PROCESSES.to_owned()),
                    (Input::Automaton(automaton), None) => lifted(&automaton, input.alphabet()),
                };
                plant.map_err(|cause| Failure::in_file(path, cause))?
            }
        };
        Ok(Self::Process(Box::new(plant)))
    }

    /// A process becomes a supervisor only with a plant to watch, and an observer to watch it by.
    pub fn of(
        &mut self,
        problem: &mut synthesis::Problem,
        budget: &Budget,
    ) -> Result<Supervisor, synthesis::Error> {
        match self {
            Self::Saved(supervisor) => Ok(Supervisor::clone(supervisor)),
            Self::Process(process) => problem.supervisor_of_process(process, budget),
        }
    }
}

/// Whether the file is in one of the supervisors' own formats, or at least in no other.
fn is_saved(path: &Path, bytes: &[u8]) -> bool {
    let has_other_extension = FileFormat::of_path(path).is_some() && extension(path) != "bin";
    Supervisor::is_binary(bytes) || !has_other_extension && Format::sniff(bytes).is_none()
}

/// The automaton as it acts in a product with the plant: the events that it does not know are free.
fn lifted(automaton: &Automaton, plant: &Alphabet) -> Result<Plant, String> {
    let (nfa, known) = (automaton.nfa(), automaton.alphabet());
    let has_common_tick = known.tick().is_some() && plant.tick().is_some();
    let mut used = nfa.transitions().map(|(_, edge)| edge.symbol).filter(|it| !it.is_silent());
    let is_tick = |event, of: &Alphabet| has_common_tick && Some(event) == of.tick();
    if let Some(stray) =
        used.find(|&it| !is_tick(it, known) && plant.symbol(known.name(it)).is_none())
    {
        return Err(format!("the plant has no event `{}`", known.name(stray)));
    }
    let (mut alphabet, mut lifted) = (known.clone(), NfaBuilder::from(nfa));
    for event in
        plant.symbols().filter(|&it| !is_tick(it, plant) && known.symbol(plant.name(it)).is_none())
    {
        let free = alphabet.intern(plant.name(event));
        nfa.states().for_each(|state| _ = lifted.add_edge(state, free, state));
    }
    Ok(Plant::from_nfa(alphabet, lifted.build()))
}

fn read_saved(path: &Path, bytes: &[u8], context: &Context) -> Result<Given, Failure> {
    let supervisor = if Supervisor::is_binary(bytes) {
        Supervisor::from_bytes(bytes)
    } else {
        Supervisor::from_json(context.decode(path, bytes)?.as_str())
    };
    Ok(Given::Saved(Box::new(supervisor.map_err(|error| Failure::in_file(path, error))?)))
}

fn main_process<'a>(model: &'a Model, path: &Path) -> Result<&'a str, Failure> {
    let mut names = model.process_names();
    let is_alone = names.len() == 1;
    names.find(|&name| is_alone || name == SUPERVISOR_PROCESS).ok_or_else(|| {
        let shown = path.display();
        let cause =
            format!("no process is called `{SUPERVISOR_PROCESS}`; name one, as in `{shown}:Name`");
        Failure::in_file(path, cause)
    })
}
