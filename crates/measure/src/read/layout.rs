//! Which columns hold the classes and the times. Where that is in doubt, it is an error.

use std::collections::HashSet;

use super::cell::{is_missing, is_number, whole_number};
use super::head::Head;
use super::names;
use crate::error::{CLASS_COLUMN, Hint, TIME_COLUMN, WIDE, listed, quoted};
use crate::{Error, ReadOptions};

/// The most different numbers that are taken for classes.
pub(super) const MOST_NUMBERED_CLASSES: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    /// A sample in each row. `is_guess` if numbers were taken for classes by their values alone.
    Long {
        class: usize,
        time: usize,
        is_guess: bool,
    },
    /// A column for each class. `is_guess` if the first of two might hold classes instead.
    Wide {
        times: Vec<usize>,
        is_guess: bool,
    },
    Alone {
        time: usize,
    },
}

impl Layout {
    pub fn new(head: &Head, options: &ReadOptions) -> Result<Self, Error> {
        let layout = Self::choose(head, options)?;
        if matches!(layout, Self::Long { .. }) || !options.times.is_empty() {
            return Ok(layout);
        }
        // An empty column may be a class that was never measured, and then no leak could show.
        let is_lacking = |&column: &usize| {
            let is_meant = match head.name(column) {
                "" => head.heading.is_none() && column > 0,
                name => !names::is_remark(name),
            };
            is_meant && head.cells(column).next().is_none()
        };
        if let Some(column) = (0..head.width()).find(is_lacking) {
            let title = head.title(column);
            let cause =
                format!("{title} is empty; to do without it, name the rest with {TIME_COLUMN}");
            return Err(Error::at(head.rows[0].line, cause));
        }
        Ok(layout)
    }

    fn choose(head: &Head, options: &ReadOptions) -> Result<Self, Error> {
        let class = options.class.as_ref().map(|name| find(head, name)).transpose()?;
        let times = options.times.iter().map(|name| find(head, name));
        let times: Vec<usize> = times.collect::<Result<_, _>>()?;
        let named: Vec<usize> = class.iter().chain(&times).copied().collect();
        if named.iter().collect::<HashSet<_>>().len() < named.len() {
            return Err(Error::new("one column is named twice"));
        }
        let is_free = |column: &usize| !named.contains(column) && !is_aside(head, *column);
        let free: Vec<usize> = (0..head.width()).filter(is_free).collect();
        let (numbers, words): (Vec<_>, Vec<_>) = free.iter().partition(|&&it| is_numeric(head, it));

        if options.is_wide || times.len() > 1 {
            let times = if times.is_empty() { numbers } else { times };
            return match class {
                Some(_) => Err(Error::new("a class column goes with exactly one time column")),
                None if times.is_empty() => Err(doubt(head, "the times", &[], TIME_COLUMN)),
                None => Ok(Self::Wide { times, is_guess: false }),
            };
        }
        let by_name = |is: fn(&str) -> bool, among: &[usize]| {
            only(among.iter().copied().filter(|&it| is(head.name(it))))
        };
        let is_plausible = |&class: &usize| {
            !may_be_times(head, class)
                || numbers.iter().any(|&time| holds_classes(head, class, time))
        };
        let class = class.or(by_name(names::is_class, &free).filter(is_plausible));
        let numbers: Vec<usize> = numbers.into_iter().filter(|&it| Some(it) != class).collect();
        let time = times.first().copied().or(only(numbers.iter().copied()));
        let time = time.or(by_name(names::is_time, &numbers)).or(by_name(names::is_time, &words));
        let Some(time) = time else {
            return match class.is_none() && words.is_empty() && !numbers.is_empty() {
                true => Ok(Self::of_numbers(head, numbers)),
                false => Err(doubt(head, "the times", &numbers, TIME_COLUMN)),
            };
        };
        if let Some(class) = class.or(only(words.iter().copied())).filter(|&it| it != time) {
            return Ok(Self::Long { class, time, is_guess: false });
        }
        let rest: Vec<usize> = free.into_iter().filter(|&it| it != time).collect();
        match rest[..] {
            [] => Ok(Self::Alone { time }),
            [class] if holds_classes(head, class, time) => {
                Ok(Self::Long { class, time, is_guess: true })
            }
            _ => Err(doubt(head, "the classes", &rest, CLASS_COLUMN)),
        }
    }

    /// Several columns of numbers, whose names say nothing.
    fn of_numbers(head: &Head, times: Vec<usize>) -> Self {
        match times[..] {
            [class, time] if holds_classes(head, class, time) => {
                Self::Long { class, time, is_guess: true }
            }
            _ => Self::Wide { is_guess: times.len() == 2, times },
        }
    }

    pub fn times(&self) -> &[usize] {
        match self {
            Self::Long { time, .. } | Self::Alone { time } => std::slice::from_ref(time),
            Self::Wide { times, .. } => times,
        }
    }

