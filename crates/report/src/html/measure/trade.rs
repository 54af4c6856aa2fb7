//! The mean delay of each plan, against its bound in bits and against the attacker's success.

use maud::{Markup, html};

use super::axis::Axis;
use super::chart;
use crate::reports::measure::words::percent;
use crate::{MeasureReport, PaddingPlan};

const SIZE: [f64; 2] = [440.0, 250.0];
const ACROSS: [f64; 2] = [56.0, 410.0];
const UP: [f64; 2] = [206.0, 34.0];

pub fn figure(report: &MeasureReport) -> Markup {
    let most = |value: fn(&PaddingPlan) -> f64| report.plans.iter().map(value).fold(0.0, f64::max);
    let across = Axis::linear(0.0, 1.08 * most(|plan| plan.mean_added_delay), ACROSS);
    let bits = Axis::linear(0.0, most(|plan| plan.bits).floor() + 1.0, UP);
    let rates = Axis::linear(0.0, 1.0, UP);
    let analysis = report.analysis();
    let panel = |title: &str, content: Markup| {
        let drawing = html! {
            text.title.after x="0" y="12" { (title) }
            (across.across(5, [UP[1], UP[0]], |time| analysis.scale().describe(time)))
            text.mark x=(ACROSS[0].midpoint(ACROSS[1])) y=(SIZE[1] - 6.0) { "mean delay" }
            (content)
        };
        chart(SIZE, title, drawing)
    };
    html! { figure {
        div.panels {
            (panel("The most that one reply can tell, in bits", html! {
                (bits.up(bits.high.min(6.0) as usize, across, |value| value.to_string()))
                (points(report, across, |plan| bits.place(plan.bits)))
            }))
            @if let (Some(bare), Some(guessing)) = (analysis.attacker_rate(), analysis.guessing_rate()) {
                (panel("How often the attacker names the class", html! {
                    (rates.up(5, across, percent))
                    (level(rates.place(guessing), "guessing", if guessing < 0.1 { -5.0 } else { 22.0 }))
                    @if bare > guessing + 0.03 { (level(rates.place(bare), "no padding", -13.0)) }
                    (points(report, across, |it| rates.place(it.padded_attacker_rate.unwrap_or(0.0))))
                }))
            }
        }
        figcaption { "Each point is a plan, with its number of buckets. Lower and further left is better." }
    } }
}

fn level(y: f64, name: &str, offset: f64) -> Markup {
    html! {
        line.level x1=(ACROSS[0]) x2=(ACROSS[1]) y1=(y) y2=(y) {}
        text.mark.before x=(ACROSS[1] - 4.0) y=(y + offset) { (name) }
    }
}

fn points(report: &MeasureReport, across: Axis, height: impl Fn(&PaddingPlan) -> f64) -> Markup {
    let place = |plan: &PaddingPlan| (across.place(plan.mean_added_delay), height(plan));
    let line: Vec<String> =
        report.plans.iter().map(place).map(|(x, y)| format!("{x},{y}")).collect();
    // Where points overlap, the chosen plan lies on top, and then those with fewer buckets.
    let others = report.plans.iter().rev().filter(|plan| plan.buckets != report.plan.buckets);
    html! {
        polyline.line points=(line.join(" ")) {}
        @for plan in others.chain([&report.plan]) {
            @let (x, y) = place(plan);
            g.point.chosen[plan.buckets == report.plan.buckets] {
                circle cx=(x) cy=(y) r="9" {}
                text x=(x) y=(y + 4.0) { (plan.buckets) }
            }
        }
    }
}
