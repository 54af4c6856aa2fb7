//! Networks against rewriting. They are compiled here however small they are.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::network::{NamedNetwork, PartNames};
use timeveil_automata::{
    Budget, Edge, Nfa, NfaBuilder, Plant, Relation, Strength, Symbol, compare,
};

use crate::{Dialect, Imported, Model};

fn model(text: &str) -> Model {
    let hiding = "Hide = ((a.b.Hide1) | 'b.1.c.0)[tau/a]; Hide1 = 1.a.Hide1;";
    let import = |_: &crate::ImportRequest<'_>| Ok(Imported::model(Dialect::Tccs, "h", hiding));
    Model::parse_with(Dialect::Tpa, "test.tpa", text, import).unwrap_or_else(|it| panic!("{it}"))
}

fn network(model: &Model) -> Option<Plant> {
    let mut is_compiled = false;
    let plant = model.named_process("P").unwrap().plant_compiled_by(|structure| {
        super::compile(structure, 0).inspect(|_| is_compiled = true)
    });
    is_compiled.then_some(plant)
}

/// The whole plant, with a loop on a symbol of its own at each state that is in `S1`.
fn marked(plant: &mut Plant) -> Option<Nfa> {
    let budget = Budget::new().with_max_states(3000);
    let mut nfa = NfaBuilder::from(plant.explore(&budget).ok()?);
    for state in plant.states_named(&["S1".to_owned()]).iter() {
        nfa.add_edge(state, Symbol::new(plant.alphabet().len()), state);
    }
    Some(nfa.build())
}

/// The same for the product of a plant's parts, and whether they claim to count its states.
fn multiplied_parts(plant: &Plant) -> Option<(Nfa, bool)> {
    let mut parts = plant.composite()?.decompose(&Budget::new())?;
    let (secret, network) = (parts.states_named(&["S1".to_owned()])?, parts.network().clone());
    let unnamed = |count| PartNames::new("", vec![String::new(); count]);
    let names = network.parts().iter().map(|it| unnamed(it.nfa().state_count())).collect();
    let named = NamedNetwork::new(network, names).with_group("S1", secret);
    Some((marked(&mut named.plant(plant.alphabet().clone()))?, parts.counts_exactly()))
}

fn are_bisimilar(left: &Nfa, right: &Nfa) -> bool {
    compare(left, right, Relation::Bisimulation, Strength::Strong, &Budget::new())
        .unwrap()
        .is_none()
}

fn sequential(names: std::ops::Range<usize>) -> impl Strategy<Value = String> {
    let action = select(&["a", "'a", "b", "'b", "c", "'c", "tau", "t", "t^2", "t^(0..2)"][..]);
    let next = prop_oneof![1 => Just("0".to_owned()), 5 => names.prop_map(|n| format!("S{n}"))];
    let summand = (action, next).prop_map(|(action, next)| format!("{action}.{next}"));
    prop::collection::vec(summand, 1..4).prop_map(|it| it.join(" + "))
}

fn composition() -> impl Strategy<Value = String> {
    let around = || select(&["", "", "\\{a}", "\\{b,c}", "[b/a]", "['a/c]", "[c/b,b/c]\\{a}"][..]);
    let name = select(&["S0", "S1", "S2", "S3", "S4", "S5", "H", "0"][..]);
    let leaf = (name, around()).prop_map(|(name, around)| format!("{name}{around}")).boxed();
    let side_by_side = move |part: BoxedStrategy<String>| {
        (prop::collection::vec(part, 2..4), around())
            .prop_map(|(parts, around)| format!("({}){around}", parts.join(" | ")))
    };
    side_by_side(leaf.prop_recursive(2, 3, 2, side_by_side).boxed())
}

fn text() -> impl Strategy<Value = String> {
    let bodies: Vec<_> = (0..6).map(|n| sequential(n / 2 * 2..n / 2 * 2 + 2)).collect();
    let option = select(&["", "option urgent_tau;"][..]);
    let prelude = select(&["N", "N", "a.t.N", "tau.N + b.P + c.S1", "(tau.'a.N)[b/a]"][..]);
    (option, bodies, composition(), prelude).prop_map(|(option, bodies, composition, prelude)| {
        let bodies: String = (0..).zip(bodies).map(|(n, it)| format!("S{n} = {it};\n")).collect();
        format!(
            "{option} import H = \"h\" : Hide; secret In = in S1;
             {bodies} N = {composition}; P = {prelude};"
        )
    })
}

