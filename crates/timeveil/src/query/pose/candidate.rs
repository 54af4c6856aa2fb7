//! The supervisors that a user brings: saved ones, processes and automata.

use std::borrow::Cow;
use std::sync::Arc;

use super::NO_PROCESSES;
use crate::automata::{Alphabet, Nfa, Plant, Stop, Symbol};
use crate::formats::Automaton;
use crate::query::{Input, Query};
use crate::{Budget, Error, Model, Supervisor, synthesis};

/// The name of a supervisor that is written as a process.
pub const SUPERVISOR_PROCESS: &str = "Supervisor";

/// A supervisor to ask about: a `&Supervisor`, or the `&mut Plant` of a process whose traces are
/// the permitted ones.
///
/// ```
/// use timeveil::{Budget, Model, Query};
///
/// let text = "P = h.l.0 + t.l.0;  observer Low { hide h; }  secret High = contains h;
///             problem p { plant P; secret High; attacker Low; supervisor Low; delay l; }
///             Hasty = h.Hasty + l.Hasty;";
/// let model = Model::parse("p.tpa", text)?;
/// let mut hasty = model.plant("Hasty")?;
/// let answer = Query::of_model("p.tpa", model).verify(&mut hasty, &Budget::new())?;
/// assert_eq!(answer.verdict(), "invalid");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Candidate<'a>(Form<'a>);

#[derive(Debug)]
enum Form<'a> {
    Saved(&'a Supervisor),
    Process(&'a mut Plant),
    Automaton(&'a Automaton),
}

impl<'a> From<&'a Supervisor> for Candidate<'a> {
    fn from(supervisor: &'a Supervisor) -> Self {
        Self(Form::Saved(supervisor))
    }
}

impl<'a> From<&'a mut Plant> for Candidate<'a> {
    fn from(process: &'a mut Plant) -> Self {
        Self(Form::Process(process))
    }
}

impl<'a> Candidate<'a> {
    /// A process becomes a supervisor only with a plant to watch, and an observer to watch it by.
    pub(in crate::query) fn of(
        self,
        problem: &mut synthesis::Problem,
        budget: &Budget,
    ) -> Result<Cow<'a, Supervisor>, Error> {
        Ok(match self.0 {
            Form::Saved(supervisor) => match (supervisor.tick_length(), problem.tick_length()) {
                (Some(theirs), Some(ours)) if theirs != ours => {
                    return Err(Error::input(format!(
                        "the supervisor counts ticks of {theirs}, and the model ticks of {ours}"
                    )));
                }
                _ => Cow::Borrowed(supervisor),
            },
            Form::Process(process) => Cow::Owned(problem.supervisor_of_process(process, budget)?),
            Form::Automaton(automaton) => {
                let mut process = lifted(automaton, problem.opacity().plant().alphabet(), budget)?;
                Cow::Owned(problem.supervisor_of_process(&mut process, budget)?)
            }
        })
    }
}

/// A candidate that a front end has read, and keeps for several problems.
#[derive(Debug)]
#[doc(hidden)]
pub enum Given {
    Saved(Box<Supervisor>),
    Process(Box<Plant>),
    Automaton(Arc<Automaton>),
}

impl Given {
    /// The process `name` in the model of `plant`.
    pub fn within(plant: &Query, name: &str) -> Result<Self, Error> {
        let model = plant.model().ok_or_else(|| Error::input(NO_PROCESSES))?;
        Ok(Self::Process(Box::new(model.plant(name).map_err(Error::input)?)))
    }

    /// The automaton or the process that `file` stands for, as a supervisor of `plant`.
    pub fn beside(plant: &Query, file: Query, budget: &Budget) -> Result<Self, Error> {
        let options = &file.options;
        match (file.input, options.process.as_deref()) {
            (Input::Model(model), name) => {
                let name = name.or_else(|| main_process(&model)).ok_or_else(|| {
                    let example = (options.vocabulary.process)(&options.file, "Name");
                    options.misfit(format!(
                        "no process is called `{SUPERVISOR_PROCESS}`; name one, as in `{example}`"
                    ))
                })?;
                Ok(Self::Process(Box::new(model.plant(name).map_err(|it| options.misfit(it))?)))
            }
            (Input::Automata(_), Some(_)) => Err(options.misfit(NO_PROCESSES)),
            (Input::Automata(automata), None) => {
                let automaton = Arc::new(automata.multiplied(budget)?);
                match stray_event(&automaton, plant.alphabet()) {
                    Some(stray) => Err(options.misfit(format!("the plant has no event `{stray}`"))),
                    None => Ok(Self::Automaton(automaton)),
                }
            }
        }
    }

    pub fn candidate(&mut self) -> Candidate<'_> {
        match self {
            Self::Saved(supervisor) => Candidate::from(&**supervisor),
            Self::Process(process) => Candidate::from(&mut **process),
            Self::Automaton(automaton) => Candidate(Form::Automaton(automaton)),
        }
    }
}

fn main_process(model: &Model) -> Option<&str> {
    let mut names = model.process_names();
    let is_alone = names.len() == 1;
    names.find(|&name| is_alone || name == SUPERVISOR_PROCESS)
}

/// Whether `other` has an event of `own`: by its name, or as the tick if both have one.
fn is_shared(event: Symbol, own: &Alphabet, other: &Alphabet) -> bool {
    let is_common_tick = own.tick() == Some(event) && other.tick().is_some();
    is_common_tick || other.symbol(own.name(event)).is_some()
}

/// An event on a transition of the automaton that the plant does not have.
fn stray_event<'a>(automaton: &'a Automaton, plant: &Alphabet) -> Option<&'a str> {
    let known = automaton.alphabet();
    let mut used = automaton.nfa().transitions().map(|(_, edge)| edge.symbol);
    used.find(|&it| !it.is_silent() && !is_shared(it, known, plant)).map(|it| known.name(it))
}

/// The automaton as it acts in a product with the plant: the events that it does not know are free.
/// Each state gets a loop for each of them, so the result can be far larger than the file.
fn lifted(automaton: &Automaton, plant: &Alphabet, budget: &Budget) -> Result<Plant, Stop> {
    let (nfa, known) = (automaton.nfa(), automaton.alphabet());
    let mut alphabet = known.clone();
    let free = plant.symbols().filter(|&event| !is_shared(event, plant, known));
    let free: Vec<Symbol> = free.map(|event| alphabet.intern(plant.name(event))).collect();
    let meter = budget.meter("adding the plant's other events to the supervisor");
    let (lifted, _) = Nfa::unfold(nfa.initial().iter().copied(), meter, |&state, moves| {
        moves.extend(nfa.edges(state).iter().map(|edge| (edge.symbol, edge.target)));
        moves.extend(free.iter().map(|&event| (event, state)));
    })?;
    Ok(Plant::from_nfa(alphabet, lifted))
}
