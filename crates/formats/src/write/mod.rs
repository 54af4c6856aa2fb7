//! The writers. Each first fits an [`Export`] to what its format can hold, and only then prints.

mod aut;
mod dot;
mod export;
mod faudes;
mod fsm;
mod mata;
mod reshape;
mod tpa;

use std::io::{BufWriter, Write};

use self::export::Export;
use crate::{Automaton, Error, Format, Warning, snapshot};

/// Writes an automaton, and returns what the format could not hold as it was. `out` needs no buffer.
///
/// The language is kept wherever the format has a way to say it. If the format cannot spell the
/// name of some state, all states are numbered, with a warning that gives the name.
///
/// # Errors
/// If `out` fails. Also, before anything is written, if the format cannot spell the name of an
/// event, or needs an initial state and there is none.
pub fn write(
    mut out: impl Write,
    automaton: &Automaton,
    format: Format,
) -> Result<Vec<Warning>, Error> {
    automaton.confirm_alphabet()?;
    let mut out = BufWriter::new(&mut out as &mut dyn Write);
    let mut export = Export::new(automaton, format);
    match format {
        Format::Fsm => fsm::write(&mut out, &mut export),
        Format::Gen => faudes::write(&mut out, &mut export),
        Format::Aut => aut::write(&mut out, &mut export),
        Format::Mata => mata::write(&mut out, &mut export),
        Format::Dot => dot::write(&mut out, automaton),
        Format::Tpa => tpa::write(&mut out, &mut export),
        Format::Snapshot => snapshot::write(&mut out, automaton),
    }?;
    out.flush()?;
    Ok(export.into_warnings())
}
