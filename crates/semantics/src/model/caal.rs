//! CAAL's projects: a model and the properties that are stored with it, in JSON.

use serde_json::Value;
use timeveil_automata::Budget;
use timeveil_syntax::{Diagnostics, Dialect, Parameters, SourceFile};

use super::Model;
use crate::Error;

/// The content of a `.caal` file.
///
/// ```
/// use timeveil_semantics::{CaalProject, CaalQuestion};
///
/// let text = r#"{"ccs": "Lamp = on.off.Lamp;", "properties": [
///     {"className": "HML", "options": {"process": "Lamp", "topFormula": "<on>tt;"}}]}"#;
/// let project = CaalProject::parse("lamp.caal", text)?;
/// assert!(project.model().process_names().eq(["Lamp"]));
/// assert!(matches!(project.properties()[0].question, CaalQuestion::Holds { .. }));
/// # Ok::<(), timeveil_semantics::Diagnostics>(())
/// ```
#[derive(Debug)]
pub struct CaalProject {
    model: Model,
    properties: Vec<CaalProperty>,
}

/// A question that a project stores. Its stored answer may be stale, and is not read.
///
/// Its processes may no longer exist, and its formula may not parse: CAAL saves such properties
/// too, and they must not keep the others from running.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaalProperty {
    /// What is asked.
    pub question: CaalQuestion,
    /// What the author says of it, which may be empty.
    pub comment: String,
}

/// What a stored property asks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CaalQuestion {
    /// Whether two processes are related.
    #[non_exhaustive]
    Compare {
        /// The relation. For one that has a direction, `left` is the smaller side.
        relation: CaalRelation,
        /// The first process.
        left: String,
        /// The second process.
        right: String,
        /// Whether `tau` is unseen.
        is_weak: bool,
        /// Whether ticks are unseen. It is never so in a project without time.
        is_untimed: bool,
    },
    /// Whether a process satisfies a formula.
    #[non_exhaustive]
    Holds {
        /// The process.
        process: String,
        /// The definitions and then the top formula, for [`compile_formula`](crate::compile_formula).
        formula: String,
    },
}

/// The class of a property that compares processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaalRelation {
    /// Bisimilarity.
    Bisimulation,
    /// The second simulates the first.
    Simulation,
    /// Each simulates the other.
    SimulationEquivalence,
    /// The second has all traces of the first.
    TraceInclusion,
    /// The traces are the same.
    TraceEquivalence,
}

const CLASSES: [(&str, Option<CaalRelation>); 6] = [
    ("Bisimulation", Some(CaalRelation::Bisimulation)),
    ("Simulation", Some(CaalRelation::Simulation)),
    ("SimulationEquivalence", Some(CaalRelation::SimulationEquivalence)),
    ("TraceInclusion", Some(CaalRelation::TraceInclusion)),
    ("TraceEquivalence", Some(CaalRelation::TraceEquivalence)),
    ("HML", None),
];

impl CaalProject {
    /// Reads a project.
    ///
    /// # Errors
    /// If it is not the JSON of a project, or its model has errors. Those have the line within the
    /// model's text, under the name `file_name (ccs)`.
    pub fn parse(file_name: &str, text: &str) -> Result<CaalProject, Diagnostics> {
        Self::parse_within(file_name, text, &Budget::new()).map_err(Error::into_diagnostics)
    }

    /// [`CaalProject::parse`], under a budget as [`Model::instantiate_within`] is.
    ///
    /// # Errors
    /// Those of [`CaalProject::parse`] as [`Error::diagnostics`], or a limit as [`Error::stop`].
    pub fn parse_within(
        file_name: &str,
        text: &str,
        budget: &Budget,
    ) -> Result<CaalProject, Error> {
        let source = SourceFile::new(file_name, text);
        let (dialect, text, project) = open(&source)?;
        let stored = match &project["properties"] {
            Value::Null => &[][..],
            Value::Array(stored) => stored,
            _ => return Err(refuse(&source, "properties", 0, "`properties` must be a list").into()),
        };
        let read = |(number, stored)| {
            property(stored, dialect).map_err(|cause| {
                refuse(&source, "className", number, &format!("property {}: {cause}", number + 1))
            })
        };
        let properties = stored.iter().enumerate().map(read).collect::<Result<_, _>>()?;
        let (name, plain) = (format!("{file_name} (ccs)"), Parameters::new());
        let model = Model::instantiate_within(dialect, &name, &text, &plain, budget, |_| {
            Err("CAAL has no imports".to_owned())
        })?;
        Ok(Self { model, properties })
    }

