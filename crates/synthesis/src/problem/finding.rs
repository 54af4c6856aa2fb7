//! The search for a supervisor, and for the repairs of a problem that has none.

use timeveil_automata::Budget;

use super::Problem;
use crate::answer::{Error, Impossible, Outcome, Repairs, or_unknown};
use crate::pose::ControlProblem;
use crate::{exact, solve};

impl Problem {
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
    #[doc = include_str!("../example.txt")]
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
    #[doc = include_str!("../example.txt")]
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
}
