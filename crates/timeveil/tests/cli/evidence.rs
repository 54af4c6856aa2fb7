//! What a comparison offers as evidence is true of one side only.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use timeveil::automata::{Relation, Side, Strength};
use timeveil::{Budget, Model, System};

const RELATIONS: [Relation; 5] = [
    Relation::Inclusion,
    Relation::Traces,
    Relation::Simulation,
    Relation::SimulationEquivalence,
    Relation::Bisimulation,
];

/// Three definitions that call each other. Two models seldom number their actions alike.
fn model() -> impl Strategy<Value = String> {
    let action = prop::sample::select(&["a", "a", "b", "'a", "tau", "t"][..]);
    let summand = (action, 0..3).prop_map(|(action, next)| format!(" + {action}.P{next}"));
    let body = prop::collection::vec(summand, 0..4).prop_map(|summands| summands.concat());
    [body.clone(), body.clone(), body]
        .prop_map(|[p, q, r]| format!("P0 = 0{p}; P1 = 0{q}; P2 = 0{r};"))
}

fn formula_of(trace: &[String], strength: Strength) -> String {
    let step = |action: &String| {
        let action = if action == "t" { "1" } else { action };
        if strength == Strength::Weak { format!("<<{action}>>") } else { format!("<{action}>") }
    };
    trace.iter().map(step).collect::<String>() + "tt"
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn holds_confirms_the_evidence(left in model(), right in model(), is_untimed: bool) {
        let budget = Budget::new();
        let models = [left, right].map(|text| Model::parse("m", &text).unwrap());
        let systems = || models.each_ref().map(|model| {
            let system = System::from(model.plant("P0").unwrap());
            if is_untimed { system.untimed() } else { system }
        });
        for relation in RELATIONS {
            for strength in [Strength::Strong, Strength::Weak] {
                let [mut left, mut right] = systems();
                let found = left.compare(&mut right, relation, strength, &budget).unwrap();
                let Some(found) = found else { continue };
                let formula =
                    found.formula().unwrap_or_else(|| formula_of(&found.trace().unwrap(), strength));
                let truth = systems().map(|it| it.holds("f", &formula, &budget).unwrap());
                let is_left = found.side() == Side::Left;
                prop_assert_eq!(truth, [is_left, !is_left], "{:?}: {}", relation, formula);
                prop_assert!(is_left || !matches!(relation, Relation::Inclusion | Relation::Simulation));
            }
        }
    }
}
