//! The `.fsm` files of UMDES and DESops, and the dialects of VEiP and EdiSyn.

mod dialect;
mod fields;

use timeveil_automata::StateId;

use self::dialect::{Columns, Heading};
pub(crate) use self::fields::heading;
use self::fields::{Row, SEPARATORS, is_blank};
use super::draft::Draft;
use super::lines::{Line, Lines};
use crate::automaton::Flags;
use crate::error::shown;
use crate::{Automaton, Error, Warning};

const STATE: &str = "a state, as `name marked transitions`";

pub(super) fn read(lines: &mut Lines, draft: Draft) -> Result<Automaton, Error> {
    let (opening, separator) = up_to_first_transition(lines)?;
    let mut opening = opening
        .iter()
        .map(|(text, number)| Row { line: Line { text, number: *number }, separator });
    let first = opening.next().ok_or_else(|| Error::new(1, "the file is empty"))?;
    let heading = Heading::read(first, Columns::of_first_transition(opening.clone()))?;

    let (block, states, transitions, is_in_events, warned) = Default::default();
    let mut reader = Reader { heading, draft, block, states, transitions, is_in_events, warned };
    if heading.unmarked_is_secret && matches!(first.heading(), Some((_, None))) {
        let cause = "with three columns this is read as a file of VEiP, \
                     so events are uncontrollable and unmarked states are secret";
        reader.warn_once(first.line, cause);
    }
    opening.try_for_each(|row| reader.row(row))?;
    while let Some(line) = lines.next()? {
        if !is_blank(line.text) {
            reader.row(Row { line, separator })?;
        }
    }
    reader.close_block()?;
    heading.confirm(reader.states, reader.transitions).map_err(|cause| first.line.error(cause))?;
    reader.draft.confirm_declared()?;
    Ok(reader.draft.finish())
}

/// Those lines with their numbers, and the separator under which the second one is a state.
fn up_to_first_transition(lines: &mut Lines) -> Result<(Vec<(String, usize)>, char), Error> {
    let (mut opening, mut separator, mut is_last) = (Vec::new(), SEPARATORS[0], false);
    while let Some(line) = lines.next()? {
        if is_blank(line.text) {
            continue;
        }
        opening.push((line.text.to_owned(), line.number));
        if is_last {
            break;
        }
        if opening.len() == 2 {
            let fits = |&separator: &char| Row { line, separator }.is_state();
            separator = SEPARATORS.into_iter().find(fits).unwrap_or(separator);
        }
        is_last = opening.len() > 1 && !Row { line, separator }.is_dead_end();
    }
    Ok((opening, separator))
}

/// A state, and the transitions below it.
struct Block {
    source: StateId,
    line: usize,
    declared: u64,
    found: u64,
}

struct Reader<'a> {
    heading: Heading,
    draft: Draft<'a>,
    block: Option<Block>,
    states: u64,
    transitions: u64,
    /// Whether the states are over, and further events follow.
    is_in_events: bool,
    /// The warnings so far, since each is given once.
    warned: Vec<&'static str>,
}

