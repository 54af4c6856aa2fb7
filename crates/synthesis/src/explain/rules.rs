//! Sums up a policy in a few rules.
//!
//! From each state that an observation leads to, the policy is followed along ticks alone, as far
//! as the end of the first stretch in which it keeps an action from happening. The stretches after
//! one observation are then merged by their kind, into ranges that are true of each of them.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

use timeveil_automata::{Alphabet, Edge, Nfa, StateId, Symbol};

use crate::answer::{Anchor, SupervisorRule, Timing};
use crate::pose::{Capabilities, Policy};

/// The rules of a policy. `dead` are actions that are known never to happen.
pub(crate) fn describe(
    policy: &Policy,
    capabilities: &Capabilities,
    alphabet: &Alphabet,
    dead: &[String],
) -> Vec<SupervisorRule> {
    let is_tick = |edge: Edge| Some(edge.symbol) == capabilities.clock;
    let mut arrivals = BTreeMap::from([(None, vec![policy.initial()])]);
    for (_, edge) in policy.nfa.transitions().filter(|&(_, edge)| !is_tick(edge)) {
        arrivals.entry(Some(edge.symbol)).or_default().push(edge.target);
    }
    let earlier =
        policy.nfa.filter_map(|_, edge| Some(edge).filter(|&edge| is_tick(edge))).reverse();

    let mut rules: Vec<SupervisorRule> = Vec::new();
    for action in policy.ever_withheld() {
        let (name, own_name) = (alphabet.name(action), capabilities.own_name(action));
        let rule = |anchors, timing, is_conditional| SupervisorRule {
            action: name.to_owned(),
            anchors,
            timing,
            is_conditional,
        };
        let is_never_seen = own_name.is_some() && !arrivals.contains_key(&own_name);
        if is_never_seen || dead.iter().any(|dead| dead == name) {
            rules.push(rule(Vec::new(), Timing::Never, false));
            continue;
        }
        let (timeline, first) = (Timeline::new(policy, &earlier, action, own_name), rules.len());
        for (seen, states) in &arrivals {
            let anchor =
                seen.map_or(Anchor::Start, |seen| Anchor::Seen(alphabet.name(seen).into()));
            let mut kinds: BTreeMap<Kind, Vec<Stretch>> = BTreeMap::new();
            for stretch in states.iter().filter_map(|&state| timeline.first_stretch(state)) {
                kinds.entry(stretch.kind()).or_default().push(stretch);
            }
            for stretches in kinds.values() {
                let (timing, is_conditional) = (timing(stretches), stretches.len() < states.len());
                let is_same = |rule: &&mut SupervisorRule| {
                    rule.timing == timing && rule.is_conditional == is_conditional
                };
                match rules[first..].iter_mut().find(is_same) {
                    Some(rule) => rule.anchors.push(anchor.clone()),
                    None => rules.push(rule(vec![anchor.clone()], timing, is_conditional)),
                }
            }
        }
    }
    rules
}

/// Ticks in which an action cannot happen, and in some of which it is withheld.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    from: u32,
    /// The first tick at which it can happen again.
    until: Option<u32>,
    /// Whether it is withheld again after that.
    recurs: bool,
}

/// Stretches of one kind share a sentence.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    HeldAtOnce,
    HeldLater,
    Refused,
}

impl Stretch {
    fn kind(self) -> Kind {
        match self.until {
            Some(_) if self.from == 0 => Kind::HeldAtOnce,
            Some(_) => Kind::HeldLater,
            None => Kind::Refused,
        }
    }
}

/// What is true of some stretches, which are of one kind.
fn timing(stretches: &[Stretch]) -> Timing {
    let from = range(stretches.iter().map(|stretch| stretch.from)).unwrap_or(0..=0);
    let recurs = stretches.iter().any(|stretch| stretch.recurs);
    match range(stretches.iter().filter_map(|stretch| stretch.until)) {
        Some(until) => Timing::Holds { from, until, recurs },
        None => Timing::Refuses { from },
    }
}

fn range(ticks: impl Iterator<Item = u32> + Clone) -> Option<RangeInclusive<u32>> {
    Some(ticks.clone().min()?..=ticks.max()?)
}

/// For each state, the ticks to the first state of some sort, and that state.
type Distances = Vec<Option<(u32, StateId)>>;

/// What a policy does to one action while only time passes.
struct Timeline {
    to_withheld: Distances,
    to_passing: Distances,
}

impl Timeline {
    /// `earlier` has the policy's ticks, backwards.
    fn new(policy: &Policy, earlier: &Nfa, action: Symbol, own_name: Option<Symbol>) -> Timeline {
        // A state that has no transition on the action's own name is one where it is not on offer.
        let passes = |state| {
            !policy.withholds(state, action)
                && own_name.is_none_or(|name| policy.next(state, name).is_some())
        };
        Timeline {
            to_withheld: distances(policy, earlier, |state| policy.withholds(state, action)),
            to_passing: distances(policy, earlier, passes),
        }
    }

    fn first_stretch(&self, state: StateId) -> Option<Stretch> {
        let (wait, withheld) = self.to_withheld[state.index()]?;
        let Some((length, passing)) = self.to_passing[withheld.index()] else {
            return Some(Stretch { from: wait, until: None, recurs: false });
        };
        let passes_before = self.to_passing[state.index()].is_some_and(|(ticks, _)| ticks < wait);
        Some(Stretch {
            from: if passes_before { wait } else { 0 },
            until: Some(wait + length),
            recurs: self.to_withheld[passing.index()].is_some(),
        })
    }
}

fn distances(policy: &Policy, earlier: &Nfa, is_sought: impl Fn(StateId) -> bool) -> Distances {
    let mut distances = vec![None; policy.nfa.state_count()];
    let sought = policy.nfa.states().filter(|&state| is_sought(state));
    let mut queue: VecDeque<_> = sought.map(|state| (state, 0, state)).collect();
    while let Some((state, ticks, end)) = queue.pop_front() {
        if distances[state.index()].is_none() {
            distances[state.index()] = Some((ticks, end));
            queue.extend(earlier.edges(state).iter().map(|edge| (edge.target, ticks + 1, end)));
        }
    }
    distances
}
