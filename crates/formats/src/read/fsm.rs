//! The `.fsm` files of UMDES and DESops, and the dialects of VEiP and EdiSyn.

use timeveil_automata::StateId;

use super::draft::Draft;
use super::lines::{Line, Lines};
use crate::automaton::Flags;
use crate::error::shown;
use crate::{Automaton, Error, Warning};

const STATE: &str = "a state, as `name marked transitions`";

/// The heading and the first transition tell the dialect.
pub(super) fn read(lines: &mut Lines, draft: Draft) -> Result<Automaton, Error> {
    let opening = up_to_first_transition(lines)?;
    let mut opening = opening.iter().map(|(text, number)| Line { text, number: *number });
    let first = opening.next().ok_or_else(|| Error::new(1, "the file is empty"))?;
    let heading = Heading::read(first, Columns::of_first_transition(opening.clone()))?;

    let mut reader =
        Reader { heading, draft, block: None, states: 0, transitions: 0, warned_of_zero: false };
    opening.try_for_each(|line| reader.line(line))?;
    while let Some(line) = lines.next()? {
        reader.line(line)?;
    }
    reader.close_block()?;
    heading.confirm(reader.states, reader.transitions).map_err(|cause| first.error(cause))?;
    reader.draft.confirm_declared()?;
    Ok(reader.draft.finish())
}

fn up_to_first_transition(lines: &mut Lines) -> Result<Vec<(String, usize)>, Error> {
    let (mut opening, mut is_last) = (Vec::new(), false);
    while let Some(line) = lines.next()? {
        opening.push((line.text.to_owned(), line.number));
        if is_last {
            break;
        }
        is_last = opening.len() > 1 && !line.is_dead_end();
    }
    Ok(opening)
}

/// What a transition has after its event and its target.
#[derive(Clone, Copy, PartialEq)]
enum Columns {
    NoFlags,
    Observation,
    ControlAndObservation,
}

impl Columns {
    fn of_first_transition<'a>(mut lines: impl Iterator<Item = Line<'a>>) -> Option<Self> {
        lines.find(|line| !line.is_dead_end())?;
        let line = lines.next()?;
        Some(match line.fields(3)[..] {
            _ if line.ends_in_two_flags() => Self::ControlAndObservation,
            [_, _, last] if flag(last, "o", "uo", line).is_ok() => Self::Observation,
            _ if line.fields(2).len() == 2 => Self::NoFlags,
            _ => Self::ControlAndObservation,
        })
    }

    fn layout(self) -> &'static str {
        match self {
            Self::NoFlags => "a transition, as `event target`",
            Self::Observation => "a transition, as `event target o|uo`",
            Self::ControlAndObservation => "a transition, as `event target c|uc o|uo`",
        }
    }
}

/// The first line, read in the light of the first transition.
#[derive(Clone, Copy)]
struct Heading {
    states: u64,
    initials: u64,
    transitions: Option<u64>,
    columns: Columns,
    unmarked_is_secret: bool,
}

impl Heading {
    fn read(line: Line, columns: Option<Columns>) -> Result<Self, Error> {
        let numbers: Result<Vec<u64>, _> = line.text.split_whitespace().map(str::parse).collect();
        let (states, second) = match numbers.as_deref() {
            Ok(&[states]) => (states, None),
            Ok(&[states, second]) => (states, Some(second)),
            _ => return Err(line.expected("the number of states")),
        };
        let umdes = Self {
            states,
            initials: 1,
            transitions: None,
            columns: Columns::ControlAndObservation,
            unmarked_is_secret: false,
        };
        let veip =
            |initials, columns| Self { initials, columns, unmarked_is_secret: true, ..umdes };
        Ok(match (second, columns) {
            // VEiP leaves the second number out of some files that it writes.
            (None, Some(Columns::Observation)) => veip(1, Columns::Observation),
            (None, _) => umdes,
            (Some(_), Some(Columns::NoFlags)) | (Some(0), None) => {
                Self { transitions: second, columns: Columns::NoFlags, ..umdes }
            }
            (Some(initials), columns) => veip(initials, columns.unwrap_or(Columns::Observation)),
        })
    }

