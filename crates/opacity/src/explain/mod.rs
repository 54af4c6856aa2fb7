//! What a report says beside the verdict: the attacker's knowledge along a trace, the innocent run
//! that looks most like a leak, the safe traces, and whether ticks could cure a secret.

mod dependable;
pub(crate) mod knowledge;
pub(crate) mod nearest;
pub(crate) mod safe;

pub use dependable::incurable_by_ticks;
pub use knowledge::{Belief, Knowledge};
