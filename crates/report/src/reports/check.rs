//! Whether a plant leaks.

use serde::Serialize;
use timeveil_automata::{Notion, Secret};
use timeveil_opacity::{Leak, Problem, Proof, Step};

use super::{Content, Counterexample, Dawdling, TimingReport};
use crate::Status;
use crate::text::Text;
use crate::text::words::{counted, tick_of, word};

/// A longer state of several components is told by the ones that are secret.
const LONGEST_STATE: usize = 60;

/// No observation gives a secret away.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OpaqueReport {
    /// The size of the plant. `None` if the proof went by its components, and their product is beyond
    /// the limit on states.
    pub plant_states: Option<usize>,
    /// The secrets that no trace satisfies, which is usually a typo.
    pub vacuous_secrets: Vec<String>,
    /// Under exact time, when the outputs come. The JSON has its fields.
    #[serde(flatten)]
    pub timing: Option<TimingReport>,
    /// Without exact time, whether the verdict would stand with it. The JSON has its fields.
    #[serde(flatten)]
    pub dawdling: Option<Dawdling>,
    #[serde(skip)]
    tick: Option<String>,
    /// A lower bound on the size of a plant that is not counted.
    #[serde(skip)]
    least_states: usize,
    #[serde(skip)]
    has_secrets: bool,
    #[serde(skip)]
    allowed_buckets: Option<u32>,
}

impl OpaqueReport {
    #[doc(hidden)]
    pub fn new(proof: &Proof, problem: &Problem) -> Self {
        Self {
            plant_states: proof.is_counted().then_some(proof.plant_states()),
            least_states: proof.plant_states(),
            vacuous_secrets: proof.vacuous_secrets().to_vec(),
            timing: None,
            dawdling: None,
            tick: tick_of(problem.plant().alphabet()),
            has_secrets: !problem.secrets().is_empty(),
            allowed_buckets: problem.buckets(),
        }
    }
}

impl Content for OpaqueReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("opaque", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        let states = match self.plant_states {
            Some(states) => counted(states, "state"),
            None => format!(
                "at least {}, and was checked by its components",
                counted(self.least_states, "state")
            ),
        };
        let finding = match self.allowed_buckets.filter(|_| !self.has_secrets) {
            Some(most) => format!("No output has more than {}", counted(most as usize, "bucket")),
            None => "No observation gives a secret away".to_owned(),
        };
        text.line(format!("{finding}. The plant has {states}."));
        if let Some(timing) = &self.timing {
            timing.describe(text);
            timing.warn_of_averaging(text);
        }
        if let Some(dawdling) = &self.dawdling {
            dawdling.describe(text, self.tick.as_deref());
        }
    }
}

/// An observation gives a secret away, or an output has too many buckets.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeakReport {
    /// The name of that secret. If there are only too many buckets it is empty, and not in the JSON.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub secret: String,
    /// The secret that it is against, which the attacker can rule out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<String>,
    /// A run that leaks.
    pub witness: Witness,
    /// No leak has a shorter observation. False if a limit left that open, and for buckets.
    pub shortest: bool,
    /// Whether the attacker learns nothing without a clock, unless a limit stopped that check.
    pub timing_attack: Option<bool>,
    /// The secrets that no trace satisfies.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub vacuous_secrets: Vec<String>,
    /// Under exact time, when the outputs come. The JSON has its fields.
    #[serde(flatten)]
    pub timing: Option<TimingReport>,
    #[serde(skip)]
    allowed_buckets: Option<u32>,
    /// Whether the secret holds from the start, and little has happened.
    #[serde(skip)]
    is_premature: bool,
    #[serde(skip)]
    tick: Option<String>,
    #[serde(skip)]
    notion: Notion,
    #[serde(skip)]
    is_of_states: bool,
    /// The leak beside an innocent run, if that was asked for.
    #[cfg(feature = "html")]
    #[serde(skip)]
    pub(crate) figure: Option<maud::Markup>,
}

/// A run, and what is seen of it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// For persistent opacity, where the run starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    /// The actions of the run.
    pub trace: Vec<String>,
    /// What is seen of them.
    pub observation: Vec<String>,
    /// For a secret of states, the one that the run was in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub secret_state: Option<String>,
    /// In a plant of several components, the states of those that make it secret.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub secret_components: Vec<String>,
    /// For a notion about the past, the observed steps since the secret held.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps_ago: Option<usize>,
    /// If there are only too many buckets, runs that look the same but for an earlier last output.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub earlier: Vec<Counterexample>,
    #[serde(skip)]
    pub(super) steps: Vec<Step>,
    #[serde(skip)]
    earliest: Vec<Step>,
}

/// The reachable state that leaks as a plant of its own.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Origin {
    /// The actions that lead to it, silent ones included.
    pub path: Vec<String>,
    /// Its name.
    pub state: String,
}

impl Witness {
    pub(super) fn new(leak: &Leak) -> Self {
        let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
        let origin = leak.origin();
        Self {
            origin: origin.map(|it| Origin { path: it.path().into(), state: it.state().into() }),
            trace: owned(leak.trace()),
            observation: owned(leak.observation()),
            secret_state: leak.secret_state().map(str::to_owned),
            secret_components: leak.secret_components().to_vec(),
            steps_ago: leak.steps_ago(),
            earlier: leak.earlier_moments().iter().map(|it| Counterexample::of_steps(it)).collect(),
            steps: leak.steps().to_vec(),
            earliest: leak.earlier_moments().first().cloned().unwrap_or_default(),
        }
    }
}

