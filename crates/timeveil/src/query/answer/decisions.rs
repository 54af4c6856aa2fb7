//! The yes-or-no questions of supervision, and the automata that a problem gives rise to.

use crate::automata::Dfa;
use crate::formats::{Automaton, Format};
use crate::query::{Candidate, Query, SUPERVISOR_PROCESS, Supervision};
use crate::report::{Claim, ClaimReport, InvalidReport};
use crate::synthesis::Maximality;
use crate::{Answer, Budget, Error, Report, Supervisor};

impl Query {
    /// Finds out whether no valid supervisor permits more than this one: `holds`, `fails` or `invalid`.
    ///
    /// # Errors
    /// As for [`Query::verify`].
    pub fn maximal<'a>(
        self,
        supervisor: impl Into<Candidate<'a>>,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        self.supervise(budget, |mut it| Ok(it.maximal(supervisor.into(), budget)?.0))
    }

    /// Finds out whether `first` permits only what `second` does: `holds` or `fails`.
    ///
    /// # Errors
    /// As for [`Query::verify`], or if one of them cannot be run on the plant.
    pub fn below<'a>(
        self,
        first: impl Into<Candidate<'a>>,
        second: impl Into<Candidate<'a>>,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        self.supervise(budget, |mut supervision| {
            let problem = &mut supervision.problem;
            let first = first.into().of(problem, budget)?;
            let second = second.into().of(problem, budget)?;
            let extra = problem.extra_trace(&first, &second, budget)?;
            Ok(supervision.decide(Claim::Below, extra))
        })
    }

    /// Finds out whether only controllable actions leave the safe traces: `holds` or `fails`.
    ///
    /// # Errors
    /// As for [`Query::synth`].
    pub fn controllable(self, budget: &Budget) -> Result<Answer, Error> {
        self.supervise(budget, |mut supervision| supervision.controllable(budget))
    }
}

impl Supervision {
    /// With a supervisor that permits more, if there is one.
    pub fn maximal(
        &mut self,
        candidate: Candidate<'_>,
        budget: &Budget,
    ) -> Result<(Answer, Option<Supervisor>), Error> {
        let supervisor = candidate.of(&mut self.problem, budget)?;
        Ok(match self.problem.maximality(&supervisor, budget)? {
            Maximality::Maximal => (self.decide(Claim::Maximal, None), None),
            Maximality::Below { trace, better } => {
                (self.decide(Claim::Maximal, Some(trace)), Some(better.supervisor().clone()))
            }
            Maximality::Invalid(fault) => {
                let report = InvalidReport::new(&fault, self.problem.tick_length());
                (self.heading.answer(Report::Invalid(report)), None)
            }
            Maximality::Unknown(stop) => return Err(stop.into()),
        })
    }

    pub fn controllable(&mut self, budget: &Budget) -> Result<Answer, Error> {
        let escape = self.problem.uncontrollable_trace(budget)?;
        Ok(self.decide(Claim::Controllable, escape))
    }

    /// A claim holds, unless there is a trace against it.
    fn decide(&mut self, claim: Claim, against: Option<Vec<String>>) -> Answer {
        let report = ClaimReport::new(claim, against, self.alphabet());
        self.heading.answer(Report::Claim(report))
    }

    /// The safe traces, as an automaton for any format.
    pub fn safe_traces(&mut self, budget: &Budget) -> Result<impl Fn(Format) -> Automaton, Error> {
        let safe: Dfa = self.problem.opacity_mut().safe_traces(budget)?;
        let events = &self.events;
        Ok(move |format| events.within(format).acceptor(safe.to_nfa()))
    }

    /// A supervisor as an automaton that other tools can compose with the plant.
    pub fn supervisor_automaton(
        &mut self,
        supervisor: &Supervisor,
        format: Format,
        budget: &Budget,
    ) -> Result<Automaton, Error> {
        let permitted = self.problem.supervisor_traces(supervisor, budget)?.to_nfa();
        let plant = self.problem.opacity().plant().nfa();
        Ok(self.events.supervisor(permitted, plant, format).with_name(SUPERVISOR_PROCESS))
    }

    /// The traces of the plant under a supervisor.
    pub fn closed_loop_automaton(
        &mut self,
        supervisor: &Supervisor,
        format: Format,
        budget: &Budget,
    ) -> Result<Automaton, Error> {
        let traces = self.problem.closed_loop(supervisor, budget)?.to_nfa();
        Ok(self.events.within(format).automaton(traces).with_name("ClosedLoop"))
    }
}
