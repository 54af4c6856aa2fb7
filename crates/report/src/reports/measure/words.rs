//! Measured timings in sentences and tables: four paragraphs, between which a page sets its figures.

use timeveil_measure::{Analysis, Class, Difference, Verdict, grouped};

use super::{MeasureReport, PaddingPlan};
use crate::text::Text;
use crate::text::table::Table;

/// The most classes that a table or a figure shows.
const MOST_CLASSES: usize = 20;
const MOST_MOMENTS: usize = 8;

pub fn describe(report: &MeasureReport, text: &mut Text) {
    let analysis = report.analysis();
    verdict(analysis, text);
    text.blank();
    samples(report, text);
    text.blank();
    plans(report, text);
    text.blank();
    text.line(format!("Policy: {}.", report.plan.policy));
    // Cheap plans put their moments where the classes part, which is easily missed in the table.
    if let (Some(rate), Some(guessing)) =
        (analysis.plan().attacker_rate(), analysis.guessing_rate())
        && analysis.verdict() == Verdict::Leak
        && rate > guessing + 0.05
    {
        text.line(format!("Under it the attacker is still right on {}.", percent(rate)));
    }
}

fn verdict(analysis: &Analysis, text: &mut Text) {
    let Some(difference) = analysis.difference() else {
        return text.line("There is one class, so there is nothing to tell apart.");
    };
    let scale = analysis.scale();
    let chance = format!(
        "{}, where {} or less is a leak",
        p_value(difference.p_value()),
        number(difference.level())
    );
    let beyond = match analysis.min_difference() {
        0.0 => String::new(),
        least => format!(" by more than {}", scale.describe(least)),
    };
    match (analysis.verdict(), analysis.sensitivity()) {
        (Verdict::Leak, _) => {
            let place = if difference.is_in_tail() { " in a tail" } else { "" };
            text.line(format!("The classes differ{place}{beyond}: {chance}."));
            text.line(lead(analysis, difference));
        }
        (_, Some(sensitivity)) => {
            text.line(format!("Nothing shows that the classes differ{beyond}: {chance}."));
            let gap = format!("a gap of {} between two distributions", percent(sensitivity.gap()));
            let further = if beyond.is_empty() { "" } else { "further " };
            let shift = sensitivity.shift().map(|shift| shift - analysis.min_difference());
            let shown = match shift.map(|shift| scale.describe_roughly(shift)) {
                Some(shift) => format!("a {further}shift of about {shift}, or {gap}"),
                None => gap,
            };
            text.line(format!("These samples would have shown {shown}."));
            text.line("A smaller or rarer difference may still be there.");
        }
        (_, None) => {
            return text.line("There are too few samples to show any difference. Measure more.");
        }
    }
    if let (Some(rate), Some(guessing)) = (analysis.attacker_rate(), analysis.guessing_rate()) {
        text.line(format!(
            "An attacker who trains on half of the samples is right on {} of the rest. Guessing gets {}.",
            percent(rate),
            percent(guessing)
        ));
    }
}

/// The widest gap, in words.
fn lead(analysis: &Analysis, difference: &Difference) -> String {
    let side = |name: Option<&str>| name.map_or("the rest".to_owned(), |name| format!("`{name}`"));
    let ([faster, slower], [ahead, behind]) = (difference.sides().map(side), difference.shares());
    let later = match analysis.min_difference() {
        0.0 => String::new(),
        least => format!(" {} later", analysis.scale().describe(least)),
    };
    format!(
        "By {}, {} of {faster} are done, and {} of {slower}{later}.",
        analysis.scale().describe(difference.time()),
        percent(ahead),
        percent(behind)
    )
}

fn samples(report: &MeasureReport, text: &mut Text) {
    let total: usize = report.samples.iter().map(|(_, count)| count).sum();
    let noun = if total == 1 { "sample" } else { "samples" };
    let reading = report.reading.as_ref().map(|it| format!(": {it}")).unwrap_or_default();
    text.line(format!("{} {noun}{reading}.", grouped(total as u64)));
    if report.unit.is_none() {
        text.line(format!("They have no unit. {} gives them one.", text.vocabulary.option("unit")));
    }
    text.table(&class_table(report.analysis()));
    if report.samples.len() > MOST_CLASSES {
        let (all, json) = (grouped(report.samples.len() as u64), text.vocabulary.json);
        text.line(format!("The table has {MOST_CLASSES} of the {all} classes. {json} counts all."));
    }
}

