//! Rows to samples, with a reason for every row that is not one.

use std::collections::{HashMap, HashSet};

use super::cell::whole_number;
use super::head::{Head, no_samples};
use super::layout::{Layout, MOST_NUMBERED_CLASSES, many_more_than};
use super::names;
use super::quick::{Field, Quick};
use super::rows::Row;
use super::times::Times;
use crate::error::{CLASS_COLUMN, WIDE, quoted};
use crate::{Error, ReadOptions, Samples, Warning};

/// The class of times that have none.
const ALL: &str = "all";
const MOST_WARNINGS: usize = 10;
/// What a spreadsheet calls a row that sums up the others.
const SUMMARIES: [&str; 6] = ["total", "totals", "sum", "mean", "average", "median"];

pub(super) struct Collector {
    samples: Samples,
    layout: Layout,
    times: Times,
    width: usize,
    separator: Option<u8>,
    /// For each class of a wide table, the line at which it had no time.
    ended: Vec<Option<usize>>,
    /// For each class of a long table, the line of its first sample.
    first_lines: Vec<usize>,
    quick: Option<Quick>,
}

impl Collector {
    pub fn new(head: &Head, options: &ReadOptions) -> Result<Self, Error> {
        let layout = Layout::new(head, options)?;
        let times = Times::new(head, layout.times(), options)?;
        let mut samples = Samples::new(times.unit);
        samples.reading = Some(layout.describe(head));
        samples.warnings.clone_from(&head.warnings);
        let mut fields = vec![Field::Ignored; head.width()];
        match &layout {
            Layout::Long { class, time, .. } => {
                (fields[*class], fields[*time]) = (Field::Class, Field::Time);
            }
            Layout::Alone { time } => {
                fields[*time] = Field::TimeOf(samples.index_of(ALL).map_err(Error::new)?);
            }
            Layout::Wide { times, .. } => {
                add_wide_classes(&mut samples, head, times)?;
                for (class, &column) in times.iter().enumerate() {
                    fields[column] = Field::TimeOf(class);
                }
            }
        }
        let separator = head.splitter.separator();
        let is_plain = layout.times().iter().all(|&column| times.is_plain(column));
        Ok(Self {
            quick: separator.filter(|_| is_plain).map(|it| Quick::new(it, fields)),
            ended: vec![None; samples.classes.len()],
            first_lines: Vec::new(),
            width: head.width(),
            samples,
            layout,
            times,
            separator,
        })
    }

    /// Takes the ordinary lines at the start of `bytes`. Returns their length and their number.
    pub fn take_ordinary(&mut self, bytes: &[u8]) -> (usize, usize) {
        let Some(quick) = &mut self.quick else { return (0, 0) };
        let (length, lines) = quick.read(bytes, self.times.mark());
        quick.hand_over(&mut self.samples);
        (length, lines)
    }

    pub fn take(&mut self, row: &Row) -> Result<(), Error> {
        if self.separator.is_some() && row.width() == 1 && row.cell(0).starts_with("# ") {
            return Ok(());
        }
        self.check_width(row)?;
        match &self.layout {
            &Layout::Long { class, time, is_guess } => {
                let time = self.times.read(row, time)?;
                let class = self.class_of(row, class, is_guess)?;
                self.samples.classes[class].push(time);
            }
            Layout::Alone { time } => self.samples.classes[0].push(self.times.read(row, *time)?),
            Layout::Wide { times, .. } => {
                for (class, &column) in times.iter().enumerate() {
                    if row.cell(column).is_empty() {
                        self.ended[class].get_or_insert(row.line);
                        self.quick = None;
                    } else if let Some(line) = self.ended[class] {
                        let name = quoted(self.samples.classes().nth(class).unwrap_or_default());
                        return Err(Error::at(line, format!("the time of {name} is missing")));
                    } else {
                        self.samples.classes[class].push(self.times.read(row, column)?);
                    }
                }
            }
        }
        Ok(())
    }

    fn check_width(&self, row: &Row) -> Result<(), Error> {
        let (found, width) = (row.width(), self.width);
        let is_wide = matches!(self.layout, Layout::Wide { .. });
        let cause = match self.separator {
            None if found > width && is_wide => "a new key: a class must start on the first line",
            Some(b',') if found > width => "does a number have a comma, and no quotes?",
            Some(_) if found > width => "is a separator part of a cell?",
            Some(b' ') if found < width => "with spaces between them, none can be left out",
            _ => return Ok(()),
        };
        Err(Error::at(row.line, format!("there are {found} cells, not {width}; {cause}")))
    }

