//! The `.gen` files of libFAUDES. The token form and the XML form share their sections, and a file
//! may mix them, so one reader takes both.

mod events;
mod extras;
mod states;
mod tokens;

use rustc_hash::FxHashSet;

use self::events::is_event_list;
use self::states::{Indices, Role};
use self::tokens::{Tag, Token, Tokens};
use super::draft::Draft;
use super::lines::Lines;
use crate::{Automaton, Error, Warning};

pub(super) fn read(
    lines: &mut Lines,
    draft: Draft,
    wants_bare_graph: bool,
) -> Result<Automaton, Error> {
    let mut reader = Reader {
        tokens: Tokens::new(lines),
        draft,
        indices: Indices::default(),
        wants_bare_graph,
        warned: FxHashSet::default(),
        parts: Vec::new(),
        has_alphabet: false,
        has_states: false,
        is_system: false,
    };
    let root = match reader.tokens.next()? {
        Some(Token::Begin(tag)) if is_generator(&tag) => tag,
        Some(other) => return Err(reader.tokens.expected("`<Generator>`", &other)),
        None => return Err(Error::new(1, "the file has no `<Generator>`")),
    };
    reader.generator(&root, true)?;
    if !reader.parts.contains(&Part::Transitions) {
        return Err(Error::new(root.line, "the generator has no `<TransRel>`"));
    }
    while let Some(token) = reader.tokens.next()? {
        reader.after_generator(token)?;
    }
    if reader.is_system {
        reader.draft.state_all_flags();
    }
    let mut automaton = reader.draft.finish();
    if automaton.nfa.initial().is_empty() {
        let cause = "the generator has no initial state, so it has no traces";
        automaton.warnings.push(Warning::new(root.line, cause));
    }
    Ok(automaton)
}

fn is_generator(tag: &Tag) -> bool {
    tag.name.ends_with("Generator") || tag.name == "System"
}

/// A section that a generator has at most once.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Alphabet,
    Transitions,
    States(Role),
}

impl Part {
    fn of(section: &Tag) -> Option<Self> {
        Some(match section.name.as_str() {
            "Alphabet" | "A" => Self::Alphabet,
            "States" | "S" | "StateSet" => Self::States(Role::Declared),
            "TransRel" | "T" | "TransitionRelation" => Self::Transitions,
            "InitStates" | "I" => Self::States(Role::Initial),
            "MarkedStates" | "M" => Self::States(Role::Marked),
            _ => return None,
        })
    }
}

struct Reader<'a, 'b, 'c> {
    tokens: Tokens<'a, 'b>,
    draft: Draft<'c>,
    indices: Indices,
    wants_bare_graph: bool,
    /// The warnings so far, since each is given once.
    warned: FxHashSet<String>,
    parts: Vec<Part>,
    /// Until their section lists some, events or states are declared by their use.
    has_alphabet: bool,
    has_states: bool,
    /// Whether the file is of a kind in which no flag means uncontrollable, and not unsaid.
    is_system: bool,
}

impl Reader<'_, '_, '_> {
    /// Old files wrap the generator in another section, with the events' flags beside it.
    fn generator(&mut self, generator: &Tag, may_wrap: bool) -> Result<(), Error> {
        self.is_system |= matches!(generator.name.as_str(), "System" | "cGenerator")
            || generator.get("ftype") == Some("System");
        let mut may_be_name = true;
        while let Some(token) = self.tokens.next_in(generator)? {
            match token {
                Token::Begin(tag) if is_generator(&tag) && may_wrap && self.parts.is_empty() => {
                    self.generator(&tag, false)?;
                    while let Some(token) = self.tokens.next_in(generator)? {
                        self.after_generator(token)?;
                    }
                    break;
                }
                Token::Begin(tag) if !is_generator(&tag) => self.section(tag)?,
                Token::Name(_) | Token::Number(_) if may_be_name => {}
                other => {
                    return Err(self.tokens.expected("a section such as `<TransRel>`", &other));
                }
            }
            may_be_name = false;
        }
        Ok(())
    }

    fn section(&mut self, section: Tag) -> Result<(), Error> {
        let Some(part) = Part::of(&section) else {
            return match section.name.as_str() {
                "EventAttributes" => self.event_attributes(&section),
                name if is_event_list(name) && self.parts.contains(&Part::Transitions) => {
                    self.event_list(&section)
                }
                _ => self.inner_section(section),
            };
        };
        if self.parts.contains(&part) {
            let cause = format!("the generator already has a section like {}", section.describe());
            return Err(self.tokens.error(cause));
        }
        self.parts.push(part);
        match part {
            Part::Alphabet => self.alphabet(&section),
            Part::Transitions => self.transitions(&section),
            Part::States(role) => self.states(&section, role),
        }
    }

    fn after_generator(&mut self, token: Token) -> Result<(), Error> {
        match token {
            Token::Begin(tag) if is_generator(&tag) => {
                Err(self.tokens.error("a second generator starts here; a file may hold only one"))
            }
            Token::Begin(tag) if tag.name == "EventAttributes" => self.event_attributes(&tag),
            Token::Begin(tag) if is_event_list(&tag.name) => self.event_list(&tag),
            Token::Begin(tag) if matches!(Part::of(&tag), None | Some(Part::Alphabet)) => {
                self.outer_section(tag)
            }
            other => Err(self.tokens.expected("nothing after the generator", &other)),
        }
    }

    fn transitions(&mut self, section: &Tag) -> Result<(), Error> {
        while let Some(token) = self.tokens.next_in(section)? {
            match token {
                Token::Begin(tag) if tag.name == "Transition" => {
                    self.confirm_attributes(&tag, &["x1", "event", "x2"])?;
                    let source = self.state(&tag.state("x1")?)?;
                    let event = self.event(tag.require("event")?)?;
                    let target = self.state(&tag.state("x2")?)?;
                    self.draft.add_transition(source, event, target)?;
                    while let Some(extra) = self.tokens.next_in(&tag)? {
                        self.attachment(extra)?;
                    }
                }
                Token::Name(_) | Token::Number(_) => {
                    let source = self.state(&token)?;
                    let event = self.rest_of_transition(section)?;
                    let event = self.event(&self.event_name(event)?)?;
                    let target = self.rest_of_transition(section)?;
                    let target = self.state(&target)?;
                    self.draft.add_transition(source, event, target)?;
                }
                extra => self.attachment(extra)?,
            }
        }
        Ok(())
    }

    fn rest_of_transition(&mut self, section: &Tag) -> Result<Token, Error> {
        let token = self.tokens.next_in(section)?;
        token.ok_or_else(|| self.tokens.error("the last transition is not `source event target`"))
    }

    /// The value of an element such as `<Marked/>` or `<Marked value="false"/>`, which it closes.
    fn truth(&mut self, tag: &Tag) -> Result<bool, Error> {
        self.confirm_attributes(tag, &["value"])?;
        let truth = tag.truth()?;
        self.tokens.close(tag)?;
        Ok(truth)
    }
}
