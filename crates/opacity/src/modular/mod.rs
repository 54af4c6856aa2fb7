//! Opacity of a plant of many parts, decided without their product.
//!
//! A leak is a run whose observation no cover has. If parts share no hidden event, an observation has
//! a cover just when its share for each part has one. So each part gets a small deterministic
//! *listener* that follows the observation and accepts when that part has no cover, and a leak is a
//! reachable state of the parts and listeners in which one accepts. This is the modular observer of
//! Mohajerani and Lafortune, and of Noori-Hosseini, Lennartson and Hadjicostis.
//!
//! Parts that do share a hidden event need a common listener, so they are merged into *groups*. That
//! can be too large, and is seldom needed, since a smaller group bounds the answer from both sides:
//!
//! - If the attacker is told the events on a group's boundary and still learns nothing, the real one does not.
//! - If the group has no cover even when those events are free to happen, there is a leak.
//!
//! A run that falls between the two is also tried on its own, by a search for its covers.
//!
//! | module | job |
//! |---|---|
//! | `wiring` | who takes part in each event of a cover, and what is seen of it |
//! | `monitors`, `conditions` | a secret as a further part, or as states of parts |
//! | `group`, `reduce`, `listeners` | some parts as one minimal automaton, and its listeners |
//! | `covers` | the groups of one secret, and which to merge next |
//! | `cases`, `search` | what is still suspected, and the rounds of bounding and merging |
//! | `parts` | the verdict, with its witness and the plant's size |
//! | `choice` | when to do this, and when to explore the product |

mod cases;
mod choice;
mod conditions;
mod covers;
mod group;
mod listeners;
mod monitors;
mod parts;
mod reduce;
mod search;
mod wiring;

pub(crate) use choice::decide;
pub(crate) use parts::Question;
