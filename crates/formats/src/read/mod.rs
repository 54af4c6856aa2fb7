//! The readers. Each takes its text from [`Lines`], and most collect what they find in a [`Draft`].

mod aut;
mod draft;
mod faudes;
mod fsm;
mod lines;
mod mata;
mod names;

use std::io::Read;

use timeveil_automata::Budget;

use self::draft::Draft;
use self::lines::Lines;
use crate::error::shown;
use crate::{Automaton, Error, Format, Warning, snapshot, text};

/// How to [`read`] a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    format: Option<Format>,
    silent_label: Option<String>,
    tick: Option<String>,
    budget: Budget,
}

impl ReadOptions {
    /// Tells the format by the content, and takes no event for the tick.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content looks like.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Names the silent label. That of a `.aut` file is otherwise `tau`, or `i` in a file that has
    /// an unquoted `i` and no `tau`, and a warning says which.
    #[must_use]
    pub fn with_silent_label(mut self, label: impl Into<String>) -> Self {
        self.silent_label = Some(label.into());
        self
    }

    /// Names the event that stands for the passing of time. A file without it gets a warning.
    #[must_use]
    pub fn with_tick(mut self, event: impl Into<String>) -> Self {
        self.tick = Some(event.into());
        self
    }

    /// Holds the reading to a budget.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }
}

/// Reads an automaton, in any encoding that [`Text`](crate::Text) knows. `input` needs no buffer.
///
/// # Errors
/// If the file is malformed or cut off, its format cannot be told or is one that is only written,
/// `input` fails, or the budget runs out.
pub fn read(mut input: impl Read, options: &ReadOptions) -> Result<Automaton, Error> {
    let mut automaton = match options.format {
        Some(format) => read_as(format, &mut input, options)?,
        None => {
            let mut start = Vec::new();
            input.by_ref().take(text::BLOCK as u64).read_to_end(&mut start)?;
            let unknown = "this does not start like a .fsm, .gen, .aut, .mata or snapshot file";
            let cause = if start.is_empty() { "the file is empty" } else { unknown };
            let format = Format::sniff(&start).ok_or_else(|| Error::new(1, cause))?;
            read_as(format, &mut start.chain(input), options)?
        }
    };
    match &options.tick {
        Some(tick) if automaton.alphabet.symbol(tick).is_some() => {
            automaton.alphabet.intern_tick(tick);
        }
        Some(tick) => {
            let cause = format!("there is no event {} to be the tick", shown(tick));
            automaton.warnings.push(Warning::general(cause));
        }
        None => {}
    }
    Ok(automaton)
}

fn read_as(
    format: Format,
    input: &mut dyn Read,
    options: &ReadOptions,
) -> Result<Automaton, Error> {
    let meter = options.budget.meter("reading the automaton");
    if format == Format::Snapshot {
        return snapshot::read(input, meter);
    }
    let mut lines = Lines::new(input)?;
    let mut automaton = match format {
        Format::Fsm => fsm::read(&mut lines, Draft::new(meter)),
        Format::Gen => faudes::read(&mut lines, Draft::new(meter)),
        Format::Mata => mata::read(&mut lines, Draft::new(meter)),
        Format::Aut => aut::read(&mut lines, meter, options.silent_label.as_deref()),
        _ => Err(Error::general(format!("a {format} file cannot be read as an automaton"))),
    }?;
    if let Some(label) = &options.silent_label {
        automaton.silence(|name| name == label);
    }
    automaton.warnings.extend(lines.into_warning());
    automaton.warnings.sort_by_key(Warning::line);
    Ok(automaton)
}
