//! The gates for services: each request's reply is held until a moment that a supervisor fixes.
//!
//! Ticks are counted from each request's own start, so requests share no state but the supervisor.
//! `schedule` works out a reply's tick, and `hold` follows one request without ever sleeping.
//! `blocking` and `asynchronous` add only the wait, and `layer` puts the latter before a service.

#[cfg(feature = "tokio")]
mod alarm;
#[cfg(feature = "tokio")]
mod asynchronous;
mod blocking;
mod builder;
mod hold;
mod label;
mod late;
#[cfg(feature = "tower")]
mod layer;
mod pacer;
mod record;
mod resolve;
mod schedule;
mod step;

#[cfg(feature = "tokio")]
pub use asynchronous::AsyncHold;
pub use blocking::BlockingHold;
pub use builder::PacerBuilder;
pub use hold::Hold;
pub use label::Label;
pub use late::{LatePolicy, Overrun};
#[cfg(feature = "tower")]
pub use layer::{Paced, PacerLayer};
pub use pacer::Pacer;
pub use record::{Recorder, Recording};
pub use step::{Departure, HoldError, Step};
