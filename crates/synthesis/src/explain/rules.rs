//! What a supervisor does, in words.

use std::collections::BTreeMap;

use timeveil_automata::{Alphabet, StateId, Symbol};

use crate::answer::{Anchor, SupervisorRule, Timing};
use crate::pose::{Capabilities, Policy};

/// A stretch of ticks in which an action is withheld, counted from some state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stretch {
    from: u32,
    until: Option<u32>,
}

/// `dead` are actions that are known never to happen.
pub(crate) fn describe(
    policy: &Policy,
    capabilities: &Capabilities,
    alphabet: &Alphabet,
    dead: &[String],
) -> Vec<SupervisorRule> {
    let clock = capabilities.clock;
    let mut arrivals: BTreeMap<Option<Symbol>, Vec<StateId>> =
        BTreeMap::from([(None, vec![policy.initial()])]);
    for (_, edge) in policy.nfa.transitions().filter(|(_, edge)| Some(edge.symbol) != clock) {
        arrivals.entry(Some(edge.symbol)).or_default().push(edge.target);
    }
    let mut rules: Vec<SupervisorRule> = Vec::new();
    for action in policy.ever_withheld() {
        let is_never_seen =
            capabilities.own_name(action).is_some_and(|name| !arrivals.contains_key(&Some(name)));
        if is_never_seen || dead.iter().any(|name| name == alphabet.name(action)) {
            let action = alphabet.name(action).to_owned();
            rules.push(SupervisorRule {
                action,
                anchors: Vec::new(),
                timing: Timing::Never,
                is_conditional: false,
            });
            continue;
        }
        let (stretches, first) = (stretches(policy, clock, action), rules.len());
        for (anchor, states) in &arrivals {
            let found: Vec<Stretch> =
                states.iter().filter_map(|state| stretches[state.index()]).collect();
            let ends = || found.iter().filter_map(|stretch| stretch.until);
            let holds = ends()
                .min()
                .zip(ends().max())
                .map(|(least, most)| Timing::Holds { until: least..=most });
            let endless = found.iter().filter(|stretch| stretch.until.is_none());
            let refuses =
                endless.map(|stretch| stretch.from).min().map(|from| Timing::Refuses { from });
            let is_conditional =
                found.len() < states.len() || (holds.is_some() && refuses.is_some());
            let anchor = anchor
                .map_or(Anchor::Start, |symbol| Anchor::Seen(alphabet.name(symbol).to_owned()));
            for timing in holds.into_iter().chain(refuses) {
                let same = rules[first..]
                    .iter_mut()
                    .find(|rule| rule.timing == timing && rule.is_conditional == is_conditional);
                match same {
                    Some(rule) => rule.anchors.push(anchor.clone()),
                    None => {
                        let action = alphabet.name(action).to_owned();
                        rules.push(SupervisorRule {
                            action,
                            anchors: vec![anchor.clone()],
                            timing,
                            is_conditional,
                        });
                    }
                }
            }
        }
    }
    rules
}

/// For each state, the first stretch of withholding `action` if only time passes.
fn stretches(policy: &Policy, clock: Option<Symbol>, action: Symbol) -> Vec<Option<Stretch>> {
    let later = |state| clock.and_then(|clock| policy.next(state, clock));
    let endless =
        |state| policy.withholds(state, action).then_some(Stretch { from: 0, until: None });
    let extend = |state, next: Option<Stretch>| {
        let shifted =
            next.map(|next| Stretch { from: next.from + 1, until: next.until.map(|end| end + 1) });
        match shifted {
            _ if !policy.withholds(state, action) => shifted,
            Some(Stretch { from: 1, until }) => Some(Stretch { from: 0, until }),
            _ => Some(Stretch { from: 0, until: Some(1) }),
        }
    };
    let mut stretches: Vec<Option<Stretch>> = policy.nfa.states().map(endless).collect();
    let mut is_seen = vec![false; stretches.len()];
    for start in policy.nfa.states() {
        let unseen = |state: &StateId| !std::mem::replace(&mut is_seen[state.index()], true);
        let chain: Vec<StateId> =
            std::iter::successors(Some(start), |&state| later(state)).take_while(unseen).collect();
        // A chain may close a cycle, whose first guess the second pass corrects.
        for &state in chain.iter().rev().chain(chain.iter().rev()) {
            if let Some(next) = later(state) {
                stretches[state.index()] = extend(state, stretches[next.index()]);
            }
        }
    }
    stretches
}