    /// Compares what is declared with what was found.
    fn confirm(self, states: u64, transitions: u64) -> Result<(), String> {
        let Self { states: declared, initials, .. } = self;
        match self.transitions {
            _ if states != declared => {
                Err(format!("{declared} states are declared, but {states} follow"))
            }
            _ if states == 0 => Err("the automaton has no states".to_owned()),
            _ if !(1..=states).contains(&initials) => {
                Err(format!("{initials} initial states are declared; there must be 1 to {states}"))
            }
            Some(declared) if declared != transitions => {
                Err(format!("{declared} transitions are declared, but {transitions} follow"))
            }
            _ => Ok(()),
        }
    }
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
    warned_of_zero: bool,
}

impl Reader<'_> {
    fn line(&mut self, line: Line) -> Result<(), Error> {
        match &mut self.block {
            Some(block) if !line.is_state(self.heading.columns) => {
                block.found += 1;
                let source = block.source;
                self.transition(source, line)
            }
            _ => self.close_block().and_then(|()| self.open_block(line)),
        }
    }

    fn open_block(&mut self, line: Line) -> Result<(), Error> {
        let [name, marked, count] = line.fields(3)[..] else { return Err(line.expected(STATE)) };
        let marked = match marked {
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

    fn transition(&mut self, source: StateId, line: Line) -> Result<(), Error> {
        let columns = self.heading.columns;
        let fields = line.fields(match columns {
            Columns::NoFlags => 2,
            Columns::Observation => 3,
            Columns::ControlAndObservation => 4,
        });
        let (event, target, control, observation, rest) = match (columns, &fields[..]) {
            (Columns::NoFlags, &[event, target]) => (event, target, "uc", "o", &[][..]),
            (Columns::Observation, &[event, target, seen]) => (event, target, "uc", seen, &[][..]),
            (Columns::ControlAndObservation, &[event, target, control, seen, ref rest @ ..]) => {
                (event, target, control, seen, rest)
            }
            _ => return Err(line.expected(columns.layout())),
        };
        let flags = Flags {
            controllable: flag(control, "c", "uc", line)?,
            observable: self.observable(observation, line)?,
        };
        match rest {
            [] => {}
            [probability] if probability.parse().is_ok_and(|p: f64| p >= 0.0) => {}
            _ => return Err(line.expected("at most a probability after `o` or `uo`")),
        }
        let event = self.draft.flagged_event(event, flags, line.number);
        let target = self.draft.state(target, line.number)?;
        self.draft.add_transition(source, event, target)
    }

    fn observable(&mut self, field: &str, line: Line) -> Result<bool, Error> {
        if field != "0" {
            return flag(field, "o", "uo", line);
        }
        if !std::mem::replace(&mut self.warned_of_zero, true) {
            self.draft.warn(Warning::new(line.number, "the digit `0` is read as `o`, observable"));
        }
        Ok(true)
    }
}

fn flag(field: &str, yes: &str, no: &str, line: Line) -> Result<bool, Error> {
    if field.eq_ignore_ascii_case(yes) || field.eq_ignore_ascii_case(no) {
        Ok(field.eq_ignore_ascii_case(yes))
    } else {
        Err(line.error(format!("{} should be `{yes}` or `{no}`", shown(field))))
    }
}

impl<'a> Line<'a> {
    /// Names may hold spaces, so blanks separate only where tabs give too few fields.
    fn fields(self, at_least: usize) -> Vec<&'a str> {
        let tabbed = self.text.split('\t').map(str::trim).filter(|field| !field.is_empty());
        let fields: Vec<_> = tabbed.collect();
        if fields.len() >= at_least { fields } else { self.text.split_whitespace().collect() }
    }

    /// Whether `c|uc` comes before a last word, however the words are separated.
    fn ends_in_two_flags(self) -> bool {
        let words: Vec<_> = self.text.split_whitespace().collect();
        matches!(words[..], [_, _, .., control, _] if flag(control, "c", "uc", self).is_ok())
    }

    fn is_state(self, columns: Columns) -> bool {
        if columns == Columns::NoFlags && self.fields(2).len() == 2 {
            return false;
        }
        matches!(self.fields(3)[..], [_, _, count] if count.bytes().all(|b| b.is_ascii_digit()))
    }

    fn is_dead_end(self) -> bool {
        matches!(self.fields(3)[..], [_, _, "0"])
    }
}
