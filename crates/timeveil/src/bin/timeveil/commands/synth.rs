use std::path::PathBuf;

use timeveil::automata::Dfa;
use timeveil::formats::write_aut;
use timeveil::synthesis::{self, Solution};
use timeveil::{Outcome, Problem, Verdict, opacity};

use super::Context;
use crate::failure::Failure;
use crate::files::{Output, Outputs, Staged};
use crate::input::{Input, Selection};
use crate::report::{LeakReport, NoSupervisorReport, SupervisorReport, UnknownReport};

#[derive(clap::Args)]
pub struct Synth {
    /// A model (.tpa)
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// Write the supervisor to this file
    #[arg(short, long, value_name = "SUP.json")]
    output: Option<PathBuf>,
    /// Write the plant under the supervisor to this file
    #[arg(long, value_name = "LOOP.aut")]
    closed_loop: Option<PathBuf>,
}

impl Synth {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let model = Input::load_model(&self.file, &context.console)?;
        let names = self.selection.names(&model, &self.file)?;
        if names.len() > 1 && (self.output.is_some() || self.closed_loop.is_some()) {
            let cause = "an output file holds the result of one problem; pick it with --problem";
            return Err(Failure::in_file(&self.file, cause));
        }
        let mut outputs = Outputs::apart_from(&[&self.file]);
        let mut claim =
            |path: &Option<PathBuf>| path.as_ref().map(|it| outputs.claim(it)).transpose();
        let job = Job { supervisor: claim(&self.output)?, closed_loop: claim(&self.closed_loop)? };
        context.for_each_problem(&model, &names, |context, name, problem| {
            job.run(context, name, problem)
        })
    }
}

/// Synthesis, with the files that it is to write.
struct Job {
    supervisor: Option<Output>,
    closed_loop: Option<Output>,
}

impl Job {
    fn run(&self, context: &mut Context, name: &str, problem: &Problem) -> Result<(), Failure> {
        let mut problem = problem.synthesis()?;
        let outcome = problem.synthesize(&context.budget)?;
        if !matches!(outcome, Outcome::Unknown(_)) {
            show_need(context, name, problem.opacity_mut(), &outcome)?;
        }
        let solution = match outcome {
            Outcome::Supervisor(solution) => solution,
            Outcome::None(_) => return context.console.report(name, &NoSupervisorReport {}),
            Outcome::Unknown(stop) => {
                return context.console.report(name, &UnknownReport::new(&stop));
            }
        };
        let close = |_| problem.closed_loop(solution.supervisor(), &context.budget);
        let closed_loop = match self.closed_loop.as_ref().map(close).transpose() {
            Err(synthesis::Error::Stopped(stop)) => {
                return context.console.report(name, &UnknownReport::new(&stop));
            }
            other => other?,
        };
        self.write(&problem, &solution, closed_loop)?;
        context.console.report(name, &SupervisorReport::new(&solution))
    }

    /// Neither file is replaced until both are complete.
    fn write(
        &self,
        problem: &synthesis::Problem,
        solution: &Solution,
        closed_loop: Option<Dfa>,
    ) -> Result<(), Failure> {
        let mut staged = Vec::new();
        if let Some(output) = &self.supervisor {
            let json = solution.supervisor().to_json();
            staged.push(output.stage(|out| out.write_all(json.as_bytes()))?);
        }
        if let (Some(output), Some(closed_loop)) = (&self.closed_loop, closed_loop) {
            let alphabet = problem.opacity().plant().alphabet();
            staged.push(output.stage(|out| write_aut(out, &closed_loop.to_nfa(), alphabet))?);
        }
        staged.into_iter().try_for_each(Staged::commit)
    }
}

/// Shows a person the leak that called for a supervisor. Having nothing to do may instead come of
/// a typo in the secret, which is worth a warning to anyone.
fn show_need(
    context: &mut Context,
    name: &str,
    problem: &mut opacity::Problem,
    outcome: &Outcome,
) -> Result<(), Failure> {
    let is_idle = matches!(outcome, Outcome::Supervisor(found) if found.rules().is_empty());
    if !is_idle && !context.console.is_for_person() {
        return Ok(());
    }
    let verdict = problem.check(&context.budget);
    context.warn_of_vacuous_secrets(name, &verdict);
    match &verdict {
        Verdict::Leak(leak) if context.console.is_for_person() => {
            context.console.background(name, &LeakReport::new(leak, problem))
        }
        _ => Ok(()),
    }
}