    fn class_of(&mut self, row: &Row, column: usize, is_guess: bool) -> Result<usize, Error> {
        let name = row.cell(column);
        if name.is_empty() {
            return Err(Error::at(row.line, "the class is missing"));
        }
        if name.contains('\n') && self.separator.is_some() {
            return Err(Error::at(row.line, "the class runs over several lines: a stray quote?"));
        }
        let class = self.samples.index_of(name).map_err(|cause| Error::at(row.line, cause))?;
        if class == self.first_lines.len() {
            if is_guess && (class == MOST_NUMBERED_CLASSES || whole_number(name).is_none()) {
                let cause = format!(
                    "{} does not fit a column that began as a few numbered classes; set \
                     {CLASS_COLUMN} to {}, or use {WIDE}",
                    quoted(name),
                    column + 1
                );
                return Err(Error::at(row.line, cause));
            }
            self.first_lines.push(row.line);
            if let Some(quick) = &mut self.quick {
                quick.learn(name, class);
            }
        }
        Ok(class)
    }

    pub fn finish(mut self) -> Result<Samples, Error> {
        if self.samples.classes.is_empty() {
            return Err(no_samples());
        }
        self.check_guess()?;
        self.warn_of_numbered_classes();
        let total: usize = self.samples.classes.values().map(Vec::len).sum();
        // Among large classes, one with a single sample stands out.
        let is_exception = total >= 10 * self.samples.classes.len();
        let mut by_letters = HashMap::new();
        for (class, (name, times)) in self.samples.classes.iter().enumerate() {
            let Some(&line) = self.first_lines.get(class) else {
                if times.is_empty() {
                    let cause = format!("there is no time of {}", quoted(name));
                    return Err(Error::at(self.ended[class].unwrap_or(1), cause));
                }
                continue;
            };
            let letters = name.to_lowercase();
            if times.len() == 1 && SUMMARIES.contains(&letters.as_str()) {
                let cause = format!("{} looks like a summary, not a sample", quoted(name));
                return Err(Error::at(line, cause));
            }
            if let Some(other) = by_letters.insert(letters, name) {
                let cause = format!("{} and {} are two classes", quoted(other), quoted(name));
                self.samples.warnings.push(Warning::at(line, cause));
            } else if times.len() == 1 && is_exception {
                let cause = format!("{} has no other sample: is it misspelt?", quoted(name));
                self.samples.warnings.push(Warning::at(line, cause));
            }
            self.samples.warnings.truncate(MOST_WARNINGS);
        }
        self.samples.warnings.extend(self.times.warning);
        Ok(self.samples)
    }

    /// Many classes that are not numbered from 0 or 1 may well be coarse times.
    fn warn_of_numbered_classes(&mut self) {
        let count = self.samples.classes.len();
        let least = self.samples.classes().filter_map(whole_number).min();
        if matches!(self.layout, Layout::Long { is_guess: true, .. })
            && count > 8
            && least > Some(1)
        {
            let cause =
                format!("{count} numbers are taken for classes; if they are times, use {WIDE}");
            self.samples.warnings.push(Warning::new(cause));
        }
    }

    /// The layout was told from the first rows. All of them must not tell another.
    fn check_guess(&self) -> Result<(), Error> {
        let Layout::Wide { is_guess: true, .. } = self.layout else { return Ok(()) };
        let (first, second) = (&self.samples.classes[0], &self.samples.classes[1]);
        let labels = count_distinct(first, MOST_NUMBERED_CLASSES + 1);
        let needed = many_more_than(labels);
        if labels <= MOST_NUMBERED_CLASSES
            && first.len() == second.len()
            && first.iter().all(|time| time.fract() == 0.0)
            && count_distinct(second, needed) == needed
        {
            return Err(Error::new(format!(
                "the first column could hold classes or times; name it with {CLASS_COLUMN}, or \
                 use {WIDE}"
            )));
        }
        Ok(())
    }
}

/// The number of different times, up to `most`.
fn count_distinct(times: &[f64], most: usize) -> usize {
    let mut seen = HashSet::<_, rustc_hash::FxBuildHasher>::default();
    for time in times {
        if seen.insert(time.to_bits()) && seen.len() == most {
            break;
        }
    }
    seen.len()
}

fn add_wide_classes(samples: &mut Samples, head: &Head, columns: &[usize]) -> Result<(), Error> {
    let line = head.heading.as_ref().unwrap_or(&head.rows[0]).line;
    for (class, &column) in columns.iter().enumerate() {
        let name = match names::split_unit(head.name(column)).0 {
            "" => head.title(column).replace('`', ""),
            name => name.to_owned(),
        };
        if samples.index_of(&name).map_err(Error::new)? != class {
            return Err(Error::at(line, format!("two columns are called {}", quoted(&name))));
        }
    }
    if head.heading.is_none() {
        let cause = "this is read as times; if it names the classes, start each with a letter";
        samples.warnings.push(Warning::at(line, cause));
    }
    Ok(())
}
