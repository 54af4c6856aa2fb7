//! The files that commands are given, and the parts of them that are meant.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::Query;

/// The further parts of a plant that comes as several automaton files.
#[derive(clap::Args)]
pub struct Components {
    /// Compose the automaton with this one by their shared events; repeat for each
    #[arg(long = "with", value_name = "FILE")]
    pub paths: Vec<PathBuf>,
}

/// A choice among the problems of a model.
#[derive(clap::Args)]
pub struct Selection {
    /// Run this problem only, and not all of the model's
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
}

impl Selection {
    pub fn choose(&self, query: Query) -> Query {
        with_each(query, self.problem.as_slice(), Query::with_problem)
    }
}

/// Sets an option for each value of its flag.
pub fn with_each(query: Query, values: &[String], option: fn(Query, &str) -> Query) -> Query {
    values.iter().fold(query, |query, value| option(query, value))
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
        // The loader picks one of Supremica's automata, wherever a file is named.
        if crate::frontend::split_component(argument.as_ref()).is_some() {
            return Self { path: argument.into(), process: None };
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

impl Reference {
    pub fn choose(&self, query: Query) -> Query {
        with_each(query, self.process.as_slice(), Query::with_process)
    }
}
