//! Turns a problem into the automata that solving and verifying both work on.
//!
//! `capabilities`, `policy`, `closed_loop` and `infer` need only a plant. The rest builds on the
//! attacker's views of it.

mod abstraction;
mod capabilities;
pub(crate) mod closed_loop;
mod control_problem;
mod ids;
mod infer;
mod labeller;
mod letter;
mod obligation;
mod policy;
mod products;
mod specification;
mod traces;
mod views;

pub(crate) use abstraction::LabelledRuns;
pub(crate) use capabilities::{Capabilities, Controllability, DeclaredCapabilities};
pub(crate) use control_problem::{ControlProblem, Shared};
pub(crate) use ids::{JointId, LetterId};
pub(crate) use infer::Inferred;
pub(crate) use labeller::{Constraint, Labeller};
pub(crate) use letter::{Letter, Letters, Role};
pub(crate) use obligation::{Obligation, Obligations, Tick, Waits, ticks_until};
pub(crate) use policy::Policy;
pub(crate) use products::{Abstraction, Products, SecretRuns};
pub(crate) use specification::{Requirements, Specification};
pub(crate) use views::Views;
