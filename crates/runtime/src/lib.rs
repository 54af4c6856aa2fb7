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
mod pacing;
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
#[cfg(feature = "tokio")]
pub use pacing::AsyncHold;
pub use pacing::{
    BlockingHold, Departure, Hold, HoldError, Label, LatePolicy, Overrun, Pacer, PacerBuilder,
    Recorder, Recording, Step,
};
#[cfg(feature = "tower")]
pub use pacing::{Paced, PacerLayer};
pub use supervisor::Supervisor;
pub use tick_length::TickLength;
pub use timed::{Denial, Release, TimedGate};
