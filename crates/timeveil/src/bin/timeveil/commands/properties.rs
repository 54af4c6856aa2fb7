use std::path::PathBuf;

use timeveil::automata::Relation;
use timeveil::semantics::{CaalQuestion, CaalRelation};
use timeveil::{Model, System};

use super::compare::Question;
use super::holds::decide;
use super::{Context, Halt};
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Properties {
    /// A CAAL project (.caal)
    file: PathBuf,
}

impl Properties {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let project = context.load_project(&self.file)?;
        if project.properties().is_empty() {
            return Err(Failure::in_file(&self.file, "the project stores no property"));
        }
        context.console.tabulate();
        for (number, property) in (1..).zip(project.properties()) {
            let title = format!("{number}. {}", title(&property.question));
            context.for_each("property", &[&title], |context, title| {
                answer(context, title, project.model(), &property.question)
            })?;
        }
        Ok(())
    }
}

fn answer(
    context: &mut Context,
    title: &str,
    model: &Model,
    stored: &CaalQuestion,
) -> Result<(), Halt> {
    let system = |name| model.plant(name).map(System::from);
    match stored {
        CaalQuestion::Holds { process, formula, .. } => {
            decide(context, title, system(process)?, ("formula", formula))
        }
        CaalQuestion::Compare { relation, left, right, is_weak, is_untimed, .. } => {
            let sides = [system(left)?, system(right)?];
            question(*relation, *is_weak, *is_untimed).answer(context, title, sides, [left, right])
        }
        _ => Err(Failure::new("this kind of property is not supported").into()),
    }
}

fn question(relation: CaalRelation, is_weak: bool, is_untimed: bool) -> Question {
    let relation = match relation {
        CaalRelation::Bisimulation => Relation::Bisimulation,
        CaalRelation::Simulation => Relation::Simulation,
        CaalRelation::SimulationEquivalence => Relation::SimulationEquivalence,
        CaalRelation::TraceInclusion => Relation::Inclusion,
        CaalRelation::TraceEquivalence => Relation::Traces,
    };
    Question { relation, is_weak, is_untimed }
}

fn title(stored: &CaalQuestion) -> String {
    match stored {
        CaalQuestion::Holds { process, formula, .. } => {
            let words: Vec<_> = formula.split_whitespace().collect();
            format!("`{process}` satisfies {}", words.join(" "))
        }
        CaalQuestion::Compare { relation, left, right, is_weak, is_untimed, .. } => {
            question(*relation, *is_weak, *is_untimed).claim([left, right])
        }
        _ => String::new(),
    }
}