impl Reader<'_> {
    fn row(&mut self, row: Row) -> Result<(), Error> {
        let is_complete = self.states == self.heading.states
            && self.block.as_ref().is_some_and(|block| block.found == block.declared);
        if is_complete && row.heading().is_some() {
            return Err(row.line.error("a second automaton starts here; a file may hold only one"));
        }
        if self.is_in_events {
            return self.further_event(row);
        }
        if is_complete && row.fields(1) == ["EVENTS"] {
            self.is_in_events = true;
            return Ok(());
        }
        let is_pair = self.heading.columns == Columns::NoFlags && row.fields(2).len() == 2;
        match &mut self.block {
            Some(block) if is_pair || !row.has_count() => {
                block.found += 1;
                let source = block.source;
                self.transition(source, row)
            }
            _ => self.close_block().and_then(|()| self.open_block(row)),
        }
    }

    fn open_block(&mut self, row: Row) -> Result<(), Error> {
        let (fields, line) = (row.fields(3), row.line);
        let (name, marked, count) = match &fields[..] {
            [name, marked, count] => (name, marked, count),
            [name, marked, count, _] => {
                let cause = "the fourth column of a state is ignored: it makes no state secret";
                self.warn_once(line, cause);
                (name, marked, count)
            }
            _ => return Err(line.expected(STATE)),
        };
        let marked = match &**marked {
            "0" => false,
            "1" => true,
            other => return Err(line.error(format!("{} should be 1 (marked) or 0", shown(other)))),
        };
        let count: u64 = count.parse().map_err(|_| {
            line.error(format!("{} should be a number of transitions", shown(count)))
        })?;
        let source = self.draft.declare_state(name, marked, line.number)?;
        if self.heading.unmarked_is_secret && !marked {
            self.draft.add_secret(source);
        }
        if self.states < self.heading.initials {
            self.draft.nfa.add_initial(source);
        }
        self.states += 1;
        self.block = Some(Block { source, line: line.number, declared: count, found: 0 });
        Ok(())
    }

    fn close_block(&mut self) -> Result<(), Error> {
        let Some(Block { source, line, declared, found }) = self.block.take() else {
            return Ok(());
        };
        self.transitions += found;
        if found == declared {
            return Ok(());
        }
        let name = shown(self.draft.state_name(source));
        let cause = format!("state {name} declares {declared} transitions, but {found} follow");
        Err(Error::new(line, cause))
    }

    fn transition(&mut self, source: StateId, row: Row) -> Result<(), Error> {
        let (columns, line) = (self.heading.columns, row.line);
        let fields = row.fields(match columns {
            Columns::NoFlags => 2,
            Columns::Observation => 3,
            Columns::ControlAndObservation => 4,
        });
        let fields: Vec<&str> = fields.iter().map(AsRef::as_ref).collect();
        if columns == Columns::ControlAndObservation
            && let Some(column) = row.empty_cell()
        {
            return Err(line.error(format!("the cell for the transition's {column} is empty")));
        }
        let (event, target, control, observation, rest) = match (columns, &fields[..]) {
            (Columns::NoFlags, &[event, target]) => (event, target, "uc", "o", &[][..]),
            (Columns::Observation, &[event, target, seen]) => (event, target, "uc", seen, &[][..]),
            (Columns::ControlAndObservation, &[event, target, control, seen, ref rest @ ..]) => {
                (event, target, control, seen, rest)
            }
            _ => return Err(line.expected(columns.layout())),
        };
        let flags = self.flags(control, observation, row)?;
        match rest {
            [] => {}
            // A spreadsheet may have given it a decimal comma.
            [probability] if probability.replace(',', ".").parse().is_ok_and(|p: f64| p >= 0.0) => {
            }
            _ => return Err(line.expected("at most a probability after `o` or `uo`")),
        }
        let event = self.draft.flagged_event(event, flags, line.number);
        let target = self.draft.state(target, line.number)?;
        self.draft.add_transition(source, event, target)
    }

    /// An event of the list that UMDES has for those on no transition.
    fn further_event(&mut self, row: Row) -> Result<(), Error> {
        let [name, control, observation] = &row.fields(3)[..] else {
            return Err(row.line.expected("an event, as `event c|uc o|uo`"));
        };
        let flags = self.flags(control, observation, row)?;
        self.draft.flagged_event(name, flags, row.line.number);
        Ok(self.draft.meter.work(1)?)
    }

    fn flags(&mut self, control: &str, observation: &str, row: Row) -> Result<Flags, Error> {
        let controllable = row.flag(control, "c", "uc")?;
        Ok(Flags { controllable, observable: self.observable(observation, row)? })
    }

    fn observable(&mut self, field: &str, row: Row) -> Result<bool, Error> {
        if field != "0" {
            return row.flag(field, "o", "uo");
        }
        self.warn_once(row.line, "the digit `0` is read as `o`, observable");
        Ok(true)
    }

    fn warn_once(&mut self, line: Line, cause: &'static str) {
        if !self.warned.contains(&cause) {
            self.warned.push(cause);
            self.draft.warn(Warning::new(line.number, cause));
        }
    }
}
