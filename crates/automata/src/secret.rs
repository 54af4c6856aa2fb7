//! What is to be kept from an observer.

use std::sync::Arc;

use crate::rows::Rows;
use crate::subset::Classes;
use crate::{Alphabet, Dfa, NfaBuilder, StateId, Symbol};

/// A named property of a plant's runs: a regular set of traces, or being in certain states.
///
/// ```
/// use timeveil_automata::{Alphabet, Secret};
///
/// let mut alphabet = Alphabet::new();
/// let (hit, miss) = (alphabet.intern("hit"), alphabet.intern("miss"));
/// let cached = Secret::containing(&alphabet, &[hit]);
/// assert!(cached.traces().is_some_and(|traces| traces.accepts(&[miss, hit])));
///
/// let told_apart = cached.against(&Secret::of_states("Fetching", ["busy"]));
/// assert_eq!(told_apart.cover().map(Secret::name), Some("Fetching"));
/// ```
#[derive(Clone, Debug)]
pub struct Secret {
    name: String,
    kind: Kind,
    cover: Option<Arc<Secret>>,
}

#[derive(Clone, Debug)]
enum Kind {
    Traces(Arc<Dfa>),
    States(Vec<String>),
}

impl Secret {
    /// The secret that holds of the traces that `dfa` accepts.
    pub fn of_traces(name: impl Into<String>, dfa: Dfa) -> Secret {
        Secret { name: name.into(), kind: Kind::Traces(Arc::new(dfa)), cover: None }
    }

    /// The secret that holds of the traces in which one of `actions` occurs.
    pub fn containing(alphabet: &Alphabet, actions: &[Symbol]) -> Secret {
        let (mut builder, before, after) = (NfaBuilder::new(), StateId(0), StateId(1));
        for action in alphabet.symbols() {
            builder.add_edge(
                before,
                action,
                if actions.contains(&action) { after } else { before },
            );
            builder.add_edge(after, action, after);
        }
        builder.add_accepting(after);
        let nfa = builder.build();
        let classes = Classes::of(&nfa);
        let (merged, mut rows) = (classes.merge(&nfa), Rows::new(classes.len()));
        for state in merged.states() {
            rows.push(
                &merged
                    .edges(state)
                    .iter()
                    .map(|edge| (edge.symbol.0, edge.target.0))
                    .collect::<Vec<_>>(),
            );
        }
        let name = format!("contains {}", alphabet.spell(actions).join(", "));
        Secret::of_traces(name, Dfa { classes, rows, accepting: nfa.accepting().clone() })
    }

    /// The secret that holds in the states with these names: see
    /// [`Plant::states_named`](crate::Plant::states_named).
    pub fn of_states(
        name: impl Into<String>,
        states: impl IntoIterator<Item = impl Into<String>>,
    ) -> Secret {
        Secret {
            name: name.into(),
            kind: Kind::States(states.into_iter().map(Into::into).collect()),
            cover: None,
        }
    }

    /// The same secret, which only a run of `cover` can hide. Without this, any run does of which
    /// the secret does not hold. It is the two-language opacity of the discrete-event literature.
    #[must_use]
    pub fn against(self, cover: &Secret) -> Secret {
        Secret { cover: Some(Arc::new(cover.plain())), ..self }
    }

    /// What was given to [`Secret::against`].
    pub fn cover(&self) -> Option<&Secret> {
        self.cover.as_deref()
    }

    /// The same secret, against its own opposite.
    #[doc(hidden)]
    pub fn plain(&self) -> Secret {
        Secret { cover: None, ..self.clone() }
    }

    /// Whether the two are copies of one secret, whatever they are against.
    #[doc(hidden)]
    pub fn is_copy_of(&self, other: &Secret) -> bool {
        self.name == other.name
            && match (&self.kind, &other.kind) {
                (Kind::Traces(ours), Kind::Traces(theirs)) => Arc::ptr_eq(ours, theirs),
                (Kind::States(ours), Kind::States(theirs)) => ours == theirs,
                _ => false,
            }
    }

    /// The name that reports use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The secret traces, if this is a secret of traces.
    pub fn traces(&self) -> Option<&Dfa> {
        match &self.kind {
            Kind::Traces(dfa) => Some(dfa),
            Kind::States(_) => None,
        }
    }

    /// The names of the secret states, if this is a secret of states.
    pub fn states(&self) -> Option<&[String]> {
        match &self.kind {
            Kind::Traces(_) => None,
            Kind::States(names) => Some(names),
        }
    }
}

/// At which points of a run the attacker must not be sure that the secret held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notion {
    /// At its end. For a secret of traces, this is language opacity.
    #[default]
    CurrentState,
    /// At its start.
    InitialState,
    /// At any point that at most `k` observed steps follow.
    KStep {
        /// The number of observed steps.
        k: u64,
        /// Whether one innocent run must cover all those points at once.
        strong: bool,
    },
    /// At any point.
    InfiniteStep {
        /// Whether one innocent run must cover all points at once.
        strong: bool,
    },
}
