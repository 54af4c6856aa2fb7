//! The problem that a user poses, and the automata that its questions share.

mod finding;
mod judging;
mod traces;

use timeveil_automata::{Actions, Budget, Secret, Stop, Symbol, Transducer};
use timeveil_runtime::{Supervisor, TickLength};

use crate::answer::Error;
use crate::exact::ExactProblem;
use crate::pose::{
    ControlProblem, DeclaredCapabilities, Policy, Requirements, Shared, Specification, Views,
};

const DEFAULT_ROUNDS: usize = 64;

/// An opacity problem, with what a supervisor sees and may do.
///
/// If the opacity problem is persistent, a safe trace must also lead to opaque states only.
///
/// If it has [exact time](timeveil_opacity::Problem::with_exact_time), so has every answer here. An
/// action then goes as soon as it is ready and not withheld, the attacker knows the supervisor, and
/// a valid supervisor also keeps to the problem's buckets.
///
/// In the examples, `cache` is the problem of the [crate's example](crate) before it delays anything.
///
/// ```
#[doc = include_str!("../example.txt")]
/// let mut problem = cache.with_delay(Actions::Only(vec![reply]));
/// assert!(matches!(problem.synthesize(&budget)?, Outcome::Supervisor(_)));
///
/// let mut impatient = problem.with_max_delay(0);
/// assert!(matches!(impatient.synthesize(&budget)?, Outcome::None(_)));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// Any question fails if the problem is ill-posed:
/// - [`Error::LooksAhead`], if the supervisor's observer needs the future;
/// - [`Error::NotWithholdable`], if the tick is to be withheld;
/// - [`Error::NoTick`], [`Error::NoClock`] or [`Error::HiddenDelay`], if a delay cannot be timed;
/// - [`Error::Notion`], if the question is about secrets and their notion is one about the past;
/// - [`Error::DelayedInput`] or [`Error::NotUnderExactTime`], for what exact time rules out.
///
/// A limit of the budget gives the answer's `Unknown` case, or [`Error::Stopped`] if it has none.
#[derive(Debug)]
pub struct Problem {
    opacity: timeveil_opacity::Problem,
    declared: DeclaredCapabilities,
    requirements: Requirements,
    tick_length: Option<TickLength>,
    /// Kept from one question to the next, until the opacity problem or the goal may change.
    views: Option<Views>,
    /// Kept as long as the views, and the supervisor's observer and actions.
    shared: Option<Shared>,
}

impl Problem {
    /// The problem in which the supervisor sees everything and may withhold nothing.
    pub fn new(opacity: timeveil_opacity::Problem) -> Problem {
        let observer = Transducer::identity(opacity.plant().alphabet());
        let declared = DeclaredCapabilities {
            observer,
            control: Actions::default(),
            delay: Actions::default(),
            max_delay: None,
        };
        let requirements = Requirements { is_aware: false, goal: None, max_rounds: DEFAULT_ROUNDS };
        Problem { opacity, declared, requirements, tick_length: None, views: None, shared: None }
    }

    /// Sets what the supervisor sees. The observer must be sequential.
    #[must_use]
    pub fn with_observer(mut self, observer: Transducer) -> Problem {
        self.declared.observer = observer;
        self.shared = None;
        self
    }

    /// Sets the actions that may be withheld for ever. [`Actions::All`] is all but the tick.
    #[must_use]
    pub fn with_control(mut self, actions: Actions) -> Problem {
        self.declared.control = actions;
        self.shared = None;
        self
    }

    /// Sets the actions that may be withheld for a while. [`Actions::All`] is all that the
    /// supervisor sees under names of their own.
    #[must_use]
    pub fn with_delay(mut self, actions: Actions) -> Problem {
        self.declared.delay = actions;
        self.shared = None;
        self
    }

    /// Bounds the ticks that a delayed action may wait.
    #[must_use]
    pub fn with_max_delay(mut self, ticks: impl Into<Option<u32>>) -> Problem {
        self.declared.max_delay = ticks.into();
        self
    }

