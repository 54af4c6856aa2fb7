use std::path::PathBuf;

use timeveil::automata::{Actions, Symbol};
use timeveil::{Model, Problem, Verdict};

use super::Context;
use crate::failure::Failure;
use crate::input::{Selection, find_actions};
use crate::report::{DetectableReport, Detection, UndetectableReport, UnknownReport};

#[derive(clap::Args)]
pub struct Detect {
    /// A model (.tpa)
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// An action to ask about, in place of those of `control`; repeat the flag for each
    #[arg(long, value_name = "ACTION")]
    action: Vec<String>,
}

impl Detect {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let model = context.load_model(&self.file)?;
        let names = self.selection.names(&model, &self.file)?;
        let given = find_actions("action", model.alphabet(), &model.actions(), &self.action)
            .map_err(|cause| Failure::in_file(&self.file, cause))?;
        context.for_each_problem(&model, &names, |context, name, problem| {
            let actions =
                if given.is_empty() { controllable(&model, problem) } else { given.clone() };
            if actions.is_empty() {
                return Err(Failure::new("it has no `control`; name an action with --action"));
            }
            detect(context, name, problem, &actions)
        })
    }
}

fn controllable(model: &Model, problem: &Problem) -> Vec<Symbol> {
    match problem.control() {
        Actions::Only(actions) => actions.clone(),
        Actions::All => model
            .actions()
            .iter()
            .copied()
            .filter(|&it| Some(it) != model.alphabet().tick())
            .collect(),
    }
}

/// To be sure of one action is to be sure of the set, so the set is asked about first.
fn detect(
    context: &mut Context,
    name: &str,
    problem: &Problem,
    actions: &[Symbol],
) -> Result<(), Failure> {
    let Context { console, budget, .. } = context;
    let mut of_set = problem.detection(actions);
    let verdict = of_set.check(budget);
    let alphabet = of_set.plant().alphabet();
    let leak = match &verdict {
        Verdict::Leak(leak) => leak,
        Verdict::Opaque(_) => {
            return console.report(name, &UndetectableReport::new(actions, alphabet));
        }
        Verdict::Unknown(undecided) => {
            return console.report(name, &UnknownReport::new(undecided.stop()));
        }
    };
    let verdicts: Vec<Verdict> = match actions {
        [_] => vec![verdict.clone()],
        _ => actions.iter().map(|&action| problem.detection(&[action]).check(budget)).collect(),
    };
    let each = actions
        .iter()
        .zip(&verdicts)
        .map(|(&it, verdict)| Detection::new(alphabet.name(it), verdict));
    console.report(name, &DetectableReport::new(leak, each.collect(), alphabet))
}
