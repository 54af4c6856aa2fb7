//! A compiled problem.

use std::time::Duration;

use timeveil_automata::{Actions, Notion, Plant, Secret, Symbol, Transducer};
use timeveil_syntax::Span;

use crate::naming::actions;
use crate::process::PlantRecipe;
use timeveil_syntax::tree::Expectation;

/// A plant with its secrets, its observers and what a supervisor may do, all over one alphabet.
///
/// ```
/// use timeveil_automata::Budget;
/// use timeveil_semantics::Model;
///
/// let text = "
///     Login = submit.(known.t^(8..9).denied.Login + unknown.t^2.denied.Login);
///     observer Net { hide known, unknown; }
///     secret Exists = contains known;
///     secret Missing = contains unknown;
///     problem login { plant Login; attacker Net; exact_time; input submit; alike Exists, Missing; }
/// ";
/// let model = Model::parse("login.tpa", text)?;
/// let problem = model.problem("login", &Budget::new())?;
/// assert!(problem.is_exact_time() && problem.secrets().is_empty());
/// assert_eq!(model.alphabet().name(problem.inputs()[0]), "submit");
/// assert_eq!(problem.alike()[0][1].name(), "Missing");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) process: PlantRecipe,
    pub(super) name: String,
    pub(super) plant_span: Span,
    pub(super) secrets: Vec<Secret>,
    pub(super) against: Vec<Option<Secret>>,
    pub(super) alike: Vec<Vec<Secret>>,
    pub(super) attacker: Transducer,
    pub(super) supervisor: Transducer,
    pub(super) control: Actions,
    pub(super) delay: Actions,
    pub(super) max_delay: Option<u32>,
    pub(super) exact_time: bool,
    pub(super) inputs: Vec<Symbol>,
    pub(super) buckets: Option<u32>,
    pub(super) tick_length: Option<Duration>,
    pub(super) aware: bool,
    pub(super) persistent: bool,
    pub(super) notion: Notion,
    pub(super) goal: Option<Secret>,
    pub(super) expectations: Vec<Expectation>,
}

impl Problem {
    /// A fresh plant, not yet explored.
    pub fn plant(&self) -> Plant {
        self.process.plant()
    }

    /// A fresh plant on which [`Plant::states_named`] is exact for the processes `names`, as it
    /// always is for those that the problem's secrets name. For any other process it can only look
    /// for terms that equal the definition's body.
    pub fn plant_tracking(&self, names: &[String]) -> Plant {
        let mut process = self.process.clone();
        process.tracked.extend_from_slice(names);
        process.plant()
    }

    /// The name that the model gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The secrets to protect. A problem with `alike` or `buckets` may have none.
    pub fn secrets(&self) -> &[Secret] {
        &self.secrets
    }

    /// For each of [`Problem::secrets`], the secret that its covers must have. With `None`, any
    /// trace without the secret is a cover.
    pub fn against(&self) -> &[Option<Secret>] {
        &self.against
    }

    /// The groups of cases that must give the same observations. Each has at least two.
    pub fn alike(&self) -> &[Vec<Secret>] {
        &self.alike
    }

    /// Whether every action but an input happens as soon as it can. If so, the problem is not
    /// persistent, has no goal, and has the default notion.
    pub fn is_exact_time(&self) -> bool {
        self.exact_time
    }

    /// The actions that the environment starts, in order. There are none without exact time.
    pub fn inputs(&self) -> &[Symbol] {
        &self.inputs
    }

    /// At how many moments an output may come: at least 1. It is `None` without exact time.
    pub fn buckets(&self) -> Option<u32> {
        self.buckets
    }

    /// How long a tick is, if the model says so.
    pub fn tick_length(&self) -> Option<Duration> {
        self.tick_length
    }

    /// Whether the plant's text has a `t`, a `t^n` or a range. An automaton's ticks do not count.
    #[doc(hidden)]
    pub fn has_delay_prefix(&self) -> bool {
        self.process.program.has_delay(self.process.definition)
    }

    /// The `t` prefixes in a choice that an urgent action beside them keeps from firing, if
    /// `inputs` are the inputs. An action that waits for a handshake is not held to be urgent.
    #[doc(hidden)]
    pub fn preempted_delays(&self, inputs: &[Symbol]) -> Vec<PreemptedDelay> {
        let PlantRecipe { program, definition, alphabet, .. } = &self.process;
        let is_input =
            |action: &str| actions::find(alphabet, action).is_some_and(|it| inputs.contains(&it));
        let found = program.preempted_delays(*definition, is_input).into_iter();
        found
            .map(|it| PreemptedDelay {
                span: it.span.unwrap_or(self.plant_span),
                action: it.action,
            })
            .collect()
    }

    /// What the attacker sees.
    pub fn attacker(&self) -> &Transducer {
        &self.attacker
    }

    /// What the supervisor sees: by default, everything. It never looks ahead.
    pub fn supervisor(&self) -> &Transducer {
        &self.supervisor
    }

    /// The actions that may be withheld for ever.
    pub fn control(&self) -> &Actions {
        &self.control
    }

    /// The actions that may be withheld for a while. A list has no input, and [`Actions::All`]
    /// stands for none either.
    pub fn delay(&self) -> &Actions {
        &self.delay
    }

    /// The most ticks for which an action may be delayed.
    pub fn max_delay(&self) -> Option<u32> {
        self.max_delay
    }

    /// Whether the attacker knows the supervisor.
    pub fn is_aware(&self) -> bool {
        self.aware
    }

    /// Whether every reachable state must be opaque too.
    pub fn is_persistent(&self) -> bool {
        self.persistent
    }

    /// At which points of a run the secrets are protected. It is the default if the problem is
    /// persistent.
    pub fn notion(&self) -> Notion {
        self.notion
    }

    /// The traces or states that must stay within reach under supervision.
    pub fn goal(&self) -> Option<&Secret> {
        self.goal.as_ref()
    }

    /// The verdicts that the model states.
    pub fn expectations(&self) -> &[Expectation] {
        &self.expectations
    }
}

/// A `t` prefix in a choice that can never fire under exact time, as that of `h.l.0 + t.l.0`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct PreemptedDelay {
    /// Where it stands. For one in an import, this is the problem's `plant` field.
    pub span: Span,
    /// The urgent action that goes first, as a model writes it. It may be `tau`.
    pub action: String,
}
