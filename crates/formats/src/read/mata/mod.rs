//! The `.mata` files of the Mata library.

mod plain;
mod tokens;

use rustc_hash::FxHashSet;
use timeveil_automata::{StateId, StateSet, Symbol};

use self::tokens::{Token, tokens};
use super::draft::Draft;
use super::lines::{Line, Lines};
use super::names::Names;
use crate::error::shown;
use crate::{Automaton, Error, Language, Warning};

const STATES: &str = "states, as `q0 q1`, `q0 | q1` or `!q0 & !q1`";

pub(super) fn read(lines: &mut Lines, draft: Draft) -> Result<Automaton, Error> {
    let heading = read_heading(lines)?;
    let (initial, accepting, silent, events, first_uses, alphabet) = Default::default();
    let mut reader = Reader {
        draft,
        initial,
        accepting,
        silent,
        events,
        first_uses,
        alphabet,
        lists_states: false,
    };
    loop {
        plain::read(lines, &reader.events, &mut reader.draft)?;
        let Some(line) = lines.next()? else { return reader.finish(heading) };
        reader.line(line)?;
    }
}

/// Returns the number of its line.
fn read_heading(lines: &mut Lines) -> Result<usize, Error> {
    while let Some(line) = lines.next()? {
        match line.text.split('#').next().unwrap_or_default().trim_end() {
            "" => {}
            "@NFA" | "@NFA-explicit" | "@DFA" | "@DFA-explicit" => return Ok(line.number),
            kind if kind.starts_with('@') => {
                let kind = shown(kind);
                return Err(line.error(format!("{kind} is not supported, only `@NFA-explicit`")));
            }
            _ => return Err(line.expected("`@NFA-explicit`")),
        }
    }
    Err(Error::new(1, "the file is empty"))
}

/// What the `%Initial` or the `%Final` lines say.
#[derive(Default)]
struct Choice {
    listed: StateSet,
    /// If set, every state but these is chosen too.
    all_but: Option<FxHashSet<StateId>>,
}

impl Choice {
    fn add_all_but(&mut self, mut states: FxHashSet<StateId>) {
        if let Some(earlier) = &self.all_but {
            states.retain(|state| earlier.contains(state));
        }
        self.all_but = Some(states);
    }

    fn states(&self, count: usize) -> impl Iterator<Item = StateId> {
        (0..count).map(StateId::new).filter(|state| {
            self.listed.contains(*state)
                || self.all_but.as_ref().is_some_and(|it| !it.contains(state))
        })
    }
}

struct Reader<'a> {
    draft: Draft<'a>,
    initial: Option<Choice>,
    accepting: Option<Choice>,
    silent: FxHashSet<String>,
    events: Names<Symbol>,
    /// The line where each symbol first appears.
    first_uses: Vec<usize>,
    /// The symbols, if the file lists them.
    alphabet: Option<FxHashSet<Symbol>>,
    lists_states: bool,
}

