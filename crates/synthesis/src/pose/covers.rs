//! The observations that give nothing away.

use timeveil_automata::{Nfa, StateId};

use super::claims::Claims;
use super::coloured::{Coloured, Colouring, Flags};

/// The covers of a group of claims.
#[derive(Clone, Debug)]
pub(crate) struct Covers {
    pub(crate) claims: Flags,
    /// It reads what the attacker sees. An observation gives nothing away of a claim if it leads to
    /// a state with that claim's flag.
    pub(crate) seen: Coloured,
}

impl Covers {
    /// The observations of the `innocent` runs and, for a secret of traces, the empty one.
    pub(crate) fn new(group: &Flags, mut innocent: Coloured, claims: &Claims) -> Covers {
        let exempt = claims.select(group, |claim| claims.exempts_empty(claim));
        if !exempt.is_clear() {
            let empty_word = Nfa::default().with_initial([StateId::new(0)]);
            innocent.append(&empty_word, &Colouring::of([()], |()| exempt.clone()));
        }
        Covers { claims: group.clone(), seen: innocent }
    }

    /// The automaton that accepts the covers of one claim.
    pub(crate) fn of(&self, claim: usize) -> Nfa {
        let Coloured { nfa, colouring } = &self.seen;
        nfa.clone().with_accepting(colouring.select(|flags| flags.contains(claim)))
    }

    /// Each of `all` that has some of `claims`, with those.
    pub(crate) fn sharing<'a>(
        all: &'a [Covers],
        claims: &'a Flags,
    ) -> impl Iterator<Item = (&'a Covers, Flags)> {
        let meeting = all.iter().filter(|covers| !covers.claims.is_disjoint(claims));
        meeting.map(move |covers| (covers, &covers.claims & claims))
    }
}
