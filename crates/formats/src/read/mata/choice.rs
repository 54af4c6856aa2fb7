//! What the `%Initial` or the `%Final` lines say.

use rustc_hash::FxHashSet;
use timeveil_automata::{StateId, StateSet};

use super::tokens::{SIGNS, Token, tokens};
use crate::Error;
use crate::error::shown;
use crate::read::draft::Draft;
use crate::read::lines::Line;

const STATES: &str = "states, as `q0 q1`, `q0 | q1` or `!q0 & !q1`";

#[derive(Default)]
pub(super) struct Choice {
    listed: StateSet,
    /// If set, every state but these is chosen too.
    all_but: Option<FxHashSet<StateId>>,
    /// The words that were read as formulae and not as names, with their lines.
    formulae: Vec<(String, usize)>,
}

impl Choice {
    /// Adds a list, a disjunction of states, or a conjunction of negated states.
    pub(super) fn add(&mut self, text: &str, line: Line, draft: &mut Draft) -> Result<(), Error> {
        for word in tokens(text, &[], line) {
            let word = word?;
            let has_sign = !word.is_quoted && word.text.bytes().any(|it| SIGNS.contains(&it));
            if has_sign || word.constant().is_some() {
                self.formulae.push((word.text.into_owned(), line.number));
            }
        }
        let formula = tokens(text, SIGNS, line).collect::<Result<Vec<_>, _>>()?;
        if !has_harmless_brackets(&formula) {
            return Err(line.expected(STATES));
        }
        let formula: Vec<&Token> = formula.iter().filter(|it| !it.is("(") && !it.is(")")).collect();
        let mut state = |token: &Token| {
            if token.is_sign() || token.constant().is_some() {
                return Err(line.expected(STATES));
            }
            draft.state(&token.text, line.number)
        };
        match formula[..] {
            [only] if only.constant() == Some(false) => {}
            [only] if only.constant() == Some(true) => self.add_all_but(FxHashSet::default()),
            [first, ..] if first.is("!") => {
                let negated = |factor: &[&Token]| match factor {
                    [not, name] if not.is("!") => state(name),
                    _ => Err(line.expected(STATES)),
                };
                let factors = formula.split(|token| token.is("&"));
                self.add_all_but(factors.map(negated).collect::<Result<_, _>>()?);
            }
            [.., last] if last.is("|") => return Err(line.expected(STATES)),
            _ => {
                for name in formula.iter().filter(|token| !token.is("|")) {
                    self.listed.insert(state(name)?);
                }
            }
        }
        Ok(())
    }

    fn add_all_but(&mut self, mut states: FxHashSet<StateId>) {
        if let Some(earlier) = &self.all_but {
            states.retain(|state| earlier.contains(state));
        }
        self.all_but = Some(states);
    }

    /// The chosen states, once all are known.
    pub(super) fn states(&self, draft: &Draft) -> Result<Vec<StateId>, Error> {
        if let Some((word, line)) =
            self.formulae.iter().find(|it| draft.find_state(&it.0).is_some())
        {
            let cause = format!("{} is both a formula and a state; quote the state", shown(word));
            return Err(Error::new(*line, cause));
        }
        let is_chosen = |state: &StateId| {
            self.listed.contains(*state)
                || self.all_but.as_ref().is_some_and(|it| !it.contains(state))
        };
        Ok((0..draft.state_count()).map(StateId::new).filter(is_chosen).collect())
    }
}

/// Brackets change nothing in the formulae that are read, unless they are negated. With a comma
/// inside they were meant as part of a name.
fn has_harmless_brackets(formula: &[Token]) -> bool {
    let mut depth = 0usize;
    for (position, token) in formula.iter().enumerate() {
        if token.is("(") {
            if position > 0 && formula[position - 1].is("!") {
                return false;
            }
            depth += 1;
        } else if token.is(")") {
            let Some(outer) = depth.checked_sub(1) else { return false };
            depth = outer;
        } else if depth > 0 && !token.is_quoted && token.text.contains(',') {
            return false;
        }
    }
    depth == 0
}
