//! Asking for one step after another.

use std::io::{self, BufRead, IsTerminal, Read};

use crate::frontend::{Obstacle, Walk};
use crate::program::commands::{Context, Halt};
use crate::program::console::Console;
use crate::program::failure::Failure;
use crate::program::{interrupt, progress};
use crate::syntax::did_you_mean;
use crate::{Budget, Report};

const COMMANDS: [&str; 4] = ["undo", "reset", "help", "quit"];
const LONGEST_LINE: usize = 1 << 20;
const HELP: &str = "  ACTION...  take these steps; `t` is a tick, and `t^3` is three
  NUMBER     take the step with that number
  undo       take back the last line
  reset      go back to the start
  quit       leave, as Ctrl-D does
  The name of an action comes first. A colon, as in `:reset` or `:1`, overrules it.
";

pub fn converse(context: &mut Context, walk: Walk) -> Result<(), Halt> {
    let Context { console, budget, .. } = context;
    let mut dialogue = Dialogue { walk, history: Vec::new(), budget };
    console.hint("Type an action or its number, or `help`.\n")?;
    dialogue.show(console)?;
    while let Some(line) = read_line(console)? {
        if line.is_empty() {
            continue;
        }
        let before = dialogue.walk.step_count();
        let obstacle = match dialogue.obey(&line) {
            Ok(Next::Quit) => break,
            Ok(Next::Help) => {
                console.hint(HELP)?;
                continue;
            }
            Ok(Next::Show) => match dialogue.show(console) {
                Err(Halt::Limit(stop)) => Obstacle::Limit(stop),
                shown => {
                    shown?;
                    if dialogue.walk.step_count() > before {
                        dialogue.history.push(before);
                    }
                    continue;
                }
            },
            Err(obstacle) => obstacle,
        };
        dialogue.walk.rewind(before);
        console.warn(match obstacle {
            Obstacle::Mistake(cause) => cause,
            Obstacle::Refused(action) => format!("the supervisor refuses `{action}`"),
            Obstacle::Limit(stop) => format!("the search {stop}"),
        });
    }
    Ok(())
}

struct Dialogue<'a> {
    walk: Walk,
    /// The length of the trace before each line that took a step.
    history: Vec<usize>,
    budget: &'a Budget,
}

enum Next {
    Show,
    Help,
    Quit,
}

impl Dialogue<'_> {
    fn obey(&mut self, line: &str) -> Result<Next, Obstacle> {
        if let Some(action) = self.walk.alphabet().symbol(line) {
            return self.walk.take(action, 1, self.budget).map(|()| Next::Show);
        }
        let word = line.strip_prefix(':').unwrap_or(line);
        match (word, word.parse()) {
            ("quit" | "exit", _) => return Ok(Next::Quit),
            ("help" | "?", _) => return Ok(Next::Help),
            ("undo", _) => {
                let nothing = || Obstacle::Mistake("there is no step to undo".to_owned());
                self.walk.rewind(self.history.pop().ok_or_else(nothing)?);
            }
            ("reset", _) => {
                self.history.clear();
                self.walk.rewind(0);
            }
            (_, Ok(number)) => self.pick(number)?,
            _ => self.take_all(line)?,
        }
        Ok(Next::Show)
    }

    fn pick(&mut self, number: usize) -> Result<(), Obstacle> {
        let offers = self.walk.offers(self.budget)?;
        match number.checked_sub(1).and_then(|index| offers.get(index)) {
            Some(&action) => self.walk.take(action, 1, self.budget),
            None => Err(Obstacle::Mistake(format!("no step on offer has the number {number}"))),
        }
    }

    fn take_all(&mut self, line: &str) -> Result<(), Obstacle> {
        let alphabet = self.walk.alphabet();
        if line.chars().all(char::is_alphabetic) && line != "tau" {
            // One word that is no action may as well be a misspelt command.
            let actions = alphabet.symbols().map(|action| alphabet.name(action));
            let hint = did_you_mean(line, actions.chain(COMMANDS)).to_string();
            let hint = if hint.is_empty() { "; `help` says what to type" } else { &hint };
            return Err(Obstacle::Mistake(format!("there is no action `{line}`{hint}")));
        }
        self.walk.take_all(line, self.budget).map_err(|(_, obstacle)| obstacle)
    }

    fn show(&mut self, console: &mut Console) -> Result<(), Halt> {
        let answer = self.walk.answer(self.budget)?;
        Ok(match answer.report() {
            Report::Simulated(report) if console.is_for_person() => {
                console.print(&report.present())
            }
            _ => console.show(answer),
        }?)
    }
}

/// The next line, if there is one. A line from a pipe is shown, as a typed one would be.
fn read_line(console: &Console) -> Result<Option<String>, Failure> {
    let (mut bytes, input) = (Vec::new(), io::stdin());
    let is_echoed = console.is_for_person() && !input.is_terminal();
    if input.is_terminal() {
        console.hint("> ")?;
    }
    let mut source = input.lock().take(LONGEST_LINE as u64 + 1);
    interrupt::fatal_during(|| source.read_until(b'\n', &mut bytes))
        .map_err(|error| Failure::new(format!("standard input: {error}")))?;
    // What follows is new work.
    interrupt::forget();
    progress::clear();
    if bytes.len() > LONGEST_LINE {
        return Err(Failure::new("standard input: a line is longer than 1 MiB"));
    }
    if matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        return Err(Failure::new("standard input: this is UTF-16, and the prompt reads UTF-8"));
    }
    if bytes.is_empty() {
        return console.hint(if input.is_terminal() { "\n" } else { "" }).map(|()| None);
    }
    let line = String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim().to_owned();
    if is_echoed {
        console.print(&format!("> {line}\n"))?;
    }
    Ok(Some(line))
}
