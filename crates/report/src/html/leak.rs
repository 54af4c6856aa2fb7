//! A leak beside the nearest innocent run.

use maud::{Markup, html};
use timeveil_automata::Budget;
use timeveil_opacity::{Belief, Leak, Problem, Step};

use super::knowledge::{Story, belief, repeated};
use super::timeline::{Column, columns};
use super::{sentence, shortened};
use crate::text::words::tick_of;
use crate::{LeakReport, Vocabulary};

const COLUMNS_PER_ROW: usize = 9;
/// A longer timeline shows its two ends only.
const END_COLUMNS: usize = 3 * COLUMNS_PER_ROW;
const LONGEST_CASE: usize = 14;
/// A product of components may be vast. The figure takes so many of its states, or a few times those
/// that the check took.
const GLIMPSE: usize = 1 << 16;

struct Figure<'a> {
    runs: [&'a [Step]; 2],
    has_innocent: bool,
    /// Whether the runs are a late one and an early one, of an output with too many buckets.
    is_of_buckets: bool,
    /// For each prefix of the leak. Empty if not known.
    beliefs: &'a [Belief],
    /// The case that the beliefs are about, if that is not the secret.
    ruled_out: Option<&'a str>,
    tick: Option<&'a str>,
}

impl LeakReport {
    /// Adds the figure for a page, which takes more work on the problem.
    #[doc(hidden)]
    pub fn illustrate(
        &mut self,
        leak: &Leak,
        problem: &mut Problem,
        vocabulary: &Vocabulary,
        budget: &Budget,
    ) {
        let plant = problem.plant();
        let most = GLIMPSE.max(8 * plant.nfa().state_count()).min(budget.max_plant_states());
        let glimpse = budget.clone().with_max_states(most);
        let budget =
            if plant.composite().is_some() && !plant.is_complete() { &glimpse } else { budget };
        self.figure = Some(draw(leak, problem, vocabulary, budget));
    }
}

/// A part that a limit stops is left out, and the page says so.
fn draw(leak: &Leak, problem: &mut Problem, vocabulary: &Vocabulary, budget: &Budget) -> Markup {
    let earliest = leak.earlier_moments().first().cloned();
    let innocent = earliest.or_else(|| problem.nearest_innocent(leak, budget).ok().flatten());
    let story = Story::new(leak, problem);
    let beliefs = story.as_ref().map(|story| story.beliefs(problem, budget));
    let tick = tick_of(problem.plant().alphabet());
    let figure = Figure {
        runs: [leak.steps(), innocent.as_deref().unwrap_or_default()],
        has_innocent: innocent.is_some(),
        is_of_buckets: !leak.earlier_moments().is_empty(),
        beliefs: beliefs.as_ref().and_then(|it| it.as_deref().ok()).unwrap_or_default(),
        ruled_out: story.as_ref().and_then(Story::ruled_out),
        tick: tick.as_deref(),
    };
    let columns = columns(figure.runs, figure.tick, |step| figure.is_news(step));
    let (head, tail) = ends(&columns);
    let table = story.as_ref().map(|it| it.table(problem, leak.steps(), [head, tail], budget));
    let skipped = columns.len() - head.len() - tail.len();
    html! {
        figure {
            @for row in head.chunks(COLUMNS_PER_ROW) { (figure.timeline(row)) }
            @if skipped > 0 {
                p.note { (skipped) " columns are left out here. " (vocabulary.json) " has the trace." }
            }
            @for row in tail.chunks(COLUMNS_PER_ROW) { (figure.timeline(row)) }
            figcaption { (figure.caption()) }
        }
        @match table {
            Some(Ok(table)) => (table),
            Some(Err(stop)) => p.note { "What the attacker knows is left out: the search " (stop) "." },
            None => {}
        }
    }
}

fn ends(columns: &[Column]) -> (&[Column], &[Column]) {
    match columns.len() > 2 * END_COLUMNS {
        true => (&columns[..END_COLUMNS], &columns[columns.len() - END_COLUMNS..]),
        false => (columns, &[]),
    }
}

impl Figure<'_> {
    /// Whether the belief after this step differs from that before it.
    fn is_news(&self, step: usize) -> bool {
        matches!(self.beliefs.get(step..step + 2), Some([a, b]) if a != b)
    }

    fn is_tick(&self, step: &Step) -> bool {
        Some(step.action()) == self.tick
    }

    fn caption(&self) -> &'static str {
        match (self.has_innocent, self.runs.map(<[Step]>::is_empty)) {
            _ if self.is_of_buckets => "The attacker does not see dashed steps.",
            (false, _) => "A bounded search found no innocent run to compare it with.",
            (true, [_, true]) => "The nearest innocent run is the one in which nothing happens.",
            (true, _) => {
                "The innocent run is the one that looks most like the leak. \
                          The attacker does not see dashed steps."
            }
        }
    }

    fn timeline(&self, columns: &[Column]) -> Markup {
        let is_timed = self.runs.iter().copied().flatten().any(|step| self.is_tick(step));
        html! { div.scroll { table.timeline {
            @if is_timed {
                tr.clock { th scope="row" { "time" } @for it in columns { td { (it.time) } } }
            }
            tr.run.leaking {
                th scope="row" { (if self.is_of_buckets { "late run" } else { "leaking run" }) }
                @for column in columns { (self.cell(0, column)) }
            }
            @if !self.beliefs.is_empty() {
                tr {
                    th scope="row" { @match self.ruled_out {
                        Some(case) => (sentence(&format!("`{}` now?", shortened(case, LONGEST_CASE)))),
                        None => "secret now?",
                    } }
                    @for column in columns { td { @if let Some(step) = column.steps[0] {
                        (belief(self.beliefs[step + 1]))
                    } } }
                }
            }
            @if columns.iter().any(|column| column.steps[1].is_some()) {
                tr.run.innocent {
                    th scope="row" { (if self.is_of_buckets { "early run" } else { "innocent run" }) }
                    @for column in columns { (self.cell(1, column)) }
                }
            }
        } } }
    }

    fn cell(&self, run: usize, column: &Column) -> Markup {
        let Some(position) = column.steps[run] else { return html! { td {} } };
        let step = &self.runs[run][position];
        let alias = step.seen().filter(|&seen| seen != step.action());
        html! { td.last[position + 1 == self.runs[run].len()] {
            span.step.tick[self.is_tick(step)].unseen[step.seen().is_none()] {
                (repeated(step.action(), column))
                @if let Some(seen) = alias { small { "seen as " (repeated(seen, column)) } }
            }
        } }
    }
}
