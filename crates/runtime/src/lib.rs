#![doc = include_str!("../README.md")]

#[cfg(feature = "bincode")]
mod binary;
mod builder;
mod clock;
mod dot;
mod error;
mod gate;
#[cfg(feature = "json")]
mod json;
mod load;
mod supervisor;
mod tables;
mod text;
mod tick_length;
mod timed;
mod timeline;

pub use builder::SupervisorBuilder;
pub use clock::{Clock, SystemClock};
pub use error::Error;
pub use gate::{Action, Breach, Decision, Gate, Observation};
pub use supervisor::Supervisor;
pub use tick_length::TickLength;
pub use timed::{Denial, Release, TimedGate};
