//! The properties that a CAAL project stores.

use super::compare::Comparison;
use super::holds::{FORMULA, decide};
use crate::automata::{Relation, Strength};
use crate::query::{Heading, Query};
use crate::semantics::{CaalQuestion, CaalRelation};
use crate::{Answer, Budget, Error, Model, System};

impl Query {
    /// The title of each property of a CAAL project, with its answer: `holds` or `fails`.
    /// A property is run when the iterator reaches it, and one that is broken stops no other.
    ///
    /// # Errors
    /// If the file is no CAAL project, or stores no property.
    pub fn properties<'a>(
        &'a self,
        budget: &'a Budget,
    ) -> Result<impl Iterator<Item = (String, Result<Answer, Error>)> + 'a, Error> {
        let (Some(properties), Some(model)) = (&self.properties, self.model()) else {
            return Err(self.options.misfit("only a CAAL project (.caal) stores properties"));
        };
        if properties.is_empty() {
            return Err(self.options.misfit("the project stores no property"));
        }
        Ok((1..).zip(properties.iter()).map(move |(number, property)| {
            let title = format!("{number}. {}", title(&property.question));
            let mut heading = self.heading(&title);
            let outcome = answer(&mut heading, model, &property.question, budget);
            (title, heading.settle(outcome))
        }))
    }
}

fn answer(
    heading: &mut Heading,
    model: &Model,
    stored: &CaalQuestion,
    budget: &Budget,
) -> Result<Answer, Error> {
    let system = |name| model.plant(name).map(System::from);
    match stored {
        CaalQuestion::Holds { process, formula, .. } => {
            decide(heading, system(process)?, false, (FORMULA, formula), budget)
        }
        CaalQuestion::Compare { relation, left, right, is_weak, is_untimed, .. } => {
            let sides = [system(left)?, system(right)?];
            comparison(*relation, *is_weak, *is_untimed).answer(
                heading,
                sides,
                [left, right],
                budget,
            )
        }
        _ => Err(Error::input("this kind of property is not supported")),
    }
}

fn comparison(relation: CaalRelation, is_weak: bool, is_untimed: bool) -> Comparison {
    let relation = match relation {
        CaalRelation::Bisimulation => Relation::Bisimulation,
        CaalRelation::Simulation => Relation::Simulation,
        CaalRelation::SimulationEquivalence => Relation::SimulationEquivalence,
        CaalRelation::TraceInclusion => Relation::Inclusion,
        CaalRelation::TraceEquivalence => Relation::Traces,
    };
    let strength = if is_weak { Strength::Weak } else { Strength::Strong };
    Comparison { relation, strength, is_untimed }
}

fn title(stored: &CaalQuestion) -> String {
    match stored {
        CaalQuestion::Holds { process, formula, .. } => {
            let words: Vec<_> = formula.split_whitespace().collect();
            format!("`{process}` satisfies {}", words.join(" "))
        }
        CaalQuestion::Compare { relation, left, right, is_weak, is_untimed, .. } => {
            comparison(*relation, *is_weak, *is_untimed).claim([left, right])
        }
        _ => String::new(),
    }
}
