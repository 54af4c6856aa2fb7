//! The guards of an `@NFA-bits` file.

use rustc_hash::FxHashMap;
use timeveil_automata::{Budget, Symbol};

use super::tokens::Token;
use crate::error::shown;
use crate::guards::{Formula, Lettering, MOST_VARIABLES, Word};
use crate::read::lines::Line;
use crate::{Automaton, Error};

const TRANSITION: &str = "a transition, as `source formula target`";

#[derive(Default)]
pub(super) struct Guards {
    formulae: FxHashMap<Formula, Symbol>,
    numbers: FxHashMap<String, u32>,
    /// Each variable, and the line where it first appears.
    pub(super) variables: Vec<(String, usize)>,
}

impl Guards {
    /// The source, the number of the guard, and the target. An `&` may stand before the target.
    pub(super) fn transition<'a>(
        &mut self,
        tokens: &'a [Token],
        line: Line,
    ) -> Result<(&'a str, Symbol, &'a str), Error> {
        let malformed = || line.expected(TRANSITION);
        let (source, guard, target, is_conjunct) = match tokens {
            [source, guard @ .., and, target] if and.is("&") => (source, guard, target, true),
            [source, guard @ .., target] => (source, guard, target, false),
            _ => return Err(malformed()),
        };
        if source.is_sign() || target.is_sign() {
            return Err(malformed());
        }
        let words = guard.iter().map(|token| self.word(token, line));
        let words = words.collect::<Result<Vec<_>, _>>()?;
        let formula = Formula::parse(&words).ok_or_else(malformed)?;
        // In `a1 | a2 & q` the target belongs to `a2` alone.
        if is_conjunct && is_disjunction(&words) {
            return Err(malformed());
        }
        let next = Symbol::new(self.formulae.len());
        Ok((&source.text, *self.formulae.entry(formula).or_insert(next), &target.text))
    }

    fn word(&mut self, token: &Token, line: Line) -> Result<Word, Error> {
        Ok(match &*token.text {
            _ if token.is_quoted => return Err(line.error("a variable of a guard has no quotes")),
            "!" => Word::Not,
            "&" => Word::And,
            "|" => Word::Or,
            "(" => Word::Open,
            ")" => Word::Close,
            "true" | "\\true" => Word::Constant(true),
            "false" | "\\false" => Word::Constant(false),
            name => Word::Variable(self.variable(name, line)?),
        })
    }

    fn variable(&mut self, name: &str, line: Line) -> Result<u32, Error> {
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        // This keeps out the operators of other notations, such as `~a1`, and a bare `0` or `1`.
        let is_plain = name.chars().all(|it| it.is_alphanumeric() || it == '_');
        if !is_plain || !name.starts_with(char::is_alphabetic) {
            return Err(line.error(format!("{} should be a variable, such as `a1`", shown(name))));
        }
        if self.variables.len() == MOST_VARIABLES {
            let cause = format!("the guards are over the limit of {MOST_VARIABLES} variables");
            return Err(line.error(cause));
        }
        let number = self.variables.len() as u32;
        self.numbers.insert(name.to_owned(), number);
        self.variables.push((name.to_owned(), line.number));
        Ok(number)
    }

    /// Replaces the numbers of the guards with letters.
    pub(super) fn split(self, automaton: &mut Automaton, budget: &Budget) -> Result<(), Error> {
        let mut formulae: Vec<_> = self.formulae.into_iter().collect();
        formulae.sort_unstable_by_key(|&(_, number)| number);
        let formulae: Vec<_> = formulae.into_iter().map(|(formula, _)| formula).collect();
        let names: Vec<_> = self.variables.into_iter().map(|(name, _)| name).collect();
        Ok(Lettering::of_formulae(&names, &formulae, budget)?.apply(automaton, 0, budget)?)
    }
}

/// Whether a well-formed formula has an `|` outside all brackets.
fn is_disjunction(words: &[Word]) -> bool {
    let mut depth = 0;
    for word in words {
        match word {
            Word::Open => depth += 1,
            Word::Close => depth -= 1,
            Word::Or if depth == 0 => return true,
            _ => {}
        }
    }
    false
}