proptest! {
    #![proptest_config(timeveil_testkit::seeded(120))]

    #[test]
    fn networks_are_bisimilar_to_rewriting(text in text()) {
        let model = model(&text);
        let Some(rewritten) = marked(&mut model.plant_by_rewriting("P").unwrap()) else {
            return Err(TestCaseError::reject("too large for a quick test"));
        };
        let compiled = network(&model).and_then(|mut it| marked(&mut it));
        prop_assume!(compiled.is_some());
        prop_assert!(are_bisimilar(&compiled.unwrap(), &rewritten), "{text}");
    }

    #[test]
    fn parts_are_bisimilar_to_rewriting(text in text()) {
        let mut plant = model(&text).plant_by_rewriting("P").unwrap();
        let Some((rewritten, (parts, is_exact))) = marked(&mut plant).zip(multiplied_parts(&plant)) else {
            return Err(TestCaseError::reject("too large for a quick test"));
        };
        prop_assert!(are_bisimilar(&parts, &rewritten), "{text}");
        let compiled = network(&model(&text)).and_then(|mut it| marked(&mut it));
        prop_assert!(!is_exact || compiled.is_none_or(|it| it.state_count() == parts.state_count()), "{text}");
    }
}

/// Both plants of a model that must compile, explored and found bisimilar.
fn both(text: &str) -> [Plant; 2] {
    let model = model(text);
    let mut plants = [network(&model).unwrap(), model.plant_by_rewriting("P").unwrap()];
    let [compiled, rewritten] = plants.each_mut().map(|it| marked(it).unwrap());
    assert!(are_bisimilar(&compiled, &rewritten));
    assert_eq!(compiled.state_count(), rewritten.state_count());
    plants
}

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn keys_and_rules_may_take_several_words() {
    for size in [10, 40, 100, 200] {
        let cell = |n| {
            let name = if n == 0 { "Hold" } else { "Wait" };
            format!("{name}[a{n}/a, c{n}/c, c{}/d]", (n + 1) % size)
        };
        let [ring, _] = both(&format!(
            "Wait = c.Hold; Hold = a.t.'d.Wait; P = ({}) \\ {{{}}};",
            list(size, " | ", cell),
            list(size, ", ", |n| format!("c{n}")),
        ));
        assert_eq!(ring.nfa().state_count(), 3 * size);
    }
}

#[test]
fn a_cell_of_three_bits_does_not_straddle_two_words() {
    let cell = |n| format!("{}[c{n}/c, c{}/d]", if n == 0 { "Hold" } else { "Wait" }, (n + 1) % 25);
    let (cells, names) = (list(25, " | ", cell), list(25, ", ", |n| format!("c{n}")));
    let [ring, _] =
        both(&format!("Wait = c.Hold; Hold = a.b.e.'d.Wait; P = ({cells}) \\ {{{names}}};"));
    assert_eq!(ring.nfa().state_count(), 4 * 25);
}

#[test]
fn a_secret_state_is_found_in_the_cells_that_are_running() {
    for process in ["S1 = a.b.S1; P = go.(S1 | c.0);", "S1 = go.(a.0 | c.0); P = start.S1;"] {
        let [mut compiled, _] = both(&format!("{process} secret S = in S1;"));
        let named = compiled.states_named(&["S1".to_owned()]).len();
        assert!((1..compiled.nfa().state_count()).contains(&named), "{process}");
        assert_eq!(compiled.unknown_name(&["S1", "S2"].map(String::from)), Some("S2"));
    }
}

#[test]
fn parts_that_can_become_equal_are_counted() {
    let buffers = list(20, " | ", |n| ["Empty", "Full"][n % 2].to_owned());
    let [plant, _] = both(&format!("Empty = a.Full; Full = b.Empty; P = {buffers} | c.0;"));
    assert_eq!(plant.nfa().state_count(), 21 * 2);
    both("B = b.c.B; P = a1.(B | d1.0) | a2.(B | d2.0) | (a3.B | e.0) \\ {e};");
}

#[test]
fn states_are_described_and_named_as_terms() {
    let plants = both("S1 = (a.0 | 'a.b.0) \\ {a}; P = go.(S1 | c.0);");
    let [compiled, rewritten] = plants.map(|mut plant| {
        let named = plant.states_named(&["S1".to_owned()]);
        let letters = |state| {
            let mut letters: Vec<char> = plant.describe(state).chars().collect();
            letters.sort_unstable();
            letters
        };
        let show = |(state, edge): (_, Edge)| {
            (letters(state), named.contains(state), edge.symbol, letters(edge.target))
        };
        plant.nfa().transitions().map(show).collect::<BTreeSet<_>>()
    });
    assert_eq!(compiled, rewritten);
    assert!(compiled.iter().any(|it| it.1));
}

#[test]
fn what_is_not_small_and_fixed_is_left_to_rewriting() {
    for text in
        ["P = a.(P | b.0);", "P = t^4000000000.a.0 | b.0;", "P = a.(b.0 | c.0) + b.(d.0 | e.0);"]
    {
        let model = model(text);
        assert!(network(&model).is_none(), "{text}");
        let mut plant = model.plant("P").unwrap();
        plant.explore_up_to(2, &Budget::new()).unwrap();
        assert!(plant.nfa().state_count() > 2);
    }
}