impl Reader<'_> {
    fn line(&mut self, line: Line) -> Result<(), Error> {
        if let Some(rest) = line.text.strip_prefix('%') {
            let (key, values) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            return self.key(key, values, line);
        }
        if line.text.starts_with('@') {
            return Err(line.error("a second automaton starts here; a file may hold only one"));
        }
        let mut words = tokens(line.text, &[], line);
        let mut word = || words.next().transpose();
        match [word()?, word()?, word()?, word()?] {
            [None, ..] => Ok(()),
            [Some(source), Some(symbol), Some(target), None] => {
                let (from, event) =
                    (self.state(&source.text, line)?, self.event(&symbol.text, line));
                let to = self.state(&target.text, line)?;
                self.draft.add_transition(from, event, to)
            }
            _ => Err(line.expected("a transition, as `source symbol target`")),
        }
    }

    fn key(&mut self, key: &str, values: &str, line: Line) -> Result<(), Error> {
        let names = tokens(values, &[], line).map(|token| token.map(|it| it.text.into_owned()));
        match key {
            "Initial" => {
                let earlier = self.initial.take().unwrap_or_default();
                self.initial = Some(self.choose(earlier, values, line)?);
            }
            "Final" => {
                let earlier = self.accepting.take().unwrap_or_default();
                self.accepting = Some(self.choose(earlier, values, line)?);
            }
            "Epsilon" => self.silent.extend(names.collect::<Result<Vec<_>, _>>()?),
            "Alphabet" | "Alphabet-enum" => {
                for name in names {
                    let event = self.event(&name?, line);
                    self.alphabet.get_or_insert_default().insert(event);
                }
            }
            "States" | "States-enum" => {
                for name in names {
                    self.draft.list_state(&name?, line.number)?;
                    self.lists_states = true;
                }
            }
            "Alphabet-auto" | "Alphabet-numbers" | "States-auto" | "Name" => {}
            _ => {
                let cause = format!("{} is ignored", shown(&format!("%{key}")));
                self.draft.warn(Warning::new(line.number, cause));
            }
        }
        Ok(())
    }

    /// Adds a list, a disjunction of states, or a conjunction of negated states.
    fn choose(&mut self, mut choice: Choice, formula: &str, line: Line) -> Result<Choice, Error> {
        let formula = tokens(formula, b"!&|()", line).collect::<Result<Vec<_>, _>>()?;
        // Brackets are harmless in the formulae that are read, but may have been meant as names.
        let has = |sign| formula.iter().any(|token| token.is(sign));
        let negates_group = formula.windows(2).any(|pair| pair[0].is("!") && pair[1].is("("));
        if negates_group || (has("(") && !has("|") && !has("!")) {
            return Err(line.expected(STATES));
        }
        let formula: Vec<&Token> = formula.iter().filter(|it| !it.is("(") && !it.is(")")).collect();
        let is_name = |token: &Token| !["!", "&", "|"].iter().any(|sign| token.is(sign));
        match formula[..] {
            [only] if only.is("false") || only.is("\\false") => {}
            [only] if only.is("true") || only.is("\\true") => {
                choice.add_all_but(FxHashSet::default())
            }
            [first, ..] if first.is("!") => {
                let mut others = FxHashSet::default();
                for factor in formula.split(|token| token.is("&")) {
                    match factor {
                        [not, name] if not.is("!") && is_name(name) => {
                            others.insert(self.state(&name.text, line)?)
                        }
                        _ => return Err(line.expected(STATES)),
                    };
                }
                choice.add_all_but(others);
            }
            [.., last] if last.is("|") => return Err(line.expected(STATES)),
            _ => {
                for name in formula.iter().filter(|token| !token.is("|")) {
                    if !is_name(name) {
                        return Err(line.expected(STATES));
                    }
                    choice.listed.insert(self.state(&name.text, line)?);
                }
            }
        }
        Ok(choice)
    }

    fn state(&mut self, name: &str, line: Line) -> Result<StateId, Error> {
        self.draft.state(name, line.number)
    }

    fn event(&mut self, name: &str, line: Line) -> Symbol {
        self.events.get(name).unwrap_or_else(|| {
            let event = self.draft.alphabet.intern(name);
            self.events.insert(name, event);
            self.first_uses.push(line.number);
            event
        })
    }

    fn confirm_declared(&self) -> Result<(), Error> {
        for (event, &line) in self.draft.alphabet.symbols().zip(&self.first_uses) {
            let name = self.draft.alphabet.name(event);
            let is_listed = self.alphabet.as_ref().is_none_or(|listed| listed.contains(&event));
            if !is_listed && !self.silent.contains(name) {
                return Err(Error::new(line, format!("symbol {} is not declared", shown(name))));
            }
        }
        if self.lists_states { self.draft.confirm_declared() } else { Ok(()) }
    }

    fn finish(mut self, heading: usize) -> Result<Automaton, Error> {
        self.confirm_declared()?;
        for (choice, key) in [(&self.initial, "%Initial"), (&self.accepting, "%Final")] {
            if choice.is_none() {
                let cause = format!("there is no `{key}` line, so no word is accepted");
                self.draft.warn(Warning::new(heading, cause));
            }
        }
        let count = self.draft.state_count();
        for state in self.initial.unwrap_or_default().states(count) {
            self.draft.nfa.add_initial(state);
        }
        for state in self.accepting.unwrap_or_default().states(count) {
            self.draft.nfa.add_accepting(state);
        }
        let mut automaton = self.draft.finish().with_language(Language::Accepted);
        automaton.silence(|name| self.silent.contains(name));
        Ok(automaton)
    }
}
