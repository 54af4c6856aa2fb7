//! The least intrusive supervisor and its price, or why there is none and what would give one.

use std::ops::ControlFlow;

use super::check::{check, timing, warn_of_gaps};
use super::dawdling;
use crate::query::{Query, Supervision};
use crate::report::{Awareness, NoSupervisorReport, SupervisorReport, TradeOff};
use crate::synthesis::{self, Impossible, Solution};
use crate::{Answer, Budget, Error, ErrorKind, Outcome, Report, Supervisor};

/// The numbers of buckets in the trade-off.
const BUCKETS: [u32; 5] = [1, 2, 3, 4, 8];

impl Query {
    /// Builds the least intrusive supervisor that stops every leak: `supervisor` or `none`.
    /// The supervisor is in [`Answer::supervisor`].
    ///
    /// # Errors
    /// As for [`Query::check`], or if the notion is not current-state, or the supervisor is to
    /// delay an action without seeing that action and the ticks.
    pub fn synth(self, budget: &Budget) -> Result<Answer, Error> {
        self.supervise(budget, |supervision| supervision.synthesize(budget)?.answer(budget))
    }
}

/// The verdict of synthesis, before the extras that may use up the time and can be done without.
#[derive(Debug)]
#[doc(hidden)]
pub struct Synthesis {
    supervision: Supervision,
    found: Result<Solution, Impossible>,
    has_checked_plant: bool,
    /// The size to report, if the supervisor went to a file in another shape than its own.
    pub states_written: Option<usize>,
}

impl Supervision {
    pub fn synthesize(mut self, budget: &Budget) -> Result<Synthesis, Error> {
        if self.options.control.wants_trade_off && !self.problem.opacity().has_exact_time() {
            let option = self.options.spell("trade_off");
            return Err(Error::input(format!(
                "{option} needs `exact_time`, since it counts buckets"
            )));
        }
        let found = self.solve(budget)?;
        Ok(Synthesis { supervision: self, found, has_checked_plant: false, states_written: None })
    }

    /// The supervisor that `synth` finds, or else the answer `none`.
    pub(super) fn some_supervisor(
        &mut self,
        budget: &Budget,
    ) -> Result<ControlFlow<Answer, Supervisor>, Error> {
        Ok(match self.solve(budget)? {
            Ok(solution) => ControlFlow::Continue(solution.supervisor().clone()),
            Err(impossible) => {
                let report = NoSupervisorReport::new(&impossible, self.problem.tick_length());
                ControlFlow::Break(self.heading.answer(Report::NoSupervisor(report)))
            }
        })
    }

