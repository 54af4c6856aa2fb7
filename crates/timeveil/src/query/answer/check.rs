//! Whether the attacker can learn a secret.

use std::collections::HashSet;

use super::dawdling;
use crate::automata::{Limit, Notion};
use crate::query::{Heading, Options, Query};
use crate::report::{LeakReport, OpaqueReport, TimingReport, UnknownReport};
use crate::{Answer, Budget, Error, ErrorKind, Problem, Report, Verdict, opacity};

impl Query {
    /// Finds out whether the attacker can learn a secret: `opaque` or `leak`.
    ///
    /// # Errors
    /// If the query does not stand for exactly one problem, an option does not fit it, or
    /// under exact time the plant can stop time.
    pub fn check(self, budget: &Budget) -> Result<Answer, Error> {
        let query = self.only_problem()?;
        let (mut heading, options) = (query.heading(query.name()), query.options.clone());
        let outcome = query.into_opacity(budget).and_then(|(mut problem, stated)| {
            if let Some(horizon) = options.horizon {
                problem = problem.with_horizon(horizon);
            }
            let mut report = check(&mut problem, stated.as_ref(), &mut heading, &options, budget)?;
            let timing = match &mut report {
                Report::Opaque(opaque) => {
                    let is_counted = opaque.plant_states.is_some();
                    opaque.dawdling =
                        dawdling::of_plant(stated.as_ref(), &mut problem, is_counted, budget)?;
                    opaque.timing.as_ref()
                }
                Report::Leak(leak) => leak.timing.as_ref(),
                _ => None,
            };
            warn_of_gaps(&mut heading, &mut problem, timing, budget);
            Ok(heading.answer(report))
        });
        heading.settle(outcome)
    }
}

/// The heading gets a warning for each secret that no trace satisfies.
#[cfg_attr(not(feature = "html"), allow(unused_variables))]
pub(super) fn check(
    problem: &mut opacity::Problem,
    stated: Option<&Problem>,
    heading: &mut Heading,
    options: &Options,
    budget: &Budget,
) -> Result<Report, Error> {
    Ok(match problem.check(budget) {
        Verdict::Opaque(proof) => {
            warn_of_vacuous(heading, problem.notion(), proof.vacuous_secrets());
            let mut report = OpaqueReport::new(&proof, problem);
            report.timing = timing(problem, stated, budget)?;
            Report::Opaque(report)
        }
        Verdict::Leak(leak) => {
            warn_of_vacuous(heading, problem.notion(), leak.vacuous_secrets());
            let mut report = LeakReport::new(&leak, problem);
            report.timing = timing(problem, stated, budget)?;
            #[cfg(feature = "html")]
            if options.wants_figures {
                report.illustrate(&leak, problem, options.vocabulary, budget);
            }
            Report::Leak(report)
        }
        Verdict::Unknown(it) if it.stop().limit() == Limit::IllPosed => {
            return Err(it.stop().clone().into());
        }
        Verdict::Unknown(undecided) => Report::Unknown(UnknownReport::of_check(&undecided)),
    })
}

/// When the outputs of the bare plant come. If a limit stops that, the verdict stands without it.
pub(super) fn timing(
    problem: &mut opacity::Problem,
    stated: Option<&Problem>,
    budget: &Budget,
) -> Result<Option<TimingReport>, Error> {
    match problem.timing(budget) {
        Ok(timing) => {
            Ok(timing.map(|it| TimingReport::new(&it, stated.and_then(Problem::tick_length))))
        }
        Err(stop) if stop.kind() == ErrorKind::Limit => Ok(None),
        Err(stop) => Err(stop.into()),
    }
}

/// Warns of what a problem under exact time leaves open, though its author may think it covered.
pub(super) fn warn_of_gaps(
    Heading { name, warnings, .. }: &mut Heading,
    problem: &mut opacity::Problem,
    timing: Option<&TimingReport>,
    budget: &Budget,
) {
    let Some(timing) = timing else { return };
    for caveat in timing.caveats.iter().filter(|_| problem.buckets().is_some()) {
        warnings.push(format!(
            "{name}: `buckets` does not bound what time tells here: {caveat}. \
             A secret is safe from that only if it still holds when that is seen"
        ));
    }
    let at_outputs = timing.outputs.iter().flat_map(|output| &output.cases).filter(|it| it.holds);
    let at_outputs: HashSet<&str> = at_outputs.map(|case| case.secret.as_str()).collect();
    for case in problem.cases() {
        let is_in_doubt = case.traces().is_some() && !at_outputs.contains(case.name());
        // A limit costs only the warning.
        if is_in_doubt
            && !timing.outputs.is_empty()
            && problem.misses_outputs(&case, budget) == Ok(true)
        {
            warnings.push(format!(
                "{name}: `{}` never holds when an output is sent, so nothing about the outputs is \
                 kept secret. Let it last, as in `matches (_* case [^request]*)`",
                case.name()
            ));
        }
    }
}

fn warn_of_vacuous(
    Heading { name, warnings, .. }: &mut Heading,
    notion: Notion,
    secrets: &[String],
) {
    let nothing = if notion == Notion::InitialState { "no initial state" } else { "no trace" };
    warnings.extend(secrets.iter().map(|secret| {
        format!("{name}: {nothing} satisfies the secret `{secret}`, so there is nothing to hide")
    }));
}
