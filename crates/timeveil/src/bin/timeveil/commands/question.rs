//! The flags that pose the question of opacity. They stand in for the `problem` that an automaton
//! file does not have, and override that of a model.

use std::collections::HashMap;

use timeveil::automata::{Notion, Secret, StateId, Symbol};
use timeveil::formats::Automaton;
use timeveil::{Model, Problem, opacity};

use crate::failure::Failure;
use crate::input::{choose, find_actions, unknown};

/// The name of the secret that `--secret-state` makes.
const SECRET: &str = "secret states";
const PERSISTENT_PAST: &str = "persistence goes with the notion current-state only";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// The attacker is never sure that the secret holds now
    CurrentState,
    /// ... that it held at the start
    InitialState,
    /// ... that it held at most K observed steps ago
    KStep,
    /// ... that it held any number of steps ago
    InfiniteStep,
}

#[derive(clap::Args)]
pub struct Question {
    /// The kind of opacity [default: the problem's, or else current-state]
    #[arg(long)]
    notion: Option<Kind>,
    /// The number of observed steps, for k-step
    #[arg(long)]
    k: Option<u64>,
    /// For k-step and infinite-step: one innocent run must cover all those steps at once
    #[arg(long)]
    strong: bool,
    #[command(flatten)]
    pub secrecy: Secrecy,
}

/// What is secret and what the attacker sees, whatever the notion.
#[derive(clap::Args)]
pub struct Secrecy {
    /// Every reachable state must be opaque as a plant of its own
    #[arg(long)]
    persistent: bool,
    /// A secret state, or process of a model, in place of the file's secrets; repeat for each
    #[arg(long, value_name = "STATE")]
    secret_state: Vec<String>,
    /// An observable event of an automaton to hide from the attacker; repeat for each
    #[arg(long, value_name = "EVENT")]
    hide: Vec<String>,
    /// An initial state of an automaton, in place of the file's; repeat for each
    #[arg(long, value_name = "STATE")]
    initial: Vec<String>,
}

impl Question {
    /// The notion that the flags name, if they name one.
    pub fn notion(&self) -> Result<Option<Notion>, Failure> {
        let refuse = |message| Err(Failure::new(message));
        match (self.notion, self.k, self.strong) {
            (Some(Kind::InitialState | Kind::KStep | Kind::InfiniteStep), ..)
                if self.secrecy.persistent =>
            {
                refuse(PERSISTENT_PAST)
            }
            (Some(Kind::KStep), Some(k), strong) => Ok(Some(Notion::KStep { k, strong })),
            (Some(Kind::KStep), None, _) => refuse("--notion k-step needs --k"),
            (_, Some(_), _) => refuse("--k needs --notion k-step"),
            (Some(Kind::InfiniteStep), None, strong) => Ok(Some(Notion::InfiniteStep { strong })),
            (_, None, true) => refuse("--strong needs --notion k-step or infinite-step"),
            (Some(Kind::InitialState), None, false) => Ok(Some(Notion::InitialState)),
            (Some(Kind::CurrentState), None, false) => Ok(Some(Notion::CurrentState)),
            (None, None, false) => Ok(None),
        }
    }
}

impl Secrecy {
    pub fn is_given(&self) -> bool {
        let lists = [&self.secret_state, &self.hide, &self.initial];
        self.persistent || lists.iter().any(|list| !list.is_empty())
    }

    /// Refuses the flags that do not fit a model, and names that are none of its processes.
    pub fn fit(&self, model: &Model) -> Result<(), String> {
        if !self.hide.is_empty() || !self.initial.is_empty() {
            return Err("--hide and --initial are for automaton files; \
                        a model says these things in its `problem`"
                .to_owned());
        }
        choose("process", &self.secret_state, model.process_names()).map(drop)
    }

    /// The question of a model, under `notion` if that is given.
    pub fn of_problem(
        &self,
        stated: &Problem,
        notion: Option<Notion>,
    ) -> Result<opacity::Problem, Failure> {
        let mut problem = stated.opacity();
        let notion = notion.unwrap_or(problem.notion());
        let is_persistent = self.persistent || problem.is_persistent();
        if is_persistent && notion != Notion::CurrentState {
            return Err(Failure::new(PERSISTENT_PAST));
        }
        if !self.secret_state.is_empty() {
            let secret = Secret::of_states(SECRET, &self.secret_state);
            let plant = stated.plant_tracking(&self.secret_state);
            problem = opacity::Problem::new(plant, [secret], problem.attacker().clone());
        }
        Ok(problem.with_notion(notion).with_persistence(is_persistent))
    }

    pub fn of_automaton(&self, mut automaton: Automaton) -> Result<opacity::Problem, String> {
        let secret = self.secret(&automaton)?;
        if !self.initial.is_empty() {
            let initial = find_states(&automaton, &self.initial)?;
            automaton = automaton.with_initial(initial);
        }
        let hidden = find_events(&automaton, &self.hide)?;
        let automaton = automaton.with_unobservable(hidden);
        let attacker = automaton.observer();
        let problem = opacity::Problem::new(automaton.into_plant(), [secret], attacker);
        Ok(problem.with_persistence(self.persistent))
    }

    fn secret(&self, automaton: &Automaton) -> Result<Secret, String> {
        let mut states = find_states(automaton, &self.secret_state)?;
        if states.is_empty() {
            states.extend(automaton.secret_states().iter());
        }
        if states.is_empty() {
            return Err("no state is secret; name each one with --secret-state".to_owned());
        }
        let names = states.iter().map(|state| &automaton.state_names()[state.index()]);
        Ok(Secret::of_states(SECRET, names))
    }
}

pub fn find_events(automaton: &Automaton, names: &[String]) -> Result<Vec<Symbol>, String> {
    let events: Vec<Symbol> = automaton.alphabet().symbols().collect();
    find_actions("event", automaton.alphabet(), &events, names)
}

fn find_states(automaton: &Automaton, names: &[String]) -> Result<Vec<StateId>, String> {
    let known = automaton.state_names().iter().map(String::as_str);
    let ids: HashMap<&str, StateId> = known.clone().zip(automaton.nfa().states()).collect();
    let find = |name: &String| {
        ids.get(name.as_str()).copied().ok_or_else(|| unknown("state", name, known.clone()))
    };
    names.iter().map(find).collect()
}
