//! A check by components against the same check on their product.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::{Budget, NfaBuilder, Secret, StateId, Symbol, Transducer, determinize};
use timeveil_opacity::{Problem, Verdict};
use timeveil_testkit::network::{Multiplied, NETWORK_ACTIONS, Net, SEEN_ACTIONS, any_net};
use timeveil_testkit::seeded;

const ACTIONS: usize = NETWORK_ACTIONS.len();

#[derive(Clone, Debug)]
pub enum Property {
    /// One of some members is in its state.
    Any(Vec<(usize, usize)>),
    /// All of them are.
    All(Vec<(usize, usize)>),
    /// An automaton of three states that stays where it is but for these transitions.
    Traces { moves: Vec<(usize, usize, usize)>, holds: [bool; 3] },
}

/// It is mostly about states that are reached and actions that happen.
fn property(net: &Net) -> impl Strategy<Value = Property> + use<> {
    let product = net.multiplied();
    let mut states: Vec<_> =
        product.tuples.iter().flat_map(|it| it.iter().copied().enumerate()).collect();
    states.sort_unstable();
    states.dedup();
    let twins: Vec<_> = states.iter().copied().filter(|it| it.1 > 1).chain([(0, 3)]).collect();
    let states = vec(prop_oneof![1 => select(states), 4 => select(twins)], 1..3).boxed();
    let mut actions: Vec<_> =
        product.edges.iter().map(|edge| net.actions[edge.1].index()).collect();
    actions.retain(|&action| action < ACTIONS);
    actions.push(ACTIONS - 1);
    actions.sort_unstable();
    actions.dedup();
    let hidden: Vec<_> = actions.iter().copied().filter(|&it| it >= SEEN_ACTIONS).collect();
    let moves = vec((0..3usize, select(actions), 0..4usize), 2..6);
    prop_oneof![
        3 => states.clone().prop_map(Property::Any),
        2 => states.prop_map(Property::All),
        2 => select(hidden).prop_map(|it| Property::Traces { moves: vec![(0, it, 1)], holds: [false, true, true] }),
        2 => (moves, 0..5).prop_map(|(moves, roll)| Property::Traces { moves, holds: [roll == 0, roll != 1, roll > 2] }),
    ]
}

impl Property {
    /// With a product, its states are named by their numbers.
    fn secret(&self, name: &str, product: Option<&Multiplied>) -> Secret {
        let (conditions, is_all) = match self {
            Property::Any(conditions) => (conditions, false),
            Property::All(conditions) => (conditions, true),
            Property::Traces { moves, holds } => return of_traces(name, moves, holds),
        };
        let Some(product) = product else {
            let names: Vec<_> =
                conditions.iter().map(|(member, state)| format!("p{member}:s{state}")).collect();
            return Secret::of_states(name, if is_all { vec![names.join("&")] } else { names });
        };
        let holds = |tuple: &[usize]| {
            let mut each = conditions.iter().map(|&(member, state)| tuple[member] == state);
            if is_all { each.all(|it| it) } else { each.any(|it| it) }
        };
        let states = (0..product.tuples.len()).filter(|&state| holds(&product.tuples[state]));
        Secret::of_states(name, states.map(|state| state.to_string()))
    }
}

/// A move to a fourth state rejects for good.
fn of_traces(name: &str, moves: &[(usize, usize, usize)], holds: &[bool; 3]) -> Secret {
    let mut built = NfaBuilder::new();
    for (state, action) in (0..3).flat_map(|state| (0..ACTIONS).map(move |it| (state, it))) {
        let target =
            moves.iter().find(|it| (it.0, it.1) == (state, action)).map_or(state, |it| it.2);
        if target < 3 {
            built.add_edge(StateId::new(state), Symbol::new(action), StateId::new(target));
        }
    }
    (0..3).filter(|&it| holds[it]).for_each(|it| _ = built.add_accepting(StateId::new(it)));
    let nfa = built.build().with_initial([StateId::new(0)]);
    Secret::of_traces(name, determinize(&nfa, &Budget::new()).unwrap())
}

