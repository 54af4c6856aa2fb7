//! Whether a given supervisor is valid or maximal, what it costs, and what it still leaks.

use timeveil_automata::{Budget, Symbol};
use timeveil_opacity::Belief;
use timeveil_runtime::Supervisor;

use super::Problem;
use crate::answer::{Error, Maximality, Price, Validity, Violation, or_unknown};
use crate::pose::Claims;
use crate::verify::{self, Verifier};
use crate::{exact, explain, solve};

impl Problem {
    /// Checks any supervisor for form, safety, release, and the goal or the buckets.
    ///
    /// ```
    #[doc = include_str!("../example.txt")]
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
    #[doc = include_str!("../example.txt")]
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
    #[doc = include_str!("../example.txt")]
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
        let secrets = self.opacity.secrets().to_vec();
        if secrets.len() < 2 {
            return self.run_exactly(supervisor, inputs, budget, exact::leak);
        }
        let plant = self.opacity.plant_mut();
        plant.explore(budget)?;
        let claims = Claims::new(&secrets, plant.alphabet().len());
        let colouring = claims.colour_plant(plant);
        let secrecy = exact::Secrecy { secrets: &secrets, claims: &claims, colouring: &colouring };
        self.run_exactly(supervisor, inputs, budget, |problem, policy| {
            exact::leak_among(problem, policy, secrecy)
        })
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
}
