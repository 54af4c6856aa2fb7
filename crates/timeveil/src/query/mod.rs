//! From a file and some options to the answer that the program prints.
//!
//! [`options`] holds what the user asks for, [`pose`] turns that into the problem of another
//! crate, and [`answer`] solves it and makes the report, with one file for each question.

mod answer;
mod automata;
mod events;
mod options;
mod pose;

use std::path::Path;
use std::sync::Arc;

pub use self::answer::{Determinized, Filter, Obstacle, Passage, Synthesis, Walk};
use self::automata::Automata;
use self::options::Options;
pub use self::pose::{Candidate, Given, SUPERVISOR_PROCESS, Supervision};
use crate::automata::Alphabet;
use crate::formats::{Automaton, Composition};
use crate::report::Vocabulary;
use crate::semantics::CaalProperty;
use crate::{Answer, Document, Error, LoadError, Loader, Model, Report};

/// A model or an automaton, and the options of a question about it.
///
/// Each question is a method that has the name of the program's command, and gives the [`Answer`]
/// that the command prints. Each option has the name of its flag, and a question ignores those
/// that the command does not have. A limit is no error: the answer is then `unknown`.
///
/// A question uses up the query, so that a large automaton need not be copied. Clones share the
/// model or automaton, and are cheap.
///
/// ```
/// use timeveil::{Budget, Model, Query, Report};
///
/// let text = "P = h.l.0 + t.l.0;  observer Low { hide h; }  secret High = contains h;
///             problem p { plant P; secret High; attacker Low; supervisor Low; delay l; }";
/// let (query, budget) = (Query::of_model("p.tpa", Model::parse("p.tpa", text)?), Budget::new());
///
/// let checked = query.clone().check(&budget)?;
/// let Report::Leak(leak) = checked.report() else { panic!() };
/// assert_eq!(leak.witness.trace, ["h", "l"]);
///
/// let found = query.clone().synth(&budget)?;
/// assert_eq!((found.verdict(), found.worst_delay()), ("supervisor", Some(1)));
///
/// let verified = query.clone().verify(found.supervisor().unwrap(), &budget)?;
/// assert_eq!(verified.to_json(), r#"{"problem":"p","verdict":"valid","worst_delay":1}"#);
///
/// assert_eq!(query.with_max_delay(0).synth(&budget)?.verdict(), "none");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    input: Input,
    /// What a CAAL project stores.
    properties: Option<Arc<[CaalProperty]>>,
    options: Options,
}

#[derive(Clone, Debug)]
enum Input {
    Model(Arc<Model>),
    Automata(Automata),
}

impl Query {
    /// Reads a file of any format. What was doubtful in it becomes the warnings of the answers.
    /// To set constants, name a tick or bound the reading, use a [`Loader`] and [`Query::new`].
    ///
    /// # Errors
    /// If the file or an import cannot be read, or is malformed.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let mut loader = Loader::new();
        let mut query = Self::new(&path.as_ref().display().to_string(), loader.load(&path)?);
        query.options.warnings = loader.take_warnings();
        Ok(query)
    }

    /// A query about what a [`Loader`] has read. `file` names it in answers and messages.
    pub fn new(file: &str, document: Document) -> Self {
        match document {
            Document::Model(model) => Self::of_model(file, model),
            Document::Automaton(automaton) => Self::of_automaton(file, *automaton),
            Document::Composition(composition) => Self::of_composition(file, *composition),
            Document::Project(project) => {
                let properties = Some(project.properties().into());
                Self { properties, ..Self::of_model(file, project.into_model()) }
            }
        }
    }

    /// A query about a model. `file` names it in messages.
    pub fn of_model(file: &str, model: impl Into<Arc<Model>>) -> Self {
        Self { input: Input::Model(model.into()), properties: None, options: Options::new(file) }
    }

    /// A query about an automaton. `file` names it in answers and messages.
    pub fn of_automaton(file: &str, automaton: impl Into<Arc<Automaton>>) -> Self {
        let input = Input::Automata(Automata::One(automaton.into()));
        Self { input, properties: None, options: Options::new(file) }
    }

    /// A query about several automata that make one plant. `file` names it in answers and messages.
    /// They are multiplied out only for a question that needs that.
    pub fn of_composition(file: &str, composition: impl Into<Arc<Composition>>) -> Self {
        let input = Input::Automata(Automata::Several(composition.into()));
        Self { input, properties: None, options: Options::new(file) }
    }

    /// The model, unless the query is about an automaton.
    pub fn model(&self) -> Option<&Model> {
        if let Input::Model(model) = &self.input { Some(model) } else { None }
    }

    /// The problem or process that is chosen, or else the file.
    #[doc(hidden)]
    pub fn name(&self) -> &str {
        self.options.problem.as_deref().unwrap_or(self.system_name())
    }

    /// The process that is chosen, or else the file.
    #[doc(hidden)]
    pub fn system_name(&self) -> &str {
        self.options.process.as_deref().unwrap_or(&self.options.file)
    }

    #[doc(hidden)]
    pub fn is_about_problem(&self) -> bool {
        self.options.problem.is_some()
    }

    #[doc(hidden)]
    pub fn require_model(&self) -> Result<&Model, Error> {
        let cause = "this command needs a model, not an automaton file";
        self.model().ok_or_else(|| self.options.misfit(cause))
    }

    fn alphabet(&self) -> &Alphabet {
        match &self.input {
            Input::Model(model) => model.alphabet(),
            Input::Automata(automata) => automata.events().alphabet(),
        }
    }

    fn heading(&self, name: &str) -> Heading {
        let Options { warnings, vocabulary, .. } = &self.options;
        Heading { name: name.to_owned(), warnings: warnings.clone(), vocabulary }
    }
}

/// All of an answer but its report.
#[derive(Clone, Debug)]
struct Heading {
    name: String,
    /// Those that no answer has had yet.
    warnings: Vec<String>,
    vocabulary: &'static Vocabulary,
}

impl Heading {
    fn answer(&mut self, report: Report) -> Answer {
        self.complete(Answer::new(&self.name, report))
    }

    /// Makes a limit the answer `unknown`.
    fn settle(mut self, outcome: Result<Answer, Error>) -> Result<Answer, Error> {
        outcome.or_else(|error| match error.stop() {
            Some(stop) => Ok(self.complete(Answer::unknown(&self.name, stop))),
            None => Err(error),
        })
    }

    fn complete(&mut self, answer: Answer) -> Answer {
        answer.with_vocabulary(self.vocabulary).with_warnings(self.warnings.drain(..))
    }
}
