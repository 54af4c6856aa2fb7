//! The start of a file, from which its separator and its heading are told.

use super::cell::{is_missing, is_number, is_spoilt_time};
use super::lines::Lines;
use super::names;
use super::rows::{NO_SEPARATOR, Row, Splitter};
use crate::error::{DECIMAL_MARK, quoted};
use crate::{DecimalMark, Error, ReadOptions, Unit, Warning};

/// Of those that do equally well, the first wins: `a;1,5` has a decimal comma.
const SEPARATORS: [u8; 6] = [b'\t', b';', b'|', b',', b' ', NO_SEPARATOR];
const ROWS_FOR_SEPARATOR: usize = 300;
const ROWS_FOR_COLUMNS: usize = 10_000;
/// The heading is among so many rows.
const MOST_TITLE_ROWS: usize = 50;

pub(super) struct Head {
    pub splitter: Splitter,
    /// The names of the columns, if they have any.
    pub heading: Option<Row>,
    /// The first rows of samples, at least one.
    pub rows: Vec<Row>,
    /// The number of rows above the heading or the samples that were passed over.
    pub title_rows: usize,
    pub warnings: Vec<Warning>,
}

impl Head {
    pub fn new(lines: &Lines, options: &ReadOptions) -> Result<Self, Error> {
        let rows = first_rows(lines, &mut Splitter::table(NO_SEPARATOR), 1);
        let first = rows.as_ref().ok().and_then(|rows| rows.first()).map_or("", |it| it.cell(0));
        if is_json(first) {
            return Self::of_json(lines);
        }
        let separator = match first.strip_prefix("sep=").map(str::as_bytes) {
            Some(&[declared]) if SEPARATORS.contains(&declared) => declared,
            _ => likeliest_separator(lines),
        };
        let mut head = Self::of_table(lines, separator)?;
        if separator == b',' && !options.names_columns() && head.may_be_one_column() {
            let (is_one, is_sure) = match options.decimal_mark {
                Some(mark) => (mark == DecimalMark::Comma, true),
                None => head.looks_like_one_column(lines)?,
            };
            let (line, text) = (head.rows[0].line, quoted(&head.rows[0].cells.join(",")));
            if is_one {
                head = Self::of_table(lines, NO_SEPARATOR)?;
            }
            if !is_sure {
                let cause = if is_one {
                    format!(
                        "{text} is read as one time; for two columns, set {DECIMAL_MARK} to point"
                    )
                } else {
                    format!(
                        "{text} is read as two columns; for one time, set {DECIMAL_MARK} to comma"
                    )
                };
                head.warnings.push(Warning::at(line, cause));
            }
        }
        Ok(head)
    }

    fn of_json(lines: &Lines) -> Result<Self, Error> {
        let mut splitter = Splitter::Json { keys: Default::default() };
        let rows = first_rows(lines, &mut splitter, ROWS_FOR_COLUMNS)?;
        let mut heading =
            Row { line: rows.first().ok_or_else(no_samples)?.line, cells: Vec::new() };
        if let Splitter::Json { keys } = &splitter {
            heading.cells.extend(keys.iter().cloned());
        }
        Ok(Self { splitter, heading: Some(heading), rows, title_rows: 0, warnings: Vec::new() })
    }

    fn of_table(lines: &Lines, separator: u8) -> Result<Self, Error> {
        let mut splitter = Splitter::table(separator);
        let mut above = first_rows(lines, &mut splitter, ROWS_FOR_COLUMNS)?;
        let rows = above.split_off(start_of_samples(&above));
        let first = rows.first().ok_or_else(|| match above.last() {
            Some(last) if above.len() > 1 => Error::at(last.line, "no row has a time in it"),
            _ => no_samples(),
        })?;
        let mut heading = above.pop();
        if let Some(units) = heading.take_if(|row| is_units(row) && !above.is_empty()) {
            heading = above.pop().map(|names| with_units(names, &units));
        }
        above.extend(heading.take_if(|row| row.width() == 1 && first.width() > 1));
        if let Some(Row { cells, .. }) = &mut heading {
            // numpy writes its heading as a comment.
            cells[0] = cells[0].trim_start_matches("# ").to_owned();
            if separator == b' ' && cells[0] == "#" {
                cells.remove(0);
            }
        }
        let warnings = heading.iter().filter_map(|heading| doubt(heading, &above)).collect();
        Ok(Self { splitter, heading, rows, title_rows: above.len(), warnings })
    }

    /// Whether every comma could as well stand inside a number.
    fn may_be_one_column(&self) -> bool {
        let is_one = |row: &Row| is_number(&row.cells.join(","));
        self.heading.as_ref().is_none_or(|heading| heading.width() == 1)
            && self.rows.iter().filter(|row| has_number(row)).all(is_one)
    }

    /// The likelier reading of rows such as `12,5`, and whether it is beyond doubt.
    fn looks_like_one_column(&self, lines: &Lines) -> Result<(bool, bool), Error> {
        let whole = Self::of_table(lines, NO_SEPARATOR)?;
        let is_named = whole.heading.is_some_and(|row| {
            row.line + 1 == self.rows[0].line && names::is_just_time(row.cell(0))
        });
        let is_padded = |row: &Row| matches!(row.cell(1).as_bytes(), [b'0', b'0'..=b'9', ..]);
        let is_constant = lines.is_finished()
            && self.rows.len() + self.title_rows < ROWS_FOR_COLUMNS
            && self.rows.iter().all(|row| row.cell(0) == self.rows[0].cell(0));
        let has_signs = self.rows.iter().any(|row| is_padded(row) || row.cells.len() == 1);
        Ok((is_named || is_constant || has_signs, is_named))
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.heading.as_ref().unwrap_or(&self.rows[0]).width().max(1)
    }

