//! The flags that stand in for a `problem`, which an automaton file does not have.

use std::collections::HashMap;

use timeveil::automata::{Secret, StateId, Symbol};
use timeveil::formats::Automaton;
use timeveil::opacity;

use crate::failure::Failure;
use crate::input::unknown;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Notion {
    /// The attacker is never sure that the system is in a secret state now
    #[default]
    CurrentState,
}

#[derive(Default, PartialEq, clap::Args)]
pub struct StateSecret {
    /// The kind of opacity [default: current-state]
    #[arg(long)]
    notion: Option<Notion>,
    /// A secret state; repeat the flag for each
    #[arg(long, value_name = "STATE")]
    secret_state: Vec<String>,
    /// An event to hide besides the file's unobservable ones; repeat the flag for each
    #[arg(long, value_name = "EVENT")]
    hide: Vec<String>,
    /// An initial state, in place of the file's; repeat the flag for each
    #[arg(long, value_name = "STATE")]
    initial: Vec<String>,
}

impl StateSecret {
    pub fn refuse_for_model(&self) -> Result<(), Failure> {
        if *self == Self::default() {
            return Ok(());
        }
        Err(Failure::new(
            "--notion, --secret-state, --hide and --initial are for automaton files; \
             a model says these things in its `problem`",
        ))
    }

    pub fn problem(&self, mut automaton: Automaton) -> Result<opacity::Problem, String> {
        let secret = self.secret(&automaton)?;
        if !self.initial.is_empty() {
            let initial = find_states(&automaton, &self.initial)?;
            automaton = automaton.with_initial(initial);
        }
        let hidden = find_events(&automaton, &self.hide)?;
        let automaton = automaton.with_hidden(hidden);
        let attacker = automaton.observer();
        match self.notion.unwrap_or_default() {
            Notion::CurrentState => {
                Ok(opacity::Problem::new(automaton.into_plant(), [secret], attacker))
            }
        }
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
        Ok(Secret::of_states("secret states", names))
    }
}

fn find_states(automaton: &Automaton, names: &[String]) -> Result<Vec<StateId>, String> {
    let known = automaton.state_names().iter().map(String::as_str);
    let ids: HashMap<&str, StateId> = known.clone().zip(automaton.nfa().states()).collect();
    let find = |name: &String| {
        ids.get(name.as_str()).copied().ok_or_else(|| unknown("state", name, known.clone()))
    };
    names.iter().map(find).collect()
}

fn find_events(automaton: &Automaton, names: &[String]) -> Result<Vec<Symbol>, String> {
    let alphabet = automaton.alphabet();
    let known = alphabet.symbols().map(|event| alphabet.name(event));
    let find =
        |name: &String| alphabet.symbol(name).ok_or_else(|| unknown("event", name, known.clone()));
    names.iter().map(find).collect()
}