    /// Says whether the attacker knows the supervisor, so that covers must be permitted too.
    #[must_use]
    pub fn with_aware(mut self, is_aware: bool) -> Problem {
        self.requirements.is_aware = is_aware;
        self
    }

    /// Asks that each permitted trace have a permitted continuation of which `goal` holds. A goal
    /// of states holds of a trace that can end in one of them.
    #[must_use]
    pub fn with_goal(mut self, goal: Secret) -> Problem {
        self.requirements.goal = Some(goal);
        (self.views, self.shared) = (None, None);
        self
    }

    /// Bounds the rounds that need not end: those against an aware attacker, and those that improve a
    /// supervisor with hidden control. The default is 64.
    #[must_use]
    pub fn with_max_rounds(mut self, rounds: usize) -> Problem {
        self.requirements.max_rounds = rounds;
        self
    }

    /// Gives the tick a length, which the supervisors that are found record.
    #[must_use]
    pub fn with_tick_length(mut self, length: impl Into<Option<TickLength>>) -> Problem {
        self.tick_length = length.into();
        self
    }

    /// The length of the tick, if it has one.
    pub fn tick_length(&self) -> Option<TickLength> {
        self.tick_length
    }

    /// What the supervisor sees.
    pub fn observer(&self) -> &Transducer {
        &self.declared.observer
    }

    /// Whether the attacker knows the supervisor.
    pub fn is_aware(&self) -> bool {
        self.requirements.is_aware
    }

    /// The opacity problem.
    pub fn opacity(&self) -> &timeveil_opacity::Problem {
        &self.opacity
    }

    /// The opacity problem, to check it.
    ///
    /// This drops the automata that the other methods share, so the next question builds them again.
    pub fn opacity_mut(&mut self) -> &mut timeveil_opacity::Problem {
        (self.views, self.shared) = (None, None);
        &mut self.opacity
    }

    /// [`Problem::opacity_mut`] for a caller that only asks questions, so that nothing is dropped.
    #[doc(hidden)]
    pub fn opacity_to_check(&mut self) -> &mut timeveil_opacity::Problem {
        &mut self.opacity
    }

    fn refuse_exact_time(&self, what: &'static str) -> Result<(), Error> {
        if self.opacity.has_exact_time() { Err(Error::NotUnderExactTime(what)) } else { Ok(()) }
    }

    /// Poses the problem under exact time. If it has none of its own, `guessed` are its inputs.
    fn exactly<T>(
        &mut self,
        guessed: &[Symbol],
        budget: &Budget,
        work: impl FnOnce(&ExactProblem<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.requirements.goal.is_some() {
            self.refuse_exact_time("a goal")?;
        }
        let layout = self.opacity.layout(guessed, budget)?;
        work(&ExactProblem::new(&self.opacity, &layout, &self.declared, budget)?)
    }

    /// The same, for a question about a supervisor that must be well formed.
    fn run_exactly<T>(
        &mut self,
        supervisor: &Supervisor,
        guessed: &[Symbol],
        budget: &Budget,
        work: impl FnOnce(&ExactProblem<'_>, &Policy) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        self.exactly(guessed, budget, |problem| {
            let policy = problem.policy(supervisor).map_err(|it| Error::Malformed(it.into()))?;
            Ok(work(problem, &policy)?)
        })
    }

    fn within<T>(
        &mut self,
        budget: &Budget,
        work: impl FnOnce(&ControlProblem<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let views = match &mut self.views {
            Some(views) => views,
            none => {
                none.insert(Views::new(&mut self.opacity, self.requirements.goal.as_ref(), budget)?)
            }
        };
        let spec = Specification::new(&self.opacity, views, &self.requirements, budget);
        work(&ControlProblem::sharing(&spec, self.declared.clone(), &mut self.shared)?)
    }
}
