//! Rows of figures, lined up.

use super::{Medium, Text};

/// The first row has the headings.
pub struct Table {
    pub rows: Vec<Vec<String>>,
    /// The column of words. It is set flush left, and the others flush right.
    pub words: usize,
    /// The row that stands out, if one does.
    pub chosen: Option<usize>,
}

impl Text {
    /// Writes the lines of a table. A page sets the table itself.
    pub fn table(&mut self, table: &Table) {
        if self.medium == Medium::Page {
            return;
        }
        let width = |column: usize| table.rows.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<usize> = (0..table.rows[0].len()).filter_map(width).collect();
        for (index, row) in table.rows.iter().enumerate() {
            let mut line = String::from(if table.chosen == Some(index) { ">" } else { " " });
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                let is_left = column == table.words;
                line += &if is_left {
                    format!(" {cell:<width$} ")
                } else {
                    format!(" {cell:>width$} ")
                };
            }
            self.line(line.trim_end());
        }
    }
}
