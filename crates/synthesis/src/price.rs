//! What a supervisor costs in behaviour.

use std::collections::{BTreeMap, BTreeSet};

use timeveil_automata::{NfaBuilder, Stop, Symbol};

use crate::abstraction::Gated;
use crate::verify::Verifier;

/// What a plant can no longer do under a supervisor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Price {
    losses: Vec<Vec<String>>,
    dead_actions: Vec<String>,
    is_trivial: bool,
}

impl Price {
    /// For each action that is ever withheld, a lost trace that ends in it. Each has as few steps as
    /// possible that the supervisor sees or has a say in, and the shortest come first.
    pub fn losses(&self) -> &[Vec<String>] {
        &self.losses
    }

    /// The plant's actions that can never happen again, sorted.
    pub fn dead_actions(&self) -> &[String] {
        &self.dead_actions
    }

    /// Whether it stops everything: only ticks are left, and actions that the attacker never sees.
    pub fn is_trivial(&self) -> bool {
        self.is_trivial
    }
}

impl Verifier<'_> {
    pub(crate) fn price(&self) -> Result<Price, Stop> {
        // Each action gets a second transition that shows it, so that the abstraction keeps a trace of it.
        let (plant, attacker) = (self.facts.plant.nfa(), self.facts.attacker);
        let (mut runs, first_twin) = (NfaBuilder::from(plant), plant.symbol_count());
        let sink = runs.add_state();
        for (source, edge) in plant.transitions().filter(|(_, edge)| !edge.symbol.is_silent()) {
            runs.add_edge(source, Symbol::new(first_twin + edge.symbol.index()), sink);
        }
        let read = |symbol: Symbol| match symbol.index().checked_sub(first_twin).map(Symbol::new) {
            Some(action) => (action, action),
            None => (symbol, Symbol::SILENT),
        };
        let all =
            self.permitted(Gated::new(&runs.build(), read, &self.gate, self.facts.budget)?.0)?;

        let (mut live, mut first_losses) = (BTreeSet::new(), BTreeMap::new());
        for (pair, at, joint) in
            all.offers().filter(|&(.., joint)| !all.gated.joint(joint).seen.is_silent())
        {
            let action = all.gated.joint(joint).seen;
            if self.permits(at, self.letter(&all.gated, joint)) {
                live.insert(action);
            } else {
                first_losses.entry(action).or_insert((pair, joint));
            }
        }
        let mut losses: Vec<_> = first_losses
            .into_values()
            .map(|(pair, joint)| self.trace(&all, pair, joint))
            .collect::<Result<_, _>>()?;
        losses.sort_by_key(Vec::len);
        let actions = || {
            self.setting
                .powers
                .occurring
                .iter()
                .copied()
                .filter(|&action| Some(action) != self.facts.plant.alphabet().tick())
        };
        let mut dead_actions: Vec<String> = actions()
            .filter(|action| !live.contains(action))
            .map(|action| self.facts.name(action))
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
        Ok(Price { losses, dead_actions, is_trivial })
    }
}
