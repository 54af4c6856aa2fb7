//! The plant's runs, determinized over what the supervisor and the attacker can tell apart.
//!
//! These subset constructions are most of the cost of synthesis. The arena, the verifier and the
//! check against an aware attacker all read the same ones: one for the traces, and one for each
//! group of secrets, which serves its secret runs and its covers alike.

use timeveil_automata::Stop;

use super::abstraction::Abstraction;
use super::capabilities::Capabilities;
use super::coloured::Coloured;
use super::covers::Covers;
use super::labelled::LabelledRuns;
use super::labeller::{Constraint, Labeller};
use super::secret_runs::{SecretRuns, Watched};
use super::specification::Specification;
use super::traces::Traces;
use super::views::Views;

#[derive(Debug)]
pub(crate) struct Products {
    pub(crate) labeller: Labeller,
    /// Every trace, and what it is owed.
    pub(crate) traces: Abstraction,
    pub(crate) secrets: Vec<SecretRuns>,
    /// The observations that give nothing away, if the constraint bans nothing.
    pub(crate) covers: Vec<Covers>,
}

impl Products {
    pub(crate) fn new(
        spec: &Specification<'_>,
        capabilities: &Capabilities,
        traces: &Traces,
        constraint: Constraint<'_>,
    ) -> Result<Products, Stop> {
        let budget = spec.budget;
        let mut labeller = Labeller::new(capabilities, constraint, budget)?;
        let traces =
            Abstraction::new(LabelledRuns::traces(traces, &mut labeller, budget)?, budget)?;
        let Views { claims, colouring, .. } = spec.views;
        let watched =
            Watched::new((spec.plant.nfa(), colouring), spec.attacker, &labeller, budget)?;
        let secrets = SecretRuns::groups(&watched, claims, budget)?;
        let covers = |secret: &SecretRuns| {
            let (nfa, colouring) = (secret.runs.seen(&secret.runs.nfa), secret.innocent.clone());
            Covers::new(&secret.claims, Coloured { nfa, colouring }, claims)
        };
        let covers = secrets.iter().map(covers).collect();
        Ok(Products { labeller, traces, secrets, covers })
    }

    /// About how many states synthesis builds. Each transition is read by several products.
    pub(crate) fn size(&self) -> usize {
        8 * self.secrets.iter().map(|secret| secret.size.1).sum::<usize>()
    }
}
