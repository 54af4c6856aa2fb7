//! The questions that a user asks.

use timeveil_automata::{
    Actions, Budget, Dfa, Edge, Nfa, Plant, Secret, Stop, Symbol, Transducer, determinize,
};
use timeveil_opacity::Belief;
use timeveil_runtime::{Supervisor, TickLength};

use crate::answer::{
    Error, Impossible, Maximality, Outcome, Price, Repairs, Validity, Violation, or_unknown,
};
use crate::exact::{self, ExactProblem};
use crate::pose::{
    Capabilities, ControlProblem, DeclaredCapabilities, Inferred, Policy, Requirements, Shared,
    Specification, Views, closed_loop,
};
use crate::verify::{self, Verifier};
use crate::{explain, solve};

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
#[doc = include_str!("example.txt")]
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

    /// Finds a valid supervisor, and verifies it.
    ///
    /// It is the greatest if the supervisor sees each controllable action under a name of its own,
    /// and otherwise a maximal one. Where such hidden control meets a goal or an aware attacker, the
    /// supervisor is improved in rounds, and [`Solution::is_maximal`](crate::Solution::is_maximal) is
    /// false if those did not end. Only against an aware attacker can the search miss a supervisor, and
    /// the outcome is then unknown.
    ///
    /// Under exact time there is no greatest one. If delays alone will do, it refuses nothing and
    /// has the least worst delay. The search is complete if the supervisor has the attacker's observer.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
    /// assert!(solution.is_greatest());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors).
    pub fn synthesize(&mut self, budget: &Budget) -> Result<Outcome, Error> {
        self.solve(budget, solve::synthesize)
    }

    /// Finds the supervisor with the least worst delay, which may permit less than the greatest.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// let Outcome::Supervisor(solution) = problem.synthesize_least_delay(&budget)? else { panic!() };
    /// assert_eq!(solution.worst_delay(), 1);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors).
    pub fn synthesize_least_delay(&mut self, budget: &Budget) -> Result<Outcome, Error> {
        self.solve(budget, solve::least_delay)
    }

    /// Under exact time, finds the supervisor with the least worst delay that keeps to so many
    /// buckets by delays alone. The problem's own buckets and its `max_delay` are set aside.
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), or [has no exact time](Error::NeedsExactTime).
    pub fn synthesize_for_buckets(&mut self, most: u32, budget: &Budget) -> Result<Outcome, Error> {
        if !self.opacity.has_exact_time() {
            return Err(Error::NeedsExactTime("counting buckets"));
        }
        let outcome = self.exactly(&[], budget, |problem| exact::for_buckets(problem, most));
        self.stamped(outcome)
    }

    /// Checks any supervisor for form, safety, release, and the goal or the buckets.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// # let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
    /// let validity = problem.verify(solution.supervisor(), &budget)?;
    /// assert_eq!(validity.to_string(), "valid, with a worst delay of 1 tick");
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors). A malformed supervisor is [`Validity::Invalid`].
    pub fn verify(&mut self, supervisor: &Supervisor, budget: &Budget) -> Result<Validity, Error> {
        let verified = if self.opacity.has_exact_time() {
            self.exactly(&[], budget, |problem| match problem.policy(supervisor) {
                Ok(policy) => Ok(exact::verify(problem, &policy)?.map_err(|it| it.violation)),
                Err(violation) => Ok(Err(violation)),
            })
        } else {
            self.within(budget, |problem| Ok(verify::verify(problem, supervisor)?))
        };
        or_unknown(
            verified.map(|delays| delays.map_or_else(Validity::Invalid, Validity::Valid)),
            Validity::Unknown,
        )
    }

    /// Decides whether a supervisor is maximal, and finds a better one if it is not.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// # let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
    /// let maximality = problem.maximality(solution.supervisor(), &budget)?;
    /// assert!(matches!(maximality, Maximality::Maximal));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors).
    pub fn maximality(
        &mut self,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<Maximality, Error> {
        self.refuse_exact_time("maximality")?;
        or_unknown(
            self.within(budget, |problem| solve::maximality(problem, supervisor)),
            Maximality::Unknown,
        )
    }

    /// The smallest changes that give this problem a supervisor, from what synthesis found.
    ///
    /// [`Repairs`] has an example.
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), or time or memory runs out.
    pub fn repairs(&mut self, impossible: &Impossible, budget: &Budget) -> Result<Repairs, Error> {
        if self.opacity.has_exact_time() {
            return self.exactly(&[], budget, |problem| exact::repairs(problem, impossible));
        }
        self.within(budget, |problem| solve::repairs(problem, impossible))
    }

    /// What the plant can no longer do under a supervisor.
    ///
    /// [`Price`] has an example.
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), a limit is hit, or a supervisor is
    /// [malformed](Error::Malformed).
    pub fn price(&mut self, supervisor: &Supervisor, budget: &Budget) -> Result<Price, Error> {
        if self.opacity.has_exact_time() {
            return self.run_exactly(supervisor, &[], budget, exact::price);
        }
        self.within(budget, |problem| {
            Ok(explain::price(&Verifier::new(problem, &problem.policy(supervisor)?))?)
        })
    }

    /// A leak of the closed loop to an attacker who knows the supervisor.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// # let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
    /// assert_eq!(problem.aware_leak(solution.supervisor(), &budget)?, None);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), a limit is hit, or a supervisor is
    /// [malformed](Error::Malformed).
    pub fn aware_leak(
        &mut self,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<Option<Violation>, Error> {
        if self.opacity.has_exact_time() {
            return self.run_exactly(supervisor, &[], budget, exact::leak);
        }
        self.within(budget, |problem| {
            let policy = problem.policy(supervisor)?;
            let verifier = Verifier::new(problem, &policy);
            Ok(verifier.unsafe_trace(&verifier.own_covers()?)?)
        })
    }

    /// A leak that the closed loop would have under exact time, with these inputs. If the
    /// supervisor is valid as the problem stands, that then rests on fast runs dawdling.
    ///
    /// # Errors
    ///
    /// As for [`Problem::aware_leak`]. If time could stop, the error is a stop at
    /// [`Limit::IllPosed`](timeveil_automata::Limit::IllPosed).
    pub fn leak_under_exact_time(
        &mut self,
        supervisor: &Supervisor,
        inputs: &[Symbol],
        budget: &Budget,
    ) -> Result<Option<Violation>, Error> {
        self.run_exactly(supervisor, inputs, budget, exact::leak)
    }

    /// Under exact time, what the attacker concludes of each of the cases after each prefix of a
    /// trace of the closed loop.
    #[doc(hidden)]
    pub fn beliefs(
        &mut self,
        supervisor: &Supervisor,
        trace: &[Symbol],
        budget: &Budget,
    ) -> Result<Vec<Vec<Belief>>, Error> {
        let cases = self.opacity.cases();
        self.run_exactly(supervisor, &[], budget, |problem, policy| {
            exact::beliefs(problem, policy, &cases, trace)
        })
    }

    /// A shortest unsafe trace that is a safe one and one more action, which is not controllable.
    /// The set of safe traces is *controllable* if there is none.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// assert_eq!(problem.uncontrollable_trace(&budget)?.unwrap(), ["hit", "reply"]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), or a limit is hit.
    pub fn uncontrollable_trace(&mut self, budget: &Budget) -> Result<Option<Vec<String>>, Error> {
        self.refuse_exact_time("controllability")?;
        let (capabilities, safe) = (self.capabilities(budget)?, self.opacity.safe_traces(budget)?);
        let plant = self.opacity.plant();
        Ok(verify::uncontrollable_trace(plant.nfa(), &safe, &capabilities, budget)?
            .map(|trace| plant.alphabet().spell(&trace)))
    }

    /// A shortest trace that `first` permits and `second` does not. With none, `first` ≪ `second`.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// # let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
    /// // One state, which withholds nothing and expects `t` and `reply`.
    /// let mut open = runtime::SupervisorBuilder::new(vec!["t".to_owned(), "reply".to_owned()]);
    /// open.add_state([], [(0, 0), (1, 0)]);
    /// let open = open.build(0).unwrap();
    /// assert_eq!(problem.extra_trace(solution.supervisor(), &open, &budget)?, None);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), a limit is hit, or a supervisor is
    /// [malformed](Error::Malformed).
    pub fn extra_trace(
        &mut self,
        first: &Supervisor,
        second: &Supervisor,
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Error> {
        let trace = verify::extra_trace(
            &self.closed_loop(first, budget)?,
            &self.closed_loop(second, budget)?,
            budget,
        )?;
        Ok(trace.map(|trace| self.opacity.plant().alphabet().spell(&trace)))
    }

    /// The least automaton of the traces that a supervisor permits. Every state accepts.
    ///
    /// ```
    #[doc = include_str!("example.txt")]
    /// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
    /// # let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
    /// let closed_loop = problem.closed_loop(solution.supervisor(), &budget)?;
    /// assert!(closed_loop.accepts(&[hit, t, reply]) && !closed_loop.accepts(&[hit, reply]));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), a limit is hit, or a supervisor is
    /// [malformed](Error::Malformed).
    pub fn closed_loop(&mut self, supervisor: &Supervisor, budget: &Budget) -> Result<Dfa, Error> {
        if self.opacity.has_exact_time() {
            return self.run_exactly(supervisor, &[], budget, exact::closed_loop);
        }
        let (capabilities, policy) = self.policy(supervisor, budget)?;
        Ok(closed_loop::minimal(self.opacity.plant().nfa(), &policy, &capabilities, budget)?)
    }

    /// The supervisor as a reader of the plant's actions, hidden ones included: the least automaton
    /// of the words that it permits and expects. Every state accepts.
    ///
    /// # Errors
    ///
    /// If the problem is [ill-posed](Problem#errors), a limit is hit, or a supervisor is
    /// [malformed](Error::Malformed).
    pub fn supervisor_traces(
        &mut self,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<Dfa, Error> {
        let (capabilities, policy) = self.policy(supervisor, budget)?;
        Ok(closed_loop::minimal(
            &Nfa::universal(&capabilities.occurring),
            &policy,
            &capabilities,
            budget,
        )?)
    }

    /// The supervisor that withholds what the weak traces of `process` refuse. Actions are matched
    /// by name.
    ///
    /// # Errors
    ///
    /// [`Error::SeesTooMuch`], if that takes more than the supervisor's observer shows. Also if the
    /// problem is [ill-posed](Problem#errors), or a limit is hit.
    pub fn supervisor_of_process(
        &mut self,
        process: &mut Plant,
        budget: &Budget,
    ) -> Result<Supervisor, Error> {
        let capabilities = self.capabilities(budget)?;
        process.explore(budget)?;
        let (plant, theirs) = (self.opacity.plant(), process.alphabet());
        let ours = |action: Symbol| match action {
            _ if action.is_silent() => Some(action),
            _ if Some(action) == theirs.tick() => plant.alphabet().tick(),
            _ => plant.alphabet().symbol(theirs.name(action)),
        };
        let renamed =
            process.nfa().filter_map(|_, edge| Some(Edge::new(ours(edge.symbol)?, edge.target)));
        let allowed = determinize(&renamed, budget)?;
        let policy = Inferred::new(plant, &allowed, &capabilities, budget)?
            .policy(|offers| offers.refused)?;
        Ok(policy.to_supervisor(plant.alphabet(), &capabilities)?)
    }

    fn capabilities(&mut self, budget: &Budget) -> Result<Capabilities, Error> {
        self.opacity.plant_mut().explore(budget)?;
        Capabilities::new(self.opacity.plant(), &self.declared)
    }

    fn policy(
        &mut self,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<(Capabilities, Policy), Error> {
        let capabilities = self.capabilities(budget)?;
        let policy =
            Policy::from_supervisor(supervisor, self.opacity.plant().alphabet(), &capabilities);
        Ok((capabilities, policy.map_err(|violation| Error::Malformed(violation.into()))?))
    }

    fn solve(
        &mut self,
        budget: &Budget,
        solve: fn(&ControlProblem<'_>) -> Result<Outcome, Error>,
    ) -> Result<Outcome, Error> {
        let outcome = match self.opacity.has_exact_time() {
            true => self.exactly(&[], budget, |problem| Ok(exact::synthesize(problem)?)),
            false => self.within(budget, solve),
        };
        self.stamped(outcome)
    }

    /// Records the length of the tick in a supervisor, and turns a stop into `Unknown`.
    fn stamped(&self, outcome: Result<Outcome, Error>) -> Result<Outcome, Error> {
        Ok(match (or_unknown(outcome, Outcome::Unknown)?, self.tick_length) {
            (Outcome::Supervisor(mut solution), Some(length)) => {
                solution.supervisor = solution.supervisor.with_tick_length(length);
                Outcome::Supervisor(solution)
            }
            (outcome, _) => outcome,
        })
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
