//! Networks that random ones seldom are: long, or with parts that hold up the tick.

use timeveil_automata::network::{
    Effort, Goal, NamedNetwork, Network, Part, PartNames, Size, Wanted,
};
use timeveil_automata::{Budget, NfaBuilder, StateId, Symbol};
use timeveil_testkit::network::Net;

use crate::networks::{assert_surveyed, cube};

#[test]
fn parts_stand_still_through_a_tick_only_if_they_can() {
    let holders = ["0 t 1, 1 t 2", "0 t 1, 1 t 2, 0 i 3, 3 t 3", "0 t 1, 1 i 3, 1 t 2, 3 t 3"];
    let neighbours = [
        "0 t 0",
        "0 t 1",
        "0 a 1, 1 t 1",
        "0 t 1, 1 b 2, 2 t 2",
        "0 t 0, 0 i 1, 1 c 2, 2 t 2",
        "0 t 0, 0 d 1, 1 i 0, 1 t 1",
        "0 t 0, 0 j 1, 1 e 2, 2 t 2",
        "0 t 0, 0 j 1, 1 t 1, 1 i 1",
    ];
    for holder in holders {
        for (at, first) in neighbours.into_iter().enumerate() {
            for second in &neighbours[at..] {
                let net = Net { has_maximal_progress: true, ..Net::of(&[holder, first, second]) };
                assert_surveyed(&net, &[vec![(0, 2)]]);
            }
        }
    }
}

/// Part `i` waits for event `i`, and is busy until it passes on event `i + 1`.
fn relay(length: usize) -> Network {
    let [waiting, busy, done] = [0, 1, 2].map(StateId::new);
    let part = |at: usize| {
        let mut built = NfaBuilder::new();
        built.add_initial(waiting).add_edge(waiting, Symbol::new(at), busy);
        built.add_edge(busy, Symbol::new(at + 1), done);
        Part::new(built.build(), [])
    };
    Network::new((0..length).map(part), (0..=length).map(Symbol::new).collect())
}

fn named_relay(length: usize) -> NamedNetwork {
    let states = || ["waiting", "busy", "done"].map(String::from).to_vec();
    let names = (0..length).map(|at| PartNames::new(format!("p{at}"), states()));
    NamedNetwork::new(relay(length), names.collect())
}

#[test]
fn a_long_network_is_counted_and_run_through() {
    let (network, budget) = (relay(140), Budget::new());
    assert_eq!(network.size(1000, &mut Effort::new(&budget)).unwrap(), Size::Exactly(142));
    let goals = [Goal { cube: cube(&[(139, 2)], 140), ..Goal::default() }];
    let survey =
        network.survey(&goals, Wanted::Nearest(usize::MAX), &|_| true, &mut Effort::new(&budget));
    assert_eq!((survey.findings[0].floor, survey.run.unwrap().1.events().count()), (141, 141));
}

#[test]
fn a_count_that_runs_out_of_effort_says_nothing_of_the_size() {
    let (network, budget) = (relay(10), Budget::new());
    let size = |steps| network.size(1000, &mut Effort::new(&budget).share(steps)).ok();
    let mut sizes = Vec::from_iter((0..400).step_by(5).map(size));
    sizes.dedup();
    assert_eq!(sizes, [None, Some(Size::Exactly(12))]);
}

#[test]
fn names_select_the_states_of_a_product_whose_keys_have_several_words() {
    let network = named_relay(70);
    let product = network.product(&Budget::new()).unwrap();
    assert_eq!(product.nfa.state_count(), 72);
    let states = |name| {
        let states = product.states_in(&network.states_called(name).unwrap());
        Vec::from_iter(states.iter().map(StateId::index))
    };
    assert_eq!(states("p40:busy"), [41]);
    assert_eq!(states("p40:waiting"), Vec::from_iter(0..41));
    assert_eq!(states("p1:done&p69:waiting"), Vec::from_iter(3..70));
    assert_eq!(states("p1:done&p1:busy"), []);
    assert_eq!(states("busy"), Vec::from_iter(1..71));
    assert_eq!(states(&product.names[5]), [5]);
}

#[test]
fn only_states_out_of_reach_are_said_to_be() {
    let network = named_relay(3);
    let cannot_reach =
        |name| network.cannot_reach(&network.states_called(name).unwrap(), &Budget::new());
    assert_eq!(["p0:busy&p2:busy", "p0:done&p2:busy"].map(cannot_reach), [true, false]);
}

#[test]
fn a_replay_keeps_to_the_initial_states_and_to_maximal_progress() {
    let (net, budget) = (Net::of(&["0 t 1, 0 i 2"]), Budget::new());
    let goals = [Goal { cube: cube(&[(0, 1)], 1), ..Goal::default() }];
    let survey =
        net.network().survey(&goals, Wanted::Nearest(2), &|_| true, &mut Effort::new(&budget));
    let (run, mut elsewhere) = (survey.run.unwrap().1, net.clone());
    elsewhere.members[0].initial = [2].into();
    let hurried = Net { has_maximal_progress: true, ..net.clone() };
    let replays = [net, elsewhere, hurried].map(|it| it.network().replay(&run));
    assert_eq!(replays, [Some(vec![StateId::new(1)]), None, None]);
}

#[test]
fn a_state_of_several_words_is_known_when_it_comes_again() {
    let members = [&["0 a 0"; 70][..], &["0 a 1, 1 a 0", "0 b 1, 1 b 0"]].concat();
    let mut plant = Net::of(&members).plant();
    assert_eq!(plant.explore(&Budget::new().with_max_states(100)).unwrap().state_count(), 4);
}

#[test]
fn a_tuple_names_a_state_of_every_part_and_no_more() {
    let is_known = |name| named_relay(2).states_called(name).is_some();
    assert_eq!(["(done,busy)", "(done)", "(done,busy,)"].map(is_known), [true, false, false]);
}
