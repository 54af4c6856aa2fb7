//! The question which supervisors stop the leaks, as the file and the options pose it.

use std::sync::Arc;

use crate::automata::{Actions, Alphabet, Notion, Secret, Symbol, Transducer};
use crate::query::events::Events;
use crate::query::{Automata, Heading, Input, Options, Query};
use crate::report::Wording;
use crate::{Answer, Budget, Error, Model, Problem, synthesis};

/// One problem of supervision, ready for any of the questions about it.
#[derive(Debug)]
#[doc(hidden)]
pub struct Supervision {
    pub(in crate::query) heading: Heading,
    pub(in crate::query) options: Options,
    pub(in crate::query) problem: synthesis::Problem,
    /// The problem of a model that it comes from.
    pub(in crate::query) stated: Option<Problem>,
    pub(in crate::query) wording: Wording,
    /// What the supervisor may withhold and can see, for the automata that are derived.
    pub(in crate::query) events: Events,
}

/// What depends on the kind of file.
type Posed = (synthesis::Problem, Wording, Events);

impl Query {
    /// A limit is an error here, and in the later stages.
    #[doc(hidden)]
    pub fn supervision(self, budget: &Budget) -> Result<Supervision, Error> {
        let query = self.only_problem()?;
        let (heading, Query { input, options, .. }) = (query.heading(query.name()), query);
        let ((mut problem, wording, events), stated) = match input {
            Input::Model(model) => {
                let stated = Problem::new(&model, &heading.name, budget)?;
                (options.control_of_problem(&model, &stated)?, Some(stated))
            }
            Input::Automata(it) => {
                (options.control_of_automata(options.with_named_states(it, budget)?, budget)?, None)
            }
        };
        if let Some(rounds) = options.control.max_rounds {
            problem = problem.with_max_rounds(rounds);
        }
        if options.control.is_aware {
            problem = problem.with_aware(true);
        }
        Ok(Supervision { heading, options, problem, stated, wording, events })
    }

    /// Poses the problem and asks one question, to which a limit is the answer `unknown`.
    pub(in crate::query) fn supervise(
        self,
        budget: &Budget,
        ask: impl FnOnce(Supervision) -> Result<Answer, Error>,
    ) -> Result<Answer, Error> {
        let query = self.only_problem()?;
        query.heading(query.name()).settle(query.supervision(budget).and_then(ask))
    }
}

impl Supervision {
    pub(in crate::query) fn alphabet(&self) -> &Arc<Alphabet> {
        self.problem.opacity().plant().alphabet()
    }
}

impl Options {
    pub(super) fn fit_control_to_model(&self) -> Result<(), Error> {
        let control = &self.control;
        if !control.controllable.is_empty() || !control.seen.is_empty() || control.is_goal_marked {
            let [control, see, goal] = ["control", "see", "goal_marked"].map(|it| self.spell(it));
            return Err(self.misfit(format!(
                "{control}, {see} and {goal} are for automaton files; \
                 a model says these things in its `problem`"
            )));
        }
        Ok(())
    }

    pub(super) fn fit_control_to_automaton(&self) -> Result<(), Error> {
        if self.control.max_delay.is_some() {
            let option = self.spell("max_delay");
            return Err(
                self.misfit(format!("{option} is for models; an automaton file has no time"))
            );
        }
        Ok(())
    }

    fn control_of_problem(&self, model: &Model, stated: &Problem) -> Result<Posed, Error> {
        let mut problem = stated.synthesis_for(self.opacity_of_problem(stated)?)?;
        if let Some(ticks) = self.control.max_delay {
            problem = problem.with_max_delay(ticks);
        }
        let names = |actions: &Actions| match actions {
            Actions::All => vec!["_".to_owned()],
            Actions::Only(actions) => model.alphabet().spell(actions),
        };
        let (control, delay) = (stated.control(), stated.delay());
        let events = Events::of_supervisor(&problem, &[control, delay], false);
        Ok((problem, Wording::Fields { control: names(control), delay: names(delay) }, events))
    }

    fn control_of_automata(&self, automata: Automata, budget: &Budget) -> Result<Posed, Error> {
        let automaton = automata.events();
        let alphabet = automaton.alphabet();
        let seen = self.find_events(automaton, &self.control.seen)?;
        let observer = Transducer::from_fn(alphabet, |event| {
            let is_seen = automaton.is_observable(event) || seen.contains(&event);
            if is_seen { event } else { Symbol::SILENT }
        });
        let added = self.find_events(automaton, &self.control.controllable)?;
        let is_controllable = |it: &Symbol| automaton.is_controllable(*it) || added.contains(it);
        let control: Actions = alphabet.symbols().filter(is_controllable).collect();
        let goal = self.marked_goal(&automata, budget)?;
        let opacity = self.opacity_of_automata(automata, budget)?;
        if opacity.notion() != Notion::CurrentState {
            return Err(Error::notion());
        }
        let mut problem =
            synthesis::Problem::new(opacity).with_observer(observer).with_control(control.clone());
        if let Some(goal) = goal {
            problem = problem.with_goal(goal);
        }
        let events = Events::of_supervisor(&problem, &[&control], true);
        Ok((problem, Wording::Options(self.vocabulary), events))
    }

    fn marked_goal(&self, automata: &Automata, budget: &Budget) -> Result<Option<Secret>, Error> {
        if !self.control.is_goal_marked {
            return Ok(None);
        }
        automata.marked("marked states", budget).map(Some).ok_or_else(|| {
            let option = self.spell("goal_marked");
            self.misfit(format!("{option} needs a marked state, and the file has none"))
        })
    }
}
