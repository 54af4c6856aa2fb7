//! A supervisor, and its price.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use timeveil::automata::Alphabet;
use timeveil::synthesis::{Price, Solution, Violation};

use super::verify::Witness;
use super::{Report, Status, counted, line, listed, some_lines, tick_of, word};

/// More than these would scroll the verdict away.
const MOST_RULES: usize = 20;
const MOST_LOSSES: usize = 5;

/// How a closed loop fares against an attacker who knows the supervisor.
pub enum Awareness {
    /// The problem's attacker does.
    Assumed,
    Withstands,
    Leaks(Violation),
    Unknown,
}

#[derive(Serialize)]
pub struct SupervisorReport<'a> {
    worst_delay: u32,
    greatest: bool,
    maximal: bool,
    states: usize,
    rules: Vec<String>,
    delays: BTreeMap<&'a str, u32>,
    lost_traces: Option<&'a [Vec<String>]>,
    dead_actions: Option<&'a [String]>,
    trivial: Option<bool>,
    withstands_aware: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    aware_witness: Option<Witness<'a>>,
    #[serde(skip)]
    awareness: &'a Awareness,
    #[serde(skip)]
    tick: Option<&'a str>,
}

impl<'a> SupervisorReport<'a> {
    /// There is no `price` if a limit stopped the search for it.
    pub fn new(
        solution: &'a Solution,
        price: Option<&'a Price>,
        awareness: &'a Awareness,
        alphabet: &'a Alphabet,
    ) -> Self {
        let (withstands_aware, aware_witness) = match awareness {
            Awareness::Assumed | Awareness::Withstands => (Some(true), None),
            Awareness::Leaks(leak) => (Some(false), Some(Witness::of(leak))),
            Awareness::Unknown => (None, None),
        };
        Self {
            worst_delay: solution.worst_delay(),
            greatest: solution.is_greatest(),
            maximal: solution.is_maximal(),
            states: solution.supervisor().state_count(),
            rules: solution.rules().iter().map(ToString::to_string).collect(),
            delays: solution.delays().iter().collect(),
            lost_traces: price.map(Price::losses),
            dead_actions: price.map(Price::dead_actions),
            trivial: price.map(Price::is_trivial),
            withstands_aware,
            aware_witness,
            awareness,
            tick: tick_of(alphabet),
        }
    }

    fn rank(&self) -> &'static str {
        match (self.greatest, self.maximal) {
            (true, _) => "It permits all that any valid supervisor does.",
            (false, true) => "It is maximal, but another supervisor may permit other traces.",
            (false, false) => "It is valid, but another supervisor may permit more.",
        }
    }

    fn describe_price(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (action, &ticks) in &self.delays {
            line(f, format!("`{action}` waits at most {}.", counted(ticks as usize, "tick")))?;
        }
        let Some(losses) = self.lost_traces else {
            return line(f, "A limit stopped the search for the traces that are lost.");
        };
        let losses = losses.iter().map(|it| format!("The trace {} is lost.", word(it, self.tick)));
        some_lines(f, losses, MOST_LOSSES, "lost trace")?;
        match self.dead_actions {
            _ if self.trivial == Some(true) => {
                line(f, "It is trivial: it stops everything, but for ticks and hidden actions.")
            }
            Some(dead @ [_, ..]) => line(f, format!("{} can never happen again.", listed(dead))),
            _ => Ok(()),
        }
    }

    fn describe_awareness(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const WHO: &str = "an attacker who knows the supervisor";
        match self.awareness {
            Awareness::Assumed => Ok(()),
            Awareness::Withstands => line(f, format!("It also stands up to {WHO}.")),
            Awareness::Leaks(leak) => {
                line(f, format!("It does not stand up to {WHO}: {leak}."))?;
                line(f, "--aware looks for one that does.")
            }
            Awareness::Unknown => line(f, format!("A limit stopped the check against {WHO}.")),
        }
    }
}

impl Report for SupervisorReport<'_> {
    const VERDICT: &'static str = "supervisor";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rules.is_empty() {
            return line(f, "It never has to withhold anything.");
        }
        some_lines(f, self.rules.iter().map(|rule| format!("It {rule}.")), MOST_RULES, "rule")?;
        let (states, delay) = (counted(self.states, "state"), self.worst_delay);
        line(f, format!("Worst delay {delay}; {states}. {}", self.rank()))?;
        writeln!(f)?;
        self.describe_price(f)?;
        self.describe_awareness(f)
    }
}
