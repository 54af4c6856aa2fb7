//! Reading the supervisors that commands are given.

use std::ffi::OsStr;

use crate::Query;
use crate::frontend::Given;
use crate::host::input::{is_saved, saved_supervisor};
use crate::program::commands::Context;
use crate::program::failure::Failure;
use crate::program::input::Reference;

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
            let supervisor = saved_supervisor(path, &bytes, &|it| self.console.warn(it))?;
            return Ok(Given::Saved(Box::new(supervisor)));
        }
        Ok(Given::beside(plant, argument.choose(self.load_bytes(path, &bytes)?), &self.budget)?)
    }

    /// For a flag that may be left out.
    pub fn load_any_supervisor(
        &mut self,
        argument: Option<&Reference>,
        plant: &Query,
    ) -> Result<Option<Given>, Failure> {
        argument.map(|argument| self.load_supervisor(argument, plant)).transpose()
    }
}
