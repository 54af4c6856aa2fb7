//! Small networks on which one shortcut of the check by components would go wrong.

use timeveil_automata::network::{NamedNetwork, PartNames};
use timeveil_automata::{Budget, Secret, StateId, Symbol, Transducer, TransducerBuilder};
use timeveil_opacity::{Problem, Verdict};
use timeveil_testkit::network::{Member, Net, SEEN_ACTIONS};

use crate::networks::{Property, compared, problems};

/// It misses `h`, `k`, `l` and the tick.
fn clockless() -> Transducer {
    let is_seen = |action: Symbol| (1..SEEN_ACTIONS).contains(&action.index());
    Transducer::from_fn(&Net::alphabet(), |it| if is_seen(it) { it } else { Symbol::SILENT })
}

fn state(member: usize, state: usize) -> Property {
    Property::Any(vec![(member, state)])
}

/// What is seen of the shortest leak of any of the secrets, or `opaque`.
fn outcome(members: &[&str], secrets: &[Property]) -> String {
    let stated = Vec::from_iter(secrets.iter().map(|it| (it.clone(), None)));
    match compared(&Net::of(members), &stated, &clockless()) {
        Verdict::Leak(leak) => {
            assert!(leak.is_shortest());
            leak.observation().join(" ")
        }
        _ => "opaque".to_owned(),
    }
}

/// Between `a` and `b` it takes `h` on the way to state 6, or else `k` and a tick.
const SLOW_COVER: &str =
    "0 a 1, 1 h 2, 2 b 6, 1 k 3, 3 t 4, 4 b 5, 0 t 0, 1 t 1, 2 t 2, 4 t 4, 5 t 5, 6 t 6";
const BYSTANDER: &str = "0 c 1, 0 t 0, 1 t 1";

#[test]
fn a_cover_may_take_only_the_ticks_that_its_neighbour_allows() {
    for (neighbour, expected) in [
        ("0 a 1, 1 b 2, 0 t 0, 1 t 1, 2 t 2", "opaque"),
        ("0 a 1, 1 b 2, 1 t 3, 3 b 2, 0 t 0, 2 t 2", "opaque"),
        ("0 a 1, 1 b 2, 0 t 0, 2 t 2", "a b"),
        ("0 a 1, 1 b 2, 1 t 3, 0 t 0, 2 t 2, 3 t 3", "a b"),
        // Only a later event shows that no time has passed.
        ("0 a 1, 1 b 2, 1 t 3, 3 b 4, 2 d 4, 0 t 0, 2 t 2, 3 t 3, 4 t 4", "a b d"),
        // Time has stopped for good, or from the start.
        ("0 a 1, 1 b 2, 0 t 0", "a b"),
        ("0 a 1, 1 b 2, 2 t 2", "a b"),
    ] {
        let members = [SLOW_COVER, neighbour, BYSTANDER];
        assert_eq!(outcome(&members, &[state(0, 6)]), expected, "{neighbour}");
    }
}

#[test]
fn a_cover_that_ends_with_ticks_needs_them_of_its_neighbour() {
    // After `a`, only a tick leads out of the secret state.
    let holder = "0 a 1, 1 t 2, 0 t 0, 2 t 2";
    for (neighbour, expected) in
        [("0 a 1, 0 t 0, 1 t 1", "opaque"), ("0 a 1, 0 t 0", "a"), ("0 a 1, 0 t 2, 2 t 2", "a")]
    {
        let (members, secret) = ([holder, neighbour, BYSTANDER], state(0, 1));
        assert_eq!(outcome(&members, &[secret]), expected, "{neighbour}");
    }
}

#[test]
fn a_tick_that_can_be_waited_for_does_not_clear_a_component_without_one() {
    let members = [SLOW_COVER, BYSTANDER, "0 d 1, 0 t 0, 1 t 1", "0 l 1, 1 e 2", "0 f 1, 1 l 2"];
    let secret = Property::Any(vec![(0, 6), (3, 2)]);
    assert_eq!(outcome(&members, &[secret]), "f e");
}

#[test]
fn a_rest_in_a_secret_state_is_no_cover() {
    let members = ["0 a 1, 0 t 0, 1 t 1", BYSTANDER, "0 d 1, 0 t 0, 1 t 1"];
    assert_eq!(outcome(&members, &[state(0, 1)]), "a");
}

