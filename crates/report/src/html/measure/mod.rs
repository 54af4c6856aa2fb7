//! Measured timings in pictures: where the classes differ, the moments on their distributions, and
//! the cost of each plan against what it leaks.

mod axis;
mod distributions;
mod trade;

use maud::{Markup, html};

use crate::reports::measure::words::{class_table, plan_table};
use crate::text::table::Table;
use crate::{MeasureReport, printable};

/// Sets the tables and the figures between the four paragraphs of the text.
pub fn illustrated(report: &MeasureReport, paragraphs: Vec<Markup>) -> Vec<Markup> {
    let analysis = report.analysis();
    let Ok([verdict, samples, plans, policy]) = <&[Markup; 4]>::try_from(&paragraphs[..]) else {
        return paragraphs;
    };
    vec![html! {
        (verdict)
        div.policy { (policy) }
        h3 { "The samples" }
        (samples)
        (table(&class_table(analysis)))
        @if analysis.classes().len() > 1 { (distributions::cumulative(analysis)) }
        h3 { "The plans" }
        (plans)
        (table(&plan_table(report)))
        (distributions::with_moments(analysis))
        h3 { "Cost against leakage" }
        (trade::figure(report))
    }]
}

fn table(table: &Table) -> Markup {
    html! { div.scroll { table.facts.figures {
        @for (index, row) in table.rows.iter().enumerate() {
            tr.chosen[table.chosen == Some(index)] {
                @for (column, cell) in row.iter().enumerate() {
                    @let is_words = column == table.words;
                    @if index == 0 { th.words[is_words] { (cell) } }
                    @else { td.words[is_words] { (printable(cell)) } }
                }
            }
        }
    } } }
}

fn chart([width, height]: [f64; 2], description: &str, content: Markup) -> Markup {
    html! {
        svg.chart width=(width) viewBox={ "0 0 " (width) " " (height) } role="img" aria-label=(description) {
            (content)
        }
    }
}
