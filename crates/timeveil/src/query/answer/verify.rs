//! Whether a given supervisor stops every leak.

use super::check::warn_of_gaps;
use crate::query::{Candidate, Query, Supervision};
use crate::report::{InvalidReport, ValidReport};
use crate::{Answer, Budget, Error, Report, Supervisor, Validity};

impl Query {
    /// Checks that a supervisor stops every leak: `valid` or `invalid`.
    ///
    /// # Errors
    /// As for [`Query::synth`], or if the candidate is a process that needs to see more than the
    /// problem's supervisor does.
    pub fn verify<'a>(
        self,
        supervisor: impl Into<Candidate<'a>>,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        self.supervise(budget, |mut supervision| {
            let supervisor = supervisor.into().of(&mut supervision.problem, budget)?;
            let report = supervision.verify(&supervisor, budget)?;
            Ok(supervision.heading.answer(report))
        })
    }
}

impl Supervision {
    pub(super) fn verify(
        &mut self,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<Report, Error> {
        let unit = self.problem.tick_length();
        match self.problem.verify(supervisor, budget)? {
            Validity::Valid(delays) => {
                let report =
                    ValidReport::new(&delays, unit, !self.problem.opacity().secrets().is_empty());
                warn_of_gaps(
                    &mut self.heading,
                    self.problem.opacity_to_check(),
                    report.timing.as_ref(),
                    budget,
                );
                Ok(Report::Valid(report))
            }
            Validity::Invalid(fault) => Ok(Report::Invalid(InvalidReport::new(&fault, unit))),
            Validity::Unknown(stop) => Err(stop.into()),
        }
    }
}
