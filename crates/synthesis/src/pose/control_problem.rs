//! A specification together with a supervisor's capabilities: all that a solver or verifier needs.

use timeveil_automata::{Dfa, Stop};
use timeveil_runtime::Supervisor;

use super::capabilities::{Capabilities, DeclaredCapabilities};
use super::closed_loop;
use super::policy::Policy;
use super::specification::Specification;
use super::traces::Traces;
use crate::answer::Error;

pub(crate) struct ControlProblem<'a> {
    pub(crate) spec: &'a Specification<'a>,
    pub(crate) declared: DeclaredCapabilities,
    pub(crate) capabilities: Capabilities,
    pub(crate) traces: Traces,
}

impl<'a> ControlProblem<'a> {
    pub(crate) fn new(
        spec: &'a Specification<'a>,
        declared: DeclaredCapabilities,
    ) -> Result<ControlProblem<'a>, Error> {
        let capabilities = Capabilities::new(spec.plant, &declared)?;
        Ok(ControlProblem {
            traces: Traces::new(spec.plant, &capabilities, spec.budget)?,
            spec,
            declared,
            capabilities,
        })
    }

    /// The policy of a supervisor that must be well formed.
    pub(crate) fn policy(&self, supervisor: &Supervisor) -> Result<Policy, Error> {
        Policy::from_supervisor(supervisor, self.spec.plant.alphabet(), &self.capabilities)
            .map_err(|violation| Error::Malformed(violation.into()))
    }

    pub(crate) fn closed_loop(&self, policy: &Policy) -> Result<Dfa, Stop> {
        closed_loop::minimal(self.spec.plant.nfa(), policy, &self.capabilities, self.spec.budget)
    }
}
