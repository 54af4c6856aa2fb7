use crate::automata::{Actions, Notion, Plant, Symbol};
use crate::runtime::TickLength;
use crate::semantics::{self, Expectation};
use crate::{Budget, Error, Model, System, opacity, synthesis};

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

    pub(crate) fn stated(&self) -> &semantics::Problem {
        &self.0
    }

    /// The length of the tick, if the model gives one.
    pub fn tick_length(&self) -> Option<TickLength> {
        self.0.tick_length().and_then(|length| length.try_into().ok())
    }

    /// The plant as a system of its own. Under exact time, that is without the ticks that an urgent
    /// action rules out.
    pub(crate) fn system(&self, budget: &Budget) -> Result<System, Error> {
        let mut plant = self.plant();
        if !self.0.is_exact_time() {
            return Ok(plant.into());
        }
        let urgency = opacity::Urgency::new(plant.alphabet(), self.0.inputs());
        let runs = urgency.apply(plant.explore(budget)?);
        urgency.ensure_time_passes(&plant)?;
        Ok(Plant::from_nfa(plant.alphabet().clone(), runs.restrict(&runs.reachable())).into())
    }

    /// The plant, not yet explored. It has every tick, with or without exact time.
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
        let secrets = stated.secrets().iter().zip(stated.against()).map(|pair| match pair {
            (secret, Some(cover)) => secret.clone().against(cover),
            (secret, None) => secret.clone(),
        });
        let problem = opacity::Problem::new(stated.plant(), secrets, stated.attacker().clone());
        let problem = stated.alike().iter().fold(problem, |it, cases| it.with_alike(cases));
        self.timed(problem)
            .with_buckets(stated.buckets())
            .with_notion(stated.notion())
            .with_persistence(stated.is_persistent())
    }

    /// Another question about the same plant, with exact time if this problem has it.
    pub(crate) fn timed(&self, problem: opacity::Problem) -> opacity::Problem {
        if self.0.is_exact_time() { problem.with_exact_time(self.0.inputs()) } else { problem }
    }

    /// The question whether the supervisor can become sure that one of `actions` has happened.
    /// Its check finds a leak if it can.
    pub fn detection(&self, actions: &[Symbol]) -> opacity::Problem {
        self.timed(opacity::Problem::detection(self.plant(), self.0.supervisor().clone(), actions))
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
            .with_tick_length(self.tick_length())
            .with_aware(stated.is_aware());
        Ok(stated.goal().cloned().into_iter().fold(problem, synthesis::Problem::with_goal))
    }

    /// The verdicts that the model states with `expect`.
    pub fn expectations(&self) -> &[Expectation] {
        self.0.expectations()
    }
}
