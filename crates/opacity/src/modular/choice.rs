//! Whether to decide on the parts or on their product. Neither is always the better way.
//!
//! A little of the product comes first, which settles a small plant. Then the product's states are
//! counted. The parts get all the effort if those are beyond the limit, and otherwise about what the
//! product would take. What one way leaves open, the other tries.

use timeveil_automata::network::Size;
use timeveil_automata::{Budget, ErrorKind, Limit, Plant};

use super::parts::{Parts, Question, unknown};
use super::wiring::static_outputs;
use crate::verdict::self_check;
use crate::{Leak, Undecided, Verdict};

/// The states of the product that are tried first.
const GLIMPSE: usize = 1 << 12;
/// About the steps on the parts that take as long as one state of the product.
const STEPS_PER_STATE: usize = 16;
const REFINING_TRIALS: usize = 4;

/// `on_product` decides the question on the plant's own states, within a budget.
pub(crate) fn decide(
    plant: &mut Plant,
    question: &Question<'_>,
    budget: &Budget,
    on_product: impl Fn(&mut Plant, &Budget) -> Verdict,
) -> Verdict {
    let outputs =
        plant.composite().and_then(|_| static_outputs(question.attacker, plant.alphabet()));
    let Some(outputs) = outputs else { return on_product(plant, budget) };
    let glimpse = if question.uses_product { GLIMPSE.min(budget.max_plant_states()) } else { 0 };
    let first = on_product(plant, &budget.clone().with_max_states(glimpse));
    if is_final(&first, question) && question.uses_product {
        return first;
    }
    let Some(mut parts) = Parts::new(plant, question, outputs, budget) else {
        return on_product(plant, budget);
    };
    if !question.uses_product {
        return parts.decide(plant, usize::MAX, budget);
    }
    let is_vast = parts.size == Some(Size::Beyond);
    let allowance = match parts.size {
        Some(Size::Exactly(states)) => parts.trial + states.saturating_mul(STEPS_PER_STATE),
        None => parts.trial,
        // The leak is known, and the user is not to wait long for a remark on it.
        Some(Size::Beyond) if question.is_refinement => parts.trial * REFINING_TRIALS,
        Some(Size::Beyond) => usize::MAX,
    };
    let mut verdict = better(parts.decide(plant, allowance, budget), first);
    let has_leak = question.is_refinement || matches!(verdict, Verdict::Leak(_));
    if is_final(&verdict, question) || (is_vast && has_leak) {
        return verdict;
    }
    verdict = better(on_product(plant, budget), verdict);
    if matches!(verdict, Verdict::Unknown(_)) && !is_final(&verdict, question) && !is_vast {
        verdict = better(verdict, parts.decide(plant, usize::MAX, budget));
    }
    verdict
}

/// Whether more states or steps could not improve a verdict.
fn is_final(verdict: &Verdict, question: &Question<'_>) -> bool {
    match verdict {
        Verdict::Opaque(_) => true,
        Verdict::Leak(leak) => leak.is_shortest || question.is_refinement,
        Verdict::Unknown(Undecided { stop, .. }) => {
            stop.kind() != ErrorKind::Limit
                || matches!(stop.limit(), Limit::Horizon(_) | Limit::Time(_) | Limit::Cancelled)
        }
    }
}

/// The verdict that says more, or else the first. Two that contradict each other are a bug.
fn better(first: Verdict, second: Verdict) -> Verdict {
    match (first, second) {
        (Verdict::Opaque(_), Verdict::Leak(_)) | (Verdict::Leak(_), Verdict::Opaque(_)) => {
            unknown(self_check())
        }
        (Verdict::Unknown(bug), _) | (_, Verdict::Unknown(bug))
            if bug.stop.kind() == ErrorKind::Bug =>
        {
            Verdict::Unknown(bug)
        }
        (Verdict::Unknown(first), Verdict::Unknown(second)) => {
            let horizon = first.horizon.max(second.horizon);
            let is_second_final = matches!(second.stop.limit(), Limit::Horizon(_));
            Verdict::Unknown(Undecided { horizon, ..if is_second_final { second } else { first } })
        }
        (Verdict::Leak(first), Verdict::Leak(second)) => {
            let rank = |leak: &Leak| (leak.observation().len(), !leak.is_shortest);
            Verdict::Leak(if rank(&second) < rank(&first) { second } else { first })
        }
        (Verdict::Unknown(_), known) | (known, _) => known,
    }
}
