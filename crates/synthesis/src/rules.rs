//! What a supervisor does, in words.

use std::collections::BTreeMap;
use std::fmt;

use timeveil_automata::{Alphabet, StateId, Symbol};

use crate::policy::Policy;
use crate::powers::Powers;
use crate::words::Ticks;

/// A stretch of ticks in which an action is withheld, counted from some state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stretch {
    from: u32,
    until: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Effect {
    /// The least and the greatest tick at which the action is let through again.
    Holds { least: u32, most: u32 },
    /// The least tick from which waiting does not help.
    Refuses { from: u32 },
    /// It is withheld wherever it is on offer.
    Always,
}

/// One sentence about a supervisor, such as "holds `no` until 3 ticks after `request`".
///
/// Rules summarize, and their wording may improve. The supervisor itself is the exact answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    action: String,
    /// The last things seen, other than ticks. `None` is the start.
    anchors: Vec<Option<String>>,
    effect: Effect,
    /// Whether what came before the anchor matters too.
    is_conditional: bool,
}

impl Rule {
    /// The action that is withheld.
    pub fn action(&self) -> &str {
        &self.action
    }
}

/// `dead` are actions that are known never to happen.
pub(crate) fn describe(
    policy: &Policy,
    powers: &Powers,
    alphabet: &Alphabet,
    dead: &[String],
) -> Vec<Rule> {
    let clock = powers.clock;
    let mut arrivals: BTreeMap<Option<Symbol>, Vec<StateId>> =
        BTreeMap::from([(None, vec![policy.initial()])]);
    for (_, edge) in policy.nfa.transitions().filter(|(_, edge)| Some(edge.symbol) != clock) {
        arrivals.entry(Some(edge.symbol)).or_default().push(edge.target);
    }
    let mut rules: Vec<Rule> = Vec::new();
    for action in policy.ever_withheld() {
        let is_never_seen =
            powers.own_name(action).is_some_and(|name| !arrivals.contains_key(&Some(name)));
        if is_never_seen || dead.iter().any(|name| name == alphabet.name(action)) {
            let action = alphabet.name(action).to_owned();
            rules.push(Rule {
                action,
                anchors: Vec::new(),
                effect: Effect::Always,
                is_conditional: false,
            });
            continue;
        }
        let (stretches, first) = (stretches(policy, clock, action), rules.len());
        for (anchor, states) in &arrivals {
            let found: Vec<Stretch> =
                states.iter().filter_map(|state| stretches[state.index()]).collect();
            let ends = || found.iter().filter_map(|stretch| stretch.until);
            let holds =
                ends().min().zip(ends().max()).map(|(least, most)| Effect::Holds { least, most });
            let endless = found.iter().filter(|stretch| stretch.until.is_none());
            let refuses =
                endless.map(|stretch| stretch.from).min().map(|from| Effect::Refuses { from });
            let is_conditional =
                found.len() < states.len() || (holds.is_some() && refuses.is_some());
            let anchor = anchor.map(|symbol| alphabet.name(symbol).to_owned());
            for effect in holds.into_iter().chain(refuses) {
                let same = rules[first..]
                    .iter_mut()
                    .find(|rule| rule.effect == effect && rule.is_conditional == is_conditional);
                match same {
                    Some(rule) => rule.anchors.push(anchor.clone()),
                    None => {
                        let action = alphabet.name(action).to_owned();
                        rules.push(Rule {
                            action,
                            anchors: vec![anchor.clone()],
                            effect,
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

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let action = &self.action;
        let name = |anchor: &Option<String>| {
            anchor.as_ref().map_or("the start".to_owned(), |seen| format!("`{seen}`"))
        };
        let anchors = self.anchors.iter().map(name).collect::<Vec<_>>().join(" or ");
        match self.effect {
            Effect::Holds { least, most } if least == most => {
                write!(f, "holds `{action}` until {} after {anchors}", Ticks(most))
            }
            Effect::Holds { least, most } => {
                write!(f, "holds `{action}` until {least} to {} after {anchors}", Ticks(most))
            }
            Effect::Always => write!(f, "never lets `{action}` happen"),
            Effect::Refuses { from: 0 } if self.anchors == [None] => {
                write!(f, "refuses `{action}` at the start")
            }
            Effect::Refuses { from: 0 } => write!(f, "refuses `{action}` after {anchors}"),
            Effect::Refuses { from } => {
                write!(f, "refuses `{action}` from {} after {anchors}", Ticks(from))
            }
        }?;
        if self.is_conditional { f.write_str(", depending on what came before") } else { Ok(()) }
    }
}
