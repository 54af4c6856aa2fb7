//! Two systems, each with its own alphabet, under one relation.

use std::borrow::Cow;

use crate::automata::{self, Alphabet, Evidence, Relation, Side, Stop, Strength, Symbol};
use crate::system::{renamed, reserve_accept, with_loops};
use crate::{Budget, Error, System};

/// Why two systems are not related: something that one side has and the other lacks.
#[derive(Clone, Debug)]
pub struct Distinction {
    side: Side,
    evidence: Evidence,
    alphabet: Alphabet,
    is_about_acceptance: bool,
}

impl System {
    /// Finds out whether this system, the left one, is in a relation with `right`. Actions are
    /// matched by name, and ticks with ticks. Automata with guards first
    /// [share their letters](crate::formats::Automaton::share_letters).
    ///
    /// If either stands for its accepted words, the trace relations compare languages, in which
    /// silent moves never show, and the others see acceptance as a loop on [`System::ACCEPT`].
    ///
    /// # Errors
    /// If the budget runs out before the verdict, that label is needed and already in use, or the
    /// letters cannot be shared.
    pub fn compare(
        &mut self,
        right: &mut System,
        relation: Relation,
        strength: Strength,
        budget: &Budget,
    ) -> Result<Option<Distinction>, Error> {
        self.share_letters(right, budget)?;
        let (mut alphabet, [left_table, right_table]) = merge([self.alphabet(), right.alphabet()]);
        let is_about_acceptance = self.has_acceptance() || right.has_acceptance();
        let mut sides = [
            renamed(self.explore(budget)?, &left_table),
            renamed(right.explore(budget)?, &right_table),
        ];
        let is_linear = matches!(relation, Relation::Inclusion | Relation::Traces);
        if is_about_acceptance && !is_linear {
            let accept = reserve_accept(&mut alphabet)?;
            sides = sides.map(|nfa| Cow::Owned(with_loops(&nfa, nfa.accepting(), accept)));
        }
        let strength = if is_about_acceptance && is_linear { Strength::Weak } else { strength };
        let difference = automata::compare(&sides[0], &sides[1], relation, strength, budget)?;
        let Some(difference) = difference else { return Ok(None) };
        let has_one_start = sides.iter().all(|nfa| nfa.initial().len() == 1);
        let (side, evidence) = match (difference.side(), difference.evidence()) {
            // The formula holds in some initial state of one side and in none of the other. To hold
            // of a system it must do so in all, as its negation does on that other side.
            (side, Evidence::Formula(formula)) if !has_one_start => {
                let other = if side == Side::Left { Side::Right } else { Side::Left };
                (other, Evidence::Formula(formula.negated()))
            }
            (side, evidence) => (side, evidence.clone()),
        };
        Ok(Some(Distinction { side, evidence, alphabet, is_about_acceptance }))
    }
}

impl Distinction {
    /// The side that has the trace, or of which the formula holds.
    pub fn side(&self) -> Side {
        self.side
    }

    /// For a trace relation: a word in the language of that side only.
    pub fn trace(&self) -> Option<Vec<String>> {
        match &self.evidence {
            Evidence::Trace(trace) => Some(self.alphabet.spell(trace)),
            _ => None,
        }
    }

    /// For the other relations: a formula that [holds](System::holds) of that side only.
    pub fn formula(&self) -> Option<String> {
        match &self.evidence {
            Evidence::Formula(formula) => Some(formula.display(&self.alphabet).to_string()),
            _ => None,
        }
    }

    /// The limit that ended the search for evidence. The verdict stands.
    pub fn stop(&self) -> Option<&Stop> {
        match &self.evidence {
            Evidence::Unavailable(stop) => Some(stop),
            _ => None,
        }
    }

    /// Whether the trace is an accepted word. The other side may then read it, without accepting.
    pub fn is_about_acceptance(&self) -> bool {
        self.is_about_acceptance
    }

    /// The names that the evidence uses.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }
}

/// One alphabet for both sides, and what each of their symbols is in it.
fn merge(sides: [&Alphabet; 2]) -> (Alphabet, [Vec<Symbol>; 2]) {
    let is_action = |name: &str| {
        sides.iter().any(|side| side.symbol(name).is_some_and(|it| Some(it) != side.tick()))
    };
    let mut tick =
        sides.iter().find_map(|side| Some(side.name(side.tick()?))).unwrap_or_default().to_owned();
    while is_action(&tick) {
        tick.push('\'');
    }
    let mut merged = Alphabet::new();
    let tables = sides.map(|side| {
        let place = |symbol| match Some(symbol) == side.tick() {
            true => merged.intern_tick(&tick),
            false => merged.intern(side.name(symbol)),
        };
        side.symbols().map(place).collect()
    });
    (merged, tables)
}
