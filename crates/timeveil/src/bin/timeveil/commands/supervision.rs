//! The arguments that pose a problem of supervision, which several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use timeveil::automata::{Actions, Secret, Symbol, Transducer};
use timeveil::formats::Automaton;
use timeveil::{Model, Outcome, Problem, Supervisor, synthesis};

use super::question::{Secrecy, find_events};
use super::subject::Components;
use super::{Context, Halt};
use crate::console::Console;
use crate::events::Events;
use crate::failure::Failure;
use crate::input::{Input, Selection};
use crate::report::{Claim, NoSupervisorReport, ProvedReport, RefutedReport, Wording};

#[derive(clap::Args)]
pub struct Supervision {
    /// A model (.tpa) or an automaton file
    file: PathBuf,
    #[command(flatten)]
    components: Components,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten, next_help_heading = "The question")]
    secrecy: Secrecy,
    /// The attacker knows the supervisor
    #[arg(long)]
    aware: bool,
    /// The most ticks that an action of a model may wait, in place of its `max_delay`
    #[arg(long, value_name = "N")]
    max_delay: Option<u32>,
    /// An event of an automaton that may be refused besides its controllable ones; repeat for each
    #[arg(long, value_name = "EVENT")]
    control: Vec<String>,
    /// An unobservable event of an automaton that the supervisor sees; repeat for each
    #[arg(long, value_name = "EVENT")]
    see: Vec<String>,
    /// A marked state of an automaton must always stay within reach
    #[arg(long)]
    goal_marked: bool,
    /// Against an aware attacker: the rounds of synthesis past which the answer is `unknown`
    /// [default: 64]
    #[arg(long, value_name = "N")]
    max_rounds: Option<NonZeroUsize>,
}

/// One problem, as the file and the flags pose it.
pub struct Posed<'a> {
    pub name: &'a str,
    pub problem: synthesis::Problem,
    pub wording: Wording,
    /// What the supervisor may withhold and can see, for the files that are written.
    pub events: Events,
}

impl Posed<'_> {
    /// The supervisor that `synth` finds. If there is none, the reason has been reported.
    pub(super) fn synthesize(&mut self, context: &mut Context) -> Result<Option<Supervisor>, Halt> {
        match self.problem.synthesize(&context.budget)? {
            Outcome::Supervisor(solution) => Ok(Some(solution.supervisor().clone())),
            Outcome::None(why) => {
                context.console.report(self.name, &NoSupervisorReport::new(&why))?;
                Ok(None)
            }
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }

    /// Reports that a claim holds, unless there is a trace against it.
    pub fn decide(
        &self,
        console: &mut Console,
        claim: Claim,
        counterexample: Option<Vec<String>>,
    ) -> Result<(), Failure> {
        let alphabet = self.problem.opacity().plant().alphabet();
        match counterexample {
            None => console.report(self.name, &ProvedReport::new(claim)),
            Some(trace) => console.report(self.name, &RefutedReport::new(claim, &trace, alphabet)),
        }
    }
}

impl Supervision {
    pub fn path(&self) -> &Path {
        &self.file
    }

    pub fn components(&self) -> &[PathBuf] {
        &self.components.paths
    }

