//! The files that commands write, each in the format that its extension names.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use timeveil::automata::{Alphabet, Dfa};
use timeveil::formats::{self, Automaton, Language};
use timeveil::{Budget, Supervisor, synthesis};

use crate::failure::Failure;
use crate::files::{Output, Outputs, Staged, extension};

/// The name of a supervisor that is written as a process.
pub const SUPERVISOR_PROCESS: &str = "Supervisor";

/// Formats of other tools that nothing here writes. Their readers would choke on a default.
const NEVER_WRITTEN: [&str; 5] = ["caal", "ccs", "fsm", "gen", "tccs"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Json,
    Binary,
    Dot,
    Tpa,
    Aut,
    Mata,
}

const EXTENSIONS: [(&str, Format); 6] = [
    ("json", Format::Json),
    ("bin", Format::Binary),
    ("dot", Format::Dot),
    ("tpa", Format::Tpa),
    ("aut", Format::Aut),
    ("mata", Format::Mata),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Supervisor,
    ClosedLoop,
    SafeTraces,
}

impl Content {
    /// What it is called, and the formats that can hold it, with the default first.
    fn formats(self) -> (&'static str, &'static [Format]) {
        use Format::*;
        match self {
            Self::Supervisor => ("a supervisor", &[Json, Binary, Dot, Tpa]),
            Self::ClosedLoop => ("a closed loop", &[Aut, Tpa, Mata]),
            // They are not closed under prefixes, so the format must have accepting states.
            Self::SafeTraces => ("an automaton with accepting states", &[Mata]),
        }
    }

    fn format_of(self, path: &Path) -> Result<Format, Failure> {
        let ((noun, formats), extension) = (self.formats(), extension(path));
        match EXTENSIONS.iter().find(|(known, _)| *known == extension) {
            Some((_, format)) if formats.contains(format) => Ok(*format),
            None if !NEVER_WRITTEN.contains(&extension.as_str()) => Ok(formats[0]),
            _ => {
                let fitting = EXTENSIONS.iter().filter(|(_, format)| formats.contains(format));
                let fitting: Vec<_> = fitting.map(|(known, _)| format!(".{known}")).collect();
                let cause = format!("{noun} is written as {}", fitting.join(" or "));
                Err(Failure::new(format!("cannot write {}: {cause}", path.display())))
            }
        }
    }
}

/// The outputs of one run. None is replaced until all are complete.
pub struct Exports(Vec<(Content, Format, Output)>);

impl Exports {
    pub fn claim(inputs: &[&Path], wanted: &[(Content, &[PathBuf])]) -> Result<Self, Failure> {
        let (mut outputs, mut claimed) = (Outputs::apart_from(inputs), Vec::new());
        for &(content, paths) in wanted {
            for path in paths {
                let output = outputs.claim(path)?;
                claimed.push((content, content.format_of(path)?, output));
            }
        }
        Ok(Self(claimed))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Writes a supervisor and its closed loop.
    pub fn write_supervisor<E: From<Failure> + From<synthesis::Error>>(
        &self,
        supervisor: &Supervisor,
        problem: &mut synthesis::Problem,
        budget: &Budget,
    ) -> Result<(), E> {
        let alphabet = problem.opacity().plant().alphabet().clone();
        let mut staged = Vec::new();
        for (content, format, output) in &self.0 {
            let whole = |bytes: &[u8]| output.stage(|out| out.write_all(bytes));
            let traces = |dfa: Dfa, name| {
                output.stage(|out| write_traces(out, *format, name, (&dfa, &alphabet)))
            };
            staged.push(match (content, format) {
                (_, Format::Json) => whole(supervisor.to_json().as_bytes()),
                (_, Format::Binary) => whole(&supervisor.to_bincode()),
                (_, Format::Dot) => whole(supervisor.to_dot().as_bytes()),
                (Content::Supervisor, _) => {
                    traces(problem.supervisor_traces(supervisor, budget)?, SUPERVISOR_PROCESS)
                }
                _ => traces(problem.closed_loop(supervisor, budget)?, "ClosedLoop"),
            }?);
        }
        Ok(staged.into_iter().try_for_each(Staged::commit)?)
    }

    pub fn write_safe_traces(&self, traces: &Dfa, alphabet: &Alphabet) -> Result<(), Failure> {
        let safe =
            Automaton::new(alphabet.clone(), traces.to_nfa()).with_language(Language::Accepted);
        let write =
            |out: &mut dyn Write| Ok(formats::write(out, &safe, formats::Format::Mata).map(drop)?);
        let staged = self.0.iter().map(|(.., to)| to.stage(write));
        staged.collect::<Result<Vec<_>, _>>()?.into_iter().try_for_each(Staged::commit)
    }
}

fn write_traces(
    out: &mut dyn Write,
    format: Format,
    name: &str,
    (traces, alphabet): (&Dfa, &Alphabet),
) -> io::Result<()> {
    let format = match format {
        Format::Tpa => formats::Format::Tpa,
        Format::Mata => formats::Format::Mata,
        _ => formats::Format::Aut,
    };
    let automaton = Automaton::new(alphabet.clone(), traces.to_nfa()).with_name(name);
    Ok(formats::write(out, &automaton, format).map(drop)?)
}
