//! The files that commands write, each in the format that its extension names.

use std::path::{Path, PathBuf};

use timeveil::formats::{self, Automaton, Format};
use timeveil::frontend::Supervision;
use timeveil::{FileFormat, Supervisor};

use crate::commands::{Context, Halt};
use crate::console::Console;
use crate::failure::Failure;
use crate::output::{Output, Outputs, Staged, cannot_write};
use crate::paths::extension;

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

    fn encoding_of(self, path: &Path) -> Result<Encoding, Failure> {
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

/// The outputs of one run. None is replaced until all are complete.
pub struct Exports(Vec<(Content, Encoding, Output)>);

impl Exports {
    /// Call this once the inputs are read, since they may import others, and before long work.
    pub fn claim(context: &Context, wanted: &[(Content, &[PathBuf])]) -> Result<Self, Failure> {
        Self::claim_from(&mut Outputs::apart_from(context.inputs.paths()), wanted)
    }

    pub fn claim_from(
        outputs: &mut Outputs,
        wanted: &[(Content, &[PathBuf])],
    ) -> Result<Self, Failure> {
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

    /// Writes a supervisor and its closed loop.
    pub fn write_supervisor(
        &self,
        supervisor: &Supervisor,
        problem: &mut Supervision,
        Context { console, budget, .. }: &Context,
    ) -> Result<(), Halt> {
        let mut staged = Vec::new();
        for (content, encoding, output) in &self.0 {
            let whole = |bytes: &[u8]| output.stage(|out| out.write_all(bytes));
            staged.push(match *encoding {
                Encoding::Json => whole(supervisor.to_json().as_bytes()),
                Encoding::Binary => whole(&supervisor.to_bincode()),
                Encoding::Drawing => whole(supervisor.to_dot().as_bytes()),
                Encoding::Automaton(format) if *content == Content::Supervisor => {
                    let automaton = problem.supervisor_automaton(supervisor, format, budget)?;
                    stage(output, &automaton, format, console)
                }
                Encoding::Automaton(format) => {
                    let automaton = problem.closed_loop_automaton(supervisor, format, budget)?;
                    stage(output, &automaton, format, console)
                }
            }?);
        }
        Ok(staged.into_iter().try_for_each(Staged::commit)?)
    }

    /// Writes what `build` makes for each format.
    pub fn write_automaton(
        &self,
        console: &Console,
        build: impl Fn(Format) -> Automaton,
    ) -> Result<(), Failure> {
        let mut staged = Vec::new();
        for (_, encoding, output) in &self.0 {
            if let &Encoding::Automaton(format) = encoding {
                staged.push(stage(output, &build(format), format, console)?);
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
    console: &Console,
) -> Result<Staged<'a>, Failure> {
    output.stage(|out| {
        for warning in formats::write(out, automaton, format)? {
            console.warn(format!("{}: {warning}", output.path().display()));
        }
        Ok(())
    })
}
