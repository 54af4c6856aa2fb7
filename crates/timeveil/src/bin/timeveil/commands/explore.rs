use timeveil::Model;
use timeveil::automata::Plant;

use super::Context;
use crate::failure::Failure;
use crate::input::{Input, Selection, System};
use crate::report::{ExploreReport, UnknownReport};

#[derive(clap::Args)]
pub struct Explore {
    /// FILE or FILE:Process. A model alone stands for the plant of each of its problems
    system: System,
    #[command(flatten)]
    selection: Selection,
}

impl Explore {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let System { path, process } = &self.system;
        match (Input::load(path, &context.console)?, process) {
            (Input::Automaton(_), Some(_)) => {
                Err(Failure::in_file(path, "an automaton file has no processes to choose from"))
            }
            (Input::Automaton(automaton), None) => {
                self.selection.refuse("an automaton file")?;
                explore(context, &path.display().to_string(), automaton.into_plant())
            }
            (Input::Model(model), Some(process)) => {
                self.selection.refuse("FILE:Process")?;
                self.explore_process(context, &model, process)
            }
            (Input::Model(model), None) => self.explore_model(context, &model),
        }
    }

    fn explore_model(&self, context: &mut Context, model: &Model) -> Result<(), Failure> {
        let path = &self.system.path;
        if model.problem_names().len() > 0 || self.selection.is_given() {
            let names = self.selection.names(model, path)?;
            return context.for_each_problem(model, &names, |context, name, problem| {
                explore(context, name, problem.plant())
            });
        }
        match model.process_names().take(2).collect::<Vec<_>>()[..] {
            [] => Err(Failure::in_file(path, "the model has no process")),
            [only] => self.explore_process(context, model, only),
            [first, ..] => {
                let cause = format!("name a process, as in `{}:{first}`", path.display());
                Err(Failure::in_file(path, cause))
            }
        }
    }

    fn explore_process(
        &self,
        context: &mut Context,
        model: &Model,
        name: &str,
    ) -> Result<(), Failure> {
        let plant =
            model.plant(name).map_err(|error| Failure::in_file(&self.system.path, error))?;
        explore(context, name, plant)
    }
}

fn explore(context: &mut Context, name: &str, mut plant: Plant) -> Result<(), Failure> {
    match plant.explore(&context.budget) {
        Ok(nfa) => {
            let reachable = nfa.reachable();
            let transitions = reachable.iter().map(|state| nfa.edges(state).len()).sum();
            context.console.report(name, &ExploreReport { states: reachable.len(), transitions })
        }
        Err(stop) => context.console.report(name, &UnknownReport::new(&stop)),
    }
}
