use std::path::PathBuf;

use timeveil::synthesis::Solution;
use timeveil::{Outcome, Verdict, opacity};

use super::supervision::{Posed, Supervision};
use super::{Context, Halt};
use crate::export::{Content, Exports};
use crate::failure::Failure;
use crate::html::{self, ReportFlag};
use crate::output::Outputs;
use crate::report::{Awareness, LeakReport, NoSupervisorReport, SupervisorReport};

#[derive(clap::Args)]
pub struct Synth {
    /// Write the supervisor to this .json, .bin, .dot, .tpa, .fsm, .gen, .aut or .mata file; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Write the plant under the supervisor to this .tpa, .dot or automaton file; repeat for each
    #[arg(long, value_name = "FILE")]
    closed_loop: Vec<PathBuf>,
    /// Find the supervisor with the least worst delay, even if another permits more
    #[arg(long)]
    least_delay: bool,
    /// If there is no supervisor, do not look for changes that would give one
    #[arg(long)]
    no_repairs: bool,
    #[command(flatten)]
    report: ReportFlag,
    #[command(flatten)]
    supervision: Supervision,
}

impl Synth {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        let wanted =
            [(Content::Supervisor, &self.output[..]), (Content::ClosedLoop, &self.closed_loop)];
        let has_output = wanted.iter().any(|(_, paths)| !paths.is_empty());
        let input = self.supervision.load(context, has_output);
        let mut outputs = Outputs::apart_from(context.inputs.paths());
        context.console.set_page(self.report.claim(self.supervision.path(), &mut outputs)?);
        let (input, exports) = (input?, Exports::claim_from(&mut outputs, &wanted)?);
        self.supervision
            .for_each(context, input, |context, posed| self.answer(context, posed, &exports))
    }

    fn answer(
        &self,
        context: &mut Context,
        mut posed: Posed,
        exports: &Exports,
    ) -> Result<(), Halt> {
        let Posed { name, problem, wording, events } = &mut posed;
        let outcome = match self.least_delay {
            true => problem.synthesize_least_delay(&context.budget),
            false => problem.synthesize(&context.budget),
        };
        match outcome? {
            Outcome::Supervisor(solution) => {
                // The files come first: what follows may use up the time, and can be done without.
                exports.write_supervisor::<Halt>(
                    solution.supervisor(),
                    (problem, events),
                    &context.console,
                    &context.budget,
                )?;
                show_need(context, name, problem.opacity_mut(), solution.rules().is_empty())?;
                describe(context, posed, &solution)
            }
            Outcome::None(impossible) => {
                show_need(context, name, problem.opacity_mut(), false)?;
                let mut report = NoSupervisorReport::new(&impossible);
                if !self.no_repairs {
                    let repairs = unless_stopped(problem.repairs(&impossible, &context.budget))?;
                    report = report.with_repairs(repairs.as_ref(), wording);
                }
                Ok(context.console.report(name, &report)?)
            }
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }
}

fn describe(context: &mut Context, posed: Posed, solution: &Solution) -> Result<(), Halt> {
    let Posed { name, mut problem, .. } = posed;
    let (supervisor, budget) = (solution.supervisor(), &context.budget);
    let price = unless_stopped(problem.price(supervisor, budget))?;
    let awareness = if problem.is_aware() {
        Awareness::Assumed
    } else {
        match unless_stopped(problem.aware_leak(supervisor, budget))? {
            Some(Some(leak)) => Awareness::Leaks(leak),
            Some(None) => Awareness::Withstands,
            None => Awareness::Unknown,
        }
    };
    let alphabet = problem.opacity().plant().alphabet();
    let report = SupervisorReport::new(solution, price.as_ref(), &awareness, alphabet);
    context.console.report(name, &report)?;
    context.console.page().into_iter().for_each(|page| page.illustrate(html::supervisor(solution)));
    Ok(())
}

/// An extra that a limit stops is left out, and the verdict stands.
fn unless_stopped<T>(extra: Result<T, timeveil::synthesis::Error>) -> Result<Option<T>, Halt> {
    match extra {
        Err(error) if error.stop().is_some() => Ok(None),
        other => Ok(Some(other?)),
    }
}

/// Shows a person the leak that called for a supervisor. Having nothing to do may instead come of
/// a typo in the secret, which is worth a warning to anyone.
fn show_need(
    context: &mut Context,
    name: &str,
    problem: &mut opacity::Problem,
    is_idle: bool,
) -> Result<(), Failure> {
    let is_shown = context.console.is_for_person() || context.console.page().is_some();
    if !is_idle && !is_shown {
        return Ok(());
    }
    let verdict = problem.check(&context.budget);
    context.warn_of_vacuous_secrets(name, &verdict);
    match &verdict {
        Verdict::Leak(leak) if is_shown => {
            context.console.background(name, &LeakReport::new(leak, problem))?;
            if let Some(page) = context.console.page() {
                page.illustrate(html::leak(leak, problem, &context.budget));
            }
            Ok(())
        }
        _ => Ok(()),
    }
}
