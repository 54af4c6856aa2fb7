//! The `.mata` files of the Mata library, with names or with formulae over bits for labels.

mod bits;
mod choice;
mod plain;
mod tokens;

use rustc_hash::FxHashSet;
use timeveil_automata::{Budget, Symbol};

use self::bits::Guards;
use self::choice::Choice;
use self::tokens::{SIGNS, join_continued, tokens};
use super::draft::Draft;
use super::lines::{Line, Lines};
use super::names::Names;
use crate::error::shown;
use crate::{Automaton, Error, Language, Warning};

/// A key with one of these in it speaks of the automaton, so it must not be passed over.
const TOPICS: [&str; 8] = ["init", "final", "accept", "eps", "alphabet", "symbol", "state", "node"];

pub(super) fn read(lines: &mut Lines, draft: Draft, budget: &Budget) -> Result<Automaton, Error> {
    let (heading, guards) = read_heading(lines)?;
    let (initial, accepting, silent, events, first_uses, alphabet) = Default::default();
    let mut reader = Reader {
        draft,
        guards,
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
        let Some(line) = lines.next()? else { return reader.finish(heading, budget) };
        if line.text.ends_with('\\') && !line.text.starts_with('#') {
            let (start, number) = (line.text.to_owned(), line.number);
            reader.line(Line { text: &join_continued(&start, number, lines)?, number })?;
        } else {
            reader.line(line)?;
        }
    }
}

/// The number of its line, and room for guards if the file has them.
fn read_heading(lines: &mut Lines) -> Result<(usize, Option<Guards>), Error> {
    while let Some(line) = lines.next()? {
        match line.text.split('#').next().unwrap_or_default().trim_end() {
            "" => {}
            "@NFA" | "@NFA-explicit" | "@DFA" | "@DFA-explicit" => return Ok((line.number, None)),
            "@NFA-bits" | "@DFA-bits" => return Ok((line.number, Some(Guards::default()))),
            kind if kind.starts_with('@') => {
                let known = "`@NFA-explicit` and `@NFA-bits`";
                return Err(line.error(format!("{} is not supported, only {known}", shown(kind))));
            }
            _ => return Err(line.expected("`@NFA-explicit`")),
        }
    }
    Err(Error::new(1, "the file is empty"))
}

struct Reader<'a> {
    draft: Draft<'a>,
    guards: Option<Guards>,
    initial: Option<Choice>,
    accepting: Option<Choice>,
    silent: FxHashSet<String>,
    /// Empty in a file with guards, which keeps its lines off the quick way.
    events: Names<Symbol>,
    /// The line where each symbol first appears.
    first_uses: Vec<usize>,
    /// The symbols or the variables, if the file lists them.
    alphabet: Option<FxHashSet<String>>,
    lists_states: bool,
}

