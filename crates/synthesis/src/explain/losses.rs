//! Finds the traces that a supervisor cuts off, on the products that the verifier builds.

use std::collections::{BTreeMap, BTreeSet};

use timeveil_automata::{NfaBuilder, Stop, Symbol};

use super::price::price_of_losses;
use crate::answer::Price;
use crate::pose::{Abstraction, LabelledRuns};
use crate::verify::Verifier;

/// The price of the verifier's policy.
pub(crate) fn price(verifier: &Verifier<'_>) -> Result<Price, Stop> {
    // Each action gets a second transition that shows it, so that the abstraction keeps a trace of it.
    let (plant, attacker) = (verifier.spec.plant.nfa(), verifier.spec.attacker);
    let (mut runs, first_twin) = (NfaBuilder::from(plant), plant.symbol_count());
    let sink = runs.add_state();
    for (source, edge) in plant.transitions().filter(|(_, edge)| !edge.symbol.is_silent()) {
        runs.add_edge(source, Symbol::new(first_twin + edge.symbol.index()), sink);
    }
    let read = |symbol: Symbol| match symbol.index().checked_sub(first_twin).map(Symbol::new) {
        Some(action) => (action, action),
        None => (symbol, Symbol::SILENT),
    };
    let (labelled, _) =
        LabelledRuns::new(&runs.build(), read, verifier.labeller, verifier.spec.budget)?;
    let runs = Abstraction::new(labelled, verifier.spec.budget)?;
    let all = verifier.permitted(&runs)?;

    let (mut live, mut first_losses) = (BTreeSet::new(), BTreeMap::new());
    for (pair, at, joint) in
        all.offers().filter(|&(.., joint)| !all.labelled.joint(joint).seen.is_silent())
    {
        let action = all.labelled.joint(joint).seen;
        if verifier.permits(at, verifier.letter(all.labelled, joint)) {
            live.insert(action);
        } else {
            first_losses.entry(action).or_insert((pair, joint));
        }
    }
    let losses: Vec<_> = first_losses
        .into_values()
        .map(|(pair, joint)| verifier.trace(&all, pair, joint))
        .collect::<Result<_, _>>()?;
    Ok(price_of_losses(
        losses,
        &live,
        verifier.spec.plant.alphabet(),
        attacker,
        &verifier.problem.capabilities,
    ))
}
