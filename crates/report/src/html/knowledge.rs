//! What the attacker knows along a leak: of each case, and of the plant's state.

use maud::{Markup, html};
use timeveil_automata::{Budget, Notion, Plant, Secret, Stop, Symbol};
use timeveil_opacity::{Belief, Knowledge, Leak, Problem, Step};

use super::timeline::Column;
use super::{sentence, shortened};
use crate::text::words::{counted, power};

const LONGEST_ACTION: usize = 40;
const LONGEST_STATE: usize = 80;
/// The cases that get a column.
const MOST_CASES: usize = 4;

/// A leak's trace, and the cases to follow along it. The first is the secret that is given away.
pub struct Story {
    trace: Vec<Symbol>,
    cases: Vec<Secret>,
}

impl Story {
    /// Knowledge is counted from the initial states, where a persistent leak need not start.
    pub fn new(leak: &Leak, problem: &Problem) -> Option<Self> {
        let alphabet = problem.plant().alphabet();
        let trace = leak.trace().iter().map(|it| alphabet.symbol(it)).collect::<Option<_>>()?;
        let mut cases = problem.cases();
        cases.retain(|case| leak.against().is_some() || case.name() == leak.secret());
        cases.sort_by_key(|it| (it.name() != leak.secret(), Some(it.name()) != leak.against()));
        cases.truncate(if leak.against().is_some() { MOST_CASES } else { 1 });
        (leak.origin().is_none() && !cases.is_empty()).then_some(Self { trace, cases })
    }

    /// What the attacker concludes after each prefix, of the case that the leak is about.
    pub fn beliefs(&self, problem: &mut Problem, budget: &Budget) -> Result<Vec<Belief>, Stop> {
        let table = problem.knowledge_about(&self.cases, &self.trace, &|_| false, budget)?;
        // Against another case, the leak is that the other one is ruled out.
        Ok(table.iter().map(|row| row[self.subject()].belief()).collect())
    }

    /// The name of that case, if it is not the secret itself.
    pub fn ruled_out(&self) -> Option<&str> {
        self.cases.get(1).map(Secret::name)
    }

    fn subject(&self) -> usize {
        usize::from(self.cases.len() > 1)
    }

    /// A row for the start, and for each column of the two ends of the timeline.
    pub fn table(
        &self,
        problem: &mut Problem,
        steps: &[Step],
        [head, tail]: [&[Column]; 2],
        budget: &Budget,
    ) -> Result<Markup, Stop> {
        let ends: Vec<usize> = head.iter().chain(tail).filter_map(|it| it.steps[0]).collect();
        let is_shown = |length: usize| length == 0 || ends.binary_search(&(length - 1)).is_ok();
        let known = problem.knowledge_about(&self.cases, &self.trace, &is_shown, budget)?;
        let conclusions = |length: usize| conclusions(problem.plant(), &known[length]);
        let rows = |columns: &[Column]| {
            html! {
                @for column in columns { @if let Some(position) = column.steps[0] {
                    @let step = &steps[position];
                    tr {
                        td { code { (repeated(step.action(), column)) } }
                        td {
                            @if let Some(seen) = step.seen() { code { (repeated(seen, column)) } }
                            @else { span.note { "nothing" } }
                        }
                        (conclusions(position + 1))
                    }
                } }
            }
        };
        Ok(html! {
            h3 { "What the attacker knows" }
            div.scroll { table.facts {
                tr {
                    th { "after" } th { "it sees" }
                    @for case in &self.cases {
                        th { (sentence(&format!("`{}` now?", shortened(case.name(), LONGEST_ACTION)))) }
                    }
                    th { "states that it thinks possible" }
                }
                tr { td.note { "the start" } td {} (conclusions(0)) }
                (rows(head))
                @if !tail.is_empty() {
                    tr { td.note colspan=(3 + self.cases.len()) { "…" } } (rows(tail))
                }
            } }
            @if problem.notion() != Notion::CurrentState {
                p.note { "Each row is about its own moment. This leak is in hindsight: \
                          what is seen later tells what held before." }
            }
        })
    }
}

fn conclusions(plant: &Plant, known: &[Knowledge]) -> Markup {
    let (ranges, more) = known[0].ranges();
    let mut terms: Vec<String> = Vec::new();
    for ends in ranges {
        let term = range(ends.map(|state| plant.describe(state)));
        if !terms.contains(&term) {
            terms.push(term);
        }
    }
    html! {
        @for case in known { td { (belief(case.belief())) } }
        td {
            @for term in terms { code { (term) } " " }
            @if more > 0 { span.note { "and " (counted(more, "other state")) } }
        }
    }
}

/// The states from one to another along the ticks. A delay at the front of a term becomes a range.
fn range([first, last]: [String; 2]) -> String {
    let split = |term: &str| {
        let delay = term.split_once('.').and_then(|(prefix, rest)| match prefix {
            "t" => Some((1, rest)),
            _ => Some((prefix.strip_prefix("t^")?.parse::<u32>().ok()?, rest)),
        });
        delay.map_or((0, term.to_owned()), |(ticks, rest)| (ticks, rest.to_owned()))
    };
    match (split(&first), split(&last)) {
        _ if first == last => shortened(&first, LONGEST_STATE),
        ((most, rest), (least, other)) if rest == other => {
            shortened(&format!("t^({least}..{most}).{rest}"), LONGEST_STATE)
        }
        _ => [first, last].map(|term| shortened(&term, LONGEST_STATE / 2)).join(" ⇢ "),
    }
}

pub fn repeated(name: &str, column: &Column) -> String {
    power(&shortened(name, LONGEST_ACTION), column.count)
}

pub fn belief(belief: Belief) -> Markup {
    match belief {
        Belief::Holds => html! { span.badge.bad { "certain" } },
        Belief::Fails => html! { span.note { "no" } },
        Belief::Either => html! { span.maybe { "maybe" } },
        Belief::Unknown => html! { span.badge.open { "unknown" } },
    }
}

#[cfg(test)]
mod tests {
    use super::range;

    #[test]
    fn a_chain_of_ticks_reads_as_a_range() {
        let spell = |first: &str, last: &str| range([first, last].map(str::to_owned));
        assert_eq!(spell("t^30.no.P", "t.no.P"), "t^(1..30).no.P");
        assert_eq!(spell("t^30.no.P", "no.P"), "t^(0..30).no.P");
        assert_eq!(
            spell("t^3.a.0 | t^5.b.0", "a.0 | t^2.b.0"),
            "t^3.a.0 | t^5.b.0 ⇢ a.0 | t^2.b.0"
        );
    }
}
