//! Why there is no supervisor, and what would give one.

use std::fmt;

use serde::Serialize;
use timeveil::Problem;
use timeveil::automata::{Actions, Alphabet};
use timeveil::synthesis::{Change, Impossible, Repair, Repairs};

use super::verify::{InvalidReport, Witness};
use super::{Report, Status, line, listed, some_lines};

const MOST_SENTENCES: usize = 20;
const MOST_REPAIRS: usize = 10;

/// How the user would write a repair.
pub enum Wording {
    /// As fields of a model, whose `control` and `delay` list these actions so far.
    Fields { control: Vec<String>, delay: Vec<String> },
    /// As flags, for an automaton file.
    Flags,
}

impl Wording {
    pub fn of(problem: &Problem, alphabet: &Alphabet) -> Self {
        let names = |actions: &Actions| match actions {
            Actions::All => vec!["_".to_owned()],
            Actions::Only(actions) => alphabet.spell(actions),
        };
        Self::Fields { control: names(problem.control()), delay: names(problem.delay()) }
    }

    fn paste(&self, changes: &Changes) -> Vec<String> {
        let Self::Fields { control, delay } = self else {
            let control = changes.control.iter().map(|event| flag("control", event));
            return control.chain(changes.see.iter().map(|event| flag("see", event))).collect();
        };
        let pasted = [
            field("control", control, &changes.control),
            field("delay", delay, &changes.delay),
            changes.max_delay.map(|ticks| format!("max_delay {ticks};")),
            field("show", &[], &changes.see),
        ];
        pasted.into_iter().flatten().collect()
    }
}

/// The whole line, since a problem has each field once.
fn field(keyword: &str, old: &[String], new: &[String]) -> Option<String> {
    let all = if old == ["_"] { old.to_vec() } else { [old, new].concat() };
    (!new.is_empty()).then(|| format!("{keyword} {};", all.join(", ")))
}

/// A flag with its value, quoted for a shell if need be.
fn flag(name: &str, value: &str) -> String {
    if value.chars().all(|it| it.is_alphanumeric() || "_.,".contains(it)) {
        format!("--{name} {value}")
    } else {
        format!("--{name}='{}'", value.replace('\'', r"'\''"))
    }
}

#[derive(Default, Serialize)]
struct Changes {
    control: Vec<String>,
    delay: Vec<String>,
    see: Vec<String>,
    max_delay: Option<u32>,
}

#[derive(Serialize)]
struct Suggestion {
    summary: String,
    #[serde(flatten)]
    changes: Changes,
    paste: Vec<String>,
    trivial: bool,
}

impl Suggestion {
    fn new(repair: &Repair, wording: &Wording) -> Self {
        let mut changes = Changes::default();
        for change in repair.changes() {
            match change {
                Change::Control(action) => changes.control.push(action.clone()),
                Change::Delay(action) => changes.delay.push(action.clone()),
                Change::See(action) => changes.see.push(action.clone()),
                Change::MaxDelay(ticks) => changes.max_delay = Some(*ticks),
                _ => {}
            }
        }
        let paste = wording.paste(&changes);
        Self { summary: repair.to_string(), changes, paste, trivial: repair.is_trivial() }
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let caveat = if self.trivial { " (the supervisor then stops everything)" } else { "" };
        write!(f, "- {}: {}{caveat}", self.summary, listed([self.paste.join(" ")]))
    }
}

#[derive(Serialize)]
struct Release<'a> {
    action: &'a str,
    #[serde(flatten)]
    after: Witness<'a>,
}

#[derive(Serialize)]
struct Advice {
    repairs: Vec<Suggestion>,
    repairs_exhaustive: bool,
    #[serde(skip)]
    is_for_model: bool,
}

#[derive(Serialize)]
pub struct NoSupervisorReport<'a> {
    explanation: Vec<String>,
    releases: Vec<Release<'a>>,
    #[serde(flatten)]
    violation: InvalidReport<'a>,
    #[serde(flatten)]
    advice: Option<Advice>,
}

impl<'a> NoSupervisorReport<'a> {
    pub fn new(impossible: &'a Impossible) -> Self {
        let releases = impossible.releases().iter().map(|release| Release {
            action: release.action(),
            after: Witness { trace: release.trace(), observation: None },
        });
        Self {
            explanation: impossible.to_string().lines().map(str::to_owned).collect(),
            releases: releases.collect(),
            violation: InvalidReport::new(impossible.violation()),
            advice: None,
        }
    }

    /// There are no `repairs` if a limit stopped the search for them.
    pub fn with_repairs(self, repairs: Option<&Repairs>, wording: &Wording) -> Self {
        let found = repairs.into_iter().flat_map(Repairs::iter);
        let advice = Advice {
            repairs: found.map(|repair| Suggestion::new(repair, wording)).collect(),
            repairs_exhaustive: repairs.is_some_and(Repairs::is_exhaustive),
            is_for_model: matches!(wording, Wording::Fields { .. }),
        };
        Self { advice: Some(advice), ..self }
    }
}

impl Advice {
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f)?;
        match (self.repairs.is_empty(), self.repairs_exhaustive) {
            (true, true) => {
                return line(f, "No three changes to its powers or its sight would help.");
            }
            (true, false) => return line(f, "No repair was found, but the search was cut short."),
            (false, _) => line(f, "Each of these repairs is confirmed to give a supervisor:")?,
        }
        some_lines(f, self.repairs.iter(), MOST_REPAIRS, "repair")?;
        if self.is_for_model && self.repairs.iter().any(|it| !it.changes.see.is_empty()) {
            line(
                f,
                "`show` goes first in the supervisor's observer, which the attacker must not share.",
            )?;
        }
        if self.repairs_exhaustive { Ok(()) } else { line(f, "There may be others.") }
    }
}

impl Report for NoSupervisorReport<'_> {
    const VERDICT: &'static str = "none";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, "No supervisor stops every leak with what it may see, refuse and delay here.")?;
        some_lines(f, self.explanation.iter(), MOST_SENTENCES, "step")?;
        self.advice.iter().try_for_each(|advice| advice.describe(f))
    }
}
