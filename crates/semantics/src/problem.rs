//! A compiled problem.

use std::sync::Arc;
use std::time::Duration;

use timeveil_automata::{Actions, Alphabet, Notion, Plant, Secret, Symbol, Transducer};
use timeveil_syntax::Span;

use crate::process::{ProcessSource, Program, network_plant};
use crate::{Expectation, PreemptedDelay, actions};

/// All that is needed to start a plant.
#[derive(Clone, Debug)]
pub(crate) struct Process {
    pub program: Arc<Program>,
    pub definition: usize,
    pub alphabet: Arc<Alphabet>,
    /// The names for which [`Plant::states_named`] must be exact.
    pub tracked: Vec<String>,
}

impl Process {
    pub fn plant(&self) -> Plant {
        self.plant_compiled_by(network_plant)
    }

    /// The plant that `compile` makes of a definition, or if it makes none, one that rewrites terms.
    pub fn plant_compiled_by(
        &self,
        compile: impl FnOnce(&Arc<Program>, usize, &Arc<Alphabet>) -> Option<Plant>,
    ) -> Plant {
        let Self { program, definition, alphabet, tracked } = self;
        if let Some(plant) = program.given_plant(*definition, tracked, alphabet) {
            return plant;
        }
        let program = match tracked[..] {
            [] => program.clone(),
            _ => Arc::new(program.tracking(&program.named(tracked).collect())),
        };
        compile(&program, *definition, alphabet).unwrap_or_else(|| {
            Plant::from_source(alphabet.clone(), ProcessSource::new(program, *definition, alphabet))
        })
    }
}

/// A plant with its secrets, its observers and what a supervisor may do, all over one alphabet.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) process: Process,
    pub(crate) name: String,
    pub(crate) plant_span: Span,
    pub(crate) secrets: Vec<Secret>,
    pub(crate) against: Vec<Option<Secret>>,
    pub(crate) alike: Vec<Vec<Secret>>,
    pub(crate) attacker: Transducer,
    pub(crate) supervisor: Transducer,
    pub(crate) control: Actions,
    pub(crate) delay: Actions,
    pub(crate) max_delay: Option<u32>,
    pub(crate) exact_time: bool,
    pub(crate) inputs: Vec<Symbol>,
    pub(crate) buckets: Option<u32>,
    pub(crate) tick_length: Option<Duration>,
    pub(crate) aware: bool,
    pub(crate) persistent: bool,
    pub(crate) notion: Notion,
    pub(crate) goal: Option<Secret>,
    pub(crate) expectations: Vec<Expectation>,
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
        let Process { program, definition, alphabet, .. } = &self.process;
        let is_input =
            |action: &str| actions::find(alphabet, action).is_some_and(|it| inputs.contains(&it));
        let place = |(span, action): (Option<Span>, String)| PreemptedDelay {
            span: span.unwrap_or(self.plant_span),
            action,
        };
        program.preempted_delays(*definition, is_input).into_iter().map(place).collect()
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
