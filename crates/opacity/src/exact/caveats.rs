//! Outputs whose order tells the time.

use std::collections::BTreeMap;

use timeveil_automata::{Budget, Edge, Nfa, StateId, StateSet, Stop, Symbol};

use super::observations::Sight;
use crate::Urgency;

/// Two outputs such that, after one observation, either can be the next thing seen, and the other
/// can follow with no input in between.
pub(super) fn either_order(
    graph: &Nfa,
    urgency: &Urgency,
    budget: &Budget,
) -> Result<Option<[Symbol; 2]>, Stop> {
    let mut steps: BTreeMap<Symbol, Vec<(StateId, StateId)>> = BTreeMap::new();
    for (source, edge) in graph.transitions().filter(|&(_, edge)| Sight::of(edge).is_output) {
        steps.entry(Sight::of(edge).shown).or_default().push((source, edge.target));
    }
    if steps.len() < 2 {
        return Ok(None);
    }
    let mut meter = budget.meter("comparing the orders of outputs");
    let is_tick = |edge| urgency.is_tick(Sight::of(edge).shown);
    // The transitions that pass `keep`, turned round and made silent, so that a closure goes back.
    let backwards = |keep: &dyn Fn(Edge) -> bool| {
        let silent = |_, edge: Edge| keep(edge).then_some(Edge::new(Symbol::SILENT, edge.target));
        graph.filter_map(silent).reverse()
    };
    let by_ticks = backwards(&is_tick);
    let without_inputs = backwards(&|edge| is_tick(edge) || Sight::of(edge).is_output);

    let mut outputs: Vec<(Symbol, StateSet)> = Vec::new();
    for (&output, own_steps) in &steps {
        let can_come = without_inputs.closure(own_steps.iter().map(|&(source, _)| source));
        meter.work(graph.edge_count())?;
        for (other, other_can_come) in &outputs {
            let other_steps = &steps[other];
            let first = |steps: &[(StateId, StateId)], then: &StateSet| {
                let followed = steps.iter().filter(|(_, target)| then.contains(*target));
                by_ticks.closure(followed.map(|&(source, _)| source))
            };
            let (ours, theirs) = (first(own_steps, other_can_come), first(other_steps, &can_come));
            if ours.iter().any(|estimate| theirs.contains(estimate)) {
                return Ok(Some([*other, output]));
            }
            meter.work(own_steps.len() + other_steps.len() + ours.len() + theirs.len())?;
        }
        outputs.push((output, can_come));
    }
    Ok(None)
}
