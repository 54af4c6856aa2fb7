//! The supervisors that a user brings: saved ones, processes and automata.

use std::borrow::Cow;

use super::NO_PROCESSES;
use crate::automata::{Alphabet, NfaBuilder, Plant};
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
            Form::Saved(supervisor) => Cow::Borrowed(supervisor),
            Form::Process(process) => Cow::Owned(problem.supervisor_of_process(process, budget)?),
        })
    }
}

/// A candidate that a front end has read, and keeps for several problems.
#[derive(Debug)]
#[doc(hidden)]
pub enum Given {
    Saved(Box<Supervisor>),
    Process(Box<Plant>),
}

impl Given {
    /// The process `name` in the model of `plant`.
    pub fn within(plant: &Query, name: &str) -> Result<Self, Error> {
        let model = plant.model().ok_or_else(|| Error::input(NO_PROCESSES))?;
        Ok(Self::Process(Box::new(model.plant(name).map_err(Error::input)?)))
    }

    /// The automaton or the process that `file` stands for, as a supervisor of `plant`.
    pub fn beside(plant: &Query, file: Query) -> Result<Self, Error> {
        let options = &file.options;
        let process = match (&file.input, options.process.as_deref()) {
            (Input::Model(model), name) => {
                let name = name.or_else(|| main_process(model)).ok_or_else(|| {
                    let example = (options.vocabulary.process)(&options.file, "Name");
                    options.misfit(format!(
                        "no process is called `{SUPERVISOR_PROCESS}`; name one, as in `{example}`"
                    ))
                })?;
                model.plant(name).map_err(|error| error.to_string())
            }
            (Input::Automaton(_), Some(_)) => Err(NO_PROCESSES.to_owned()),
            (Input::Automaton(automaton), None) => lifted(automaton, plant.alphabet()),
        };
        Ok(Self::Process(Box::new(process.map_err(|cause| options.misfit(cause))?)))
    }

    pub fn candidate(&mut self) -> Candidate<'_> {
        match self {
            Self::Saved(supervisor) => Candidate::from(&**supervisor),
            Self::Process(process) => Candidate::from(&mut **process),
        }
    }
}

fn main_process(model: &Model) -> Option<&str> {
    let mut names = model.process_names();
    let is_alone = names.len() == 1;
    names.find(|&name| is_alone || name == SUPERVISOR_PROCESS)
}

/// The automaton as it acts in a product with the plant: the events that it does not know are free.
fn lifted(automaton: &Automaton, plant: &Alphabet) -> Result<Plant, String> {
    let (nfa, known) = (automaton.nfa(), automaton.alphabet());
    let has_common_tick = known.tick().is_some() && plant.tick().is_some();
    let mut used = nfa.transitions().map(|(_, edge)| edge.symbol).filter(|it| !it.is_silent());
    let is_tick = |event, of: &Alphabet| has_common_tick && Some(event) == of.tick();
    if let Some(stray) =
        used.find(|&it| !is_tick(it, known) && plant.symbol(known.name(it)).is_none())
    {
        return Err(format!("the plant has no event `{}`", known.name(stray)));
    }
    let (mut alphabet, mut lifted) = (known.clone(), NfaBuilder::from(nfa));
    for event in
        plant.symbols().filter(|&it| !is_tick(it, plant) && known.symbol(plant.name(it)).is_none())
    {
        let free = alphabet.intern(plant.name(event));
        nfa.states().for_each(|state| _ = lifted.add_edge(state, free, state));
    }
    Ok(Plant::from_nfa(alphabet, lifted.build()))
}
