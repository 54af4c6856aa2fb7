//! Turns a problem into the automata that solving and verifying both work on.
//!
//! `capabilities`, `policy`, `closed_loop` and `infer` need only a plant. The rest builds on the
//! attacker's views of it.

mod abstraction;
mod capabilities;
mod claims;
pub(crate) mod closed_loop;
mod coloured;
mod control_problem;
mod covers;
mod ids;
mod infer;
mod labelled;
mod labeller;
mod letter;
mod monitor;
mod obligation;
mod policy;
mod products;
mod secret_runs;
mod specification;
mod stages;
mod traces;
mod views;

pub(crate) use abstraction::Abstraction;
pub(crate) use capabilities::{Capabilities, Controllability, DeclaredCapabilities};
pub(crate) use claims::Claims;
pub(crate) use coloured::{Coloured, Colouring, Flags};
pub(crate) use control_problem::{ControlProblem, Shared};
pub(crate) use covers::Covers;
pub(crate) use ids::{JointId, LetterId};
pub(crate) use infer::Inferred;
pub(crate) use labelled::LabelledRuns;
pub(crate) use labeller::{Constraint, Labeller};
pub(crate) use letter::{Letter, Letters, Role};
pub(crate) use obligation::{Obligation, Obligations, Tick, Waits, ticks_until};
pub(crate) use policy::Policy;
pub(crate) use products::Products;
pub(crate) use secret_runs::{SecretRuns, Watched};
pub(crate) use specification::{Requirements, Specification};
pub(crate) use views::Views;
