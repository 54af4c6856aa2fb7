//! Whether the attacker can learn a secret.

use crate::query::{Heading, Options, Query};
use crate::report::{LeakReport, OpaqueReport, UnknownReport};
use crate::{Answer, Budget, Error, Report, Verdict, opacity};

impl Query {
    /// Finds out whether the attacker can learn a secret: `opaque` or `leak`.
    ///
    /// # Errors
    /// If the query does not stand for exactly one problem, or an option does not fit it.
    pub fn check(self, budget: &Budget) -> Result<Answer, Error> {
        let query = self.only_problem()?;
        let (mut heading, options) = (query.heading(query.name()), query.options.clone());
        let outcome = query.into_opacity(budget).map(|mut problem| {
            if let Some(horizon) = options.horizon {
                problem = problem.with_horizon(horizon);
            }
            let report = check(&mut problem, &mut heading, &options, budget);
            heading.answer(report)
        });
        heading.settle(outcome)
    }
}

/// The heading gets a warning for each secret that no trace satisfies.
#[cfg_attr(not(feature = "html"), allow(unused_variables, unused_mut))]
pub(super) fn check(
    problem: &mut opacity::Problem,
    heading: &mut Heading,
    options: &Options,
    budget: &Budget,
) -> Report {
    match problem.check(budget) {
        Verdict::Opaque(proof) => {
            warn_of_vacuous(heading, proof.vacuous_secrets());
            Report::Opaque(OpaqueReport::new(&proof))
        }
        Verdict::Leak(leak) => {
            warn_of_vacuous(heading, leak.vacuous_secrets());
            let mut report = LeakReport::new(&leak, problem);
            #[cfg(feature = "html")]
            if options.wants_figures {
                report.illustrate(&leak, problem, options.vocabulary, budget);
            }
            Report::Leak(report)
        }
        Verdict::Unknown(undecided) => Report::Unknown(UnknownReport::of_check(&undecided)),
    }
}

fn warn_of_vacuous(Heading { name, warnings, .. }: &mut Heading, secrets: &[String]) {
    warnings.extend(secrets.iter().map(|secret| {
        format!("{name}: no trace satisfies the secret `{secret}`, so there is nothing to hide")
    }));
}
