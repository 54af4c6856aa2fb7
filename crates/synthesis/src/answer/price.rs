//! What a supervisor costs in behaviour.

/// What a plant can no longer do under a supervisor.
///
/// ```
#[doc = include_str!("../example.txt")]
/// let mut problem = cache.with_delay(Actions::Only(vec![reply]));
/// let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
/// let price = problem.price(solution.supervisor(), &budget)?;
/// assert_eq!(price.losses(), [["hit", "reply"]]);
/// assert!(price.dead_actions().is_empty());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Price {
    pub(crate) losses: Vec<Vec<String>>,
    pub(crate) dead_actions: Vec<String>,
    pub(crate) is_trivial: bool,
}

impl Price {
    /// For each action that is ever withheld, a lost trace that ends in it. Each has as few steps as
    /// possible that the supervisor sees or has a say in, and the shortest come first.
    pub fn losses(&self) -> &[Vec<String>] {
        &self.losses
    }

    /// The plant's actions that can never happen again, sorted.
    pub fn dead_actions(&self) -> &[String] {
        &self.dead_actions
    }

    /// Whether it stops everything: only ticks are left, and actions that the attacker never sees.
    pub fn is_trivial(&self) -> bool {
        self.is_trivial
    }
}
