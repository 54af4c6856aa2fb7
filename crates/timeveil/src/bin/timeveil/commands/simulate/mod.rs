//! Stepping through a plant.

mod prompt;
mod walk;

use std::path::Path;

use timeveil::automata::Notion;
use timeveil::{Enforcer, Problem, opacity};

use self::walk::{Obstacle, Walk};
use super::enforce::valid_supervisor;
use super::supervision::Supervision;
use super::{Context, Halt};
use crate::failure::Failure;
use crate::input::{Input, Reference};
use crate::report::{CutCause, CutReport};
use crate::supervisor::Given;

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
        let input = self.supervision.load(context, false)?;
        let name = self.problem_name(&input)?;
        let load = |argument| Given::load(argument, &input, context);
        let mut given = self.supervisor.as_ref().map(load).transpose()?;
        if self.trace.is_none() {
            context.note_input(Path::new("-"))?;
        }
        if !self.supervised && given.is_none() {
            let outcome = self
                .unsupervised(context, &name, input)
                .and_then(|mut problem| self.follow(context, &name, Walk::new(&mut problem, None)));
            return context.settle(&name, outcome);
        }
        self.supervision.for_each(context, input, |context, mut posed| {
            let Some(supervisor) = valid_supervisor(context, &mut posed, given.as_mut())? else {
                return Ok(());
            };
            if posed.problem.is_aware() {
                context.console.warn("the attacker that is shown does not know the supervisor");
            }
            let enforcer = Enforcer::new(&mut posed.problem, &supervisor, &context.budget)?;
            self.follow(context, &name, Walk::new(posed.problem.opacity_mut(), Some(enforcer)))
        })
    }

    fn problem_name(&self, input: &Input) -> Result<String, Failure> {
        let path = self.supervision.path();
        let Input::Model(model) = input else { return Ok(path.display().to_string()) };
        match self.supervision.selection().names(model, path)?[..] {
            [name] => Ok(name.to_owned()),
            ref names => {
                let cause = format!("pick one problem with --problem: {}", names.join(", "));
                Err(Failure::in_file(path, cause))
            }
        }
    }

    /// A walk shows what is known of the present, so a problem of any notion will do.
    fn unsupervised(
        &self,
        context: &Context,
        name: &str,
        input: Input,
    ) -> Result<opacity::Problem, Halt> {
        let secrecy = self.supervision.secrecy();
        Ok(match input {
            Input::Model(model) => {
                let stated = Problem::new(&model, name, &context.budget)?;
                secrecy.of_problem(&stated, Some(Notion::CurrentState))?
            }
            Input::Automaton(automaton) => secrecy
                .of_automaton(*automaton)
                .map_err(|cause| Failure::in_file(self.supervision.path(), cause))?,
        })
    }

    fn follow(&self, context: &mut Context, name: &str, mut walk: Walk) -> Result<(), Halt> {
        let Some(trace) = &self.trace else { return prompt::converse(context, name, walk) };
        let Err((position, obstacle)) = walk.take_all(trace, &context.budget) else {
            return Ok(context.console.report(name, &walk.report(&context.budget)?)?);
        };
        match obstacle {
            Obstacle::Limit(stop) => Err(stop.into()),
            Obstacle::Mistake(cause) => {
                Err(Failure::new(format!("--trace: {position}: {cause}")).into())
            }
            Obstacle::Refused(action) => {
                context.console.report(name, &walk.report(&context.budget)?)?;
                let (cause, inserted_ticks) = (CutCause::Refused, walk.inserted_ticks());
                let cut = CutReport { action: &action, cause, position, inserted_ticks };
                Ok(context.console.report(name, &cut)?)
            }
        }
    }
}
