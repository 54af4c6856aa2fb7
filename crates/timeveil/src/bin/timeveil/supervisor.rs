//! The supervisors that commands are given: saved ones, and processes.

use std::ffi::OsStr;
use std::path::Path;

use timeveil::automata::Plant;
use timeveil::{Budget, Model, Supervisor, synthesis};

use crate::console::Console;
use crate::export::SUPERVISOR_PROCESS;
use crate::failure::Failure;
use crate::files::{decode, extension, read_bytes};
use crate::input::{Input, System};

pub enum Given {
    Saved(Box<Supervisor>),
    Process(Box<Plant>),
}

impl Given {
    /// Reads `FILE`, `FILE:Process`, or `:Process` for one of `input`.
    pub fn load(argument: &System, input: &Input, console: &Console) -> Result<Self, Failure> {
        let System { path, process } = argument;
        let plant = match (process.as_deref(), input) {
            (Some(name), Input::Model(model)) if path == OsStr::new("") => {
                model.plant(name).map_err(Failure::new)?
            }
            (Some(_), Input::Automaton(_)) if path == OsStr::new("") => {
                return Err(Failure::new("an automaton file has no processes to choose from"));
            }
            (None, _) if extension(path) != "tpa" => return read_saved(path, console),
            (name, _) => {
                let model = Input::load_model(path, console)?;
                let name = name.map_or_else(|| main_process(&model, path), Ok)?;
                model.plant(name).map_err(|error| Failure::in_file(path, error))?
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

fn read_saved(path: &Path, console: &Console) -> Result<Given, Failure> {
    let bytes = read_bytes(path)?;
    let supervisor = if Supervisor::is_binary(&bytes) {
        Supervisor::from_bytes(&bytes)
    } else {
        Supervisor::from_json(decode(path, bytes, console)?.as_str())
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