impl Reader<'_> {
    fn line(&mut self, line: Line) -> Result<(), Error> {
        if let Some(rest) = line.text.strip_prefix('%') {
            let ends = |it: char| it.is_whitespace() || "#!(".contains(it);
            let (key, values) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
            return self.key(key, values, line);
        }
        if line.text.starts_with('@') {
            return Err(line.error("a second automaton starts here; a file may hold only one"));
        }
        if line.text.starts_with('#') {
            return Ok(());
        }
        if let Some(guards) = &mut self.guards {
            let words = tokens(line.text, SIGNS, line).collect::<Result<Vec<_>, _>>()?;
            let (source, guard, target) = guards.transition(&words, line)?;
            self.draft.meter.work(words.len())?;
            return self.transition(source, guard, target, line);
        }
        let mut words = tokens(line.text, &[], line);
        let mut word = || words.next().transpose();
        let (source, symbol, target) = match [word()?, word()?, word()?, word()?, word()?] {
            [Some(source), Some(symbol), Some(target), None, _] => (source, symbol, target),
            [Some(source), Some(symbol), Some(and), Some(target), None] if and.is("&") => {
                (source, symbol, target)
            }
            _ => return Err(line.expected("a transition, as `source symbol target`")),
        };
        let event = self.event(&symbol.text, line);
        self.transition(&source.text, event, &target.text, line)
    }

    fn transition(&mut self, from: &str, event: Symbol, to: &str, line: Line) -> Result<(), Error> {
        let source = self.draft.state(from, line.number)?;
        let target = self.draft.state(to, line.number)?;
        self.draft.add_transition(source, event, target)
    }

    fn key(&mut self, key: &str, values: &str, line: Line) -> Result<(), Error> {
        let mut names = tokens(values, &[], line).map(|token| token.map(|it| it.text.into_owned()));
        match key {
            "Initial" => self.initial.get_or_insert_default().add(values, line, &mut self.draft)?,
            "Final" => self.accepting.get_or_insert_default().add(values, line, &mut self.draft)?,
            "Epsilon" if self.guards.is_none() => {
                self.silent.extend(names.collect::<Result<Vec<_>, _>>()?);
            }
            "Alphabet" | "Alphabet-enum" => {
                for name in names {
                    let name = name?;
                    if self.guards.is_none() {
                        self.event(&name, line);
                    }
                    self.alphabet.get_or_insert_default().insert(name);
                }
            }
            "States" | "States-enum" => {
                for name in names {
                    self.draft.list_state(&name?, line.number)?;
                    self.lists_states = true;
                }
            }
            // These say how names are spelt, and a name here is what stands in its column.
            "Alphabet-auto" | "Alphabet-marked" | "Alphabet-numbers" | "Alphabet-chars"
            | "Alphabet-utf" | "States-auto" | "States-marked" | "Name" => {}
            "Nodes-auto" | "Nodes-marked" | "Nodes-enum" if names.next().is_none() => {}
            _ => {
                let name = shown(&format!("%{key}"));
                if key.is_empty() || TOPICS.iter().any(|it| key.to_lowercase().contains(it)) {
                    let cause = "is not supported, and an answer without it could be wrong";
                    return Err(line.error(format!("{name} {cause}")));
                }
                self.draft.warn(Warning::new(line.number, format!("{name} is ignored")));
            }
        }
        Ok(())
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
        let variables = self.guards.iter().flat_map(|guards| &guards.variables);
        let symbols = self.draft.alphabet.symbols().map(|event| self.draft.alphabet.name(event));
        let symbols = symbols.zip(self.first_uses.iter().copied());
        for (name, line) in symbols.chain(variables.map(|(name, line)| (name.as_str(), *line))) {
            let is_listed = self.alphabet.as_ref().is_none_or(|listed| listed.contains(name));
            if !is_listed && !self.silent.contains(name) {
                return Err(Error::new(line, format!("symbol {} is not declared", shown(name))));
            }
        }
        if self.lists_states { self.draft.confirm_declared() } else { Ok(()) }
    }

    /// Mata tells states from variables by their first letters, `q` and `a`, unless they are listed.
    /// Here their places tell, so a state in a guard or a missing target must not pass unseen.
    fn confirm_roles(&self, guards: &Guards) -> Result<(), Error> {
        for (name, line) in &guards.variables {
            let looks_like_state = name.starts_with('q') && self.alphabet.is_none();
            if looks_like_state || self.draft.find_state(name).is_some() {
                let cause = format!("{} is a state, and cannot be part of a guard", shown(name));
                return Err(Error::new(*line, cause));
            }
        }
        let looks_like_variable = |name: &str| match &self.alphabet {
            Some(listed) => listed.contains(name),
            None => name.strip_prefix('a').is_some_and(|rest| rest.parse::<u32>().is_ok()),
        };
        let mut states = self.draft.states().filter(|_| !self.lists_states);
        match states.find(|&(name, _)| looks_like_variable(name)) {
            Some((name, line)) => {
                Err(Error::new(line, format!("{} is a variable, not a state", shown(name))))
            }
            None => Ok(()),
        }
    }

    fn finish(mut self, heading: usize, budget: &Budget) -> Result<Automaton, Error> {
        self.confirm_declared()?;
        if let Some(guards) = &self.guards {
            self.confirm_roles(guards)?;
        }
        for (choice, key) in [(&self.initial, "%Initial"), (&self.accepting, "%Final")] {
            if choice.is_none() {
                let cause = format!("there is no `{key}` line, so no word is accepted");
                self.draft.warn(Warning::new(heading, cause));
            }
        }
        for state in self.initial.unwrap_or_default().states(&self.draft)? {
            self.draft.nfa.add_initial(state);
        }
        for state in self.accepting.unwrap_or_default().states(&self.draft)? {
            self.draft.nfa.add_accepting(state);
        }
        let mut automaton = self.draft.finish().with_language(Language::Accepted);
        match self.guards {
            Some(guards) => guards.split(&mut automaton, budget)?,
            None => automaton.silence(|name| self.silent.contains(name)),
        }
        Ok(automaton)
    }
}
