//! A leak beside the nearest innocent run, and what the attacker knows along it.

use maud::{Markup, html};
use timeveil_automata::{Budget, Notion, Symbol};
use timeveil_opacity::{Belief, Knowledge, Leak, Problem, Step};

use super::timeline::{Column, columns};
use super::{sentence, shortened};
use crate::text::words::{power, tick_of};
use crate::{LeakReport, Vocabulary};

const COLUMNS_PER_ROW: usize = 9;
/// A longer timeline shows its two ends only.
const END_COLUMNS: usize = 3 * COLUMNS_PER_ROW;
const LONGEST_ACTION: usize = 40;
const LONGEST_STATE: usize = 80;

struct Figure<'a> {
    problem: &'a Problem,
    runs: [&'a [Step]; 2],
    has_innocent: bool,
    /// For each prefix of the leak, about the secret that it gives away. Empty if not known.
    knowledge: Vec<&'a Knowledge>,
    secret: &'a str,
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
        self.figure = Some(draw(leak, problem, vocabulary, budget));
    }
}

/// A part that a limit stops is left out, and the page says so.
fn draw(leak: &Leak, problem: &mut Problem, vocabulary: &Vocabulary, budget: &Budget) -> Markup {
    let innocent = problem.nearest_innocent(leak, budget).ok().flatten();
    let alphabet = problem.plant().alphabet().clone();
    let trace: Option<Vec<Symbol>> = leak.trace().iter().map(|it| alphabet.symbol(it)).collect();
    // Knowledge is counted from the initial states, where a persistent leak need not start.
    let trace = trace.filter(|_| leak.origin().is_none());
    let known = trace.map(|trace| problem.knowledge(&trace, budget));
    let secret = problem.secrets().iter().position(|it| it.name() == leak.secret());
    let prefixes = known.iter().flatten().flatten();
    let tick = tick_of(&alphabet);
    let figure = Figure {
        problem,
        runs: [leak.steps(), innocent.as_deref().unwrap_or_default()],
        has_innocent: innocent.is_some(),
        knowledge: prefixes.filter_map(|secrets| secrets.get(secret?)).collect(),
        secret: leak.secret(),
        tick: tick.as_deref(),
    };
    let columns = columns(figure.runs, figure.tick, |step| figure.is_news(step));
    let (head, tail) = ends(&columns);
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
        @if let Some(Err(stop)) = &known {
            p.note { "What the attacker knows is left out: the search " (stop) "." }
        }
        @if !figure.knowledge.is_empty() { (figure.knowledge_table(head, tail)) }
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
        matches!(self.knowledge.get(step..step + 2), Some([a, b]) if a.belief() != b.belief())
    }

    fn is_tick(&self, step: &Step) -> bool {
        Some(step.action()) == self.tick
    }

    fn caption(&self) -> &'static str {
        match (self.has_innocent, self.runs.map(<[Step]>::is_empty)) {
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
                th scope="row" { "leaking run" }
                @for column in columns { (self.cell(0, column)) }
            }
            @if !self.knowledge.is_empty() {
                tr {
                    th scope="row" { "secret now?" }
                    @for column in columns { td { @if let Some(step) = column.steps[0] {
                        (belief(self.knowledge[step + 1]))
                    } } }
                }
            }
            @if columns.iter().any(|column| column.steps[1].is_some()) {
                tr.run.innocent {
                    th scope="row" { "innocent run" }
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

    fn knowledge_table(&self, head: &[Column], tail: &[Column]) -> Markup {
        let rows = |columns: &[Column]| {
            html! {
                @for column in columns { @if let Some(position) = column.steps[0] {
                    @let step = &self.runs[0][position];
                    tr {
                        td { code { (repeated(step.action(), column)) } }
                        td {
                            @if let Some(seen) = step.seen() { code { (repeated(seen, column)) } }
                            @else { span.note { "nothing" } }
                        }
                        (self.conclusion(self.knowledge[position + 1]))
                    }
                } }
            }
        };
        html! {
            h3 { "What the attacker knows" }
            div.scroll { table.facts {
                tr {
                    th { "after" } th { "it sees" }
                    th { (sentence(&format!("`{}` now?", shortened(self.secret, LONGEST_ACTION)))) }
                    th { "states that it thinks possible" }
                }
                tr { td.note { "the start" } td {} (self.conclusion(self.knowledge[0])) }
                (rows(head))
                @if !tail.is_empty() { tr { td.note colspan="4" { "…" } } (rows(tail)) }
            } }
            @if self.problem.notion() != Notion::CurrentState {
                p.note { "Each row is about its own moment. This leak is in hindsight: \
                          what is seen later tells what held before." }
            }
        }
    }

    fn conclusion(&self, known: &Knowledge) -> Markup {
        let more = known.state_count() - known.states().len();
        html! {
            td { (belief(known)) }
            td {
                @for &state in known.states() {
                    code { (shortened(&self.problem.plant().describe(state), LONGEST_STATE)) } " "
                }
                @if more > 0 { span.note { "and " (more) " more" } }
            }
        }
    }
}

fn repeated(name: &str, column: &Column) -> String {
    power(&shortened(name, LONGEST_ACTION), column.count)
}

fn belief(known: &Knowledge) -> Markup {
    match known.belief() {
        Belief::Holds => html! { span.badge.bad { "certain" } },
        Belief::Fails => html! { span.note { "no" } },
        Belief::Either => html! { span.maybe { "maybe" } },
        Belief::Unknown => html! { span.badge.open { "unknown" } },
    }
}
