//! One file for each question, or each family of them: it solves a posed problem and makes the report.

mod analysis;
mod check;
mod compare;
mod dawdling;
mod decisions;
mod enforce;
mod holds;
mod properties;
mod simulate;
mod synth;
mod verify;
mod workbench;

pub use self::enforce::{Filter, Passage};
pub use self::simulate::{Obstacle, Walk};
pub use self::synth::Synthesis;
pub use self::workbench::Determinized;