/// Whether the leak says only that nothing has happened yet, as one of `not S` is apt to.
fn is_premature(leak: &Leak, secret: &Secret, problem: &Problem) -> bool {
    let (Some(dfa), alphabet) = (secret.traces(), problem.plant().alphabet()) else { return false };
    let is_idle = |step: &Step| alphabet.symbol(step.action()) == alphabet.tick();
    let has_begun = leak.steps().len() > 1 && !leak.steps().iter().all(is_idle);
    leak.against().is_none() && leak.origin().is_none() && !has_begun && dfa.accepts(&[])
}

impl LeakReport {
    #[doc(hidden)]
    pub fn new(leak: &Leak, problem: &Problem) -> Self {
        let secret = problem.secrets().iter().find(|secret| secret.name() == leak.secret());
        Self {
            secret: leak.secret().to_owned(),
            against: leak.against().map(str::to_owned),
            witness: Witness::new(leak),
            timing: None,
            allowed_buckets: problem.buckets(),
            is_premature: secret.is_some_and(|secret| is_premature(leak, secret, problem)),
            shortest: leak.is_shortest(),
            timing_attack: leak.timing_attack(),
            vacuous_secrets: leak.vacuous_secrets().to_vec(),
            tick: tick_of(problem.plant().alphabet()),
            notion: problem.notion(),
            is_of_states: secret.is_some_and(|secret| secret.states().is_some()),
            #[cfg(feature = "html")]
            figure: None,
        }
    }

    /// What the attacker comes to know.
    fn fact(&self) -> String {
        if let Some(other) = &self.against {
            return format!("`{other}` does not hold, though `{}` can", self.secret);
        }
        let [now, then] = if self.is_of_states {
            ["is", "was"].map(|verb| format!("the system {verb} in a secret state"))
        } else {
            ["holds", "held"].map(|verb| format!("`{}` {verb}", self.secret))
        };
        match (self.notion, self.witness.steps_ago) {
            (Notion::InitialState, _) => format!("{then} at the start"),
            (Notion::InfiniteStep { strong: true }, _) => format!("{then} at some point"),
            (Notion::KStep { k, strong: true }, _) => {
                let steps = counted(k.try_into().unwrap_or(usize::MAX), "observed step");
                format!("{then} at most {steps} ago")
            }
            (Notion::CurrentState, _) | (_, None | Some(0)) => now,
            (_, Some(steps)) => format!("{then} {} ago", counted(steps, "observed step")),
        }
    }

    fn describe_origin(&self, text: &mut Text) {
        let Some(Origin { path, state }) = &self.witness.origin else { return };
        if path.is_empty() {
            text.line(format!("The initial state `{state}` leaks."));
        } else {
            let path = word(path, self.tick.as_deref());
            text.line(format!("{path} leads to `{state}`, which leaks."));
        }
    }

    fn describe_secret_state(&self, text: &mut Text) {
        let Some(state) = &self.witness.secret_state else { return };
        let when = match self.witness.steps_ago {
            Some(steps @ 1..) => format!(", {} before its end", counted(steps, "observed step")),
            _ => String::new(),
        };
        let components: Vec<_> =
            self.witness.secret_components.iter().map(|it| format!("`{it}`")).collect();
        if state.len() <= LONGEST_STATE || components.is_empty() {
            text.line(format!("On this run the secret state is `{state}`{when}."));
        } else {
            text.line(format!(
                "On this run the state is secret by {}{when}.",
                components.join(" and ")
            ));
        }
    }

    fn describe_buckets(&self, text: &mut Text) {
        let allowed = counted(self.allowed_buckets.unwrap_or(1) as usize, "bucket");
        text.line(format!("The problem allows {allowed}. Here are an early run and a late one:"));
        for steps in [&self.witness.earliest, &self.witness.steps] {
            text.timeline(steps, self.tick.as_deref());
        }
        text.blank();
        text.line(self.timing_attack());
    }

    fn timing_attack(&self) -> &'static str {
        match self.timing_attack {
            Some(true) => "This is a timing attack: without a clock, the attacker learns nothing.",
            Some(false) => "This is no timing attack: there is a leak without a clock too.",
            None => "A limit stopped the check for a timing attack.",
        }
    }
}

impl Content for LeakReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("leak", Status::Bad)
    }

    fn describe(&self, text: &mut Text) {
        if let Some(timing) = self.timing.as_ref().filter(|it| it.telling().next().is_some()) {
            timing.describe(text);
            text.blank();
        }
        if !self.witness.earlier.is_empty() {
            return self.describe_buckets(text);
        }
        self.describe_origin(text);
        let (fact, steps) = (self.fact(), &self.witness.steps);
        if steps.is_empty() {
            text.line(format!("Before seeing anything, the attacker knows that {fact}."));
        } else {
            let start = if self.witness.origin.is_some() { " from there" } else { "" };
            text.line(format!("After this trace{start}, the attacker knows that {fact}:"));
            text.timeline(steps, self.tick.as_deref());
            if self.tick.is_some() || self.witness.secret_state.is_some() || !self.shortest {
                text.blank();
            }
        }
        self.describe_secret_state(text);
        if self.tick.is_some() {
            text.line(self.timing_attack());
        }
        if !self.shortest {
            text.line("A limit was hit, so a shorter leak may exist.");
        }
        if self.against.is_some() && steps.last().is_some_and(|step| step.seen().is_none()) {
            text.line(
                "Nothing is seen after this case is picked. If the others are only picked later, \
                 judge each at the reply, as in `matches (_* case [^request]* reply)`.",
            );
        }
        if self.is_premature {
            text.line(format!(
                "`{}` holds before anything has happened. To ask that two cases look the same once \
                 they arise, give each a secret and write `alike A, B;`.",
                self.secret
            ));
        }
    }
}
