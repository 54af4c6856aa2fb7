//! Files as people save them.
//!
//! The first rows tell the separator and the heading (`head`), the columns (`layout`), and the unit
//! and the decimal mark (`times`). Then the whole file streams through the `collector`.

mod cell;
mod collector;
mod head;
mod layout;
mod lines;
mod names;
mod quick;
mod rows;
mod times;

use std::fmt;
use std::io::Read;

use crate::{Error, Samples, Unit};
use collector::Collector;
use head::Head;
use lines::Lines;

/// What [`Samples::read`] is told, and so does not infer.
///
/// A column is named by its heading or its JSON key, or else by its number, counted from 1.
///
/// ```
/// use timeveil_measure::{ReadOptions, Samples};
/// let file = "route,user,server,total\n/login,known,201,230\n/login,unknown,31,64\n";
/// let options = ReadOptions::new().with_class_column("user").with_time_column("server");
/// let samples = Samples::read(file.as_bytes(), &options)?;
/// assert_eq!(samples.times("known"), Some(&[201.0][..]));
/// # Ok::<(), timeveil_measure::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    unit: Option<Unit>,
    class: Option<String>,
    times: Vec<String>,
    is_wide: bool,
    decimal_mark: Option<DecimalMark>,
}

impl ReadOptions {
    /// Everything is told from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// The unit of the times that have none of their own. A heading must not say another.
    #[must_use]
    pub fn with_unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// The column of the classes.
    #[must_use]
    pub fn with_class_column(self, column: impl Into<String>) -> Self {
        Self { class: Some(column.into()), ..self }
    }

    /// Adds a column of times. If there are several, each is a class.
    #[must_use]
    pub fn with_time_column(mut self, column: impl Into<String>) -> Self {
        self.times.push(column.into());
        self
    }

    /// Takes each column of times for a class, even if one looks like numbered classes.
    #[must_use]
    pub fn with_wide(self) -> Self {
        Self { is_wide: true, ..self }
    }

    /// The decimal mark. The other sign may then stand between thousands.
    #[must_use]
    pub fn with_decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Whether they say that there are several columns.
    fn names_columns(&self) -> bool {
        self.class.is_some() || !self.times.is_empty() || self.is_wide
    }
}

/// What stands before the decimals of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    fn sign(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// Writes `point` or `comma`.
impl fmt::Display for DecimalMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Point { "point" } else { "comma" })
    }
}

pub(crate) fn read(input: &mut dyn Read, options: &ReadOptions) -> Result<Samples, Error> {
    let mut lines = Lines::new(input)?;
    let mut head = Head::new(&lines, options)?;
    let mut collector = Collector::new(&head, options)?;
    while lines.line + 1 < head.rows[0].line && lines.next()?.is_some() {}
    while let Some(row) = head.splitter.next(&mut lines)? {
        collector.take(&row)?;
        let (length, count) = collector.take_ordinary(lines.at_hand());
        lines.advance(length, count);
    }
    let mut samples = collector.finish()?;
    samples.warnings.extend(lines.warning);
    Ok(samples)
}
