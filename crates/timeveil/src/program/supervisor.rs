//! Reading the supervisors that commands are given.

use std::ffi::OsStr;
use std::path::Path;

use crate::formats::Format;
use crate::frontend::Given;
use crate::program::commands::Context;
use crate::program::failure::Failure;
use crate::program::input::Reference;
use crate::program::paths::extension;
use crate::{FileFormat, Query, Supervisor};

impl Context {
    /// Reads `FILE`, `FILE:Process`, or `:Process` for one in the model of `plant`.
    pub fn load_supervisor(
        &mut self,
        argument: &Reference,
        plant: &Query,
    ) -> Result<Given, Failure> {
        let Reference { path, process } = argument;
        if let (Some(name), true) = (process, path == OsStr::new("")) {
            return Ok(Given::within(plant, name)?);
        }
        let bytes = self.read_bytes(path)?;
        if process.is_none() && is_saved(path, &bytes) {
            return self.read_saved(path, &bytes);
        }
        Ok(Given::beside(plant, argument.choose(self.load_bytes(path, &bytes)?))?)
    }

    /// For a flag that may be left out.
    pub fn load_any_supervisor(
        &mut self,
        argument: Option<&Reference>,
        plant: &Query,
    ) -> Result<Option<Given>, Failure> {
        argument.map(|argument| self.load_supervisor(argument, plant)).transpose()
    }

    fn read_saved(&self, path: &Path, bytes: &[u8]) -> Result<Given, Failure> {
        let supervisor = if Supervisor::is_binary(bytes) {
            Supervisor::from_bytes(bytes)
        } else {
            Supervisor::from_json(self.decode(path, bytes)?.as_str())
        };
        Ok(Given::Saved(Box::new(supervisor.map_err(|error| Failure::in_file(path, error))?)))
    }
}

/// Whether the file is in one of the supervisors' own formats, or at least in no other.
fn is_saved(path: &Path, bytes: &[u8]) -> bool {
    let has_other_extension = FileFormat::of_path(path).is_some() && extension(path) != "bin";
    Supervisor::is_binary(bytes) || !has_other_extension && Format::sniff(bytes).is_none()
}
