//! Processes, from the tree to states and moves.
//!
//! There are two levels. A [`Program`] is the model's text as a fixed graph of *code*, in which a
//! name is just an edge. A *term* is a state: code with every unguarded name unfolded, in a normal
//! form that is unique up to laws of strong bisimilarity (see `term.rs`).

mod component;
mod context;
mod describe;
mod flags;
mod growth;
mod label;
mod lower;
mod moves;
mod network;
mod plant;
mod prefix;
mod program;
mod sort;
mod source;
mod term;
mod timing;
mod unfold;

pub(crate) use lower::{Body, Conventions, ImportedProcess, lower};
pub(crate) use plant::PlantRecipe;
pub(crate) use program::Program;