/// It mostly hides the last three actions and shows the others, and now and then confuses two.
fn observer() -> impl Strategy<Value = Transducer> {
    let output = |action: usize| {
        let usual = if action < SEEN_ACTIONS { Symbol::new(action) } else { Symbol::SILENT };
        prop_oneof![8 => Just(usual), 2 => Just(Symbol::SILENT), 1 => (0..ACTIONS).prop_map(Symbol::new)]
    };
    let outputs: Vec<_> = (0..ACTIONS).map(output).collect();
    outputs.prop_map(|outputs| Transducer::from_fn(&Net::alphabet(), |it| outputs[it.index()]))
}

pub type Stated = (Property, Option<Property>);

/// A network with one secret or a few.
fn posed() -> impl Strategy<Value = (Net, Vec<Stated>)> {
    any_net().prop_flat_map(|net| {
        let one = (property(&net), prop::option::weighted(0.2, property(&net)));
        let stated = prop_oneof![4 => vec(one, 1), 1 => vec((property(&net), Just(None)), 2..4)];
        (Just(net), stated)
    })
}

/// The problem by components, and on the product.
pub fn problems(net: &Net, stated: &[Stated], attacker: &Transducer) -> [Problem; 2] {
    let product = net.multiplied();
    let secrets = |product| {
        let secret = |(number, (property, cover)): (usize, &Stated)| {
            let secret = property.secret(&format!("S{number}"), product);
            cover.iter().fold(secret, |it, cover| it.against(&cover.secret("C", product)))
        };
        Vec::from_iter(stated.iter().enumerate().map(secret))
    };
    [
        Problem::new(net.plant(), secrets(None), attacker.clone()).without_product(),
        Problem::new(net.whole_plant(&product), secrets(Some(&product)), attacker.clone()),
    ]
}

/// The verdict by components, which has to agree with that on the product.
pub fn compared(net: &Net, stated: &[Stated], attacker: &Transducer) -> Verdict {
    let ([mut apart, mut whole], budget) = (problems(net, stated, attacker), Budget::new());
    let verdicts = (apart.check(&budget), whole.check(&budget));
    assert!(!apart.plant().is_complete());
    match &verdicts {
        (Verdict::Opaque(ours), Verdict::Opaque(theirs)) => assert_eq!(ours, theirs),
        (Verdict::Leak(ours), Verdict::Leak(theirs)) => {
            let lengths = [ours.observation().len(), theirs.observation().len()];
            assert!(lengths[0] == lengths[1] || (lengths[0] > lengths[1] && !ours.is_shortest()));
            assert_eq!(ours.timing_attack(), theirs.timing_attack());
            let alphabet = Net::alphabet();
            let trace: Vec<_> =
                ours.trace().iter().map(|it| alphabet.symbol(it).unwrap()).collect();
            assert!(whole.plant().nfa().accepts(&trace));
            assert!(!whole.safe_traces(&budget).unwrap().accepts(&trace));
        }
        (ours, theirs) => panic!("{ours} for {theirs} in {net:?}"),
    }
    verdicts.0
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn components_give_the_verdict_of_their_product((net, stated) in posed(), attacker in observer()) {
        compared(&net, &stated, &attacker);
    }

    #[test]
    fn a_limit_gives_no_wrong_answer(
        (net, stated) in posed(), attacker in observer(), states in 1..300usize, horizon in 0..6usize,
    ) {
        let [apart, mut whole] = problems(&net, &stated, &attacker);
        let shortest = match whole.check(&Budget::new()) {
            Verdict::Leak(leak) => leak.observation().len(),
            _ => usize::MAX,
        };
        match apart.with_horizon(horizon).check(&Budget::new().with_max_states(states)) {
            Verdict::Opaque(_) => prop_assert_eq!(shortest, usize::MAX),
            Verdict::Leak(leak) => {
                let most = if leak.is_shortest() { shortest.min(horizon) } else { horizon };
                prop_assert!((shortest..=most).contains(&leak.observation().len()));
            }
            Verdict::Unknown(undecided) => {
                prop_assert_eq!(undecided.stop().kind(), timeveil_automata::ErrorKind::Limit);
                prop_assert!(undecided.horizon().is_none_or(|cleared| cleared < shortest));
            }
        }
    }
}
