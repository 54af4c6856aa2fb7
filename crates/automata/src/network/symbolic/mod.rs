//! What a network can reach, found without listing the states of its product.
//!
//! A set of states is a decision diagram with a level for each part, and with the distance of each
//! state on its edges. It is computed by *saturation* (Ciardo and Siminiceanu, "Using Edge-Valued
//! Decision Diagrams for Symbolic Generation of Shortest Paths", 2002): the lower levels are closed
//! under their own events before a higher event is tried, so local steps never interleave. A library
//! of binary diagrams has neither the distances nor a way to build a node in that order, and would
//! take a pass over all the parts for each step of the longest path.
//!
//! | module | job |
//! |---|---|
//! | `diagram` | the nodes, and the least of two distance functions |
//! | `order`, `levels` | which part goes on which level, and the events by level |
//! | `saturation` | the distance of every reachable state |
//! | `paths` | the nearest state of a cube, and a run to it |
//! | `neighbourhood`, `survey` | many goals at once, each tried on the parts near it before the whole |

mod diagram;
mod effort;
mod levels;
mod neighbourhood;
mod order;
mod paths;
mod saturation;
mod survey;

use self::diagram::{Cost, Diagram};
pub use self::effort::Effort;
use self::levels::Levels;
pub use self::survey::{Finding, Goal, Survey, Wanted};
use super::{Network, Part};
use crate::Stop;

/// How many states a product has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// So many.
    Exactly(usize),
    /// More than was asked for.
    Beyond,
}

impl Network {
    /// The number of reachable states, if it is at most `most`. The network has no priority.
    ///
    /// # Errors
    /// If the effort or the budget runs out.
    pub fn size(&self, most: usize, effort: &mut Effort<'_>) -> Result<Size, Stop> {
        let parts: Vec<&Part> = self.parts.iter().map(|part| &**part).collect();
        let levels = Levels::new(&parts, |_| Some(Cost::ZERO), effort)?;
        let uncounted = levels.parts.iter().map(|part| &part.uncounted).collect();
        let mut diagram = Diagram::counting(uncounted, most);
        match saturation::reachable(&levels, &mut diagram, effort) {
            Ok(root) => Ok(Size::Exactly(root.map_or(0, |root| diagram.count(root)))),
            Err(_) if diagram.is_beyond() => Ok(Size::Beyond),
            Err(stop) => Err(stop),
        }
    }
}
