//! The answers that this crate gives, as plain data. They do not depend on how they were found.

mod error;
mod impossible;
mod outcome;
mod price;
mod repair;
mod rule;
mod violation;
mod words;

pub use error::Error;
pub(crate) use error::{or_unknown, self_check};
pub use impossible::{ForcedRelease, Impossible};
pub(crate) use outcome::Rank;
pub use outcome::{Maximality, Outcome, Solution};
pub use price::Price;
pub use repair::{Change, Repair, Repairs};
pub use rule::{Anchor, SupervisorRule, Timing};
pub use violation::{Delays, Fault, Validity, Violation};
pub use words::{duration, durations};
