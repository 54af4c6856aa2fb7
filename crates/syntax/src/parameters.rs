//! What a caller can choose about the expansion of a model.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// Values for a model's constants, and instances to expand though the model does not use them.
///
/// ```
/// use timeveil_syntax::{Dialect, Parameters, SourceFile, instantiate};
///
/// let model = SourceFile::new("m.tpa", "const N = 2; const M = N * N; P(i) = t^M.a(i).0;");
/// let parameters = Parameters::new().with_setting("N=8".parse()?).with_instance("P(3)");
/// let file = instantiate(Dialect::Tpa, &model, &parameters)?;
/// assert_eq!(file.constants[1].body, 64);
/// assert!(file.indexed_actions.contains("a(3)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Parameters {
    pub(crate) constants: BTreeMap<String, i64>,
    pub(crate) instances: Vec<String>,
}

impl Parameters {
    /// The model as it is written.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides a constant, which the model must declare. The last value for a name counts.
    #[must_use]
    pub fn with_setting(mut self, setting: Setting) -> Self {
        self.constants.insert(setting.name, setting.value);
        self
    }

    /// Expands the process or secret with a name such as `Cell(3,0)` too, if the model has one.
    #[must_use]
    pub fn with_instance(mut self, name: &str) -> Self {
        self.instances.push(name.to_owned());
        self
    }
}

/// A value for a constant. It parses from `NAME=VALUE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    name: String,
    value: i64,
}

impl Setting {
    /// Gives the constant `name` this value.
    pub fn new(name: &str, value: i64) -> Self {
        Self { name: name.to_owned(), value }
    }

    /// The constant's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value that it is given.
    pub fn value(&self) -> i64 {
        self.value
    }
}

/// Why a text is not a [`Setting`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingError(String);

impl fmt::Display for SettingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for SettingError {}

impl FromStr for Setting {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let parts = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
        let malformed = || SettingError("expected NAME=VALUE, as in N=8".to_owned());
        let (name, value) = parts.filter(|it| !it.0.is_empty()).ok_or_else(malformed)?;
        let no_number = |_| SettingError(format!("`{value}` is not a whole number of 64 bits"));
        Ok(Self::new(name, value.parse().map_err(no_number)?))
    }
}
