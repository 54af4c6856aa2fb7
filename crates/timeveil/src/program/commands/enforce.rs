use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::Context;
use super::supervision::Supervision;
use crate::automata::{Alphabet, Symbol};
use crate::frontend::{Filter, Given, Passage, spelling};
use crate::host::paths::is_standard_stream;
use crate::program::console::Console;
use crate::program::failure::Failure;
use crate::program::input::Reference;
use crate::program::interrupt::fatal_during;
use crate::{Answer, Report};

#[derive(clap::Args)]
pub struct Enforce {
    /// The supervisor to check and use, given as for `verify` [default: synthesize one]
    #[arg(long, value_name = "SUPERVISOR")]
    supervisor: Option<Reference>,
    #[command(flatten)]
    supervision: Supervision,
    /// A file of actions, separated by white space or dots, or `-` for standard input
    #[arg(default_value = "-", help_heading = None)]
    trace: PathBuf,
}

impl Enforce {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        context.console.reserve_output();
        let problems = self.supervision.load(context, true)?;
        let mut given = context.load_any_supervisor(self.supervisor.as_ref(), &problems[0])?;
        let (mut source, origin) = self.open_trace(context)?;

        context.for_each(problems, |Context { console, budget, .. }, query| {
            let mut problem = query.supervision(budget)?;
            let enforcer = match problem.enforcer(given.as_mut().map(Given::candidate), budget)? {
                ControlFlow::Continue(enforcer) => enforcer,
                ControlFlow::Break(answer) => return Ok(console.show(answer)?),
            };
            let filter = problem.filter(enforcer, &origin.display().to_string(), &mut source);
            let outflow = Outflow { console, text: String::new(), is_mid_line: false };
            Ok(fatal_during(|| outflow.run(filter))?)
        })
    }

    fn open_trace(&self, context: &mut Context) -> Result<(Box<dyn Read>, &Path), Failure> {
        if is_standard_stream(&self.trace) {
            context.note_input(&self.trace)?;
            return Ok((Box::new(io::stdin()), Path::new("standard input")));
        }
        let file = fatal_during(|| File::open(&self.trace))
            .map_err(|error| Failure::in_file(&self.trace, error))?;
        Ok((Box::new(file), &self.trace))
    }
}

/// An action that comes out of the filter, or a run of ticks.
#[derive(serde::Serialize)]
struct Step<'a> {
    action: &'a str,
    count: u64,
    inserted: bool,
}

/// The trace that comes out, on its way to standard output.
struct Outflow<'a> {
    console: &'a mut Console,
    /// The output for what has arrived since the last pause.
    text: String,
    is_mid_line: bool,
}

impl Outflow<'_> {
    fn run(mut self, mut filter: Filter<impl Read>) -> Result<(), Failure> {
        let ending = self.copy(&mut filter);
        self.end_line();
        self.flush()?;
        let answer = ending?;
        if self.console.is_for_person() && matches!(answer.report(), Report::Enforced(_)) {
            return Ok(());
        }
        self.console.show(answer)
    }

    /// Goes on to the end of the trace, or to the action before which it is cut.
    fn copy(&mut self, filter: &mut Filter<impl Read>) -> Result<Answer, Failure> {
        loop {
            let (passage, alphabet) = (filter.advance()?, filter.alphabet());
            match passage {
                Passage::Action { wait, action } => {
                    self.write(alphabet, alphabet.tick(), wait, true)?;
                    self.write(alphabet, Some(action), 1, false)?;
                }
                Passage::Ticks(count) => self.write(alphabet, alphabet.tick(), count, false)?,
                Passage::LineEnd => self.end_line(),
                Passage::Pause => self.flush()?,
                Passage::End(answer) => return Ok(answer),
            }
        }
    }

    fn write(
        &mut self,
        alphabet: &Alphabet,
        action: Option<Symbol>,
        count: u64,
        inserted: bool,
    ) -> Result<(), Failure> {
        let (Some(action), 1..) = (action, count) else { return Ok(()) };
        if !self.console.is_for_person() {
            let step = Step { action: alphabet.name(action), count, inserted };
            self.text += &(serde_json::to_string(&step).map_err(Failure::new)? + "\n");
            return Ok(());
        }
        if std::mem::replace(&mut self.is_mid_line, true) {
            self.text.push(' ');
        }
        self.text += &spelling(action, alphabet);
        if count > 1 {
            self.text += &format!("^{count}");
        }
        Ok(())
    }

    fn end_line(&mut self) {
        if std::mem::take(&mut self.is_mid_line) {
            self.text.push('\n');
        }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        let text = std::mem::take(&mut self.text);
        if self.console.is_for_person() {
            self.console.print(&text)
        } else {
            self.console.print_json(&text)
        }
    }
}
