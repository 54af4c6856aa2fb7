//! The writers. Each first fits an [`Export`] to what its format can hold, and only then prints.

mod aut;
mod dot;
mod export;
mod faudes;
mod fsm;
mod mata;
mod reshape;
mod tpa;

use std::io::{self, BufWriter, Write};

use timeveil_automata::{Budget, Meter};

use self::export::Export;
use crate::{Automaton, Error, Format, Warning, snapshot};

const STAGE: &str = "writing the automaton";

/// Writes an automaton, and returns what the format could not hold as it was. `out` needs no buffer.
///
/// The language is kept wherever the format has a way to say it. If the format cannot spell the
/// name of some state, all states are numbered, with a warning that gives the name.
///
/// ```
/// use timeveil_formats::{Format, ReadOptions, read, write};
///
/// let automaton = read(&b"des (0, 1, 2)\n(0, go, 1)"[..], &ReadOptions::new())?;
/// let mut file = Vec::new();
/// let warnings = write(&mut file, &automaton, Format::Mata)?;
/// assert!(file.ends_with(b"q0 go q1\n") && warnings.is_empty());
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
///
/// # Errors
/// If `out` fails. Also, before anything is written, if the format is only read, cannot spell the
/// name of an event, needs an initial state and there is none, or would be too large to read back.
pub fn write(
    out: impl Write,
    automaton: &Automaton,
    format: Format,
) -> Result<Vec<Warning>, Error> {
    Ok(write_within(out, automaton, format, &Budget::new())?.warnings)
}

/// Does what [`write()`] does under a budget's limits on time and memory and its cancel flag, and
/// also tells the size of what the file holds.
///
/// ```
/// use timeveil_automata::Budget;
/// use timeveil_formats::{Format, ReadOptions, read, write_within};
///
/// let two_starts = "@NFA\n%Initial p q\n%Final p q\np go q";
/// let automaton = read(two_starts.as_bytes(), &ReadOptions::new())?;
/// let written = write_within(Vec::new(), &automaton, Format::Aut, &Budget::new())?;
/// assert_eq!((written.states(), written.transitions()), (3, 2));
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
///
/// # Errors
/// As for [`write()`], and if the budget runs out, which [`Error::stop`] tells. `out` may then hold
/// the start of the file, so write to a new file and rename it.
pub fn write_within(
    mut out: impl Write,
    automaton: &Automaton,
    format: Format,
    budget: &Budget,
) -> Result<Written, Error> {
    automaton.confirm_alphabet()?;
    let mut export = Export::new(automaton, format, budget.meter(STAGE));
    // However small the file, a budget that has already run out writes nothing.
    export.meter.work(usize::MAX)?;
    let mut out = BufWriter::new(Metered { out: &mut out, meter: budget.meter(STAGE) });
    if !matches!(format, Format::Mata | Format::Dot) {
        export.lose_guards();
    }
    match format {
        Format::Fsm => fsm::write(&mut out, &mut export),
        Format::Gen => faudes::write(&mut out, &mut export),
        Format::Aut => aut::write(&mut out, &mut export),
        Format::Mata => mata::write(&mut out, &mut export),
        Format::Dot => dot::write(&mut out, automaton),
        Format::Tpa => tpa::write(&mut out, &mut export),
        Format::Snapshot => snapshot::write(&mut out, automaton, &mut export.meter),
        Format::Supremica => Err(export.refuse("is only read, not written")),
    }?;
    out.flush()?;
    Ok(export.finish())
}

/// What [`write_within`] put into a file. Fitting an automaton to a format can change its size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    warnings: Vec<Warning>,
    states: usize,
    transitions: usize,
}

impl Written {
    /// What the format could not hold as it was.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The number of states in the file. Exploring a process finds fewer if two have the same body.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The number of transitions in the file.
    pub fn transitions(&self) -> usize {
        self.transitions
    }
}

/// Looks at the budget as the bytes pass, so that no writer's loop has to.
struct Metered<'a> {
    out: &'a mut dyn Write,
    meter: Meter<'a>,
}

impl Write for Metered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(1 << 16)];
        self.meter.work(bytes.len() / 8).map_err(Error::from)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
