//! Networks against their literal product.

use std::collections::VecDeque;

use proptest::collection::vec;
use proptest::prelude::*;
use timeveil_automata::network::{
    Cube, Effort, EventId, Goal, Network, Part, Size, Unprioritized, Wanted,
};
use timeveil_automata::{
    Budget, Limit, NfaBuilder, Relation, StateId, StateSet, Strength, Symbol, compare,
};
use timeveil_testkit::network::{Multiplied, Net, SEEN_ACTIONS, any_net, crowded_net};
use timeveil_testkit::seeded;

fn is_seen(net: &Net, event: usize) -> bool {
    net.actions.get(event).is_some_and(|action| action.index() < SEEN_ACTIONS)
}

/// The fewest seen events that lead to each state.
fn distances(net: &Net, product: &Multiplied) -> Vec<usize> {
    let mut distances = vec![usize::MAX; product.tuples.len()];
    let mut queue: VecDeque<_> = (0..product.initial).map(|state| (state, 0)).collect();
    while let Some((state, distance)) = queue.pop_front() {
        if distance < distances[state] {
            distances[state] = distance;
            let edges = product.edges.iter().filter(|edge| edge.0 == state);
            queue.extend(edges.map(|edge| (edge.2, distance + usize::from(is_seen(net, edge.1)))));
        }
    }
    distances
}

pub fn cube(conditions: &[(usize, usize)], parts: usize) -> Cube {
    conditions
        .iter()
        .map(|&(part, state)| (part % parts, StateSet::from_iter([StateId::new(state)])))
        .collect()
}

