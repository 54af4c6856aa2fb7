use crate::automata::{Actions, Notion, Plant, Symbol};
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
        let stated = model.problem(name, budget)?;
        let fields = [
            ("exact_time", stated.is_exact_time()),
            ("alike", !stated.alike().is_empty()),
            ("against", stated.against().iter().any(Option::is_some)),
        ];
        match fields.into_iter().find(|(_, is_used)| *is_used) {
            Some((field, _)) => {
                Err(Error::input(format!("a problem with `{field}` is not supported yet")))
            }
            None => Ok(Self(stated)),
        }
    }

    /// The plant, not yet explored.
    pub fn plant(&self) -> Plant {
        self.0.plant()
    }

    /// The plant, made to tell exactly which of its states are in the processes `names`.
    pub fn plant_tracking(&self, names: &[String]) -> Plant {
        self.0.plant_tracking(names)
    }

    /// The actions that the supervisor may withhold for ever.
    pub fn control(&self) -> &Actions {
        self.0.control()
    }

    /// The actions that the supervisor may withhold for a while.
    pub fn delay(&self) -> &Actions {
        self.0.delay()
    }

    /// The question whether the plant leaks.
    pub fn opacity(&self) -> opacity::Problem {
        let Self(stated) = self;
        let secrets = stated.secrets().iter().cloned();
        opacity::Problem::new(stated.plant(), secrets, stated.attacker().clone())
            .with_notion(stated.notion())
            .with_persistence(stated.is_persistent())
    }

    /// The question whether the supervisor can become sure that one of `actions` has happened.
    /// Its check finds a leak if it can.
    pub fn detection(&self, actions: &[Symbol]) -> opacity::Problem {
        opacity::Problem::detection(self.plant(), self.0.supervisor().clone(), actions)
    }

    /// The question which supervisors stop the leaks.
    ///
    /// # Errors
    /// If the problem's notion is not current-state.
    pub fn synthesis(&self) -> Result<synthesis::Problem, Error> {
        self.synthesis_for(self.opacity())
    }

    /// Like [`Problem::synthesis`], for another question about the same plant.
    ///
    /// # Errors
    /// If the notion of `opacity` is not current-state.
    pub fn synthesis_for(&self, opacity: opacity::Problem) -> Result<synthesis::Problem, Error> {
        let Self(stated) = self;
        if opacity.notion() != Notion::CurrentState {
            return Err(Error::notion());
        }
        let problem = synthesis::Problem::new(opacity)
            .with_observer(stated.supervisor().clone())
            .with_control(stated.control().clone())
            .with_delay(stated.delay().clone())
            .with_max_delay(stated.max_delay())
            .with_aware(stated.is_aware());
        Ok(stated.goal().cloned().into_iter().fold(problem, synthesis::Problem::with_goal))
    }

    /// The verdicts that the model states with `expect`.
    pub fn expectations(&self) -> &[Expectation] {
        self.0.expectations()
    }
}
