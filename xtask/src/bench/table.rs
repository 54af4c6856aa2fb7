//! Results as Markdown.

use std::fmt;

use super::peers::Skipped;
use super::process::Run;

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}

/// How a ratio came out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ratio {
    Exactly(f64),
    /// The peer was stopped, so its answer is unchecked and the true ratio is higher.
    Above(f64),
    /// Timeveil was stopped.
    Unknown,
}

impl Ratio {
    /// How many times faster `ours` is.
    pub fn speedup(ours: &Run, peer: &Run) -> Ratio {
        let ratio = peer.seconds / ours.seconds;
        match (ours.finished(), peer.finished()) {
            (true, true) => Ratio::Exactly(ratio),
            (true, false) => Ratio::Above(ratio),
            (false, _) => Ratio::Unknown,
        }
    }

    fn geometric_mean(ratios: &[Ratio]) -> Ratio {
        let (mut logs, mut kind): (f64, fn(f64) -> Ratio) = (0.0, Ratio::Exactly);
        for ratio in ratios {
            match ratio {
                Ratio::Exactly(value) => logs += value.ln(),
                Ratio::Above(value) => (logs, kind) = (logs + value.ln(), Ratio::Above),
                Ratio::Unknown => return Ratio::Unknown,
            }
        }
        kind((logs / ratios.len() as f64).exp())
    }

    fn meets(self, target: Target) -> bool {
        match (self, target) {
            (Ratio::Exactly(value) | Ratio::Above(value), Target::AtLeast(least)) => value >= least,
            (Ratio::Exactly(value), Target::AtMost(most)) => value <= most,
            _ => false,
        }
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, value) = match *self {
            Ratio::Exactly(value) => ("", value),
            Ratio::Above(value) => ("over ", value),
            Ratio::Unknown => return f.write_str("-"),
        };
        let digits = if value < 10.0 { 2 } else { usize::from(value < 100.0) };
        write!(f, "{sign}{value:.digits$}")
    }
}

/// Every row ends in a ratio, its target if it has one, and whether that is met.
pub struct Table {
    title: &'static str,
    headings: Vec<&'static str>,
    rows: Vec<Vec<String>>,
    notes: Vec<String>,
    missed: usize,
}

impl Table {
    /// The last heading is that of the ratio.
    pub fn new(title: &'static str, headings: &[&'static str]) -> Table {
        let headings = [headings, &["target", "met"]].concat();
        Table { title, headings, rows: Vec::new(), notes: Vec::new(), missed: 0 }
    }

    pub fn row(&mut self, cells: &[&dyn fmt::Display], ratio: Ratio, target: Option<Target>) {
        let mut row: Vec<String> = cells.iter().map(ToString::to_string).collect();
        row.resize(self.headings.len() - 3, String::new());
        let met = target.map(|target| ratio.meets(target));
        self.missed += usize::from(met == Some(false));
        row.push(ratio.to_string());
        row.push(match target {
            Some(Target::AtLeast(least)) => format!("≥ {least}"),
            Some(Target::AtMost(most)) => format!("≤ {most}"),
            None => String::new(),
        });
        row.push(met.map_or("", |met| if met { "yes" } else { "**no**" }).to_owned());
        self.rows.push(row);
    }

    /// Adds the geometric mean of `ratios`, if there are any.
    pub fn mean(&mut self, ratios: &[Ratio], target: Target) {
        if !ratios.is_empty() {
            self.row(&[&"geometric mean"], Ratio::geometric_mean(ratios), Some(target));
        }
    }

    /// The peer if it was found. Otherwise the table says why it was skipped.
    pub fn admit<P>(&mut self, peer: Result<P, Skipped>) -> Option<P> {
        peer.map_err(|skipped| self.note(skipped)).ok()
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn missed(&self) -> usize {
        self.missed
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "### {}", self.title)?;
        if !self.rows.is_empty() {
            writeln!(f, "\n| {} |", self.headings.join(" | "))?;
            writeln!(f, "|{}", "---|".repeat(self.headings.len()))?;
        }
        self.rows.iter().try_for_each(|row| writeln!(f, "| {} |", row.join(" | ")))?;
        self.notes.iter().try_for_each(|note| writeln!(f, "\n{note}"))
    }
}

/// A number with its thousands set off, or a dash.
pub fn grouped(number: Option<u64>) -> String {
    match number {
        None => "-".to_owned(),
        Some(small @ ..1000) => small.to_string(),
        Some(large) => format!("{},{:03}", grouped(Some(large / 1000)), large % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_judges_its_rows() {
        let mut table = Table::new("Job", &["input", "size", "ratio"]);
        let size = grouped(Some(1_002_030));
        table.row(&[&"a", &size], Ratio::Exactly(12.34), Some(Target::AtLeast(10.0)));
        table.row(&[&"b"], Ratio::Above(250.0), None);
        table.row(&[&"c"], Ratio::Above(1.0), Some(Target::AtMost(2.0)));
        table.row(&[&"d"], Ratio::Unknown, Some(Target::AtLeast(1.0)));
        table.note("A note.");
        assert_eq!(table.missed(), 2);
        assert_eq!(
            table.to_string(),
            "### Job\n\n| input | size | ratio | target | met |\n|---|---|---|---|---|\n\
             | a | 1,002,030 | 12.3 | ≥ 10 | yes |\n\
             | b |  | over 250 |  |  |\n\
             | c |  | over 1.00 | ≤ 2 | **no** |\n\
             | d |  | - | ≥ 1 | **no** |\n\nA note.\n"
        );
    }

    #[test]
    fn a_mean_is_no_more_certain_than_its_parts() {
        let mean = |other| Ratio::geometric_mean(&[Ratio::Exactly(2.0), other]).to_string();
        assert_eq!(mean(Ratio::Exactly(8.0)), "4.00");
        assert_eq!(mean(Ratio::Above(8.0)), "over 4.00");
        assert_eq!(mean(Ratio::Unknown), "-");
    }
}