    /// The reading that was taken, with all that it passes over.
    pub fn describe(&self, head: &Head) -> String {
        let titles = |columns: &[usize]| listed(columns.iter().map(|&it| head.title(it)));
        let mut phrase = match self {
            Self::Long { class, time, .. } => {
                format!("classes from {}, times from {}", head.title(*class), head.title(*time))
            }
            Self::Wide { times, .. } => format!("a class in each column, {}", titles(times)),
            Self::Alone { time } => format!("times from {}, with no classes", head.title(*time)),
        };
        let is_unused = |column: &usize| {
            !self.times().contains(column)
                && !matches!(self, Self::Long { class, .. } if class == column)
                && head.cells(*column).next().is_some()
        };
        let unused: Vec<usize> = (0..head.width()).filter(is_unused).collect();
        if !unused.is_empty() {
            phrase += &format!(", ignoring {}", titles(&unused));
        }
        match head.title_rows {
            0 => phrase,
            1 => phrase + ", below a title",
            rows => format!("{phrase}, below a title of {rows} rows"),
        }
    }
}

fn only(mut columns: impl Iterator<Item = usize>) -> Option<usize> {
    columns.next().filter(|_| columns.next().is_none())
}

/// A column by its heading, or else by its number.
fn find(head: &Head, name: &str) -> Result<usize, Error> {
    let all = 0..head.width();
    only(all.clone().filter(|&it| head.name(it) == name))
        .or(only(all.clone().filter(|&it| head.name(it).eq_ignore_ascii_case(name))))
        .or(name
            .parse::<usize>()
            .ok()
            .and_then(|it| it.checked_sub(1))
            .filter(|it| all.contains(it)))
        .ok_or_else(|| {
            let titles = listed(all.map(|it| head.title(it)));
            let cause = format!("no single column is called {}: there are {titles}", quoted(name));
            Error::at(first_line(head), cause)
        })
}

fn first_line(head: &Head) -> usize {
    head.heading.as_ref().unwrap_or(&head.rows[0]).line
}

fn doubt(head: &Head, what: &str, columns: &[usize], option: Hint) -> Error {
    if columns.is_empty() {
        let cause = format!("no column holds numbers for {what}; name one with {option}");
        return Error::at(head.rows[0].line, cause);
    }
    let titles = listed(columns.iter().map(|&it| head.title(it)));
    let cause = format!(
        "cannot tell which column holds {what}, among {titles}; name it with {option}, or use \
         {WIDE} if each column is a class"
    );
    Error::at(first_line(head), cause)
}

/// A few spoilt cells leave a column numeric, so that each is reported at its own line.
fn is_numeric(head: &Head, column: usize) -> bool {
    let count = |is: fn(&str) -> bool| head.cells(column).take(500).filter(|it| is(it)).count();
    let (all, numbers, missing) = (count(|_| true), count(is_number), count(is_missing));
    missing == all || numbers > 0 && 2 * (numbers + missing) >= all
}

/// A class of a wide table can have any name, as in `secret,public`. So a heading rules out times
/// only if another one claims them.
fn may_be_times(head: &Head, column: usize) -> bool {
    is_numeric(head, column) && !(0..head.width()).any(|it| names::is_time(head.name(it)))
}

/// Whether a column is empty, has remarks, or only numbers or dates the rows.
fn is_aside(head: &Head, column: usize) -> bool {
    let name = head.name(column);
    let Some(first) = head.cells(column).next() else { return !names::is_time(name) };
    if head.width() == 1 || head.rows.len() < 2 {
        return false;
    }
    if names::is_remark(name) && !is_numeric(head, column) {
        return true;
    }
    let is_date = |cell: &str| {
        matches!(cell.as_bytes(), [b'1' | b'2', _, _, _, b'-', _, _, b'-', _, _, b'T' | b' ', ..])
    };
    if is_date(first) && !names::is_class(name) {
        return true;
    }
    if !names::is_row(name) {
        return false;
    }
    if head.heading.is_some() && !name.is_empty() {
        let is_unique = head.rows.len() > 4 && distinct(head, column) > head.rows.len() / 2;
        return is_unique && !may_be_times(head, column) || is_ascending(head, column);
    }
    // With no name, it must count up from the start, or be the first of mona's three columns.
    let counts = |(cell, count): (&str, i64)| whole_number(cell) == Some(count);
    let is_counter = |start: i64| head.cells(column).zip(start..).all(counts);
    let is_mona = head.width() == 3 && (!is_numeric(head, 1) || holds_classes(head, 1, 2));
    column == 0
        && (is_mona && is_ascending(head, 0) || head.rows.len() > 2 && (0..2).any(is_counter))
}

fn is_ascending(head: &Head, column: usize) -> bool {
    let numbers: Option<Vec<i64>> = head.cells(column).map(whole_number).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|left, right| left < right))
}

fn distinct(head: &Head, column: usize) -> usize {
    head.cells(column).collect::<HashSet<_>>().len()
}

fn holds_classes(head: &Head, class: usize, time: usize) -> bool {
    let labels: Option<HashSet<i64>> = head.cells(class).map(whole_number).collect();
    labels.is_some_and(|labels| {
        let is_binary = labels.len() == 2 && labels.iter().all(|label| (0..=2).contains(label));
        let needed = if is_binary { 3 } else { many_more_than(labels.len()) };
        labels.len() <= MOST_NUMBERED_CLASSES && distinct(head, time) >= needed
    })
}

/// How many different times it takes for so many different numbers beside them to be classes.
pub(super) fn many_more_than(labels: usize) -> usize {
    4 * labels
}