#[test]
fn waiting_for_a_tick_clears_only_the_secret_that_it_covers() {
    let members = [SLOW_COVER, BYSTANDER, "0 d 1, 0 t 0, 1 t 1", "0 l 1, 1 e 2", "0 f 1, 1 l 2"];
    assert_eq!(outcome(&members, &[state(0, 6), state(3, 2)]), "f e");
}

/// The holder of the secret has two ways from `a` to `b`, with ticks and rests here and there.
#[test]
fn covers_that_differ_in_their_ticks_get_the_verdict_of_the_product() {
    let optional = ["1 t 1", "2 t 2", "2 t 3", "3 t 4", "4 t 4", "3 b 5", "5 t 5"];
    let neighbours = ["0 a 1, 1 b 2, 0 t 0, 1 t 1, 2 t 2", "0 a 1, 1 b 2, 0 t 0, 2 t 2"];
    let mut leaks = 0;
    for choice in (0..1 << optional.len()).step_by(3) {
        let chosen = (0..optional.len()).filter(|it| choice >> it & 1 == 1).map(|it| optional[it]);
        let fixed = "0 t 0, 0 a 1, 1 h 2, 1 k 3, 2 b 6, 4 b 5, 6 t 6";
        let holder = Vec::from_iter(chosen.chain([fixed])).join(",");
        for neighbour in neighbours {
            let members = [&holder, neighbour, BYSTANDER];
            leaks += usize::from(outcome(&members, &[state(0, 6)]) != "opaque");
        }
    }
    assert!((10..76).contains(&leaks), "{leaks}");
}

#[test]
fn a_shorter_suspect_replaces_a_leak_only_if_it_has_no_cover() {
    for (neighbour, expected) in [("0 h 1, 0 k 1", "c d e"), ("0 h 1, 2 k 2", "a")] {
        let members = ["0 c 1, 1 d 2, 2 e 3", "0 h 1, 0 k 2, 1 a 3, 2 a 4", "0 f 0", neighbour];
        let secrets = [state(0, 3), Property::All(vec![(1, 3), (2, 0)])];
        assert_eq!(outcome(&members, &secrets), expected, "{neighbour}");
    }
}

#[test]
fn a_secret_follows_an_action_that_moves_all_its_states() {
    let is_odd =
        Property::Traces { moves: vec![(0, 1, 1), (1, 1, 0)], holds: [false, true, false] };
    assert_eq!(outcome(&["0 b 1, 1 a 0", "0 c 1"], &[is_odd]), "b a");
}

#[test]
fn a_joint_state_among_other_names_is_left_to_the_product() {
    let plant = Net::of(&["0 a 1", "0 b 1", "0 h 1"]).plant();
    let secret = Secret::of_states("S", ["p0:s1&p1:s1", "p2:s1"]);
    let verdict =
        Problem::new(plant, vec![secret], clockless()).without_product().check(&Budget::new());
    let Verdict::Leak(leak) = verdict else { panic!("{verdict}") };
    assert_eq!(leak.observation().len(), 2);
    assert_eq!(leak.secret_components(), ["p0:s1", "p1:s1"]);
}

#[test]
fn ticks_that_end_in_no_rest_are_not_enough_for_a_cover() {
    let twice = SLOW_COVER.replace("3 t 4", "3 t 7, 7 t 4");
    let once = "0 a 1, 1 b 2, 1 t 3, 3 b 2, 0 t 0, 2 t 2";
    assert_eq!(outcome(&[&twice, once, BYSTANDER], &[state(0, 6)]), "a b");

    let late = "0 a 1, 0 t 2, 2 a 3, 1 t 1, 2 t 2, 3 t 3";
    assert_eq!(outcome(&[late, "0 a 1, 1 t 1", BYSTANDER], &[state(0, 1)]), "a");
}

#[test]
fn a_component_that_only_looks_on_keeps_in_step_if_it_holds_the_secret() {
    assert_eq!(outcome(&["0 h 1, 1 a 2", "0 h 1, 1 h 1"], &[state(1, 1)]), "a");
}

#[test]
fn each_choice_and_each_start_covers_the_others() {
    for secret in [1, 2] {
        assert_eq!(outcome(&["0 a 1, 0 a 2", "0 b 1"], &[state(0, secret)]), "opaque");
        let mut net = Net::of(&["1 a 1, 2 a 2", "0 b 1"]);
        net.members[0].initial = [1, 2].into();
        let verdict = compared(&net, &[(state(0, secret), None)], &clockless());
        assert!(matches!(verdict, Verdict::Opaque(_)));
    }
}

