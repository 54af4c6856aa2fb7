//! Networks of small automata, and their product read off its definition.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::network::{EventId, NamedNetwork, Network, Part, PartNames, Priority};
use timeveil_automata::{Alphabet, NfaBuilder, Plant, StateId, Symbol};

/// The actions of a network. The first is the tick.
pub const NETWORK_ACTIONS: [&str; 11] = ["t", "a", "b", "c", "d", "e", "f", "g", "h", "k", "l"];
/// So many of the first actions are mostly seen.
pub const SEEN_ACTIONS: usize = 8;
/// The events. The first is the tick, and the others mostly have an action of their own.
const EVENTS: usize = 13;
const MOST_STATES: usize = 4;
/// The states of the product of a random network are at most so many, which keeps the tests quick.
pub const MOST_TUPLES: usize = 160;

/// One automaton of a [`Net`].
#[derive(Clone, Debug)]
pub struct Member {
    /// The number of states.
    pub size: usize,
    /// Source, event and target.
    pub edges: BTreeSet<(usize, usize, usize)>,
    /// The initial states.
    pub initial: BTreeSet<usize>,
}

/// Automata that take an event together if they have a transition on it.
#[derive(Clone, Debug)]
pub struct Net {
    /// The automata.
    pub members: Vec<Member>,
    /// The action of each event.
    pub actions: Vec<Symbol>,
    /// Whether the tick waits for the silent events.
    pub has_maximal_progress: bool,
}

/// The product of a [`Net`].
#[derive(Clone, Debug)]
pub struct Multiplied {
    /// The state of each member, for each state.
    pub tuples: Vec<Vec<usize>>,
    /// Source, event and target.
    pub edges: Vec<(usize, usize, usize)>,
    /// So many of the first states are initial.
    pub initial: usize,
}

impl Member {
    fn has(&self, event: usize) -> bool {
        self.edges.iter().any(|edge| edge.1 == event)
    }

    fn targets(&self, state: usize, event: usize) -> Vec<usize> {
        let edges = self.edges.iter().filter(|edge| (edge.0, edge.1) == (state, event));
        if self.has(event) { edges.map(|edge| edge.2).collect() } else { vec![state] }
    }
}

fn own_action(event: usize) -> Symbol {
    if event < NETWORK_ACTIONS.len() { Symbol::new(event) } else { Symbol::SILENT }
}

fn combinations(choices: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    choices.fold(vec![Vec::new()], |tuples, states| {
        let longer = |tuple: &Vec<usize>| {
            Vec::from_iter(states.iter().map(|it| [tuple, &[*it][..]].concat()))
        };
        tuples.iter().flat_map(longer).collect()
    })
}

impl Net {
    /// Members written as `0 a 1, 1 t 1`, which start in 0. The events are [`NETWORK_ACTIONS`], and the
    /// silent `i` and `j`.
    pub fn of(members: &[impl AsRef<str>]) -> Net {
        let events = [&NETWORK_ACTIONS[..], &["i", "j"]].concat();
        let edge = |text: &str| {
            let words: Vec<&str> = text.split_whitespace().collect();
            let state = |at: usize| words[at].parse::<usize>().expect("a state");
            (state(0), events.iter().position(|&it| it == words[1]).expect("an event"), state(2))
        };
        let member = |text: &str| {
            let edges: BTreeSet<_> = text.split(',').map(edge).collect();
            let last = edges.iter().map(|edge| edge.0.max(edge.2)).max().unwrap_or(0);
            Member { size: last + 1, edges, initial: [0].into() }
        };
        Net {
            members: members.iter().map(|it| member(it.as_ref())).collect(),
            actions: (0..EVENTS).map(own_action).collect(),
            has_maximal_progress: false,
        }
    }

    /// The alphabet of [`NETWORK_ACTIONS`].
    pub fn alphabet() -> Alphabet {
        let mut alphabet: Alphabet = NETWORK_ACTIONS.into_iter().collect();
        alphabet.intern_tick("t");
        alphabet
    }

    fn successors(&self, tuple: &[usize], event: usize) -> Vec<Vec<usize>> {
        if !self.members.iter().any(|member| member.has(event)) {
            return Vec::new();
        }
        combinations(self.members.iter().zip(tuple).map(|(it, &state)| it.targets(state, event)))
    }

    fn silent_events(&self) -> impl Iterator<Item = usize> {
        (0..self.actions.len()).filter(|&event| self.actions[event].is_silent())
    }

    /// The reachable part of the product. It ends early once it has over [`MOST_TUPLES`] states.
    pub fn multiplied(&self) -> Multiplied {
        let mut tuples =
            combinations(self.members.iter().map(|it| Vec::from_iter(it.initial.clone())));
        let mut numbers: BTreeMap<Vec<usize>, usize> = tuples.iter().cloned().zip(0..).collect();
        let (initial, mut edges, mut source) = (tuples.len(), Vec::new(), 0);
        while let Some(tuple) = tuples.get(source).cloned().filter(|_| tuples.len() <= MOST_TUPLES)
        {
            let is_urgent = self.has_maximal_progress
                && self.silent_events().any(|event| !self.successors(&tuple, event).is_empty());
            for event in usize::from(is_urgent)..self.actions.len() {
                for target in self.successors(&tuple, event) {
                    let number = numbers.entry(target.clone()).or_insert_with(|| {
                        tuples.push(target);
                        tuples.len() - 1
                    });
                    edges.push((source, event, *number));
                }
            }
            source += 1;
        }
        Multiplied { tuples, edges, initial }
    }

