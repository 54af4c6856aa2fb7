//! From `FILE` or `FILE:Process` to the systems that it stands for.

use std::path::PathBuf;

use timeveil::{Model, Problem, System};

use super::{Context, Halt};
use crate::failure::Failure;
use crate::input::{Input, NO_PROCESSES, Reference, Selection};

/// The further parts of a plant that comes as several automaton files.
#[derive(clap::Args)]
pub struct Components {
    /// Compose the automaton with this one by their shared events; repeat for each
    #[arg(long = "with", value_name = "FILE")]
    pub paths: Vec<PathBuf>,
}

/// A loaded file, and the part of it that is asked about.
pub struct Subject<'a> {
    pub input: Input,
    pub reference: &'a Reference,
    pub selection: &'a Selection,
}

enum Member {
    Process(String),
    PlantOf(String),
}

impl Subject<'_> {
    /// Runs each system: the one that is named, or else the plant of each chosen problem.
    pub(super) fn for_each(
        self,
        context: &mut Context,
        mut run: impl FnMut(&mut Context, &str, System) -> Result<(), Halt>,
    ) -> Result<(), Failure> {
        let Input::Model(model) = &self.input else {
            let name = self.name();
            let outcome = self.into_system(context).and_then(|it| run(context, &name, it));
            return context.settle(&name, outcome);
        };
        for member in self.members(model)? {
            let mut run = |context: &mut Context, name: &str| {
                let system = self.system_of(model, &member, context)?;
                run(context, name, system)
            };
            match &member {
                Member::PlantOf(name) => context.for_each("problem", &[name], run)?,
                Member::Process(name) => {
                    let outcome = run(context, name);
                    context.settle(name, outcome)?;
                }
            }
        }
        Ok(())
    }

    /// The one system that is meant.
    pub(super) fn into_system(self, context: &Context) -> Result<System, Halt> {
        self.fit()?;
        match self.input {
            Input::Automaton(automaton) => Ok(System::from(*automaton)),
            Input::Model(ref model) => match &self.members(model)?[..] {
                [only] => self.system_of(model, only, context),
                _ => Err(self.ask_for_process(model).into()),
            },
        }
    }

    /// Refuses a process or a problem where the file has none.
    pub fn fit(&self) -> Result<(), Failure> {
        match (&self.input, &self.reference.process) {
            (Input::Model(_), None) => Ok(()),
            (Input::Model(_), Some(_)) => self.selection.refuse("FILE:Process"),
            (_, Some(_)) => Err(Failure::in_file(&self.reference.path, NO_PROCESSES)),
            (_, None) => self.selection.refuse("an automaton file"),
        }
    }

    pub fn name(&self) -> String {
        let Reference { path, process } = self.reference;
        process.clone().unwrap_or_else(|| path.display().to_string())
    }

    fn members(&self, model: &Model) -> Result<Vec<Member>, Failure> {
        self.fit()?;
        if let Some(process) = &self.reference.process {
            return Ok(vec![Member::Process(process.clone())]);
        }
        if model.problem_names().len() > 0 || self.selection.is_given() {
            let names = self.selection.names(model, &self.reference.path)?;
            return Ok(names.into_iter().map(|name| Member::PlantOf(name.to_owned())).collect());
        }
        match model.process_names().take(2).collect::<Vec<_>>()[..] {
            [only] => Ok(vec![Member::Process(only.to_owned())]),
            _ => Err(self.ask_for_process(model)),
        }
    }

    fn ask_for_process(&self, model: &Model) -> Failure {
        let path = &self.reference.path;
        let cause = match model.process_names().next() {
            Some(first) => format!("name a process, as in `{}:{first}`", path.display()),
            None => "the model has no process".to_owned(),
        };
        Failure::in_file(path, cause)
    }

    fn system_of(&self, model: &Model, member: &Member, context: &Context) -> Result<System, Halt> {
        Ok(System::from(match member {
            Member::PlantOf(name) => Problem::new(model, name, &context.budget)?.plant(),
            Member::Process(name) => {
                model.plant(name).map_err(|error| Failure::in_file(&self.reference.path, error))?
            }
        }))
    }
}
