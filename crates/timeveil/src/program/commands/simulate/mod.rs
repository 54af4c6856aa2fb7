//! Stepping through a plant.

mod prompt;

use std::ops::ControlFlow;
use std::path::Path;

use super::supervision::Supervision;
use super::{Context, Halt};
use crate::frontend::{Given, Walk};
use crate::program::failure::Failure;
use crate::program::input::Reference;

#[derive(clap::Args)]
pub struct Simulate {
    /// Run under the supervisor that `synth` finds
    #[arg(long, conflicts_with = "supervisor")]
    supervised: bool,
    /// Run under this supervisor, given as for `verify`
    #[arg(long, value_name = "SUPERVISOR")]
    supervisor: Option<Reference>,
    /// Take these steps, as in "a t^3 b", and show where they lead [default: ask at a prompt]
    #[arg(long, value_name = "ACTIONS")]
    trace: Option<String>,
    #[command(flatten)]
    supervision: Supervision,
}

impl Simulate {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let query = self.supervision.query(context)?.only_problem()?;
        let mut given = context.load_any_supervisor(self.supervisor.as_ref(), &query)?;
        if self.trace.is_none() {
            context.note_input(Path::new("-"))?;
        }
        if !self.supervised && given.is_none() {
            let name = query.name().to_owned();
            let walk = query.walk(&context.budget).map_err(Halt::from);
            let outcome = walk.and_then(|walk| self.follow(context, walk));
            return context.settle(&name, outcome);
        }
        context.for_each(vec![query], |context, query| {
            let mut problem = query.supervision(&context.budget)?;
            match problem.enforcer(given.as_mut().map(Given::candidate), &context.budget)? {
                ControlFlow::Continue(enforcer) => self.follow(context, problem.walk(enforcer)),
                ControlFlow::Break(answer) => Ok(context.console.show(answer)?),
            }
        })
    }

    fn follow(&self, context: &mut Context, mut walk: Walk) -> Result<(), Halt> {
        context.console.warn_all(walk.take_warnings());
        let Some(trace) = &self.trace else { return prompt::converse(context, walk) };
        let (reached, cut) = walk.follow("--trace", trace, &context.budget)?;
        Ok([reached].into_iter().chain(cut).try_for_each(|answer| context.console.show(answer))?)
    }
}
