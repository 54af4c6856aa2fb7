//! Whether a system or a closed loop satisfies a formula.

use std::borrow::Cow;
use std::ops::ControlFlow;

use crate::query::{Candidate, Heading, Query};
use crate::report::FormulaReport;
use crate::{Answer, Budget, Error, Report, System};

/// What messages call a formula that comes from no file.
pub(super) const FORMULA: &str = "formula";

impl Query {
    /// Finds out whether the system satisfies a formula of Hennessy-Milner logic with recursion:
    /// `holds` or `fails`.
    ///
    /// # Errors
    /// If the query does not stand for exactly one system, or the formula is malformed.
    pub fn holds(self, formula: &str, budget: &Budget) -> Result<Answer, Error> {
        self.holds_of_system((FORMULA, formula), budget)
    }

    /// Like [`Query::holds`], for the plant of a problem under a supervisor, which need not be valid.
    ///
    /// # Errors
    /// As for [`Query::below`], or if the formula is malformed.
    pub fn holds_under<'a>(
        self,
        supervisor: impl Into<Candidate<'a>>,
        formula: &str,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        self.holds_of_closed_loop(Some(supervisor.into()), (FORMULA, formula), budget)
    }

    /// The formula comes after its name in messages.
    #[doc(hidden)]
    pub fn holds_of_system(self, formula: (&str, &str), budget: &Budget) -> Result<Answer, Error> {
        let query = self.only_system()?;
        let (mut heading, is_untimed) = (query.heading(query.name()), query.options.is_untimed);
        let system = query.into_system(budget);
        let outcome = system.and_then(|it| decide(&mut heading, it, is_untimed, formula, budget));
        heading.settle(outcome)
    }

    /// Without a candidate, the supervisor is the one that `synth` finds.
    #[doc(hidden)]
    pub fn holds_of_closed_loop(
        self,
        candidate: Option<Candidate<'_>>,
        formula: (&str, &str),
        budget: &Budget,
    ) -> Result<Answer, Error> {
        self.supervise(budget, |mut supervision| {
            let supervisor = match candidate {
                Some(candidate) => candidate.of(&mut supervision.problem, budget)?,
                None => match supervision.some_supervisor(budget)? {
                    ControlFlow::Continue(supervisor) => Cow::Owned(supervisor),
                    ControlFlow::Break(none) => return Ok(none),
                },
            };
            let system = System::closed_loop(&mut supervision.problem, &supervisor, budget)?;
            let (mut heading, is_untimed) = (supervision.heading, supervision.options.is_untimed);
            let outcome = decide(&mut heading, system, is_untimed, formula, budget);
            heading.settle(outcome)
        })
    }
}

pub(super) fn decide(
    heading: &mut Heading,
    system: System,
    is_untimed: bool,
    (origin, formula): (&str, &str),
    budget: &Budget,
) -> Result<Answer, Error> {
    let system = if is_untimed { system.untimed() } else { system };
    heading
        .warnings
        .extend(system.warnings_for(origin, formula).iter().map(|it| format!("{it:#}")));
    let is_true = system.holds(origin, formula, budget)?;
    Ok(heading.answer(Report::Formula(FormulaReport::new(is_true))))
}