    pub fn secrecy(&self) -> &Secrecy {
        &self.secrecy
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// Whether a flag is given that only matters to a supervisor.
    pub fn has_terms(&self) -> bool {
        let has_limit = self.max_delay.is_some() || self.max_rounds.is_some();
        let has_events = !self.control.is_empty() || !self.see.is_empty();
        self.aware || self.goal_marked || has_limit || has_events || self.secrecy.is_given()
    }

    /// Reads the file, and refuses the flags that do not fit it. With `has_output`, it must
    /// pose one problem only.
    pub fn load(&self, context: &mut Context, has_output: bool) -> Result<Input, Failure> {
        let input = context.load(&self.file, self.components())?;
        let refuse = |cause| Err(Failure::in_file(&self.file, cause));
        let Input::Model(model) = &input else {
            self.selection.refuse("an automaton file")?;
            return match self.max_delay {
                Some(_) => refuse("--max-delay is for models; an automaton file has no time"),
                None => Ok(input),
            };
        };
        if self.selection.names(model, &self.file)?.len() > 1 && has_output {
            return refuse("the output holds the result of one problem; pick it with --problem");
        }
        if !self.control.is_empty() || !self.see.is_empty() || self.goal_marked {
            return refuse(
                "--control, --see and --goal-marked are for automaton files; \
                 a model says these things in its `problem`",
            );
        }
        self.secrecy.fit(model).map_err(|cause| Failure::in_file(&self.file, cause))?;
        Ok(input)
    }

    /// Poses and runs each chosen problem. One that fails does not stop the others.
    pub(super) fn for_each(
        &self,
        context: &mut Context,
        input: Input,
        mut run: impl FnMut(&mut Context, Posed) -> Result<(), Halt>,
    ) -> Result<(), Failure> {
        match input {
            Input::Model(model) => {
                let names = self.selection.names(&model, &self.file)?;
                context.for_each("problem", &names, |context, name| {
                    let stated = Problem::new(&model, name, &context.budget)?;
                    run(context, self.of_model(name, &model, &stated)?)
                })
            }
            Input::Automaton(automaton) => {
                let problem = self.of_automaton(*automaton);
                let (problem, control) =
                    problem.map_err(|cause| Failure::in_file(&self.file, cause))?;
                let name = self.file.display().to_string();
                let outcome = run(context, self.posed(&name, problem, Wording::Flags, &[&control]));
                context.settle(&name, outcome)
            }
        }
    }

    fn posed<'a>(
        &self,
        name: &'a str,
        mut problem: synthesis::Problem,
        wording: Wording,
        withheld: &[&Actions],
    ) -> Posed<'a> {
        if let Some(rounds) = self.max_rounds {
            problem = problem.with_max_rounds(rounds.get());
        }
        let is_aware = problem.is_aware() || self.aware;
        let events = Events::of_supervisor(&problem, withheld, matches!(wording, Wording::Flags));
        Posed { name, problem: problem.with_aware(is_aware), wording, events }
    }

    fn of_model<'a>(
        &self,
        name: &'a str,
        model: &Model,
        stated: &Problem,
    ) -> Result<Posed<'a>, Failure> {
        let problem = stated.synthesis_for(self.secrecy.of_problem(stated, None)?)?;
        let problem = self.max_delay.into_iter().fold(problem, synthesis::Problem::with_max_delay);
        Ok(self.posed(
            name,
            problem,
            Wording::of(stated, model.alphabet()),
            &[stated.control(), stated.delay()],
        ))
    }

    fn of_automaton(&self, automaton: Automaton) -> Result<(synthesis::Problem, Actions), String> {
        let (alphabet, seen) = (automaton.alphabet(), find_events(&automaton, &self.see)?);
        let observer = Transducer::from_fn(alphabet, |event| {
            let is_seen = automaton.is_observable(event) || seen.contains(&event);
            if is_seen { event } else { Symbol::SILENT }
        });
        let added = find_events(&automaton, &self.control)?;
        let is_controllable = |it: &Symbol| automaton.is_controllable(*it) || added.contains(it);
        let control: Actions = alphabet.symbols().filter(is_controllable).collect();
        let goal = self.goal_marked.then(|| marked_states(&automaton)).transpose()?;
        let problem = synthesis::Problem::new(self.secrecy.of_automaton(automaton)?)
            .with_observer(observer)
            .with_control(control.clone());
        Ok((goal.into_iter().fold(problem, synthesis::Problem::with_goal), control))
    }
}

fn marked_states(automaton: &Automaton) -> Result<Secret, String> {
    let marked = automaton.nfa().accepting();
    if marked.is_empty() {
        return Err("--goal-marked needs a marked state, and the file has none".to_owned());
    }
    let names = marked.iter().map(|state| &automaton.state_names()[state.index()]);
    Ok(Secret::of_states("marked states", names))
}