    fn solve(&mut self, budget: &Budget) -> Result<Result<Solution, Impossible>, Error> {
        let outcome = if self.options.control.wants_least_delay {
            self.problem.synthesize_least_delay(budget)?
        } else {
            self.problem.synthesize(budget)?
        };
        match outcome {
            Outcome::Supervisor(solution) => Ok(Ok(*solution)),
            Outcome::None(impossible) => Ok(Err(*impossible)),
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }

    fn describe_solution(&mut self, solution: Solution, budget: &Budget) -> Result<Report, Error> {
        let (problem, supervisor) = (&mut self.problem, solution.supervisor());
        let price = unless_stopped(problem.price(supervisor, budget))?;
        let awareness = if problem.is_aware() || problem.opacity().has_exact_time() {
            Awareness::Assumed
        } else {
            match unless_stopped(problem.aware_leak(supervisor, budget))? {
                Some(Some(leak)) => Awareness::Leaks(Box::new(leak)),
                Some(None) => Awareness::Withstands,
                None => Awareness::Unknown,
            }
        };
        let stated = self.stated.as_ref();
        let dawdling = match awareness {
            Awareness::Leaks(_) => None,
            _ => dawdling::of_closed_loop(stated, problem, supervisor, budget)?,
        };
        let alphabet = problem.opacity().plant().alphabet();
        let mut report = SupervisorReport::new(solution, price.as_ref(), awareness, alphabet);
        report.dawdling = dawdling;
        if self.options.wants_figures {
            report.timing_before = timing(problem.opacity_mut(), stated, budget)?;
        }
        warn_of_gaps(&mut self.heading, problem.opacity_to_check(), report.timing.as_ref(), budget);
        report.trade_off = self.trade_off(budget)?;
        Ok(Report::Supervisor(report))
    }

    fn trade_off(&mut self, budget: &Budget) -> Result<Vec<TradeOff>, Error> {
        let wanted = BUCKETS.into_iter().filter(|_| self.options.control.wants_trade_off);
        let row = |buckets| match self.problem.synthesize_for_buckets(buckets, budget)? {
            Outcome::Unknown(stop) if stop.kind() != ErrorKind::Limit => Err(stop.into()),
            outcome => Ok(TradeOff::new(buckets, &outcome, self.problem.tick_length())),
        };
        wanted.map(row).collect()
    }

    fn describe_failure(&mut self, why: &Impossible, budget: &Budget) -> Result<Report, Error> {
        let mut report = NoSupervisorReport::new(why, self.problem.tick_length());
        if !self.options.control.skips_repairs {
            let repairs = unless_stopped(self.problem.repairs(why, budget))?;
            report = report.with_repairs(repairs.as_ref(), &self.wording);
        }
        report.trade_off = self.trade_off(budget)?;
        Ok(Report::NoSupervisor(report))
    }
}

impl Synthesis {
    /// The supervisor, if there is one, with the problem that it is for.
    pub fn supervisor(&mut self) -> Option<(&Supervisor, &mut Supervision)> {
        Some((self.found.as_ref().ok()?.supervisor(), &mut self.supervision))
    }

    /// The leak that called for a supervisor, as `check` gives it.
    pub fn leak(&mut self, budget: &Budget) -> Result<Option<Answer>, Error> {
        let report = self.check_plant(budget)?;
        Ok(matches!(report, Report::Leak(_)).then(|| self.supervision.heading.answer(report)))
    }

    pub fn answer(mut self, budget: &Budget) -> Result<Answer, Error> {
        // Having nothing to do may come of a typo in the secret, which the check warns of.
        let is_idle = self.found.as_ref().is_ok_and(|solution| solution.rules().is_empty());
        if is_idle && !self.has_checked_plant {
            self.check_plant(budget)?;
        }
        let Self { mut supervision, found, states_written, .. } = self;
        let mut report = match found {
            Ok(solution) => supervision.describe_solution(solution, budget)?,
            Err(impossible) => supervision.describe_failure(&impossible, budget)?,
        };
        if let (Report::Supervisor(report), Some(states)) = (&mut report, states_written) {
            report.states = states;
        }
        Ok(supervision.heading.answer(report))
    }

    fn check_plant(&mut self, budget: &Budget) -> Result<Report, Error> {
        self.has_checked_plant = true;
        let Supervision { problem, stated, heading, options, .. } = &mut self.supervision;
        check(problem.opacity_to_check(), stated.as_ref(), heading, options, budget)
    }
}

/// An extra that a limit stops is left out, and the verdict stands. A bug is no limit.
fn unless_stopped<T>(extra: Result<T, synthesis::Error>) -> Result<Option<T>, Error> {
    match extra {
        Err(error) if error.stop().is_some_and(|stop| stop.kind() != ErrorKind::Bug) => Ok(None),
        other => Ok(Some(other?)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::{Limit, Stop};

    #[test]
    fn a_failed_self_check_in_an_extra_is_named_as_an_internal_error() {
        let extra = |limit| unless_stopped::<()>(Err(Stop::new(limit, "pricing").into()));
        assert!(matches!(extra(Limit::Cancelled), Ok(None)));
        let answer = Answer::unknown("p", extra(Limit::SelfCheck).unwrap_err().stop().unwrap());
        assert!(answer.to_string().contains("This is an internal error"), "{answer}");
        assert!(answer.to_json().ends_with(r#""internal_error":true}"#));
    }
}