fn plans(report: &MeasureReport, text: &mut Text) {
    let (analysis, option) = (report.analysis(), text.vocabulary.option("buckets"));
    text.line(format!(
        "The cheapest padding that covers {}% of the samples, in ticks of {}. {option} picks a plan.",
        report.cover,
        analysis.scale().describe_ticks(1)
    ));
    text.table(&plan_table(report));
    text.line(match analysis.plan().doublings() {
        0 => "The bits bound what one reply can tell, as long as none overruns.".to_owned(),
        doublings => format!(
            "The bits bound what one reply can tell. They count {}, for the slowest sample.",
            crate::text::words::counted(doublings, "late moment")
        ),
    });
}

/// The classes that are shown, in their own order. Those that differ most are among them.
pub fn shown_classes(analysis: &Analysis, most: usize) -> Vec<&Class> {
    let sides = analysis.difference().map(Difference::sides).unwrap_or_default();
    let mut room = most - sides.iter().flatten().count();
    let mut shown = Vec::new();
    for class in analysis.classes() {
        let is_side = sides.contains(&Some(class.name()));
        if is_side || room > 0 {
            room -= usize::from(!is_side);
            shown.push(class);
        }
    }
    shown
}

pub fn class_table(analysis: &Analysis) -> Table {
    let mut rows =
        vec![["class", "samples", "fastest", "median", "99%", "slowest"].map(String::from).into()];
    for class in shown_classes(analysis, MOST_CLASSES) {
        let mut row = vec![class.name().to_owned(), grouped(class.count() as u64)];
        row.extend([0.0, 0.5, 0.99, 1.0].map(|it| analysis.scale().describe(class.quantile(it))));
        rows.push(row);
    }
    Table { rows, words: 0, chosen: None }
}

pub fn plan_table(report: &MeasureReport) -> Table {
    let scale = report.analysis().scale();
    let headings =
        ["buckets", "mean delay", "worst delay", "overruns", "bits", "attacker", "moments"];
    let row = |plan: &PaddingPlan| {
        vec![
            plan.buckets.to_string(),
            scale.describe(plan.mean_added_delay),
            scale.describe(plan.worst_added_delay),
            percent(plan.overrun_share),
            format!("{:.2}", plan.bits),
            plan.padded_attacker_rate.map_or("-".to_owned(), percent),
            moments(&plan.moments, report.analysis()),
        ]
    };
    let rows = [headings.map(String::from).into()].into_iter().chain(report.plans.iter().map(row));
    let chosen = report.plans.iter().position(|plan| plan.buckets == report.plan.buckets);
    Table { rows: rows.collect(), words: headings.len() - 1, chosen: chosen.map(|it| it + 1) }
}

/// As in "55, 215 ms": a unit is said once, after the last moment that has it.
fn moments(ticks: &[u64], analysis: &Analysis) -> String {
    let mut times: Vec<String> =
        ticks.iter().map(|&it| analysis.scale().describe_ticks(it)).collect();
    for next in 1..times.len() {
        let unit = times[next].find(' ').map(|space| times[next][space..].to_owned());
        if let Some(number) = unit.and_then(|unit| times[next - 1].strip_suffix(&unit)) {
            times[next - 1] = number.to_owned();
        }
    }
    if times.len() > MOST_MOMENTS {
        times =
            [ticks[0], ticks[ticks.len() - 1]].map(|it| analysis.scale().describe_ticks(it)).into();
        times.insert(1, "...".to_owned());
    }
    times.join(if times.iter().any(|time| time.contains(',')) { "; " } else { ", " })
}

/// To a tenth of a percent, or finer where that would say none or all of what is neither.
pub fn percent(share: f64) -> String {
    let from_end = 100.0 * share.min(1.0 - share);
    let decimals = if from_end > 0.0 { (-from_end.log10()).ceil().max(1.0) as usize } else { 1 };
    let digits = format!("{:.decimals$}", 100.0 * share);
    format!("{}%", digits.trim_end_matches('0').trim_end_matches('.'))
}

fn p_value(chance: f64) -> String {
    if chance < 1e-300 { "p < 1e-300".to_owned() } else { format!("p = {}", number(chance)) }
}

/// Two significant digits.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.1e}").parse().unwrap_or(value);
    if rounded < 1e-4 { format!("{rounded:e}") } else { rounded.to_string() }
}
