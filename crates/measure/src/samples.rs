use std::io::Read;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::error::quoted;
use crate::{Analysis, Error, Options, ReadOptions, Unit, Warning};

/// Times from here on are timestamps or mistakes. In nanoseconds it is over 31 years.
pub(crate) const TOO_LONG: f64 = 1e18;
/// More classes than this are a column of identifiers.
const MOST_CLASSES: usize = 100_000;

/// Measured durations, each with a class such as `known` or `unknown`. One takes eight bytes.
///
/// ```
/// use timeveil_measure::{Samples, Unit};
/// let mut samples = Samples::new(Some(Unit::Milliseconds));
/// samples.add("known", [201.5, 198.0])?;
/// samples.add("unknown", [31.2])?;
/// assert!(samples.add("unknown", [-1.0]).is_err());
/// assert_eq!(samples.times("known"), Some(&[201.5, 198.0][..]));
/// # Ok::<(), timeveil_measure::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Samples {
    pub(crate) unit: Option<Unit>,
    pub(crate) classes: IndexMap<String, Vec<f64>, FxBuildHasher>,
    pub(crate) reading: Option<String>,
    pub(crate) warnings: Vec<Warning>,
}

impl Samples {
    /// No samples yet. Without a unit they get a verdict and plans, but no supervisor.
    pub fn new(unit: Option<Unit>) -> Self {
        Self { unit, ..Self::default() }
    }

    /// Reads a table or JSON Lines as it streams in, and tells the layout from the content.
    ///
    /// ```
    /// use timeveil_measure::{ReadOptions, Samples, Unit};
    /// let file = "user;time (ms)\nknown;201,5\nunknown;31,25\n";
    /// let samples = Samples::read(file.as_bytes(), &ReadOptions::new())?;
    /// assert_eq!(samples.times("unknown"), Some(&[31.25][..]));
    /// assert_eq!(samples.unit(), Some(Unit::Milliseconds));
    /// # Ok::<(), timeveil_measure::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `input` fails or has no samples, if a time is negative, missing or no number, or if the
    /// columns, the decimal mark or the unit are ambiguous. No row is dropped in silence.
    pub fn read(mut input: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        crate::read::read(&mut input, options)
    }

    /// Adds times to a class. A class is created by its first time.
    ///
    /// # Errors
    /// If a time is negative, not a number or at least 10¹⁸, or if this is class number 100,001.
    /// Nothing is added then.
    pub fn add(&mut self, class: &str, times: impl IntoIterator<Item = f64>) -> Result<(), Error> {
        let times: Vec<f64> = times.into_iter().collect();
        if let Some(time) = times.iter().find(|time| !(0.0..TOO_LONG).contains(*time)) {
            return Err(Error::new(format!("{time} in class {} is no duration", quoted(class))));
        }
        if !times.is_empty() {
            let index = self.index_of(class).map_err(Error::new)?;
            self.classes[index].extend(times);
        }
        Ok(())
    }

    /// The index of a class, which is created if it is new.
    pub(crate) fn index_of(&mut self, class: &str) -> Result<usize, String> {
        if let Some(index) = self.classes.get_index_of(class) {
            return Ok(index);
        }
        if self.classes.len() == MOST_CLASSES {
            return Err("there are over 100,000 classes: do these name single requests?".into());
        }
        Ok(self.classes.insert_full(class.to_owned(), Vec::new()).0)
    }

    /// The unit of the times, if it is known.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// The names of the classes, in the order in which they came.
    pub fn classes(&self) -> impl Iterator<Item = &str> {
        self.classes.keys().map(String::as_str)
    }

    /// The times of a class, in the order in which they came.
    pub fn times(&self, class: &str) -> Option<&[f64]> {
        self.classes.get(class).map(Vec::as_slice)
    }

    /// For samples that were read, which columns were taken for what, as a phrase.
    pub fn reading(&self) -> Option<&str> {
        self.reading.as_deref()
    }

    /// What had to be guessed in reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Compares the classes, and finds the cheapest plans. The samples are sorted in place, on
    /// rayon's threads, whose number does not change the result. [The crate](crate) has an example.
    ///
    /// # Errors
    /// If there are no samples, if an option is out of range, if a [`Span`](crate::Span) has a unit
    /// and the samples have none or the reverse, or if the tick is too short to plan with.
    pub fn analyze(self, options: &Options) -> Result<Analysis, Error> {
        Analysis::new(self, options)
    }
}
