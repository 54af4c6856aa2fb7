//! A trace, lined up with what is seen of it.

use timeveil_opacity::Step;

use super::words::power;
use super::{Medium, Style, Text};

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

impl Text {
    /// Writes pairs of rows, each after a blank line. Runs of `tick` are folded, as in `t^3`.
    pub fn timeline(&mut self, steps: &[Step], tick: Option<&str>) {
        let Medium::Text(style) = self.medium else { return self.blank() };
        let runs = steps.chunk_by(|a, b| a == b && Some(a.action()) == tick);
        let mut columns: Vec<Column> = runs.map(Column::of_run).collect();
        if columns.len() > MOST_COLUMNS {
            let action = format!("(more: see {})", self.vocabulary.json);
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
            self.blank();
            self.lines += &row(style, "trace", block, |column| &column.action);
            self.lines += &row(style, "seen", block, |column| &column.seen);
            rest = later;
        }
    }
}

fn row(style: Style, caption: &str, columns: &[Column], cell: fn(&Column) -> &str) -> String {
    let (mut row, mut padding) = (format!("    {caption:6}"), 0);
    for column in columns {
        let plain = anstyle::Style::new();
        let look = if column.is_hidden { plain.dimmed() } else { plain.bold() };
        row += &format!("{}  {}", " ".repeat(padding), style.paint(look, cell(column)));
        padding = column.width() - cell(column).chars().count();
    }
    row + "\n"
}
