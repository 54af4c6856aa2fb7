use timeveil::System;
use timeveil::automata::{Relation, Strength};

use super::subject::Subject;
use super::{Context, Halt};
use crate::failure::Failure;
use crate::input::{Reference, Selection};
use crate::report::{DistinctReport, Plain};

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
        let right = match self.left.path == self.right.path {
            true => left.clone(),
            false => context.load(&self.right.path, &[])?,
        };
        let selection = &Selection::default();
        let sides = [(left, &self.left), (right, &self.right)].map(|(input, reference)| Subject {
            input,
            reference,
            selection,
        });
        let names = match sides.each_ref().map(Subject::name) {
            [left, right] if left == right => [self.left.to_string(), self.right.to_string()],
            names => names,
        };
        let heading = names.join(" and ");
        let question =
            Question { relation: self.by.into(), is_weak: self.weak, is_untimed: self.untimed };
        let [left, right] = sides.map(|side| side.into_system(context));
        let outcome = left.and_then(|left| {
            question.answer(context, &heading, [left, right?], [&names[0], &names[1]])
        });
        context.settle(&heading, outcome)
    }
}

/// How two systems are to be compared.
pub struct Question {
    pub relation: Relation,
    pub is_weak: bool,
    pub is_untimed: bool,
}

impl Question {
    pub(super) fn answer(
        &self,
        context: &mut Context,
        heading: &str,
        sides: [System; 2],
        names: [&str; 2],
    ) -> Result<(), Halt> {
        warn_of_false_ticks(context, &sides, names);
        let [mut left, mut right] =
            if self.is_untimed { sides.map(System::untimed) } else { sides };
        let strength = if self.is_weak { Strength::Weak } else { Strength::Strong };
        let Context { console, budget, .. } = context;
        Ok(match left.compare(&mut right, self.relation, strength, budget)? {
            Some(distinction) => console.report(heading, &DistinctReport::new(&distinction, names)),
            None => console.report(heading, &Plain::<true> { sentence: self.claim(names) + "." }),
        }?)
    }

    /// What is asked, as a statement.
    pub fn claim(&self, [left, right]: [&str; 2]) -> String {
        let related = match self.relation {
            Relation::Inclusion => "trace-included in",
            Relation::Traces => "trace-equivalent to",
            Relation::Simulation => "simulated by",
            Relation::SimulationEquivalence => "simulation-equivalent to",
            Relation::Bisimulation => "bisimilar to",
            _ => "related to",
        };
        let weakly = if self.is_weak { "weakly " } else { "" };
        let time = if self.is_untimed { ", untimed" } else { "" };
        format!("`{left}` is {weakly}{related} `{right}`{time}")
    }
}

/// A timed plant that was saved as an automaton has lost the knowledge of which event is the tick.
fn warn_of_false_ticks(context: &Context, sides: &[System; 2], names: [&str; 2]) {
    for (timed, other) in [(0, 1), (1, 0)] {
        let (ours, theirs) = (sides[timed].alphabet(), sides[other].alphabet());
        let Some(tick) = ours.tick().map(|tick| ours.name(tick)) else { continue };
        if theirs.tick().is_none() && theirs.symbol(tick).is_some() {
            context.console.warn(format!(
                "`{tick}` is the tick of `{}`, but an ordinary event of `{}`; \
                 `--tick {tick}` makes them match",
                names[timed], names[other]
            ));
        }
    }
}