    /// The product as one automaton, whose states go by their numbers.
    pub fn whole_plant(&self, product: &Multiplied) -> Plant {
        let mut built = NfaBuilder::new();
        for &(source, event, target) in &product.edges {
            built.add_edge(StateId::new(source), self.actions[event], StateId::new(target));
        }
        Plant::from_nfa(
            Net::alphabet(),
            built.build().with_initial((0..product.initial).map(StateId::new)),
        )
    }

    /// The same network, for the code under test.
    pub fn network(&self) -> Network {
        let part = |member: &Member| {
            let mut built = NfaBuilder::new();
            (0..member.size).for_each(|_| _ = built.add_state());
            for &(source, event, target) in &member.edges {
                built.add_edge(StateId::new(source), Symbol::new(event), StateId::new(target));
            }
            Part::new(
                built.build().with_initial(member.initial.iter().map(|&it| StateId::new(it))),
                [],
            )
        };
        let network = Network::new(self.members.iter().map(part), self.actions.clone());
        let event = |event| EventId::of(Symbol::new(event));
        let priority = Priority::new(event(0), self.silent_events().map(event).collect());
        if self.has_maximal_progress { network.with_priority(priority) } else { network }
    }

    /// Its plant, in which state 2 of the first member is called `p0:s2`.
    pub fn plant(&self) -> Plant {
        let names = |(number, member): (usize, &Member)| {
            PartNames::new(
                format!("p{number}"),
                (0..member.size).map(|it| format!("s{it}")).collect(),
            )
        };
        let names = self.members.iter().enumerate().map(names).collect();
        NamedNetwork::new(self.network(), names).plant(Net::alphabet().into())
    }
}

/// A member with a few events. Its last state is often a twin of the one before, which is entered and
/// left in the same ways, but for one. That makes a secret state as likely to have a cover as not.
fn member(is_timed: bool) -> impl Strategy<Value = Member> {
    let state = || 0..MOST_STATES - 1;
    let edges = vec(1..EVENTS, 2..5).prop_flat_map(move |events| {
        let event = || select(events.clone());
        ([event(), event(), event()], vec((state(), event(), state()), 0..5))
    });
    // A ring through its states keeps a member from being stuck at the start.
    let edges = edges
        .prop_map(|([a, b, c], more)| [&[(0, a, 1), (1, b, 2), (2, c, 0)], &more[..]].concat());
    let ticks = vec(
        prop_oneof![6 => Just(None), 3 => state().prop_map(Some), 1 => Just(Some(MOST_STATES))],
        MOST_STATES - 1,
    );
    (edges, ticks, 0..16_usize, 0..12_usize).prop_map(move |(mut edges, ticks, flaw, start)| {
        let ticks =
            ticks.into_iter().enumerate().map(|(state, later)| (state, 0, later.unwrap_or(state)));
        edges.extend(ticks.filter(|edge| is_timed && (edge.2 < MOST_STATES)));
        edges
            .extend(is_timed.then_some((0, 0, 0)).filter(|_| edges.iter().all(|edge| edge.1 != 0)));
        let twin = |state: usize| if state == MOST_STATES - 2 { state + 1 } else { state };
        let copies =
            edges.iter().map(|&(source, event, target)| (twin(source), event, twin(target)));
        let mut edges: BTreeSet<_> = copies
            .enumerate()
            .filter(|it| it.0 != flaw)
            .map(|it| it.1)
            .chain(edges.clone())
            .collect();
        edges.extend((flaw < 4).then_some((MOST_STATES - 1, 1 + start % (EVENTS - 1), 0)));
        Member {
            size: MOST_STATES,
            edges,
            initial: [0, if start < MOST_STATES - 1 { start } else { 0 }].into(),
        }
    })
}

/// Two to five members, with shared, silent and lookalike events, choices and several initial states.
pub fn any_net() -> impl Strategy<Value = Net> {
    let action = |event: usize| prop_oneof![8 => Just(own_action(event)), 1 => Just(Symbol::SILENT), 1 => (1..NETWORK_ACTIONS.len()).prop_map(Symbol::new)];
    let actions: Vec<_> = (1..EVENTS).map(action).collect();
    let nets = (actions, 0..3).prop_flat_map(|(actions, time)| {
        vec(member(time > 0), 2..6).prop_map(move |members| Net {
            members,
            actions: [&[Symbol::new(0)], &actions[..]].concat(),
            has_maximal_progress: time == 2,
        })
    });
    nets.prop_filter("stuck or large", |net| {
        (8..=MOST_TUPLES).contains(&net.multiplied().tuples.len())
    })
}

/// The same after five members that go along with every action. They fill the neighbourhood of any
/// other, so that only the whole network settles a question.
pub fn crowded_net() -> impl Strategy<Value = Net> {
    any_net().prop_map(|mut net| {
        let events = net.members.iter().flat_map(|it| &it.edges).map(|edge| edge.1);
        let edges = events.filter(|&it| !net.actions[it].is_silent()).map(|it| (0, it, 0));
        let idler = Member { size: 1, edges: edges.collect(), initial: [0].into() };
        net.members.splice(0..0, vec![idler; 5]);
        net
    })
}
