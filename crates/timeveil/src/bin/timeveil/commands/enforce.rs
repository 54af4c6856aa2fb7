use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use timeveil::automata::{Alphabet, Symbol};
use timeveil::{Cut, Enforcer, Supervisor, Validity};

use super::supervision::{Posed, Supervision};
use super::{Context, Halt};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Reference;
use crate::interrupt::fatal_during;
use crate::paths::is_standard_stream;
use crate::report::{CutCause, CutReport, EnforcedReport, InvalidReport, Step};
use crate::supervisor::Given;
use crate::trace::{Item, TraceReader};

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
        let input = self.supervision.load(context, true)?;
        let load = |argument| Given::load(argument, &input, context);
        let mut given = self.supervisor.as_ref().map(load).transpose()?;
        let (mut source, origin) = self.open_trace(context)?;

        self.supervision.for_each(context, input, |context, mut posed| {
            let Some(supervisor) = valid_supervisor(context, &mut posed, given.as_mut())? else {
                return Ok(());
            };
            let enforcer = Enforcer::new(&mut posed.problem, &supervisor, &context.budget)?;
            let alphabet = posed.problem.opacity().plant().alphabet();
            let (console, text) = (&mut context.console, String::new());
            let filter =
                Filter { enforcer, alphabet, console, text, is_mid_line: false, inserted_ticks: 0 };
            let trace = TraceReader::new(&mut source, alphabet);
            Ok(fatal_during(|| filter.run(posed.name, trace, origin))?)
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

/// If there is none, the reason has been reported.
pub(super) fn valid_supervisor(
    context: &mut Context,
    posed: &mut Posed,
    given: Option<&mut Given>,
) -> Result<Option<Supervisor>, Halt> {
    let Some(given) = given else { return posed.synthesize(context) };
    let supervisor = given.of(&mut posed.problem, &context.budget)?;
    match posed.problem.verify(&supervisor, &context.budget)? {
        Validity::Valid(_) => Ok(Some(supervisor)),
        Validity::Invalid(fault) => {
            context.console.report(posed.name, &InvalidReport::new(&fault))?;
            Ok(None)
        }
        Validity::Unknown(stop) => Err(stop.into()),
    }
}

struct Filter<'a> {
    enforcer: Enforcer,
    alphabet: &'a Alphabet,
    console: &'a mut Console,
    /// The output for what has arrived since the last pause.
    text: String,
    is_mid_line: bool,
    inserted_ticks: u64,
}

impl Filter<'_> {
    fn run(
        mut self,
        name: &str,
        mut trace: TraceReader<impl Read>,
        origin: &Path,
    ) -> Result<(), Failure> {
        let ending = self.copy(&mut trace, origin);
        self.end_line();
        self.flush()?;
        let (inserted_ticks, position) = (self.inserted_ticks, trace.position());
        let Some((action, cut)) = ending? else {
            if self.console.is_for_person() {
                return Ok(());
            }
            return self.console.report(name, &EnforcedReport { inserted_ticks });
        };
        let action = self.alphabet.name(action);
        let cause = match cut {
            Cut::Impossible => {
                let cause = format!("{position}: the plant cannot do `{action}` at this point");
                return Err(Failure::in_file(origin, cause));
            }
            Cut::Withdrawn => CutCause::Withdrawn,
            _ => CutCause::Refused,
        };
        self.console.report(name, &CutReport { action, cause, position, inserted_ticks })
    }

    /// Goes on to the end of the trace, or to the action before which it is cut.
    fn copy(
        &mut self,
        trace: &mut TraceReader<impl Read>,
        origin: &Path,
    ) -> Result<Option<(Symbol, Cut)>, Failure> {
        loop {
            match trace.next_item().map_err(|cause| Failure::in_file(origin, cause))? {
                Item::Action(action) => match self.enforcer.push(action) {
                    Ok(wait) => self.write_after(wait, action)?,
                    Err(cut) => return Ok(Some((action, cut))),
                },
                Item::Ticks(tick, count) => match self.enforcer.push_ticks(count) {
                    Ok(()) => self.write(tick, count, false)?,
                    Err(cut) => return Ok(Some((tick, cut))),
                },
                Item::LineEnd => self.end_line(),
                Item::Pause => self.flush()?,
                Item::End => return Ok(None),
            }
        }
    }

    fn write_after(&mut self, wait: u64, action: Symbol) -> Result<(), Failure> {
        self.inserted_ticks = self.inserted_ticks.saturating_add(wait);
        if let Some(tick) = self.alphabet.tick() {
            self.write(tick, wait, true)?;
        }
        self.write(action, 1, false)
    }

    fn write(&mut self, action: Symbol, count: u64, inserted: bool) -> Result<(), Failure> {
        if count == 0 {
            return Ok(());
        }
        let step = Step { action: self.alphabet.name(action), count, inserted };
        if self.console.is_for_person() {
            let gap = if self.is_mid_line { " " } else { "" };
            self.text += &format!("{gap}{step}");
            self.is_mid_line = true;
        } else {
            self.text += &(serde_json::to_string(&step).map_err(Failure::new)? + "\n");
        }
        Ok(())
    }

    fn end_line(&mut self) {
        if std::mem::take(&mut self.is_mid_line) {
            self.text.push('\n');
        }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        self.console.print(&std::mem::take(&mut self.text))
    }
}
