//! Where a trace leads, and what the attacker concludes on the way.

use serde::{Serialize, Serializer};
use timeveil_automata::Alphabet;
use timeveil_opacity::Belief;

use super::Content;
use crate::text::words::{counted, power, tick_of, word};
use crate::text::{Medium, Text};
use crate::{Status, Style, Vocabulary};

/// Where a trace has led.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulatedReport {
    /// The steps that were taken.
    pub steps: Vec<Moment>,
    /// What the attacker concludes at the end.
    pub secrets: Vec<Conclusion>,
    /// What the plant can do next.
    pub offers: Vec<Offer>,
    #[serde(skip)]
    tick: Option<String>,
}

/// One step, and what the attacker concludes after it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Moment {
    /// What happened.
    pub action: String,
    /// Whether it is a tick that the supervisor caused.
    pub inserted: bool,
    /// What the attacker saw of it.
    pub seen: Option<String>,
    /// One conclusion for each secret.
    pub secrets: Vec<Conclusion>,
}

/// What the attacker makes of one secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conclusion {
    /// Its name.
    pub secret: String,
    /// What the attacker believes.
    #[serde(serialize_with = "name_belief")]
    pub belief: Belief,
}

/// An action that the plant can do next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Offer {
    /// Its name.
    pub action: String,
    /// The ticks for which the supervisor holds it, unless it refuses it.
    pub wait: Option<u64>,
}

impl Moment {
    #[doc(hidden)]
    pub fn new(action: &str, inserted: bool, seen: Option<&str>, secrets: Vec<Conclusion>) -> Self {
        Self { action: action.to_owned(), inserted, seen: seen.map(str::to_owned), secrets }
    }
}

impl Conclusion {
    #[doc(hidden)]
    pub fn new(secret: &str, belief: Belief) -> Self {
        Self { secret: secret.to_owned(), belief }
    }
}

impl Offer {
    #[doc(hidden)]
    pub fn new(action: &str, wait: Option<u64>) -> Self {
        Self { action: action.to_owned(), wait }
    }
}

fn name_belief<S: Serializer>(belief: &Belief, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(match belief {
        Belief::Holds => "holds",
        Belief::Fails => "fails",
        Belief::Either => "either",
        Belief::Unknown => "unknown",
    })
}

impl Content for SimulatedReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("simulated", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        if !self.steps.is_empty() {
            self.describe_steps(text);
            text.blank();
        }
        self.describe_outlook(text);
    }
}

impl SimulatedReport {
    #[doc(hidden)]
    pub fn new(
        steps: Vec<Moment>,
        secrets: Vec<Conclusion>,
        offers: Vec<Offer>,
        alphabet: &Alphabet,
    ) -> Self {
        Self { steps, secrets, offers, tick: tick_of(alphabet) }
    }

    /// The end of the trace only, for someone who has watched it grow. Names are verbatim.
    #[doc(hidden)]
    pub fn present(&self) -> String {
        let mut text = Text::new(Medium::Text(Style::Verbatim), &Vocabulary::RUST);
        let trace: Vec<_> = self.steps.iter().map(|it| &it.action).collect();
        let seen: Vec<_> = self.steps.iter().filter_map(|it| it.seen.as_ref()).collect();
        if !trace.is_empty() {
            let tick = self.tick.as_deref();
            let seen = if seen.is_empty() { "nothing".to_owned() } else { word(&seen, tick) };
            text.line(format!("After {}, the attacker has seen {seen}.", word(&trace, tick)));
        }
        self.describe_outlook(&mut text);
        text.finish()
    }

    fn describe_steps(&self, text: &mut Text) {
        let runs = self.steps.chunk_by(|a, b| a == b && Some(&a.action) == self.tick.as_ref());
        let mut rows = vec![["step", "seen", "known to hold"].map(str::to_owned)];
        rows.extend(runs.map(row));
        let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
        let (first, second) = (width(0), width(1));
        for [step, seen, known] in &rows {
            let (step, seen) = (padded(step, first), padded(seen, second));
            text.line(format!("{step}  {seen}  {known}").trim_end());
        }
    }

    fn describe_outlook(&self, text: &mut Text) {
        for Conclusion { secret, belief } in &self.secrets {
            let in_words = match belief {
                Belief::Holds => "The attacker knows that this holds",
                Belief::Fails => "The attacker knows that this does not hold",
                Belief::Either => "The attacker cannot tell",
                Belief::Unknown => "A limit leaves open what the attacker knows of this",
            };
            text.line(format!("{in_words}: `{secret}`."));
        }
        text.line(if self.offers.is_empty() { "Nothing is on offer." } else { "On offer:" });
        for (number, Offer { action, wait }) in (1..).zip(&self.offers) {
            let note = match wait {
                Some(0) => String::new(),
                Some(ticks) => format!("  (held for {})", counted(*ticks as usize, "tick")),
                None => "  (refused)".to_owned(),
            };
            text.line(format!("{number:3}  {action}{note}"));
        }
    }
}

fn row(run: &[Moment]) -> [String; 3] {
    let Moment { action, inserted, seen, secrets } = &run[0];
    let known = secrets.iter().filter(|it| it.belief == Belief::Holds);
    [
        power(action, run.len()) + if *inserted { " (inserted)" } else { "" },
        seen.as_ref().map_or("-".to_owned(), |seen| power(seen, run.len())),
        known.map(|it| &*it.secret).collect::<Vec<_>>().join(", "),
    ]
}

/// A width in a format string must fit in 16 bits, and a name need not.
fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &" ".repeat(width - text.chars().count())
}