/// Each kind of survey agrees with the product. A goal is some parts, each with a state.
pub fn assert_surveyed(net: &Net, conditions: &[Vec<(usize, usize)>]) {
    let (budget, product, network) = (Budget::new(), net.multiplied(), net.network());
    let (distances, plain) = (
        distances(net, &product),
        Unprioritized::new(&network, &mut Effort::new(&budget)).unwrap(),
    );
    let cubes: Vec<Cube> = conditions.iter().map(|it| cube(it, net.members.len())).collect();
    let nearest = |cube: &Cube| {
        let inside = product
            .tuples
            .iter()
            .zip(&distances)
            .filter(|it| cube.contains(|part| StateId::new(it.0[part])));
        inside.map(|it| *it.1).min()
    };
    let goals: Vec<Goal> =
        cubes.iter().map(|it| Goal { cube: plain.lift(it), ..Goal::default() }).collect();
    let is_seen = |event: EventId| is_seen(net, event.index());
    let survey =
        |wanted| plain.network().survey(&goals, wanted, &is_seen, &mut Effort::new(&budget));

    for (finding, cube) in survey(Wanted::Each).findings.iter().zip(&cubes) {
        assert_eq!(
            (finding.is_reached, finding.is_unreachable()),
            (nearest(cube).is_some(), nearest(cube).is_none())
        );
    }
    let least = cubes.iter().filter_map(nearest).min();
    assert_eq!(survey(Wanted::Any).findings.iter().any(|it| it.is_reached), least.is_some());

    let found = survey(Wanted::Nearest(usize::MAX));
    for (finding, cube) in found.findings.iter().zip(&cubes) {
        assert!(
            (least.unwrap_or(usize::MAX)..=nearest(cube).unwrap_or(usize::MAX))
                .contains(&finding.floor)
        );
    }
    let length = found.run.map(|(goal, run)| {
        let states = network.replay(&plain.lower(&run)).unwrap();
        assert!(cubes[goal].contains(|part| states[part]));
        run.events().filter(|&event| is_seen(event)).count()
    });
    assert_eq!(length, least);

    if let Some(least) = least {
        assert!(survey(Wanted::Nearest(least)).run.is_none());
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_plant_of_a_network_is_its_product(net in any_net()) {
        let (budget, mut whole) = (Budget::new(), net.whole_plant(&net.multiplied()));
        let (mut plant, whole) = (net.plant(), whole.explore(&budget).unwrap());
        let explored = plant.explore(&budget).unwrap();
        prop_assert_eq!((explored.state_count(), explored.edge_count()), (whole.state_count(), whole.edge_count()));
        prop_assert!(compare(explored, whole, Relation::Bisimulation, Strength::Strong, &budget).unwrap().is_none());
    }

    #[test]
    fn states_are_counted_up_to_a_limit(net in any_net()) {
        let (budget, count) = (Budget::new(), net.multiplied().tuples.len());
        let plain = Unprioritized::new(&net.network(), &mut Effort::new(&budget)).unwrap();
        let size = |most| plain.network().size(most, &mut Effort::new(&budget)).unwrap();
        prop_assert_eq!([size(count), size(count - 1)], [Size::Exactly(count), Size::Beyond]);
    }

    #[test]
    fn a_survey_finds_what_is_reached_and_how_soon(
        net in any_net(), conditions in vec(vec((0..5usize, 0..4usize), 1..4), 1..5),
    ) {
        assert_surveyed(&net, &conditions);
    }

    #[test]
    fn a_survey_looks_past_the_nearest_parts(
        net in crowded_net(), conditions in vec(vec((5..7usize, 0..4usize), 1..3), 1..4),
    ) {
        assert_surveyed(&net, &conditions);
    }

    #[test]
    fn a_whole_state_is_found_at_its_distance(net in any_net()) {
        let (budget, product) = (Budget::new(), net.multiplied());
        let plain = Unprioritized::new(&net.network(), &mut Effort::new(&budget)).unwrap();
        let is_seen = |event: EventId| is_seen(&net, event.index());
        for (tuple, distance) in product.tuples.iter().zip(distances(&net, &product)).rev().step_by(7).take(4) {
            let conditions = Vec::from_iter(tuple.iter().copied().enumerate());
            let goal = Goal { cube: plain.lift(&cube(&conditions, tuple.len())), ..Goal::default() };
            let survey = plain.network().survey(&[goal], Wanted::Nearest(distance + 1), &is_seen, &mut Effort::new(&budget));
            prop_assert_eq!((survey.findings[0].floor, survey.run.is_some()), (distance, true));
        }
    }
}

/// Part `i` is digit `i` of a binary counter, whose event `i` sets it and clears all the lower ones.
fn counter(digits: usize) -> (Network, Goal) {
    let [off, on] = [0, 1].map(StateId::new);
    let digit = |digit: usize| {
        let mut built = NfaBuilder::new();
        built.add_initial(off).add_edge(off, Symbol::new(digit), on);
        (digit + 1..digits).for_each(|higher| _ = built.add_edge(on, Symbol::new(higher), off));
        Part::new(built.build(), [])
    };
    let network = Network::new((0..digits).map(digit), (0..digits).map(Symbol::new).collect());
    (network, Goal { cube: cube(&[(digits - 1, 1)], digits), ..Goal::default() })
}

#[test]
fn a_run_is_as_long_as_it_has_to_be() {
    let ((network, goal), budget) = (counter(10), Budget::new());
    let survey =
        network.survey(&[goal], Wanted::Nearest(usize::MAX), &|_| true, &mut Effort::new(&budget));
    assert_eq!((survey.findings[0].floor, survey.run.unwrap().1.events().count()), (512, 512));
}

#[test]
fn a_distance_that_would_overflow_is_left_open() {
    let ((network, goal), budget) = (counter(40), Budget::new().with_max_states(400_000));
    let survey =
        network.survey(&[goal], Wanted::Nearest(usize::MAX), &|_| true, &mut Effort::new(&budget));
    let finding = survey.findings[0];
    assert!(
        finding.is_reached
            && !finding.is_unreachable()
            && survey.run.is_none()
            && survey.stop.is_none()
    );
}

#[test]
fn a_survey_keeps_to_its_budget() {
    let ((network, goal), budget) = (counter(10), Budget::new().with_timeout(Default::default()));
    let survey = network.survey(&[goal], Wanted::Each, &|_| true, &mut Effort::new(&budget));
    assert!(matches!(survey.stop.unwrap().limit(), Limit::Time(_)));
    assert!(!survey.findings[0].is_unreachable());
}

#[test]
fn a_run_of_another_network_is_not_replayed() {
    let ((network, goal), budget) = (counter(3), Budget::new());
    let survey =
        network.survey(&[goal], Wanted::Nearest(usize::MAX), &|_| true, &mut Effort::new(&budget));
    let (run, parts) =
        (survey.run.unwrap().1, network.parts().iter().rev().map(|it| Part::clone(it)));
    assert!(network.replay(&run).is_some());
    assert!(Network::new(parts, (0..3).map(Symbol::new).collect()).replay(&run).is_none());
}
