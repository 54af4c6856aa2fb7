#![doc = include_str!("../README.md")]

mod analysis;
mod attacker;
mod class;
mod decimal;
mod detect;
mod error;
mod handover;
mod options;
mod plan;
mod read;
mod samples;
mod scale;
mod unit;

pub use analysis::{Analysis, Verdict};
pub use class::Class;
#[doc(hidden)]
pub use decimal::grouped;
pub use detect::{Difference, Sensitivity};
pub use error::{Error, Warning};
pub use handover::Handover;
pub use options::{Options, Span};
pub use plan::Plan;
pub use read::{DecimalMark, ReadOptions};
pub use samples::Samples;
pub use scale::Scale;
pub use unit::Unit;
