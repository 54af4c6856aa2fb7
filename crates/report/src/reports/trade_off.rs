//! What each number of buckets costs in delay.

use serde::Serialize;
use timeveil_runtime::TickLength;
use timeveil_synthesis::{Outcome, duration};

use crate::text::Text;

/// The best that delays alone can do with so many buckets.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TradeOff {
    /// The most moments that an output may have.
    pub buckets: u32,
    /// `supervisor`, `none` or `unknown`.
    pub verdict: &'static str,
    /// The least worst delay in ticks, if there is a supervisor.
    pub worst_delay: Option<u32>,
    /// What that supervisor does, in sentences without their subject.
    pub rules: Vec<String>,
    #[serde(skip)]
    unit: Option<TickLength>,
}

impl TradeOff {
    #[doc(hidden)]
    pub fn new(buckets: u32, outcome: &Outcome, unit: Option<TickLength>) -> Self {
        let (verdict, solution) = match outcome {
            Outcome::Supervisor(solution) => ("supervisor", Some(solution)),
            Outcome::None(_) => ("none", None),
            Outcome::Unknown(_) => ("unknown", None),
        };
        let rules = solution.into_iter().flat_map(|solution| solution.rules());
        Self {
            buckets,
            verdict,
            worst_delay: solution.map(|solution| solution.worst_delay()),
            rules: rules.map(|rule| rule.in_units(unit).to_string()).collect(),
            unit,
        }
    }

    pub(super) fn describe_all(rows: &[Self], text: &mut Text) {
        if rows.is_empty() {
            return;
        }
        let delay = |row: &Self| match row.worst_delay {
            Some(ticks) => duration(ticks, row.unit),
            None => row.verdict.to_owned(),
        };
        const HEADING: &str = "least worst delay";
        let width =
            rows.iter().map(|row| delay(row).chars().count()).fold(HEADING.len(), usize::max);
        text.blank();
        text.line(format!("buckets  {HEADING}"));
        for row in rows {
            // Several rules do not fit on the line.
            let rule = if let [only] = &row.rules[..] { only.as_str() } else { "" };
            text.line(format!("{:<7}  {:<width$}  {rule}", row.buckets, delay(row)).trim_end());
        }
    }
}
