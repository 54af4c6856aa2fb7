use crate::automata::Plant;
use crate::semantics::{self, Expectation};
use crate::{Budget, Error, Model, opacity, synthesis};

/// One `problem` of a model, ready to be put to the crates that answer it.
#[derive(Clone, Debug)]
pub struct Problem(semantics::Problem);

impl Problem {
    /// Compiles the problem that `model` calls `name`.
    ///
    /// # Errors
    /// If there is no such problem, or a secret or an observer outgrows the budget.
    pub fn new(model: &Model, name: &str, budget: &Budget) -> Result<Self, Error> {
        Ok(Self(model.problem(name, budget)?))
    }

    /// The plant, not yet explored.
    pub fn plant(&self) -> Plant {
        self.0.plant()
    }

    /// The question whether the plant leaks.
    ///
    /// # Errors
    /// If the problem is `persistent`, which is not supported.
    pub fn opacity(&self) -> Result<opacity::Problem, Error> {
        let Self(stated) = self;
        if stated.is_persistent() {
            return Err(Error::unsupported("persistent"));
        }
        let secrets = stated.secrets().iter().cloned();
        Ok(opacity::Problem::new(stated.plant(), secrets, stated.attacker().clone()))
    }

    /// The question which supervisors stop the leaks.
    ///
    /// # Errors
    /// If the problem is `aware` or `persistent` or has a `goal`, which are not supported.
    pub fn synthesis(&self) -> Result<synthesis::Problem, Error> {
        let Self(stated) = self;
        if stated.is_aware() {
            return Err(Error::unsupported("aware"));
        }
        if stated.goal().is_some() {
            return Err(Error::unsupported("goal"));
        }
        Ok(synthesis::Problem::new(self.opacity()?)
            .with_observer(stated.supervisor().clone())
            .with_control(stated.control().clone())
            .with_delay(stated.delay().clone())
            .with_max_delay(stated.max_delay()))
    }

    /// The verdicts that the model states with `expect`.
    pub fn expectations(&self) -> &[Expectation] {
        self.0.expectations()
    }
}
