//! The files that front ends write, each in the format that its extension names.

use std::path::{Path, PathBuf};

use crate::formats::{self, Automaton, Format, Written};
use crate::frontend::Supervision;
use crate::host::output::{Output, Outputs, Staged, cannot_write};
use crate::host::paths::extension;
use crate::{Budget, Error, FileFormat, Supervisor};

const AUTOMATA: [&str; 8] = ["aut", "fsm", "gen", "mata", "dot", "gv", "tpa", "snapshot"];

#[derive(Clone, Copy)]
enum Encoding {
    Json,
    Binary,
    /// A supervisor with its decisions, and not as an automaton.
    Drawing,
    Automaton(Format),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Supervisor,
    ClosedLoop,
    SafeTraces,
    Automaton,
}

impl Content {
    /// What it is called, and the extensions of the formats that can hold it, with the default first.
    fn extensions(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Supervisor => (
                "a supervisor",
                &["json", "bin", "dot", "gv", "tpa", "fsm", "gen", "aut", "mata", "snapshot"],
            ),
            Self::ClosedLoop => ("a closed loop", &AUTOMATA),
            // They are not closed under prefixes, so the format must have accepting states.
            Self::SafeTraces => (
                "an automaton with accepting states",
                &["mata", "fsm", "gen", "dot", "gv", "snapshot"],
            ),
            Self::Automaton => ("an automaton", &AUTOMATA),
        }
    }

    fn encoding_of(self, path: &Path) -> Result<Encoding, Error> {
        let ((noun, fitting), given) = (self.extensions(), extension(path));
        let has_default =
            self != Self::Automaton && given != "json" && FileFormat::of_path(path).is_none();
        let chosen =
            fitting.iter().find(|it| **it == given).or(fitting.first().filter(|_| has_default));
        match chosen.map(|&it| (it, Format::from_extension(it))) {
            Some(("json", _)) => Ok(Encoding::Json),
            Some(("bin", _)) => Ok(Encoding::Binary),
            Some((_, Some(Format::Dot))) if self == Self::Supervisor => Ok(Encoding::Drawing),
            Some((_, Some(format))) => Ok(Encoding::Automaton(format)),
            _ => {
                let cause = format!("{noun} is written as one of .{}", fitting.join(" ."));
                Err(cannot_write(path, cause))
            }
        }
    }
}

/// What bounds the writing, and who hears of what a format could not hold.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub budget: &'a Budget,
    pub warn: &'a dyn Fn(String),
}

/// The outputs of one run. None is replaced until all are complete.
pub struct Exports(Vec<(Content, Encoding, Output)>);

impl Exports {
    /// Call this once the inputs are read, since they may import others, and before long work.
    pub fn claim(outputs: &mut Outputs, wanted: &[(Content, &[PathBuf])]) -> Result<Self, Error> {
        let mut claimed = Vec::new();
        for &(content, paths) in wanted {
            for path in paths {
                let output = outputs.claim(path)?;
                claimed.push((content, content.encoding_of(path)?, output));
            }
        }
        Ok(Self(claimed))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any is an automaton, which is made with the help of the problem.
    pub fn has_automaton(&self) -> bool {
        self.0.iter().any(|(_, encoding, _)| matches!(encoding, Encoding::Automaton(_)))
    }

    /// Writes a supervisor and its closed loop. An automaton needs other states than the supervisor's
    /// own table, so if no file has that table, this returns the states of the first that is written.
    pub fn write_supervisor(
        &self,
        supervisor: &Supervisor,
        mut problem: Option<&mut Supervision>,
        surroundings: Surroundings<'_>,
    ) -> Result<Option<usize>, Error> {
        let (mut staged, mut states, budget) = (Vec::new(), None, surroundings.budget);
        for (content, encoding, output) in &self.0 {
            let whole = |bytes: &[u8]| output.stage(|out| out.write_all(bytes));
            staged.push(match (*encoding, problem.as_deref_mut()) {
                (Encoding::Json, _) => whole(supervisor.to_json().as_bytes())?,
                (Encoding::Binary, _) => whole(&supervisor.to_bincode())?,
                (Encoding::Drawing, _) => whole(supervisor.to_dot().as_bytes())?,
                (Encoding::Automaton(_), None) => {
                    let cause = "without its plant, a supervisor is written as .json, .bin or .dot";
                    return Err(cannot_write(output.path(), cause));
                }
                (Encoding::Automaton(format), Some(problem)) if *content == Content::Supervisor => {
                    let automaton = problem.supervisor_automaton(supervisor, format, budget)?;
                    let (file, written) = stage(output, &automaton, format, surroundings)?;
                    states.get_or_insert(written.states());
                    file
                }
                (Encoding::Automaton(format), Some(problem)) => {
                    let automaton = problem.closed_loop_automaton(supervisor, format, budget)?;
                    stage(output, &automaton, format, surroundings)?.0
                }
            });
        }
        staged.into_iter().try_for_each(Staged::commit)?;
        let has_table = self.0.iter().any(|(_, it, _)| !matches!(it, Encoding::Automaton(_)));
        Ok(states.filter(|_| !has_table))
    }

    /// Writes what `build` makes for each format.
    pub fn write_automaton(
        &self,
        surroundings: Surroundings<'_>,
        build: impl Fn(Format) -> Automaton,
    ) -> Result<(), Error> {
        let mut staged = Vec::new();
        for (_, encoding, output) in &self.0 {
            if let &Encoding::Automaton(format) = encoding {
                staged.push(stage(output, &build(format), format, surroundings)?.0);
            }
        }
        staged.into_iter().try_for_each(Staged::commit)
    }
}

/// Writes an automaton beside its destination, and shows what the format could not hold.
pub fn stage<'a>(
    output: &'a Output,
    automaton: &Automaton,
    format: Format,
    Surroundings { budget, warn }: Surroundings<'_>,
) -> Result<(Staged<'a>, Written), Error> {
    let mut outcome = None;
    let staged = output.stage(|out| {
        outcome.insert(formats::write_within(out, automaton, format, budget)).clone()?;
        Ok(())
    });
    if let Some(stop) = outcome.as_ref().and_then(|it| it.as_ref().err()?.stop()) {
        return Err(stop.clone().into());
    }
    let staged = staged?;
    let written = outcome.and_then(Result::ok).expect("the file was staged");
    for warning in written.warnings() {
        warn(format!("{}: {warning}", output.path().display()));
    }
    Ok((staged, written))
}
