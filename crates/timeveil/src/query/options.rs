//! What a user may say besides the file. The options stand in for the `problem` that an automaton
//! does not have, and override that of a model.

use std::fmt::Display;

use super::Query;
use crate::Error;
use crate::automata::Notion;
use crate::report::Vocabulary;

#[derive(Clone, Debug)]
pub struct Options {
    pub file: String,
    pub vocabulary: &'static Vocabulary,
    /// Those of reading the file.
    pub warnings: Vec<String>,
    pub problem: Option<String>,
    pub process: Option<String>,
    pub secrecy: Secrecy,
    pub control: Control,
    pub horizon: Option<usize>,
    /// Those that `detect` asks about.
    pub actions: Vec<String>,
    pub is_untimed: bool,
    pub wants_figures: bool,
}

/// What is secret, and what the attacker sees.
#[derive(Clone, Debug, Default)]
pub struct Secrecy {
    pub notion: Option<Notion>,
    pub is_persistent: bool,
    pub secret_states: Vec<String>,
    pub hidden: Vec<String>,
    pub initial: Vec<String>,
}

/// What a supervisor may do, and must achieve.
#[derive(Clone, Debug, Default)]
pub struct Control {
    pub is_aware: bool,
    pub max_delay: Option<u32>,
    pub max_rounds: Option<usize>,
    pub controllable: Vec<String>,
    pub seen: Vec<String>,
    pub is_goal_marked: bool,
    pub wants_least_delay: bool,
    pub wants_trade_off: bool,
    pub skips_repairs: bool,
}

impl Options {
    pub fn new(file: &str) -> Self {
        Self {
            file: file.to_owned(),
            vocabulary: &Vocabulary::RUST,
            warnings: Vec::new(),
            problem: None,
            process: None,
            secrecy: Secrecy::default(),
            control: Control::default(),
            horizon: None,
            actions: Vec::new(),
            is_untimed: false,
            wants_figures: false,
        }
    }

    /// An option, as the front end spells it.
    pub fn spell(&self, option: &str) -> String {
        self.vocabulary.option(option)
    }

    /// The error for options that do not fit the file.
    pub fn misfit(&self, cause: impl Display) -> Error {
        Error::in_file(&self.file, cause)
    }
}

/// Which part of the file is meant.
impl Query {
    /// Chooses a problem of a model. One that has a single problem needs no choice.
    pub fn with_problem(mut self, name: &str) -> Self {
        self.options.problem = Some(name.to_owned());
        self
    }

    /// Chooses a process of a model, for the questions about a system as such: [`explore`],
    /// [`holds`], [`compare`] and [`determinize`].
    ///
    /// [`explore`]: Self::explore
    /// [`holds`]: Self::holds
    /// [`compare`]: Self::compare
    /// [`determinize`]: Self::determinize
    pub fn with_process(mut self, name: &str) -> Self {
        self.options.process = Some(name.to_owned());
        self
    }
}

/// What is secret, and what the attacker sees.
impl Query {
    /// Sets the kind of opacity, in place of the problem's or of current-state opacity.
    pub fn with_notion(mut self, notion: Notion) -> Self {
        self.options.secrecy.notion = Some(notion);
        self
    }

    /// Asks that every reachable state be opaque as a plant of its own. False leaves that to the model.
    pub fn with_persistent(mut self, is_persistent: bool) -> Self {
        self.options.secrecy.is_persistent = is_persistent;
        self
    }

    /// Adds a secret state, or process of a model. These replace the secrets of the file.
    pub fn with_secret_state(mut self, state: &str) -> Self {
        self.options.secrecy.secret_states.push(state.to_owned());
        self
    }

    /// Hides one more event of an automaton from the attacker.
    pub fn with_hide(mut self, event: &str) -> Self {
        self.options.secrecy.hidden.push(event.to_owned());
        self
    }

    /// Adds an initial state of an automaton. These replace the ones of the file.
    pub fn with_initial(mut self, state: &str) -> Self {
        self.options.secrecy.initial.push(state.to_owned());
        self
    }

    /// Has [`check`](Self::check) look only for leaks of at most so many observed symbols.
    pub fn with_horizon(mut self, symbols: usize) -> Self {
        self.options.horizon = Some(symbols);
        self
    }
}

/// What a supervisor may do, and must achieve.
impl Query {
    /// Lets the attacker know the supervisor. False leaves that to the model.
    pub fn with_aware(mut self, is_aware: bool) -> Self {
        self.options.control.is_aware = is_aware;
        self
    }

    /// Sets the most ticks that an action of a model may wait, in place of its `max_delay`.
    pub fn with_max_delay(mut self, ticks: u32) -> Self {
        self.options.control.max_delay = Some(ticks);
        self
    }

    /// Sets the rounds of synthesis against an aware attacker past which the answer is `unknown`.
    pub fn with_max_rounds(mut self, rounds: usize) -> Self {
        self.options.control.max_rounds = Some(rounds);
        self
    }

    /// Lets the supervisor refuse one more event of an automaton.
    pub fn with_control(mut self, event: &str) -> Self {
        self.options.control.controllable.push(event.to_owned());
        self
    }

    /// Lets the supervisor see an unobservable event of an automaton.
    pub fn with_see(mut self, event: &str) -> Self {
        self.options.control.seen.push(event.to_owned());
        self
    }

    /// Asks that a marked state of an automaton always stay within reach.
    pub fn with_goal_marked(mut self, is_goal: bool) -> Self {
        self.options.control.is_goal_marked = is_goal;
        self
    }

    /// Has [`synth`](Self::synth) find the least worst delay, even if another supervisor permits more.
    pub fn with_least_delay(mut self, is_wanted: bool) -> Self {
        self.options.control.wants_least_delay = is_wanted;
        self
    }

    /// Has [`synth`](Self::synth) also find the least worst delay for 1, 2, 3, 4 and 8 buckets. It
    /// needs exact time.
    pub fn with_trade_off(mut self, is_wanted: bool) -> Self {
        self.options.control.wants_trade_off = is_wanted;
        self
    }

    /// Says whether [`synth`](Self::synth), if there is no supervisor, looks for changes that would
    /// give one. It does by default.
    pub fn with_repairs(mut self, are_wanted: bool) -> Self {
        self.options.control.skips_repairs = !are_wanted;
        self
    }
}

/// Other options.
impl Query {
    /// Adds an action for [`detect`](Self::detect) to ask about. These replace those of `control`.
    pub fn with_action(mut self, action: &str) -> Self {
        self.options.actions.push(action.to_owned());
        self
    }

    /// Turns ticks into silent moves, for [`holds`](Self::holds) and [`compare`](Self::compare).
    pub fn with_untimed(mut self, is_untimed: bool) -> Self {
        self.options.is_untimed = is_untimed;
        self
    }

    /// Has a leak drawn beside an innocent run for [`Answer::to_html`](crate::Answer::to_html),
    /// which takes more work.
    #[cfg(feature = "html")]
    pub fn with_figures(mut self, are_wanted: bool) -> Self {
        self.options.wants_figures = are_wanted;
        self
    }

    /// Has answers and errors name the options as a front end does.
    #[doc(hidden)]
    pub fn with_vocabulary(mut self, vocabulary: &'static Vocabulary) -> Self {
        self.options.vocabulary = vocabulary;
        self
    }
}
