//! The `.fsm` files of UMDES and DESops.

use std::iter::Peekable;

use timeveil_automata::StateId;

use crate::draft::{Draft, Flags};
use crate::{Automaton, Error, Warning};

const STATE: &str = "a state, as `name marked transitions`";
const TRANSITION: &str = "a transition, as `event target c|uc o|uo`";

/// Reads a `.fsm` file. Its first state is initial. Probabilities are checked and dropped.
///
/// An event that is `uc` or `uo` on one line is so everywhere.
///
/// # Errors
/// If a line is malformed, a count is wrong, or a state is declared twice or never.
pub fn read_fsm(text: &str) -> Result<Automaton, Error> {
    let lines = text.lines().zip(1..).map(|(text, number)| Line { text: text.trim(), number });
    let mut lines = lines.filter(|line| !line.text.is_empty()).peekable();
    let heading = lines.next().ok_or_else(|| Error::new(1, "the file is empty"))?;
    let declared = state_count(heading)?;

    let mut reader = Reader { lines, draft: Draft::default(), warned_of_zero: false };
    let mut found = 0;
    while let Some(line) = reader.lines.next() {
        let state = reader.state(line)?;
        if found == 0 {
            reader.draft.add_initial(state);
        }
        found += 1;
    }
    if found != declared {
        return Err(heading.error(format!("{declared} states are declared, but {found} follow")));
    }
    if found == 0 {
        return Err(heading.error("the automaton has no states"));
    }
    reader.draft.finish()
}

fn state_count(heading: Line) -> Result<u64, Error> {
    let numbers: Result<Vec<u64>, _> = heading.text.split_whitespace().map(str::parse).collect();
    match numbers.as_deref() {
        Ok(&[count]) => Ok(count),
        Ok([_, _]) => Err(heading.error(
            "two numbers in the heading mark a VEiP or EdiSyn file, which is not supported",
        )),
        _ => Err(heading.expected("the number of states")),
    }
}

struct Reader<'a, I: Iterator<Item = Line<'a>>> {
    lines: Peekable<I>,
    draft: Draft<'a>,
    warned_of_zero: bool,
}

impl<'a, I: Iterator<Item = Line<'a>>> Reader<'a, I> {
    /// Reads a state and the transitions below it.
    fn state(&mut self, line: Line<'a>) -> Result<StateId, Error> {
        let [name, marked, count] = line.fields(3)[..] else { return Err(line.expected(STATE)) };
        let marked = match marked {
            "0" => false,
            "1" => true,
            other => return Err(line.error(format!("`{other}` should be 1 (marked) or 0"))),
        };
        let count: u64 = count
            .parse()
            .map_err(|_| line.error(format!("`{count}` should be a number of transitions")))?;
        let source = self.draft.declare_state(name, marked, line.number)?;

        let mut found = 0;
        while let Some(next) = self.lines.next_if(|next| !next.is_state()) {
            self.transition(source, next)?;
            found += 1;
        }
        if found != count {
            let cause = format!("state `{name}` declares {count} transitions, but {found} follow");
            return Err(line.error(cause));
        }
        Ok(source)
    }

    fn transition(&mut self, source: StateId, line: Line<'a>) -> Result<(), Error> {
        let fields = line.fields(4);
        let [event, target, control, observation, ref rest @ ..] = fields[..] else {
            return Err(line.expected(TRANSITION));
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
        let event = self.draft.event(event, flags, line.number);
        let target = self.draft.state(target, line.number);
        self.draft.add_transition(source, event, target);
        Ok(())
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
        Err(line.error(format!("`{field}` should be `{yes}` or `{no}`")))
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    number: usize,
}

impl<'a> Line<'a> {
    /// Names may hold spaces, so blanks separate only where tabs give too few fields.
    fn fields(self, at_least: usize) -> Vec<&'a str> {
        let tabbed = self.text.split('\t').map(str::trim).filter(|field| !field.is_empty());
        let fields: Vec<_> = tabbed.collect();
        if fields.len() >= at_least { fields } else { self.text.split_whitespace().collect() }
    }

    fn is_state(self) -> bool {
        matches!(self.fields(3)[..], [_, _, count] if count.bytes().all(|b| b.is_ascii_digit()))
    }

    fn error(self, cause: impl Into<String>) -> Error {
        Error::new(self.number, cause)
    }

    fn expected(self, what: &str) -> Error {
        let start: String = self.text.replace('\t', " ").chars().take(60).collect();
        self.error(format!("expected {what}, found `{start}`"))
    }
}
