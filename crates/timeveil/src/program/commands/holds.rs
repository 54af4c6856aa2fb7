use std::path::PathBuf;

use super::Context;
use super::supervision::Supervision;
use crate::frontend::Given;
use crate::program::failure::Failure;
use crate::program::input::Reference;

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
        let (origin, text) = match &self.formula_file {
            Some(path) => (path.display().to_string(), context.read_text(path)?),
            None => ("formula".to_owned(), self.formula.clone().unwrap_or_default()),
        };
        let formula = (origin.as_str(), text.as_str());
        let reference = &Reference::from(self.supervision.path().as_os_str());
        if self.supervised || self.supervisor.is_some() {
            if reference.process.is_some() {
                return Err(Failure::new(
                    "a closed loop is that of a problem, not of FILE:Process",
                ));
            }
            return self.on_closed_loops(context, formula);
        }
        if self.supervision.has_terms() {
            return Err(Failure::new("flags of supervision need --supervised or --supervisor"));
        }
        let query = context.load_system(reference, self.supervision.components())?;
        let query = self.supervision.selection().choose(query).with_untimed(self.untimed);
        context
            .answer_each(query.systems()?, |query, budget| query.holds_of_system(formula, budget))
    }

    fn on_closed_loops(&self, context: &mut Context, formula: (&str, &str)) -> Result<(), Failure> {
        let problems = self.supervision.load(context, false)?;
        let mut given = context.load_any_supervisor(self.supervisor.as_ref(), &problems[0])?;
        context.answer_each(problems, |query, budget| {
            let candidate = given.as_mut().map(Given::candidate);
            query.with_untimed(self.untimed).holds_of_closed_loop(candidate, formula, budget)
        })
    }
}
