//! The ways to read a [`Model`] from its text.

use timeveil_automata::Budget;
use timeveil_syntax::{Diagnostics, Dialect, Parameters, SourceFile};

use super::Model;
use super::imports::ImportLoader;
use crate::Error;
use crate::import::{ImportRequest, Imported};
use crate::pace::Pace;

impl Model {
    /// Reads and checks a model. `file_name` is only used in messages.
    ///
    /// ```
    /// use timeveil_semantics::Model;
    ///
    /// let errors = Model::parse("lamp.tpa", "Lamp = on.Lmap;").unwrap_err();
    /// let first = errors.iter().next().unwrap().to_string();
    /// assert_eq!(first, "lamp.tpa:1:11: no process is named `Lmap`; did you mean `Lamp`?");
    /// ```
    ///
    /// # Errors
    /// All those of syntax, or if there are none, all the others. An `import` is one, as this opens
    /// no file: see [`Model::parse_with`].
    pub fn parse(file_name: &str, text: &str) -> Result<Model, Diagnostics> {
        Self::parse_as(Dialect::Tpa, file_name, text)
    }

    /// [`Model::parse`], for a text in any dialect.
    ///
    /// # Errors
    /// As for [`Model::parse`].
    pub fn parse_as(dialect: Dialect, file_name: &str, text: &str) -> Result<Model, Diagnostics> {
        Self::parse_with(dialect, file_name, text, |_| {
            Err("this model is read without access to files, so it cannot import".to_owned())
        })
    }

    /// [`Model::parse_as`], for a model that may import. `resolver` reads the files of each
    /// `import`, or says why it cannot.
    ///
    /// ```
    /// use timeveil_semantics::{Dialect, Imported, Model};
    ///
    /// let text = r#"import Lamp = "lamp.tccs" : Off;  Room = Lamp | 'press.0;"#;
    /// let model = Model::parse_with(Dialect::Tpa, "room.tpa", text, |request| {
    ///     Ok(Imported::model(Dialect::Tccs, &request.paths()[0], "Off = press.2.tau.Off;"))
    /// })?;
    /// assert!(model.process_names().eq(["Lamp", "Room"]));
    /// # Ok::<(), timeveil_semantics::Diagnostics>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Model::parse`]. If an import fails, only such errors are reported.
    pub fn parse_with(
        dialect: Dialect,
        file_name: &str,
        text: &str,
        resolver: impl FnMut(&ImportRequest<'_>) -> Result<Imported, String>,
    ) -> Result<Model, Diagnostics> {
        Self::instantiate(dialect, file_name, text, &Parameters::new(), resolver)
    }

    /// [`Model::parse_with`], with other values for constants. They do not reach into imports.
    ///
    /// ```
    /// use timeveil_semantics::{Dialect, Model, Parameters, Setting};
    ///
    /// let eight = Parameters::new().with_setting(Setting::new("N", 8));
    /// let text = "const N = 2; P = t^N.done.0;";
    /// let model = Model::instantiate(Dialect::Tpa, "p", text, &eight, |_| Err("no files".into()))?;
    /// assert!(model.constants().eq([("N", 8)]));
    /// # Ok::<(), timeveil_semantics::Diagnostics>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Model::parse_with`], and if the model lacks a constant that is given a value.
    pub fn instantiate(
        dialect: Dialect,
        file_name: &str,
        text: &str,
        parameters: &Parameters,
        resolver: impl FnMut(&ImportRequest<'_>) -> Result<Imported, String>,
    ) -> Result<Model, Diagnostics> {
        Self::instantiate_within(dialect, file_name, text, parameters, &Budget::new(), resolver)
            .map_err(Error::into_diagnostics)
    }

    /// [`Model::instantiate`], under the time, the memory and the cancel flag of `budget`. A model
    /// of a few thousand tokens is read whatever the budget says.
    ///
    /// ```
    /// use std::time::Duration;
    /// use timeveil_automata::Budget;
    /// use timeveil_semantics::{Dialect, Model, Parameters};
    ///
    /// let (endless, plain) = ("P = Q(0); Q(i) = a.Q(i + 1);", Parameters::new());
    /// let budget = Budget::new().with_timeout(Duration::from_millis(1));
    /// let no_files = |_: &timeveil_semantics::ImportRequest<'_>| Err("no files".to_owned());
    /// let read = Model::instantiate_within(Dialect::Tpa, "p", endless, &plain, &budget, no_files);
    /// assert!(read.unwrap_err().stop().is_some());
    /// ```
    ///
    /// # Errors
    /// Those of [`Model::instantiate`] as [`Error::diagnostics`], or a limit as [`Error::stop`].
    pub fn instantiate_within(
        dialect: Dialect,
        file_name: &str,
        text: &str,
        parameters: &Parameters,
        budget: &Budget,
        mut resolver: impl FnMut(&ImportRequest<'_>) -> Result<Imported, String>,
    ) -> Result<Model, Error> {
        let (source, pace) = (SourceFile::new(file_name, text), Pace::new(budget));
        ImportLoader::new(&mut resolver, &pace).read(dialect, &source, parameters)
    }
}
