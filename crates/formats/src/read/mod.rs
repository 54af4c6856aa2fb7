//! The readers. Each takes its text from [`Lines`], and most collect what they find in a [`Draft`].
//!
//! A reader follows the parser of the tool that the format is from. What it cannot read it refuses,
//! unless that is known to change no answer, and then it warns.

mod aut;
mod draft;
mod faudes;
mod fsm;
mod lines;
mod mata;
mod names;

use std::io::Read;

use timeveil_automata::Budget;

pub(crate) use self::aut::sort_multi_action;
use self::draft::Draft;
pub(crate) use self::fsm::heading as fsm_heading;
use self::lines::Lines;
use crate::error::shown;
use crate::{Automaton, Error, Format, Warning, snapshot, text};

/// How to [`read`] a file.
///
/// ```
/// use timeveil_formats::{Format, ReadOptions, read};
///
/// let file = "des (0, 3, 2)\n(0, log, 1)\n(1, tau, 0)\n(1, tock, 1)";
/// let options = ReadOptions::new()
///     .with_format(Format::Aut)
///     .with_silent_labels(["log", "tau"])
///     .with_tick("tock");
/// let automaton = read(file.as_bytes(), &options)?;
/// assert_eq!(automaton.alphabet().len(), 1);
/// assert_eq!(automaton.alphabet().tick(), automaton.alphabet().symbol("tock"));
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    format: Option<Format>,
    silent_labels: Vec<String>,
    wants_bare_graph: bool,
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
    pub fn with_silent_label(self, label: impl Into<String>) -> Self {
        self.with_silent_labels([label])
    }

    /// Names the silent labels, in place of any named before. A warning says so if that leaves the
    /// usual one of a `.aut` file visible.
    #[must_use]
    pub fn with_silent_labels(mut self, labels: impl IntoIterator<Item: Into<String>>) -> Self {
        self.silent_labels = labels.into_iter().map(Into::into).collect();
        self
    }

    /// Whether to leave out the clocks, guards and unknown sections of a `.gen` file, with a
    /// warning. Such a file is otherwise refused: its graph is good to count or to draw, but a
    /// verdict on it could be wrong.
    #[must_use]
    pub fn with_bare_graph(mut self, is_wanted: bool) -> Self {
        self.wants_bare_graph = is_wanted;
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
/// ```
/// use timeveil_formats::{ReadOptions, read};
///
/// let file = "<Generator> <A> open +C+ </A> <T> shut open ajar </T> <I> shut </I> </Generator>";
/// let door = read(file.as_bytes(), &ReadOptions::new())?;
/// assert_eq!(door.state_names(), ["shut", "ajar"]);
/// assert!(door.is_controllable(door.alphabet().symbol("open").unwrap()));
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
///
/// # Errors
/// If the file is malformed or cut off, holds something that is not supported and could change an
/// answer, or its format cannot be told or is one that is only written. Also if `input` fails, or
/// the budget or a limit runs out, which [`Error::stop`] tells.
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
    automaton.silence(|name| options.silent_labels.iter().any(|label| label == name));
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
        Format::Gen => faudes::read(&mut lines, Draft::new(meter), options.wants_bare_graph),
        Format::Mata => mata::read(&mut lines, Draft::new(meter), &options.budget),
        Format::Aut => {
            aut::read(&mut lines, meter, &options.silent_labels, options.tick.as_deref())
        }
        _ => Err(Error::general(format!("a {format} file cannot be read as an automaton"))),
    }?;
    automaton.warnings.extend(lines.into_warning());
    automaton.warnings.sort_by_key(Warning::line);
    Ok(automaton)
}
