//! Lines to rows of cells, for tables and for JSON Lines.

use std::fmt;

use csv_core::{ReadRecordResult, ReaderBuilder, Terminator};
use indexmap::IndexSet;
use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::lines::Lines;
use crate::Error;
use crate::error::quoted;

/// The separator of a table with one column. A line that has this byte is refused before.
pub(super) const NO_SEPARATOR: u8 = 0;
/// A quote that is still open after so many lines was never meant to span them.
const MOST_QUOTED_LINES: usize = 200;
const MOST_KEYS: usize = 10_000;

/// The cells of a line that is not blank, without quotes or spaces around them.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The number of cells, less the empty ones at the end.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

pub(super) enum Splitter {
    Table {
        separator: u8,
        reader: Box<csv_core::Reader>,
    },
    /// Each key is a column, in the order in which they came.
    Json {
        keys: IndexSet<String>,
    },
}

impl Splitter {
    pub fn table(separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(separator).terminator(Terminator::Any(b'\n'));
        Self::Table { separator, reader: Box::new(builder.build()) }
    }

    pub fn separator(&self) -> Option<u8> {
        if let Self::Table { separator, .. } = self { Some(*separator) } else { None }
    }

    /// The next row that is not blank.
    pub fn next(&mut self, lines: &mut Lines) -> Result<Option<Row>, Error> {
        while let Some(text) = lines.next()? {
            let line = lines.line;
            if text.trim().is_empty() {
                continue;
            }
            let row = match self {
                Self::Json { keys } => Row { line, cells: split_object(&text, keys, line)? },
                Self::Table { separator, reader } => {
                    let mut row = Row { line, cells: split_record(reader, text, lines)? };
                    // A lone `""` is how pandas writes a missing value.
                    if row.width() == 0 && row.cells.len() > 1 {
                        continue;
                    }
                    if *separator == b' ' {
                        row.cells.retain(|cell| !cell.is_empty());
                    }
                    row
                }
            };
            return Ok(Some(row));
        }
        Ok(None)
    }
}

/// Splits `text`, and takes more lines while a quote is open.
fn split_record(
    reader: &mut csv_core::Reader,
    mut text: String,
    lines: &mut Lines,
) -> Result<Vec<String>, Error> {
    let first_line = lines.line;
    loop {
        text.push('\n');
        let (mut bytes, mut ends) = (vec![0; text.len() + 1], vec![0; text.len() + 1]);
        reader.reset();
        let (result, _, _, count) = reader.read_record(text.as_bytes(), &mut bytes, &mut ends);
        if result == ReadRecordResult::Record {
            let starts = [0].into_iter().chain(ends.iter().copied());
            let cell = |(start, &end)| tidied(&String::from_utf8_lossy(&bytes[start..end]));
            return Ok(starts.zip(&ends[..count]).map(cell).collect());
        }
        match lines.next()? {
            Some(more) if lines.line - first_line < MOST_QUOTED_LINES => text += &more,
            _ => return Err(Error::at(first_line, "a quote is opened here and never closed")),
        }
    }
}

/// CSV takes a quote after a space for part of the cell, which is not what people mean.
fn tidied(cell: &str) -> String {
    let inner = cell.trim().strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(cell).trim().to_owned()
}

fn split_object(
    text: &str,
    keys: &mut IndexSet<String>,
    line: usize,
) -> Result<Vec<String>, Error> {
    let malformed = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        Error::at(line, format!("JSON Lines has one whole object on each line: {cause}"))
    };
    let mut reader = serde_json::Deserializer::from_str(text);
    let members = reader.deserialize_map(Members).map_err(malformed)?;
    reader.end().map_err(malformed)?;

    let mut cells = Vec::new();
    for (key, value) in members {
        let column = keys.insert_full(key).0;
        if column == MOST_KEYS {
            return Err(Error::at(line, "the objects have over 10,000 different keys"));
        }
        cells.resize(cells.len().max(column + 1), None);
        // A number stays as it is written, so that it is rounded only once.
        let cell = match value.get() {
            "null" => String::new(),
            text if text.starts_with('"') => serde_json::from_str(text).map_err(malformed)?,
            other => other.to_owned(),
        };
        if cells[column].replace(cell.trim().to_owned()).is_some() {
            return Err(Error::at(
                line,
                format!("the key {} is there twice", quoted(&keys[column])),
            ));
        }
    }
    Ok(cells.into_iter().map(Option::unwrap_or_default).collect())
}

/// Reads the members of an object in their order, with any that are repeated.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
