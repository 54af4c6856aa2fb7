//! A trace, lined up with what is seen of it.

use std::fmt;

use anstyle::Style;
use timeveil::opacity::Step;

use super::{paint, printable};

/// The room for columns on one line, beside the captions.
const WIDTH: usize = 70;
/// A longer trace shows its two ends only.
const MOST_COLUMNS: usize = 120;

struct Column {
    action: String,
    seen: String,
    is_hidden: bool,
}

impl Column {
    fn of_run(run: &[Step]) -> Self {
        let (action, seen) = (run[0].action(), run[0].seen());
        let seen_text = seen.map_or("-".to_owned(), |seen| power(seen, run.len()));
        Self { action: power(action, run.len()), seen: seen_text, is_hidden: seen.is_none() }
    }

    fn width(&self) -> usize {
        self.action.chars().count().max(self.seen.chars().count())
    }
}

pub fn power(name: &str, count: usize) -> String {
    if count == 1 { printable(name) } else { format!("{}^{count}", printable(name)) }
}

/// Writes pairs of rows, each after a blank line. Runs of `tick` are folded, as in `t^3`.
pub fn write(f: &mut fmt::Formatter<'_>, steps: &[Step], tick: Option<&str>) -> fmt::Result {
    if f.alternate() {
        return writeln!(f);
    }
    let runs = steps.chunk_by(|a, b| a == b && Some(a.action()) == tick);
    let mut columns: Vec<Column> = runs.map(Column::of_run).collect();
    if columns.len() > MOST_COLUMNS {
        let action = "(more: see --json)".to_owned();
        let gap = Column { action, seen: "...".to_owned(), is_hidden: true };
        columns.splice(MOST_COLUMNS / 2..columns.len() - MOST_COLUMNS / 2, [gap]);
    }

    let mut rest = &columns[..];
    while !rest.is_empty() {
        let mut used = 0;
        let fitting = rest.iter().take_while(|column| {
            used += column.width() + 2;
            used <= WIDTH
        });
        let (block, later) = rest.split_at(fitting.count().max(1));
        writeln!(f)?;
        write_row(f, "trace", block, |column| &column.action)?;
        write_row(f, "seen", block, |column| &column.seen)?;
        rest = later;
    }
    Ok(())
}

fn write_row(
    f: &mut fmt::Formatter<'_>,
    caption: &str,
    columns: &[Column],
    cell: impl Fn(&Column) -> &str,
) -> fmt::Result {
    write!(f, "    {caption:6}")?;
    let mut padding = 0;
    for column in columns {
        let style = if column.is_hidden { Style::new().dimmed() } else { Style::new().bold() };
        write!(f, "{}  {}", " ".repeat(padding), paint(style, cell(column)))?;
        padding = column.width() - cell(column).chars().count();
    }
    writeln!(f)
}
