//! The times of each class, as curves and as histograms.

use std::fmt::Write;

use maud::{Markup, html};
use timeveil_measure::{Analysis, Class, Plan, Verdict};

use super::axis::Axis;
use super::chart;
use crate::html::shortened;
use crate::reports::measure::words::{percent, shown_classes};
use crate::text::words::counted;

const WIDTH: f64 = 900.0;
/// Labels stand to the left of this.
const LEFT: f64 = 116.0;
const RIGHT: f64 = 866.0;
/// The style sheet has a colour for so many classes.
const MOST_CLASSES: usize = 8;
const CURVE_STEPS: usize = 375;
const HISTOGRAM_HEIGHT: f64 = 64.0;
const PLAN_HEIGHT: f64 = 20.0;

fn least(times: impl Iterator<Item = f64>) -> f64 {
    times.fold(f64::INFINITY, f64::min)
}

fn greatest(times: impl Iterator<Item = f64>) -> f64 {
    times.fold(0.0, f64::max)
}

fn share_within(class: &Class, time: f64) -> f64 {
    class.count_within(time) as f64 / class.count() as f64
}

/// The distribution functions, on which the test is made, with the widest gap marked.
pub fn cumulative(analysis: &Analysis) -> Markup {
    let classes = shown_classes(analysis, MOST_CLASSES);
    let gap = analysis.difference().filter(|_| analysis.verdict() == Verdict::Leak);
    // A long tail would squeeze the bulk, where the classes part, into a line.
    let bulk = |class: &&Class| {
        let [low, lower, upper, high] = [0.001, 0.1, 0.9, 0.995].map(|it| class.quantile(it));
        let reach = if upper > lower { upper - lower } else { f64::INFINITY };
        [low.max(lower - reach), high.min(upper + reach)]
    };
    let times = classes.iter().flat_map(bulk).chain(gap.map(|gap| gap.time()));
    let across = Axis::of_times(least(times.clone()), greatest(times), [LEFT, RIGHT]);
    let up = Axis::linear(0.0, 1.0, [210.0, 10.0]);
    let curve = |class: &Class| {
        let mut path = format!("M{LEFT} {}", up.place(share_within(class, across.low)));
        for step in 1..=CURVE_STEPS {
            let time = across.value(step as f64 / CURVE_STEPS as f64);
            _ = write!(path, "H{}V{}", across.place(time), up.place(share_within(class, time)));
        }
        path
    };
    let drawing = html! {
        (across.across(7, [10.0, 210.0], |time| analysis.scale().describe(time)))
        (up.up(5, across, percent))
        @for (index, class) in classes.iter().enumerate() {
            path class={ "curve c" (index) } d=(curve(class)) {}
        }
        @if let Some(gap) = gap {
            @let (x, [top, bottom]) = (across.place(gap.time()), gap.shares().map(|it| up.place(it)));
            // Curves rise to the right, so there is room above them on the left.
            @let (is_left, y) = (x > LEFT + 110.0, if gap.gap() > 0.5 { top.midpoint(bottom) } else { top - 4.0 });
            path.gap d={ "M" (x - 4.0) " " (top) "h8m-4 0V" (bottom) "m-4 0h8" } {}
            text.haloed.before[is_left].after[!is_left] x=(x + if is_left { -9.0 } else { 9.0 }) y=(y.max(24.0)) {
                "gap of " (percent(gap.gap()))
            }
        }
    };
    html! { figure {
        div.legend { @for (index, class) in classes.iter().enumerate() {
            span class={ "c" (index) } { (shortened(class.name(), 30)) }
        } }
        div.scroll { (chart([WIDTH, 232.0], "The share of each class that is done by each time", drawing)) }
        figcaption {
            "The share of each class that is done by each time. Curves that part are classes that differ."
            (remarks(analysis, across))
        }
    } }
}

