//! Sums up what a closed loop has lost, however that was found.

use std::collections::BTreeSet;

use timeveil_automata::{Alphabet, Symbol, Transducer};

use crate::answer::Price;
use crate::pose::Capabilities;

/// `losses` has a lost trace for each withheld action. `live` are the actions that still happen.
pub(crate) fn price_of_losses(
    mut losses: Vec<Vec<String>>,
    live: &BTreeSet<Symbol>,
    alphabet: &Alphabet,
    attacker: &Transducer,
    capabilities: &Capabilities,
) -> Price {
    losses.sort_by_key(Vec::len);
    let actions =
        || capabilities.occurring.iter().copied().filter(|&action| Some(action) != alphabet.tick());
    let mut dead_actions: Vec<String> = actions()
        .filter(|action| !live.contains(action))
        .map(|action| alphabet.name(action).to_owned())
        .collect();
    dead_actions.sort();
    let is_seen = |action| {
        attacker
            .states()
            .flat_map(|state| attacker.moves(state, action))
            .any(|step| !step.output.is_silent())
    };
    let is_trivial = !dead_actions.is_empty()
        && !actions().any(|action| live.contains(&action) && is_seen(action));
    Price { losses, dead_actions, is_trivial }
}
