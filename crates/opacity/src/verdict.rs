//! What a check concludes, with its evidence.

use std::fmt;

use timeveil_automata::{Alphabet, Limit, StateId, Stop, Symbol};

use crate::folded;

/// The answer of [`Problem::check`](crate::Problem::check).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every trace of the whole plant is safe.
    Opaque(Proof),
    /// An observation gives a secret away.
    Leak(Leak),
    /// A limit was hit first, or the problem is [ill posed](Limit::IllPosed).
    Unknown(Undecided),
}

impl fmt::Display for Verdict {
    /// One line for a log, such as "leak: `Slow` is given away by `req.t^3.reply`".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Opaque(_) => f.write_str("opaque"),
            Verdict::Leak(leak) => write!(f, "leak: {leak}"),
            Verdict::Unknown(undecided) => write!(f, "unknown: the check {}", undecided.stop),
        }
    }
}

/// What an opaque verdict rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    pub(crate) plant_states: usize,
    pub(crate) is_counted: bool,
    pub(crate) vacuous: Vec<String>,
}

impl Proof {
    /// The number of states of the plant. Unless it [is counted](Proof::is_counted), this is a lower bound.
    pub fn plant_states(&self) -> usize {
        self.plant_states
    }

    /// False if the proof went by the plant's components, and a limit kept their product from being counted.
    pub fn is_counted(&self) -> bool {
        self.is_counted
    }

    /// The secrets that no trace satisfies. Those are opaque for want of anything to hide.
    pub fn vacuous_secrets(&self) -> &[String] {
        &self.vacuous
    }
}

/// One action of a trace, and what the attacker sees of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub(crate) action: String,
    pub(crate) seen: Option<String>,
}

impl Step {
    pub(crate) fn new(alphabet: &Alphabet, action: Symbol, seen: Symbol) -> Step {
        let name = |symbol| alphabet.name(symbol).to_owned();
        Step { action: name(action), seen: (!seen.is_silent()).then(|| name(seen)) }
    }

    /// The plant's action.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// What the attacker sees, or `None` if the action is hidden.
    pub fn seen(&self) -> Option<&str> {
        self.seen.as_deref()
    }
}

/// A trace that is not safe, or an output with too many moments. It has been replayed on the plant, the secret and the observer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leak {
    pub(crate) secret: String,
    pub(crate) against: Option<String>,
    pub(crate) steps: Vec<Step>,
    pub(crate) earlier_moments: Vec<Vec<Step>>,
    pub(crate) timing_attack: Option<bool>,
    pub(crate) is_shortest: bool,
    pub(crate) secret_state: Option<String>,
    pub(crate) secret_parts: Vec<String>,
    pub(crate) steps_ago: Option<usize>,
    pub(crate) origin: Option<Box<Origin>>,
    pub(crate) vacuous: Vec<String>,
}

/// A reachable state that is not opaque as a plant of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub(crate) id: StateId,
    pub(crate) path: Vec<String>,
    pub(crate) state: String,
}

impl Origin {
    /// The actions that lead to the state, `tau` included.
    pub fn path(&self) -> &[String] {
        &self.path
    }

    /// The state, as a term or a name.
    pub fn state(&self) -> &str {
        &self.state
    }
}

impl Leak {
    /// The leak with these steps, of which nothing more is known yet.
    pub(crate) fn new(secret: &str, steps: Vec<Step>) -> Leak {
        Leak {
            secret: secret.to_owned(),
            against: None,
            steps,
            earlier_moments: Vec::new(),
            timing_attack: None,
            is_shortest: true,
            secret_state: None,
            secret_parts: Vec::new(),
            steps_ago: None,
            origin: None,
            vacuous: Vec::new(),
        }
    }

    /// The name of the secret that is given away. It is empty if there are only too many buckets.
    pub fn secret(&self) -> &str {
        &self.secret
    }

    /// The name of the secret that it is against, which the observation rules out.
    pub fn against(&self) -> Option<&str> {
        self.against.as_deref()
    }

    /// If there are only too many buckets: traces that are seen like this one, except that the last
    /// output comes sooner. With this one they are one more than is allowed, and nine at most.
    /// For any other leak there are none.
    pub fn earlier_moments(&self) -> &[Vec<Step>] {
        &self.earlier_moments
    }

    /// The trace, lined up with what the attacker sees.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The actions of the trace.
    pub fn trace(&self) -> Vec<&str> {
        self.steps.iter().map(Step::action).collect()
    }

    /// What the attacker sees of the trace.
    pub fn observation(&self) -> Vec<&str> {
        self.steps.iter().filter_map(Step::seen).collect()
    }

    /// Whether the plant is opaque to the same attacker without a clock. `None` if a limit stopped
    /// that second check.
    pub fn timing_attack(&self) -> Option<bool> {
        self.timing_attack
    }

    /// Whether no leak has a shorter observation. Only a limit can leave this open. With
    /// persistence it is about the leaks of the origin.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

    /// For a secret of states, the secret state that the run was in.
    pub fn secret_state(&self) -> Option<&str> {
        self.secret_state.as_deref()
    }

    /// The states of components that make that state secret, each as `component:state` or as a term.
    /// A process has them only if it was checked by its components.
    pub fn secret_components(&self) -> &[String] {
        &self.secret_parts
    }

    /// For a notion about the past, the number of observed steps since the secret held.
    pub fn steps_ago(&self) -> Option<usize> {
        self.steps_ago
    }

    /// For persistent opacity, the state from which the trace starts.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_deref()
    }

    /// The other secrets of the problem that are known to hold of no trace.
    pub fn vacuous_secrets(&self) -> &[String] {
        &self.vacuous
    }
}

impl fmt::Display for Leak {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seen: Vec<String> = self.observation().into_iter().map(str::to_owned).collect();
        let seen =
            if seen.is_empty() { "silence".to_owned() } else { format!("`{}`", folded(&seen)) };
        match &self.against {
            _ if !self.earlier_moments.is_empty() => {
                write!(f, "the last output of {seen} can come at too many moments")
            }
            Some(other) => write!(f, "`{}` is told from `{other}` by {seen}", self.secret),
            None => write!(f, "`{}` is given away by {seen}", self.secret),
        }
    }
}

pub(crate) fn self_check() -> Stop {
    Stop::new(Limit::SelfCheck, "replaying a witness")
}

/// How far a check came before it hit a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Undecided {
    pub(crate) stop: Stop,
    pub(crate) horizon: Option<usize>,
}

impl Undecided {
    /// The limit that was hit.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// No leak has an observation of this length or less. `None` if not even 0 is certain.
    pub fn horizon(&self) -> Option<usize> {
        self.horizon
    }
}
