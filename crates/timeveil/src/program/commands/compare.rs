use super::Context;
use crate::automata::{Relation, Strength};
use crate::program::failure::Failure;
use crate::program::input::Reference;

#[derive(Clone, Copy, clap::ValueEnum)]
enum By {
    /// RIGHT has every trace of LEFT
    Inclusion,
    /// They have the same traces
    Traces,
    /// RIGHT can match every move of LEFT, and go on doing so
    Simulation,
    /// Each simulates the other
    SimulationEquivalence,
    /// One relation is a simulation in both directions
    Bisimulation,
}

impl From<By> for Relation {
    fn from(by: By) -> Self {
        match by {
            By::Inclusion => Self::Inclusion,
            By::Traces => Self::Traces,
            By::Simulation => Self::Simulation,
            By::SimulationEquivalence => Self::SimulationEquivalence,
            By::Bisimulation => Self::Bisimulation,
        }
    }
}

#[derive(clap::Args)]
pub struct Compare {
    /// FILE or FILE:Process
    left: Reference,
    /// FILE or FILE:Process
    right: Reference,
    /// The relation
    #[arg(long, value_name = "RELATION")]
    by: By,
    /// Silent moves are free
    #[arg(long)]
    weak: bool,
    /// Turn ticks into silent moves
    #[arg(long)]
    untimed: bool,
}

impl Compare {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        [&self.left, &self.right].into_iter().for_each(|it| context.inputs.request(it));
        let left = context.load(&self.left.path, &[])?;
        let right = if self.left.path == self.right.path {
            left.clone()
        } else {
            context.load(&self.right.path, &[])?
        };
        let (left, right) = (self.left.choose(left), self.right.choose(right));
        let strength = if self.weak { Strength::Weak } else { Strength::Strong };
        let left = left.with_untimed(self.untimed);
        context.console.show(left.compare(right, self.by.into(), strength, &context.budget)?)
    }
}