#[test]
fn components_that_differ_only_in_their_start_are_told_apart() {
    let mut net = Net::of(&["0 a 1, 1 b 2", "0 c 1, 1 d 2", "0 e 1"]);
    net.members[1].initial = [1].into();
    let stated = [(Property::Any(vec![(0, 2), (1, 2)]), Some(state(2, 1)))];
    let Verdict::Leak(leak) = compared(&net, &stated, &clockless()) else { panic!() };
    assert_eq!((leak.observation(), leak.against()), (vec!["d"], Some("C")));

    let stated = [(Property::Any(vec![(0, 2), (1, 2)]), None)];
    let Verdict::Leak(leak) = compared(&net, &stated, &clockless()) else { panic!() };
    assert_eq!((leak.observation(), leak.secret_state()), (vec!["d"], Some("(s0,s2,s0)")));
    assert_eq!(leak.secret_components(), ["p1:s2"]);
}

#[test]
fn no_limit_hides_a_leak_or_calls_a_longer_one_the_shortest() {
    let far = "0 c 1, 1 d 2, 2 e 3";
    let net = Net::of(&[far, "0 h 1, 0 k 2, 1 a 3, 2 a 4", "0 f 0", "0 h 1, 2 k 2"]);
    let both = [(state(1, 3), None), (state(0, 3), None)];
    let timed = Net::of(&[SLOW_COVER, "0 a 1, 1 b 2, 0 t 0, 2 t 2", BYSTANDER]);
    for (net, stated, shortest) in [(net, &both[..], 1), (timed, &[(state(0, 6), None)], 2)] {
        let mut lengths = Vec::new();
        for states in (1..60).step_by(3).chain([80, 120, 1000]) {
            let [mut apart, _] = problems(&net, stated, &clockless());
            match apart.check(&Budget::new().with_max_states(states)) {
                Verdict::Opaque(_) => panic!("opaque within {states} states"),
                Verdict::Leak(leak) if leak.is_shortest() => lengths.push(leak.observation().len()),
                _ => {}
            }
        }
        lengths.dedup();
        assert_eq!(lengths, [shortest]);
    }
}

#[test]
fn an_attacker_who_changes_is_not_taken_for_the_one_at_the_start() {
    let (mut builder, [asleep, awake]) = (TransducerBuilder::new(), [0, 1].map(StateId::new));
    builder.add_initial(asleep).add_accepting(asleep).add_accepting(awake);
    for action in Net::alphabet().symbols() {
        builder.add_move(asleep, action, Symbol::SILENT, awake);
        builder.add_move(awake, action, action, awake);
    }
    let stated = [(state(0, 2), None)];
    let [mut apart, _] = problems(&Net::of(&["0 a 1, 1 b 2", "0 c 1"]), &stated, &builder.build());
    let Verdict::Leak(leak) = apart.check(&Budget::new()) else { panic!() };
    assert_eq!(leak.observation(), ["b"]);
}

/// The tick links all the copies, and their common observer is far beyond the limit.
#[test]
fn many_components_that_can_wait_are_opaque_without_a_clock() {
    let (one, copies) = (Net::of(&[SLOW_COVER]), 24);
    let events = one.actions.len();
    let copy = |number: usize| {
        let own = |event| if event == 0 { 0 } else { number * events + event };
        let edges = one.members[0].edges.iter().map(|&(from, event, to)| (from, own(event), to));
        Member { edges: edges.collect(), ..one.members[0].clone() }
    };
    let actions = Vec::from_iter((0..copies * events).map(Symbol::new));
    let net = Net { members: (0..copies).map(copy).collect(), actions, ..one };
    let mut alphabet = Net::alphabet();
    (alphabet.len()..copies * events).for_each(|it| _ = alphabet.intern(&format!("e{it}")));
    let is_seen = |action: Symbol| (1..SEEN_ACTIONS).contains(&(action.index() % events));
    let attacker =
        Transducer::from_fn(&alphabet, |it| if is_seen(it) { it } else { Symbol::SILENT });
    let names = |it| PartNames::new(format!("p{it}"), (0..7).map(|it| format!("s{it}")).collect());
    let plant = NamedNetwork::new(net.network(), (0..copies).map(names).collect());
    let secrets = vec![Secret::of_states("S", ["s6"])];
    let problem = Problem::new(plant.plant(alphabet.into()), secrets, attacker);
    let verdict = problem.without_product().check(&Budget::new().with_max_states(20_000));
    assert!(matches!(&verdict, Verdict::Opaque(proof) if !proof.is_counted()), "{verdict}");
}
