use std::fmt::{self, Display};

use serde::Serialize;
use timeveil::opacity::Belief;

use super::timeline::power;
use super::{Report, Status, counted, line, word};

/// Where a trace has led.
#[derive(Serialize)]
pub struct SimulatedReport {
    #[serde(skip)]
    pub tick: Option<String>,
    pub steps: Vec<Moment>,
    pub secrets: Vec<Conclusion>,
    pub offers: Vec<Offer>,
}

/// One step, and what the attacker concludes after it.
#[derive(PartialEq, Serialize)]
pub struct Moment {
    pub action: String,
    pub inserted: bool,
    pub seen: Option<String>,
    pub secrets: Vec<Conclusion>,
}

#[derive(PartialEq, Serialize)]
pub struct Conclusion {
    secret: String,
    belief: &'static str,
    #[serde(skip)]
    in_words: &'static str,
    #[serde(skip)]
    is_known: bool,
}

impl Conclusion {
    pub fn new(secret: &str, belief: Belief) -> Self {
        let is_known = belief == Belief::Holds;
        let (belief, in_words) = match belief {
            Belief::Holds => ("holds", "The attacker knows that this holds"),
            Belief::Fails => ("fails", "The attacker knows that this does not hold"),
            Belief::Either => ("either", "The attacker cannot tell"),
            _ => ("unknown", "A limit leaves open what the attacker knows of this"),
        };
        Self { secret: secret.to_owned(), belief, in_words, is_known }
    }
}

#[derive(Serialize)]
pub struct Offer {
    pub action: String,
    /// The ticks for which the supervisor holds the action, unless it refuses it.
    pub wait: Option<u64>,
}

impl Report for SimulatedReport {
    const VERDICT: &'static str = "simulated";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.steps.is_empty() {
            self.write_steps(f)?;
            writeln!(f)?;
        }
        self.write_outlook(f)
    }
}

impl SimulatedReport {
    /// The end of the trace only, for someone who has watched it grow.
    pub fn present(&self) -> impl Display {
        fmt::from_fn(|f| {
            let trace: Vec<_> = self.steps.iter().map(|it| &it.action).collect();
            let seen: Vec<_> = self.steps.iter().filter_map(|it| it.seen.as_ref()).collect();
            if !trace.is_empty() {
                let tick = self.tick.as_deref();
                let seen = if seen.is_empty() { "nothing".to_owned() } else { word(&seen, tick) };
                line(f, format!("After {}, the attacker has seen {seen}.", word(&trace, tick)))?;
            }
            self.write_outlook(f)
        })
    }

    fn write_steps(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs = self.steps.chunk_by(|a, b| a == b && Some(&a.action) == self.tick.as_ref());
        let mut rows = vec![["step", "seen", "known to hold"].map(str::to_owned)];
        rows.extend(runs.map(row));
        let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
        let (first, second) = (width(0), width(1));
        rows.iter().try_for_each(|[step, seen, known]| {
            line(
                f,
                format!("{}  {}  {known}", padded(step, first), padded(seen, second)).trim_end(),
            )
        })
    }

    fn write_outlook(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Conclusion { secret, in_words, .. } in &self.secrets {
            line(f, format!("{in_words}: `{secret}`."))?;
        }
        line(f, if self.offers.is_empty() { "Nothing is on offer." } else { "On offer:" })?;
        for (number, Offer { action, wait }) in (1..).zip(&self.offers) {
            let note = match wait {
                Some(0) => String::new(),
                Some(ticks) => format!("  (held for {})", counted(*ticks as usize, "tick")),
                None => "  (refused)".to_owned(),
            };
            line(f, format!("{number:3}  {action}{note}"))?;
        }
        Ok(())
    }
}

fn row(run: &[Moment]) -> [String; 3] {
    let Moment { action, inserted, seen, secrets } = &run[0];
    let known: Vec<_> = secrets.iter().filter(|it| it.is_known).map(|it| &*it.secret).collect();
    [
        power(action, run.len()) + if *inserted { " (inserted)" } else { "" },
        seen.as_ref().map_or("-".to_owned(), |seen| power(seen, run.len())),
        known.join(", "),
    ]
}

/// A width in a format string must fit in 16 bits, and a name need not.
fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &" ".repeat(width - text.chars().count())
}
