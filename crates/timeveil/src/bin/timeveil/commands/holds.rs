use std::path::PathBuf;

use timeveil::System;

use super::subject::Subject;
use super::supervision::Supervision;
use super::{Context, Halt};
use crate::failure::Failure;
use crate::input::Reference;
use crate::report::Plain;
use crate::supervisor::Given;

#[derive(clap::Args)]
#[command(mut_arg("file", |it| it.value_name("SYSTEM").help("FILE or FILE:Process")))]
pub struct Holds {
    /// Read the formula from this file
    #[arg(long, value_name = "FILE", conflicts_with = "formula")]
    formula_file: Option<PathBuf>,
    /// Turn ticks into silent moves
    #[arg(long)]
    untimed: bool,
    /// Ask about the plant under the supervisor that `synth` finds
    #[arg(long, conflicts_with = "supervisor")]
    supervised: bool,
    /// Ask about the plant under this supervisor, given as for `verify`
    #[arg(long, value_name = "SUPERVISOR")]
    supervisor: Option<Reference>,
    #[command(flatten)]
    supervision: Supervision,
    /// Hennessy-Milner logic with recursion, as in 'X max= <->tt and [-]X; X'
    #[arg(index = 2, required_unless_present = "formula_file", help_heading = None)]
    formula: Option<String>,
}

impl Holds {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let (origin, formula) = match &self.formula_file {
            Some(path) => (path.display().to_string(), context.read_text(path)?),
            None => ("formula".to_owned(), self.formula.clone().unwrap_or_default()),
        };
        let decide = |context: &mut Context, name: &str, system: System| {
            let system = if self.untimed { system.untimed() } else { system };
            decide(context, name, system, (&origin, &formula))
        };
        let reference = &Reference::from(self.supervision.path().as_os_str());
        if self.supervised || self.supervisor.is_some() {
            if reference.process.is_some() {
                return Err(Failure::new(
                    "a closed loop is that of a problem, not of FILE:Process",
                ));
            }
            return self.on_closed_loops(context, decide);
        }
        if self.supervision.has_terms() {
            return Err(Failure::new("flags of supervision need --supervised or --supervisor"));
        }
        context.inputs.request(reference);
        let input = context.load(&reference.path, self.supervision.components())?;
        Subject { input, reference, selection: self.supervision.selection() }
            .for_each(context, decide)
    }

    fn on_closed_loops(
        &self,
        context: &mut Context,
        decide: impl Fn(&mut Context, &str, System) -> Result<(), Halt>,
    ) -> Result<(), Failure> {
        let input = self.supervision.load(context, false)?;
        let load = |argument| Given::load(argument, &input, context);
        let mut given = self.supervisor.as_ref().map(load).transpose()?;
        self.supervision.for_each(context, input, |context, mut posed| {
            let supervisor = match &mut given {
                Some(given) => Some(given.of(&mut posed.problem, &context.budget)?),
                None => posed.synthesize(context)?,
            };
            let Some(supervisor) = supervisor else { return Ok(()) };
            let system = System::closed_loop(&mut posed.problem, &supervisor, &context.budget)?;
            decide(context, posed.name, system)
        })
    }
}

/// Reports whether a formula holds. `origin` names it in messages.
pub(super) fn decide(
    context: &mut Context,
    name: &str,
    system: System,
    (origin, formula): (&str, &str),
) -> Result<(), Halt> {
    let Context { console, budget, .. } = context;
    system.warnings_for(origin, formula).iter().for_each(|it| console.warn(format!("{it:#}")));
    let is_true = system.holds(origin, formula, budget)?;
    let sentence = format!("The formula is {is_true}.");
    Ok(match is_true {
        true => console.report(name, &Plain::<true> { sentence }),
        false => console.report(name, &Plain::<false> { sentence }),
    }?)
}
