//! Small networks on which one shortcut of the check by components would go wrong.

use timeveil_automata::{Budget, Secret, Symbol, Transducer};
use timeveil_opacity::{Problem, Verdict};
use timeveil_testkit::network::{Net, SEEN_ACTIONS};

use crate::networks::{Property, compared};

/// It misses `h`, `k`, `l` and the tick.
fn clockless() -> Transducer {
    let is_seen = |action: Symbol| (1..SEEN_ACTIONS).contains(&action.index());
    Transducer::from_fn(&Net::alphabet(), |it| if is_seen(it) { it } else { Symbol::SILENT })
}

fn happened(action: &str) -> Property {
    let action = Net::alphabet().symbol(action).unwrap().index();
    Property::Traces { moves: vec![(0, action, 1)], holds: [false, true, true] }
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

/// Between `a` and `b` it takes `h`, or else `k` and a tick.
const SLOW_COVER: &str =
    "0 a 1, 1 h 2, 2 b 5, 1 k 3, 3 t 4, 4 b 5, 0 t 0, 1 t 1, 2 t 2, 4 t 4, 5 t 5";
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
        assert_eq!(outcome(&members, &[happened("h")]), expected, "{neighbour}");
    }
}

#[test]
fn a_cover_that_ends_with_ticks_needs_them_of_its_neighbour() {
    // After `a`, only a tick leads out of the secret state.
    let holder = "0 a 1, 1 t 2, 0 t 0, 2 t 2";
    for (neighbour, expected) in
        [("0 a 1, 0 t 0, 1 t 1", "opaque"), ("0 a 1, 0 t 0", "a"), ("0 a 1, 0 t 2, 2 t 2", "a")]
    {
        let (members, secret) = ([holder, neighbour, BYSTANDER], Property::Any(vec![(0, 1)]));
        assert_eq!(outcome(&members, &[secret]), expected, "{neighbour}");
    }
}

#[test]
fn a_tick_that_can_be_waited_for_does_not_clear_a_component_without_one() {
    let members = [SLOW_COVER, BYSTANDER, "0 d 1, 0 t 0, 1 t 1", "0 l 1, 1 e 2", "0 f 1, 1 l 2"];
    let secret = Property::Any(vec![(0, 2), (3, 2)]);
    assert_eq!(outcome(&members, &[secret]), "f e");
}

#[test]
fn a_rest_in_a_secret_state_is_no_cover() {
    let members = ["0 a 1, 0 t 0, 1 t 1", BYSTANDER, "0 d 1, 0 t 0, 1 t 1"];
    assert_eq!(outcome(&members, &[Property::Any(vec![(0, 1)])]), "a");
}

#[test]
fn waiting_for_a_tick_clears_only_the_secret_that_it_covers() {
    let members = [SLOW_COVER, BYSTANDER, "0 d 1, 0 t 0, 1 t 1", "0 l 1, 1 e 2", "0 f 1, 1 l 2"];
    assert_eq!(outcome(&members, &[happened("h"), Property::Any(vec![(3, 2)])]), "f e");
}

/// The holder of the secret has two ways from `a` to `b`, with ticks and rests here and there.
#[test]
fn covers_that_differ_in_their_ticks_get_the_verdict_of_the_product() {
    let optional = ["1 t 1", "2 t 2", "2 t 3", "3 t 4", "4 t 4", "3 b 5", "5 t 5"];
    let neighbours = ["0 a 1, 1 b 2, 0 t 0, 1 t 1, 2 t 2", "0 a 1, 1 b 2, 0 t 0, 2 t 2"];
    let mut leaks = 0;
    for choice in (0..1 << optional.len()).step_by(3) {
        let chosen = (0..optional.len()).filter(|it| choice >> it & 1 == 1).map(|it| optional[it]);
        let fixed = "0 t 0, 0 a 1, 1 h 2, 1 k 3, 2 b 5, 4 b 5";
        let holder = Vec::from_iter(chosen.chain([fixed])).join(",");
        for neighbour in neighbours {
            let members = [&holder, neighbour, BYSTANDER];
            leaks += usize::from(outcome(&members, &[happened("h")]) != "opaque");
        }
    }
    assert!((10..76).contains(&leaks), "{leaks}");
}

#[test]
fn a_shorter_suspect_replaces_a_leak_only_if_it_has_no_cover() {
    for (neighbour, expected) in [("0 h 1, 0 k 1", "c d e"), ("0 h 1, 2 k 2", "a")] {
        let members = ["0 c 1, 1 d 2, 2 e 3", "0 h 1, 0 k 2, 1 a 3, 2 a 4", "0 f 0", neighbour];
        let secrets = [Property::Any(vec![(0, 3)]), Property::All(vec![(1, 3), (2, 0)])];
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
