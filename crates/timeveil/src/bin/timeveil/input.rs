//! The files that commands are given, and the problems in them.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use timeveil::Model;
use timeveil::automata::{Alphabet, Symbol};
use timeveil::formats::Automaton;
use timeveil::syntax::did_you_mean;

use crate::failure::Failure;

pub const NO_PROCESSES: &str = "an automaton file has no processes to choose from";

#[derive(Clone)]
pub enum Input {
    Model(Rc<Model>),
    Automaton(Box<Automaton>),
}

impl Input {
    pub fn alphabet(&self) -> &Alphabet {
        match self {
            Self::Model(model) => model.alphabet(),
            Self::Automaton(automaton) => automaton.alphabet(),
        }
    }
}

/// A choice among the problems of a model.
#[derive(Default, clap::Args)]
pub struct Selection {
    /// Run this problem only, and not all of the model's
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
}

impl Selection {
    pub fn is_given(&self) -> bool {
        self.problem.is_some()
    }

    /// The names of the chosen problems: at least one.
    pub fn names<'a>(&'a self, model: &'a Model, path: &Path) -> Result<Vec<&'a str>, Failure> {
        choose("problem", self.problem.as_slice(), model.problem_names())
            .map_err(|cause| Failure::in_file(path, cause))
    }

    /// Refuses the flag where there is nothing to choose from. `what` names the input.
    pub fn refuse(&self, what: &str) -> Result<(), Failure> {
        match self.problem {
            Some(_) => Err(Failure::new(format!("--problem does not apply to {what}"))),
            None => Ok(()),
        }
    }
}

/// `FILE` or `FILE:Process`.
#[derive(Clone)]
pub struct Reference {
    pub path: PathBuf,
    pub process: Option<String>,
}

/// Puts a blank before `-:Process`, which the parser of arguments would take for a flag.
pub fn shield(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if text.starts_with("-:") => format!(" {text}").into(),
        _ => argument,
    }
}

impl From<&OsStr> for Reference {
    fn from(argument: &OsStr) -> Self {
        if let Some(name) = argument.to_str().and_then(|text| text.strip_prefix(" -:")) {
            return Self { path: "-".into(), process: Some(name.to_owned()) };
        }
        // A file's own name may hold a colon, and on Windows a drive's does.
        match argument.to_str().and_then(|text| text.rsplit_once(':')) {
            Some((path, name)) if !name.contains(['/', '\\']) && !Path::new(argument).exists() => {
                Self { path: path.into(), process: Some(name.to_owned()) }
            }
            _ => Self { path: argument.into(), process: None },
        }
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        self.process.iter().try_for_each(|process| write!(f, ":{process}"))
    }
}

/// The `chosen` declarations of some kind, or all that are `known` if none is chosen: at least one.
pub fn choose<'a>(
    kind: &str,
    chosen: &'a [String],
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<Vec<&'a str>, String> {
    if let Some(stray) = chosen.iter().find(|name| known.clone().all(|it| it != *name)) {
        return Err(unknown(kind, stray, known));
    }
    let names: Vec<_> = if chosen.is_empty() {
        known.collect()
    } else {
        chosen.iter().map(String::as_str).collect()
    };
    if names.is_empty() { Err(format!("the model has no `{kind}`")) } else { Ok(names) }
}

/// The symbols with these names, each of which must be among `actions`.
pub fn find_actions(
    kind: &str,
    alphabet: &Alphabet,
    actions: &[Symbol],
    names: &[String],
) -> Result<Vec<Symbol>, String> {
    let known = actions.iter().map(|&action| alphabet.name(action));
    let find = |name: &String| {
        let action = alphabet.symbol(name).filter(|action| actions.contains(action));
        action.ok_or_else(|| unknown(kind, name, known.clone()))
    };
    names.iter().map(find).collect()
}

/// Says that `name` is not one of `known`, and suggests the nearest, or else shows a few.
pub fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 8;
    let known: Vec<&str> = known.collect();
    let mut hint = did_you_mean(name, known.iter().copied()).to_string();
    let mut some: Vec<_> = known.iter().take(SHOWN + 1).map(|known| format!("`{known}`")).collect();
    if let Some(last) = some.get_mut(SHOWN) {
        *last = "...".to_owned();
    }
    if hint.is_empty() && !some.is_empty() {
        hint = format!("; the file has {}", some.join(", "));
    }
    format!("there is no {kind} `{name}`{hint}")
}
