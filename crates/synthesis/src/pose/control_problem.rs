//! A specification together with a supervisor's capabilities: all that a solver or verifier needs.

use std::sync::Arc;

use timeveil_automata::{Dfa, Stop};
use timeveil_runtime::Supervisor;

use super::capabilities::{Capabilities, DeclaredCapabilities};
use super::closed_loop;
use super::labeller::Constraint;
use super::policy::Policy;
use super::products::Products;
use super::specification::Specification;
use super::traces::Traces;
use crate::answer::Error;

/// The automata of a control problem that are worth keeping for the next question.
#[derive(Clone, Debug)]
pub(crate) struct Shared {
    traces: Arc<Traces>,
    products: Arc<Products>,
}

pub(crate) struct ControlProblem<'a> {
    pub(crate) spec: &'a Specification<'a>,
    pub(crate) declared: DeclaredCapabilities,
    pub(crate) capabilities: Capabilities,
    pub(crate) traces: Arc<Traces>,
    /// Under no constraint.
    pub(crate) products: Arc<Products>,
}

impl<'a> ControlProblem<'a> {
    pub(crate) fn new(
        spec: &'a Specification<'a>,
        declared: DeclaredCapabilities,
    ) -> Result<ControlProblem<'a>, Error> {
        ControlProblem::sharing(spec, declared, &mut None)
    }

    /// Takes its automata from `shared`, or leaves them there. They depend on the views, the
    /// observer and the actions that can be withheld, and not on `max_delay`.
    pub(crate) fn sharing(
        spec: &'a Specification<'a>,
        declared: DeclaredCapabilities,
        shared: &mut Option<Shared>,
    ) -> Result<ControlProblem<'a>, Error> {
        let capabilities = Capabilities::new(spec.plant, &declared)?;
        let Shared { traces, products } = match shared {
            Some(shared) => shared.clone(),
            None => {
                let traces = Traces::new(spec.plant, &capabilities, spec.budget)?;
                let products = Products::new(spec, &capabilities, &traces, Constraint::None)?;
                shared.insert(Shared { traces: traces.into(), products: products.into() }).clone()
            }
        };
        Ok(ControlProblem { spec, declared, capabilities, traces, products })
    }

    /// The same problem with another bound on delays.
    pub(crate) fn with_max_delay(&self, ticks: u32) -> Result<ControlProblem<'a>, Error> {
        let declared = DeclaredCapabilities { max_delay: Some(ticks), ..self.declared.clone() };
        let shared = Shared { traces: self.traces.clone(), products: self.products.clone() };
        ControlProblem::sharing(self.spec, declared, &mut Some(shared))
    }

    pub(crate) fn products_under(&self, constraint: Constraint<'_>) -> Result<Arc<Products>, Stop> {
        Ok(match constraint {
            Constraint::None => self.products.clone(),
            _ => Products::new(self.spec, &self.capabilities, &self.traces, constraint)?.into(),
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