/// A histogram of each class under the chosen moments, and below them the moments of every plan.
pub fn with_moments(analysis: &Analysis) -> Markup {
    let (classes, scale) = (shown_classes(analysis, MOST_CLASSES), analysis.scale());
    let times_of = |plan: &Plan| Vec::from_iter(plan.moments().iter().map(|&it| scale.time_of(it)));
    let chosen = times_of(analysis.plan());
    let last = greatest(chosen.iter().copied());
    let firsts = analysis.plans().iter().map(|plan| scale.time_of(plan.moments()[0]));
    let fastest = least(classes.iter().map(|class| class.quantile(0.001)).chain(firsts));
    let across = Axis::of_times(fastest, last + 0.06 * (last - fastest), [LEFT, RIGHT]);

    let top = 26.0;
    let below_classes = top + HISTOGRAM_HEIGHT * classes.len() as f64;
    let bottom = below_classes + 8.0 + PLAN_HEIGHT * analysis.plans().len() as f64;
    let drawing = html! {
        rect.late x=(across.place(last)) y=(top) width=((RIGHT - across.place(last)).round()) height=(bottom - top) {}
        text.mark.after x=(across.place(last) + 8.0) y=(top + 14.0) { "late" }
        (across.across(7, [top, bottom], |time| scale.describe(time)))
        @for (index, class) in classes.iter().enumerate() {
            @let floor = top + HISTOGRAM_HEIGHT * (index + 1) as f64;
            path class={ "bars c" (index) } d=(histogram(class, across, floor)) {}
            text.before x=(LEFT - 10.0) y=(floor - 6.0) { (shortened(class.name(), 15)) }
        }
        (moments(analysis, across, [top - 6.0, bottom]))
        @for (index, plan) in analysis.plans().iter().enumerate() {
            @let y = below_classes + 16.0 + PLAN_HEIGHT * index as f64;
            g.chosen[plan.buckets() == analysis.plan().buckets()] {
                text.mark.before x=(LEFT - 10.0) y=(y + 4.0) { (counted(plan.buckets(), "bucket")) }
                @for x in places(&times_of(plan), across) { circle.dot cx=(x) cy=(y) r="4" {} }
            }
        }
    };
    html! { figure {
        div.scroll { (chart([WIDTH, bottom + 22.0], "The times of each class, and the moments of release", drawing)) }
        figcaption {
            "When replies are ready, each class to its own height. Under the chosen plan, a reply waits "
            "for the next line to its right. The dots are the moments of each plan."
            (remarks(analysis, across))
        }
    } }
}

/// Moments that fall on one place are drawn once.
fn places(times: &[f64], across: Axis) -> Vec<f64> {
    let mut places: Vec<f64> = times.iter().map(|&time| across.place(time)).collect();
    places.dedup();
    places
}

/// The lines of the chosen plan. From the last one back, each gets a label if there is room.
fn moments(analysis: &Analysis, across: Axis, [top, bottom]: [f64; 2]) -> Markup {
    let scale = analysis.scale();
    let (mut lines, mut labels, mut taken) = (Vec::new(), Vec::new(), f64::INFINITY);
    for &moment in analysis.plan().moments().iter().rev() {
        let (x, label) = (across.place(scale.time_of(moment)), scale.describe_ticks(moment));
        let half = 3.6 * label.chars().count() as f64 + 4.0;
        if x + half <= taken {
            taken = x - half;
            labels.push((x, label));
        }
        lines.push(x);
    }
    lines.dedup();
    html! {
        @for x in lines { line.moment x1=(x) x2=(x) y1=(top) y2=(bottom) {} }
        @for (x, label) in labels { text.moment x=(x) y=(top - 6.0) { (label) } }
    }
}

fn histogram(class: &Class, across: Axis, floor: f64) -> String {
    let bins = bin_count(class, across);
    let edges: Vec<f64> = (0..=bins).map(|bin| across.value(bin as f64 / bins as f64)).collect();
    // The first bin has the samples at its lower edge too, which may be zero.
    let mut within: Vec<usize> = edges.iter().map(|&edge| class.count_within(edge)).collect();
    within[0] = class.count_within(across.low.next_down());
    let counts: Vec<usize> = within.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let peak = counts.iter().copied().max().unwrap_or(0).max(1);
    let mut path = format!("M{LEFT} {floor}");
    for (&count, &edge) in counts.iter().zip(&edges[1..]) {
        // A lone sample must still show: the tail is what sets the last moment.
        let height = (HISTOGRAM_HEIGHT - 8.0) * count as f64 / peak as f64;
        let height = if count > 0 { height.max(1.5) } else { 0.0 };
        _ = write!(path, "V{:.1}H{}", floor - height, across.place(edge));
    }
    format!("{path}V{floor}Z")
}

/// Freedman and Diaconis's rule, within what can be seen.
fn bin_count(class: &Class, across: Axis) -> usize {
    let [lower, upper] = [0.25, 0.75].map(|share| across.place(class.quantile(share)));
    let width = 2.0 * (upper - lower) / (class.count() as f64).cbrt();
    ((RIGHT - LEFT) / width.clamp(3.0, 25.0)) as usize
}

fn remarks(analysis: &Analysis, across: Axis) -> Markup {
    html! {
        @if across.is_logarithmic { " Time is on a logarithmic scale." }
        @if analysis.classes().len() > MOST_CLASSES {
            " This shows " (MOST_CLASSES) " of the " (analysis.classes().len()) " classes."
        }
    }
}