    /// The dialect and the text of a project's model, unchecked, as an import needs them.
    ///
    /// # Errors
    /// If it is not the JSON of a project.
    pub fn model_text(file_name: &str, text: &str) -> Result<(Dialect, String), Diagnostics> {
        open(&SourceFile::new(file_name, text)).map(|(dialect, text, _)| (dialect, text))
    }

    /// The processes.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The processes, without the properties.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// The stored properties, in file order.
    pub fn properties(&self) -> &[CaalProperty] {
        &self.properties
    }
}

/// The longest project. As a tree, JSON takes many times the memory of its text.
const MAX_BYTES: usize = 8 << 20;

fn open(source: &SourceFile) -> Result<(Dialect, String, Value), Diagnostics> {
    if source.text().len() > MAX_BYTES {
        let message = "the project is over the limit of 8 MiB";
        return Err(Diagnostics::single(source, source.span(0..1), message));
    }
    let project: Value = serde_json::from_str(source.text()).map_err(|error| {
        let lines = source.text().split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |it| it.0);
        let cause = if error.is_eof() { "the file is cut off" } else { cause };
        let message = format_args!("a CAAL project must be JSON: {cause}");
        Diagnostics::single(source, source.span(at..at + 1), message)
    })?;
    let text = string(&project, "ccs").map_err(|cause| refuse(source, "ccs", 0, &cause))?;
    let dialect = match project["inputMode"] {
        Value::Null => Ok(Dialect::Ccs),
        _ => choice(&project, "inputMode", &[("CCS", Dialect::Ccs), ("TCCS", Dialect::Tccs)]),
    };
    Ok((dialect.map_err(|cause| refuse(source, "inputMode", 0, &cause))?, text, project))
}

/// An error at a use of `key`, after `skipped` others, or else at the start of the file.
fn refuse(source: &SourceFile, key: &str, skipped: usize, message: &str) -> Diagnostics {
    let key = format!("\"{key}\"");
    let place = source.text().match_indices(&key).nth(skipped);
    let span = source.span(place.map_or(0..1, |(at, _)| at..at + key.len()));
    Diagnostics::single(source, span, message)
}

fn property(stored: &Value, dialect: Dialect) -> Result<CaalProperty, String> {
    let options = &stored["options"];
    let optional =
        |key| if options[key].is_null() { Ok(String::new()) } else { string(options, key) };
    let question = match choice(stored, "className", &CLASSES)? {
        Some(relation) => CaalQuestion::Compare {
            relation,
            left: string(options, "firstProcess")?,
            right: string(options, "secondProcess")?,
            is_weak: choice(options, "type", &[("strong", false), ("weak", true)])?,
            is_untimed: dialect == Dialect::Tccs
                && !optional("time")?.is_empty()
                && choice(options, "time", &[("timed", false), ("untimed", true)])?,
        },
        None => {
            let formula =
                format!("{}\n{}", optional("definitions")?, string(options, "topFormula")?);
            let formula = formula.trim().to_owned();
            CaalQuestion::Holds { process: string(options, "process")?, formula }
        }
    };
    Ok(CaalProperty { question, comment: optional("comment")? })
}

fn string(object: &Value, key: &str) -> Result<String, String> {
    match &object[key] {
        Value::String(text) => Ok(text.clone()),
        Value::Null => Err(format!("`{key}` is missing")),
        _ => Err(format!("`{key}` must be a string")),
    }
}

fn choice<T: Copy>(object: &Value, key: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let given = string(object, key)?;
    let chosen = choices.iter().find(|it| it.0.eq_ignore_ascii_case(&given));
    chosen.map(|it| it.1).ok_or_else(|| {
        let known: Vec<&str> = choices.iter().map(|it| it.0).collect();
        format!("`{key}` is `{}`, but must be one of {}", given.escape_debug(), known.join(", "))
    })
}
