//! A supervisor, and its price.

use std::collections::BTreeMap;

use serde::Serialize;
use timeveil_automata::Alphabet;
use timeveil_runtime::TickLength;
use timeveil_synthesis::{Price, Solution, Violation, duration};

use super::{Content, Counterexample, Dawdling, TimingReport, TradeOff};
use crate::Status;
use crate::text::Text;
use crate::text::words::{counted, delay, listed, tick_of, word};

/// More than these would scroll the verdict away.
const MOST_RULES: usize = 20;
const MOST_LOSSES: usize = 5;

/// How a closed loop fares against an attacker who knows the supervisor.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum Awareness {
    /// The problem's attacker does.
    Assumed,
    Withstands,
    Leaks(Box<Violation>),
    Unknown,
}

/// A supervisor was found, and has been verified.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SupervisorReport {
    /// The longest wait of any action, in ticks.
    pub worst_delay: u32,
    /// It is certain to permit all that any valid supervisor does.
    pub greatest: bool,
    /// It is certain that no valid supervisor permits strictly more.
    pub maximal: bool,
    /// Its size.
    pub states: usize,
    /// What it does, in sentences without their subject.
    pub rules: Vec<String>,
    /// The longest wait of each action that ever waits.
    pub delays: BTreeMap<String, u32>,
    /// Shortest traces that it takes from the plant, unless a limit stopped the search for them.
    pub lost_traces: Option<Vec<Vec<String>>>,
    /// The actions that can never happen again, unless that search was stopped.
    pub dead_actions: Option<Vec<String>>,
    /// Whether it stops all but ticks and hidden actions, unless that search was stopped.
    pub trivial: Option<bool>,
    /// Whether it stands up to an attacker who knows it, unless a limit stopped that check.
    pub withstands_aware: Option<bool>,
    /// If it does not, a trace that leaks to that attacker.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aware_witness: Option<Counterexample>,
    /// Under exact time, when the outputs of the closed loop come. The JSON has its fields.
    #[serde(flatten)]
    pub timing: Option<TimingReport>,
    /// Without exact time, whether the closed loop would be safe with it. The JSON has its fields.
    #[serde(flatten)]
    pub dawdling: Option<Dawdling>,
    /// The least worst delay for several numbers of buckets, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trade_off: Vec<TradeOff>,
    /// When the outputs come without the supervisor, if a page is to show that.
    #[doc(hidden)]
    #[serde(skip)]
    pub timing_before: Option<TimingReport>,
    #[serde(skip)]
    solution: Box<Solution>,
    #[serde(skip)]
    awareness: Awareness,
    #[serde(skip)]
    tick: Option<String>,
}

impl SupervisorReport {
    /// There is no `price` if a limit stopped the search for it.
    #[doc(hidden)]
    pub fn new(
        solution: Solution,
        price: Option<&Price>,
        awareness: Awareness,
        alphabet: &Alphabet,
    ) -> Self {
        let (withstands_aware, aware_witness) = match &awareness {
            Awareness::Assumed | Awareness::Withstands => (Some(true), None),
            Awareness::Leaks(leak) => (Some(false), Some(Counterexample::of(leak))),
            Awareness::Unknown => (None, None),
        };
        let unit = solution.supervisor().tick_length();
        Self {
            worst_delay: solution.worst_delay(),
            greatest: solution.is_greatest(),
            maximal: solution.is_maximal(),
            states: solution.supervisor().state_count(),
            rules: solution.rules().iter().map(|rule| rule.in_units(unit).to_string()).collect(),
            delays: solution.delays().iter().map(|(it, ticks)| (it.to_owned(), ticks)).collect(),
            lost_traces: price.map(|price| price.losses().to_vec()),
            dead_actions: price.map(|price| price.dead_actions().to_vec()),
            trivial: price.map(Price::is_trivial),
            withstands_aware,
            aware_witness,
            timing: solution.delays().timing().map(|timing| TimingReport::new(timing, unit)),
            dawdling: None,
            trade_off: Vec::new(),
            timing_before: None,
            solution: Box::new(solution),
            awareness,
            tick: tick_of(alphabet),
        }
    }

    /// The supervisor itself, with its rules as data.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    fn unit(&self) -> Option<TickLength> {
        self.solution.supervisor().tick_length()
    }

    fn rank(&self) -> &'static str {
        match (self.greatest, self.maximal) {
            _ if self.solution.has_least_delay() => {
                "No supervisor that sees what the attacker does can do with less, unless it refuses."
            }
            (true, _) => "It permits all that any valid supervisor does.",
            (false, true) => "It is maximal, but another supervisor may permit other traces.",
            (false, false) => "It is valid, but another supervisor may permit more.",
        }
    }

    fn describe_timing(&self, text: &mut Text) {
        if let Some(timing) = &self.timing {
            timing.describe(text);
            timing.warn_of_averaging(text);
        }
    }

    fn describe_price(&self, text: &mut Text) {
        for (action, &ticks) in &self.delays {
            text.line(format!("`{action}` waits at most {}.", duration(ticks, self.unit())));
        }
        let Some(losses) = &self.lost_traces else {
            return text.line("A limit stopped the search for the traces that are lost.");
        };
        let tick = self.tick.as_deref();
        // Under exact time, the moments say better what a delay takes away.
        let is_delayed = |last: &String| self.timing.is_some() && self.delays.contains_key(last);
        let losses: Vec<_> =
            losses.iter().filter(|it| !it.last().is_some_and(is_delayed)).collect();
        let losses = losses.iter().map(|it| format!("The trace {} is lost.", word(it, tick)));
        text.some_lines(losses, MOST_LOSSES, "lost trace");
        if self.trivial == Some(true) {
            text.line("It is trivial: it stops everything, but for ticks and hidden actions.");
        } else if let Some(dead @ [_, ..]) = self.dead_actions.as_deref() {
            text.line(format!("{} can never happen again.", listed(dead)));
        }
    }

    fn describe_awareness(&self, text: &mut Text) {
        const WHO: &str = "an attacker who knows the supervisor";
        match &self.awareness {
            Awareness::Assumed => {}
            Awareness::Withstands => text.line(format!("It also stands up to {WHO}.")),
            Awareness::Leaks(leak) => {
                text.line(format!("It does not stand up to {WHO}: {leak}."));
                text.line(format!("{} looks for one that does.", text.vocabulary.option("aware")));
            }
            Awareness::Unknown => text.line(format!("A limit stopped the check against {WHO}.")),
        }
    }
}

impl Content for SupervisorReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("supervisor", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        if self.rules.is_empty() {
            text.line("It never has to withhold anything.");
            self.describe_timing(text);
        } else {
            let rules = self.rules.iter().map(|rule| format!("It {rule}."));
            text.some_lines(rules, MOST_RULES, "rule");
            let (states, delay) =
                (counted(self.states, "state"), delay(self.worst_delay, self.unit()));
            text.line(format!("Worst delay {delay}; {states}. {}", self.rank()));
            text.blank();
            self.describe_timing(text);
            self.describe_price(text);
            self.describe_awareness(text);
        }
        if let Some(dawdling) = &self.dawdling {
            dawdling.describe(text, self.tick.as_deref());
        }
        TradeOff::describe_all(&self.trade_off, text);
    }
}
