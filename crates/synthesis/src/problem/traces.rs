//! Supervisors and closed loops as sets of traces, and the way back to a supervisor.

use timeveil_automata::{Budget, Dfa, Edge, Nfa, Plant, Symbol, determinize};
use timeveil_runtime::Supervisor;

use super::Problem;
use crate::answer::Error;
use crate::pose::{Capabilities, Inferred, Policy, closed_loop};
use crate::{exact, verify};

impl Problem {
    /// A shortest unsafe trace that is a safe one and one more action, which is not controllable.
    /// The set of safe traces is *controllable* if there is none.
    ///
    /// ```
    #[doc = include_str!("../example.txt")]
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
    #[doc = include_str!("../example.txt")]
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
    #[doc = include_str!("../example.txt")]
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
}
