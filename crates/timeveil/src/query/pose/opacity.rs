//! The question whether a plant leaks, as the file and the options pose it.

use std::collections::HashMap;
use std::sync::Arc;

use crate::automata::{Notion, Secret, StateId, Symbol};
use crate::formats::Automaton;
use crate::names::{choose, find_actions, unknown};
use crate::query::{Input, Options, Query};
use crate::{Budget, Error, Model, Problem, opacity};

/// The name of the secret that the secret states make.
const SECRET: &str = "secret states";

/// The question, and the problem of a model that it comes from.
type Posed = (opacity::Problem, Option<Problem>);

impl Query {
    /// The query is one of [`Query::problems`].
    pub(in crate::query) fn into_opacity(self, budget: &Budget) -> Result<Posed, Error> {
        Ok(match self.input {
            Input::Model(ref model) => {
                let stated = Problem::new(model, self.name(), budget)?;
                (self.options.opacity_of_problem(&stated)?, Some(stated))
            }
            Input::Automaton(automaton) => {
                (self.options.opacity_of_automaton(Arc::unwrap_or_clone(automaton))?, None)
            }
        })
    }
}

impl Options {
    /// Refuses the options that are for automata, and names that are none of the model's processes.
    pub(super) fn fit_secrecy_to_model(&self, model: &Model) -> Result<(), Error> {
        if !self.secrecy.hidden.is_empty() || !self.secrecy.initial.is_empty() {
            let [hide, initial] = ["hide", "initial"].map(|option| self.spell(option));
            return Err(self.misfit(format!(
                "{hide} and {initial} are for automaton files; \
                 a model says these things in its `problem`"
            )));
        }
        let chosen = choose("process", &self.secrecy.secret_states, model.process_names());
        chosen.map(drop).map_err(|cause| self.misfit(cause))
    }

    pub(super) fn opacity_of_problem(&self, stated: &Problem) -> Result<opacity::Problem, Error> {
        let mut problem = stated.opacity();
        let notion = self.secrecy.notion.unwrap_or(problem.notion());
        let is_persistent = self.secrecy.is_persistent || problem.is_persistent();
        let processes = &self.secrecy.secret_states;
        if !processes.is_empty() {
            let (plant, secret) =
                (stated.plant_tracking(processes), Secret::of_states(SECRET, processes));
            let replaced = opacity::Problem::new(plant, [secret], problem.attacker().clone());
            problem = stated.timed(replaced).with_buckets(problem.buckets());
        }
        under(problem, notion, is_persistent)
    }

    pub(super) fn opacity_of_automaton(
        &self,
        mut automaton: Automaton,
    ) -> Result<opacity::Problem, Error> {
        let secret = self.secret_of(&automaton)?;
        if !self.secrecy.initial.is_empty() {
            let initial = self.find_states(&automaton, &self.secrecy.initial)?;
            automaton = automaton.with_initial(initial);
        }
        let hidden = self.find_events(&automaton, &self.secrecy.hidden)?;
        let automaton = automaton.with_unobservable(hidden);
        let attacker = automaton.observer();
        let problem = opacity::Problem::new(automaton.into_plant(), [secret], attacker);
        under(problem, self.secrecy.notion.unwrap_or_default(), self.secrecy.is_persistent)
    }

    fn secret_of(&self, automaton: &Automaton) -> Result<Secret, Error> {
        let mut states = self.find_states(automaton, &self.secrecy.secret_states)?;
        if states.is_empty() {
            states.extend(automaton.secret_states().iter());
        }
        if states.is_empty() {
            let option = self.spell("secret_state");
            return Err(self.misfit(format!("no state is secret; name each one with {option}")));
        }
        let names = states.iter().map(|state| &automaton.state_names()[state.index()]);
        Ok(Secret::of_states(SECRET, names))
    }

    pub(super) fn find_events(
        &self,
        automaton: &Automaton,
        names: &[String],
    ) -> Result<Vec<Symbol>, Error> {
        let events: Vec<Symbol> = automaton.alphabet().symbols().collect();
        find_actions("event", automaton.alphabet(), &events, names).map_err(|it| self.misfit(it))
    }

    fn find_states(&self, automaton: &Automaton, names: &[String]) -> Result<Vec<StateId>, Error> {
        let known = automaton.state_names().iter().map(String::as_str);
        let ids: HashMap<&str, StateId> = known.clone().zip(automaton.nfa().states()).collect();
        let find = |name: &String| {
            let id = ids.get(name.as_str()).copied();
            id.ok_or_else(|| self.misfit(unknown("state", name, known.clone())))
        };
        names.iter().map(find).collect()
    }
}

fn under(
    problem: opacity::Problem,
    notion: Notion,
    is_persistent: bool,
) -> Result<opacity::Problem, Error> {
    if is_persistent && notion != Notion::CurrentState {
        return Err(Error::input("persistence goes with the notion current-state only"));
    }
    Ok(problem.with_notion(notion).with_persistence(is_persistent))
}
