//! The question whether a plant leaks, as the file and the options pose it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::automata::network::NamedNetwork;
use crate::automata::{Notion, Secret, StateId, Symbol, Transducer};
use crate::formats::Automaton;
use crate::names::{choose, find_actions, unknown};
use crate::query::{Automata, Input, Options, Query};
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
            Input::Automata(automata) => {
                let automata = self.options.with_named_states(automata, budget)?;
                (self.options.opacity_of_automata(automata, budget)?, None)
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
        let by_part = self.secrecy.secret_states.iter().find(|name| name.contains(':'));
        let hint = by_part
            .map(|it| format!("; a model names the state of an import as in `in G.\"{it}\"`"));
        chosen.map(drop).map_err(|cause| self.misfit(cause + &hint.unwrap_or_default()))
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

    /// The plant with the secret and the initial states that the options name. Only a whole state of
    /// several automata, as in `(idle,busy)`, needs their product.
    pub(super) fn with_named_states(
        &self,
        automata: Automata,
        budget: &Budget,
    ) -> Result<Automata, Error> {
        let (secret, initial) = (&self.secrecy.secret_states, &self.secrecy.initial);
        if secret.is_empty() && initial.is_empty() {
            return Ok(automata);
        }
        let (mut automaton, whole) = match automata {
            Automata::One(automaton) => {
                let automaton = Arc::unwrap_or_clone(automaton);
                (
                    if secret.is_empty() { automaton } else { automaton.with_secret_states([]) },
                    secret.clone(),
                )
            }
            Automata::Several(composition) => {
                let (whole, by_part): (Vec<_>, Vec<_>) =
                    secret.iter().cloned().partition(|it| NamedNetwork::is_tuple(it));
                let mut composition = Arc::unwrap_or_clone(composition);
                let network = composition.network();
                if let Some(name) =
                    by_part.iter().find(|name| network.states_called(name).is_none())
                {
                    let (piece, known) = network.misnomer(name);
                    let kind = if network.states_called(piece).is_some() {
                        "single state"
                    } else {
                        "state"
                    };
                    return Err(Error::input(unknown(kind, piece, known.into_iter())));
                }
                if !secret.is_empty() {
                    composition = composition.with_secret_states(by_part)?;
                }
                if whole.is_empty() && initial.is_empty() {
                    return Ok(Automata::Several(composition.into()));
                }
                (composition.product(budget)?, whole)
            }
        };
        let mut states = self.find_states(&automaton, &whole)?;
        states.extend(automaton.secret_states().iter());
        automaton = automaton.with_secret_states(states);
        if !initial.is_empty() {
            let initial = self.find_states(&automaton, initial)?;
            automaton = automaton.with_initial(initial);
        }
        Ok(Automata::One(automaton.into()))
    }

    /// The automata have their [named states](Options::with_named_states).
    pub(super) fn opacity_of_automata(
        &self,
        automata: Automata,
        budget: &Budget,
    ) -> Result<opacity::Problem, Error> {
        let is_lost = self.secrecy.secret_states.is_empty() && automata.loses_secret(budget);
        let secret = automata.secret(SECRET).filter(|_| !is_lost).ok_or_else(|| {
            let option = self.spell("secret_state");
            self.misfit(match automata.secret(SECRET) {
                Some(_) => {
                    "no state is secret: together the automata reach none of their secret states"
                        .to_owned()
                }
                None => format!("no state is secret; name each one with {option}"),
            })
        })?;
        let events = automata.events();
        let hidden: HashSet<Symbol> =
            self.find_events(events, &self.secrecy.hidden)?.into_iter().collect();
        let attacker = Transducer::from_fn(events.alphabet(), |event| {
            if events.is_observable(event) && !hidden.contains(&event) {
                event
            } else {
                Symbol::SILENT
            }
        });
        let problem = opacity::Problem::new(automata.into_plant(), [secret], attacker);
        under(problem, self.secrecy.notion.unwrap_or_default(), self.secrecy.is_persistent)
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