    pub fn name(&self, column: usize) -> &str {
        self.heading.as_ref().map_or("", |heading| heading.cell(column))
    }

    pub fn unit(&self, column: usize) -> Option<Unit> {
        names::split_unit(self.name(column)).1
    }

    /// A column as a message calls it.
    pub fn title(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => quoted(name),
        }
    }

    /// The cells of a column that are not empty.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }
}

/// A warning, if the heading or a row above it might be a sample.
fn doubt(heading: &Row, above: &[Row]) -> Option<Warning> {
    if let Some(row) = above.iter().find(|row| has_number(row)) {
        let cause = "this stands above the heading, and is not taken for a sample";
        return Some(Warning::at(row.line, cause));
    }
    let is_rival = |row: &Row| row.line + 1 == heading.line && row.width() == heading.width();
    let is_clear = heading.cells.iter().any(|cell| names::is_time(cell));
    let cause = "this is taken for the heading, and the line above it for a title";
    (above.last().is_some_and(is_rival) && !is_clear).then(|| Warning::at(heading.line, cause))
}

pub(super) fn no_samples() -> Error {
    Error::new("there are no samples")
}

/// A title may start with a bracket too, but then a letter follows.
fn is_json(line: &str) -> bool {
    let rest = line.strip_prefix(['{', '[']).map(str::trim_start);
    rest.is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

/// An error after the first rows is left for the reading itself, which reports them in order. It
/// may also be none: the lines at hand can end inside a quote.
fn first_rows(lines: &Lines, splitter: &mut Splitter, most: usize) -> Result<Vec<Row>, Error> {
    let (mut lines, mut rows) = (lines.preview(), Vec::new());
    while rows.len() < most {
        match splitter.next(&mut lines) {
            Ok(Some(row)) => rows.push(row),
            Err(error) if !rows.iter().any(has_number) => return Err(error),
            _ => break,
        }
    }
    Ok(rows)
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_number(cell))
}

/// The one that finds a number in the most rows, and does split one of those.
fn likeliest_separator(lines: &Lines) -> u8 {
    let score = |&separator: &u8| {
        let rows = first_rows(lines, &mut Splitter::table(separator), ROWS_FOR_SEPARATOR);
        let rows: Vec<Row> = rows.into_iter().flatten().filter(has_number).collect();
        // The space in `12 ms` separates nothing.
        let splits = |row: &Row| row.cells.len() > 1 && !is_number(&row.cells.join(" "));
        let is_used = match separator {
            NO_SEPARATOR => true,
            b' ' => 2 * rows.iter().filter(|row| splits(row)).count() > rows.len(),
            _ => rows.iter().any(|row| row.cells.len() > 1),
        };
        if is_used { rows.len() } else { 0 }
    };
    let scores = SEPARATORS.iter().rev().map(|separator| (score(separator), *separator));
    scores.max_by_key(|&(score, _)| score).filter(|it| it.0 > 0).map_or(b',', |it| it.1)
}

/// The index of the first row of samples.
///
/// A sample whose time is spoilt looks much like a heading, and must not pass for one. So a row ends
/// the search if its class comes again, and only a clear heading can follow a row with a number.
fn start_of_samples(rows: &[Row]) -> usize {
    let names_time = |row: &Row| row.cells.iter().any(|cell| names::is_just_time(cell));
    let comes_again = |index: usize| {
        let mut words = rows[index].cells.iter().enumerate();
        words.any(|(column, cell)| {
            let is_same = |row: &Row| row.cell(column) == cell && has_number(row);
            !cell.is_empty() && !is_number(cell) && rows[index + 1..].iter().any(is_same)
        })
    };
    let (mut start, mut is_settled) = (0, false);
    for (index, row) in rows.iter().enumerate().take(MOST_TITLE_ROWS) {
        let is_value = |cell: &String| cell.is_empty() || is_number(cell) || is_missing(cell);
        let is_clear = !has_number(row) && names_time(row);
        // With one column, a blank row below a title is saved as an empty cell.
        if row.width() == 0 && rows.get(index + 1).is_some_and(names_time) {
            continue;
        }
        let is_lone_time = matches!(&row.cells[..], [cell] if is_spoilt_time(cell));
        if row.cells.iter().all(is_value) || is_lone_time || !is_clear && comes_again(index) {
            break;
        }
        let follows_blank = index > 0 && row.line > rows[index - 1].line + 1;
        let is_spoilt = row.cells.iter().skip(1).any(|cell| is_missing(cell));
        let is_candidate = if is_settled {
            is_clear && (start == index || rows[index - 1].width() == 0)
        } else {
            is_clear || start == index || follows_blank
        };
        if is_candidate && !has_number(row) && !is_spoilt {
            start = index + 1;
            // Below a heading that names the time, a row of words is a spoilt sample.
            let below = rows.get(start).filter(|next| next.line == row.line + 1);
            is_settled = is_clear && below.is_some_and(|next| next.width() <= row.width());
        }
    }
    start
}

/// With one column, a lone unit is the heading itself.
fn is_units(row: &Row) -> bool {
    row.cells.len() > 1 && row.cells.iter().all(|cell| cell.is_empty() || names::is_unit(cell))
}

fn with_units(mut names: Row, units: &Row) -> Row {
    for (name, unit) in names.cells.iter_mut().zip(&units.cells) {
        if !unit.is_empty() {
            *name = format!("{name} {unit}");
        }
    }
    names
}
