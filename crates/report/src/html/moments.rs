//! The moments of an output in each case, drawn to scale.

use maud::{Markup, html};
use timeveil_synthesis::duration;

use super::{sentence, shortened};
use crate::{CaseMoments, OutputMoments, TimingReport};

const WIDTH: u32 = 900;
/// Where the axis starts and ends. The labels stand to its left and to its right.
const AXIS: [u32; 2] = [190, 720];
const ROW: u32 = 24;
/// A single moment is drawn this wide.
const THINNEST: u32 = 4;
const MOST_ROWS: usize = 20;
const LONGEST_LABEL: usize = 24;

struct Row<'a> {
    label: String,
    ticks: &'a [[u32; 2]],
}

/// One system's rows, under a heading.
struct Band<'a> {
    heading: &'static str,
    tone: &'static str,
    rows: Vec<Row<'a>>,
}

impl<'a> Band<'a> {
    fn new(heading: &'static str, output: &'a OutputMoments) -> Self {
        let row = |group: &'a [CaseMoments]| Row {
            label: CaseMoments::names(group).replace('`', ""),
            ticks: &group[0].ticks,
        };
        let case = |case: &'a CaseMoments| row(std::slice::from_ref(case));
        let mut rows: Vec<Row<'a>> = match output.cases.len() <= MOST_ROWS {
            true => output.cases.iter().map(case).collect(),
            false => output.groups().map(row).collect(),
        };
        if rows.is_empty() || rows.len() > MOST_ROWS {
            rows = vec![Row { label: "any run".to_owned(), ticks: &output.ticks }];
        }
        Self { heading, tone: if output.count == Some(1) { "even" } else { "spread" }, rows }
    }
}

/// The cases stand in the same order in both.
fn before_and_after<'a>(bare: &'a OutputMoments, supervised: &'a OutputMoments) -> Vec<Band<'a>> {
    let (before, mut after) = (Band::new("before", bare), Band::new("after", supervised));
    after.rows.sort_by_key(|row| before.rows.iter().position(|it| it.label == row.label));
    vec![before, after]
}

/// A chart for each output of `timing`. `before` is the same system without its supervisor.
pub fn charts(timing: &TimingReport, before: Option<&TimingReport>) -> Markup {
    html! { @for output in timing.telling() {
        @let is_same = |it: &&OutputMoments| (&it.output, &it.after) == (&output.output, &output.after);
        @let bands = match before.and_then(|before| before.outputs.iter().find(is_same)) {
            Some(bare) => before_and_after(bare, output),
            None => vec![Band::new("", output)],
        };
        figure {
            div.scroll { (chart(timing, &bands)) }
            figcaption {
                (sentence(&format!("When `{}` can come after {}, to scale.", output.output, output.anchor())))
                @if output.count.is_none() { " It can come later too." }
            }
        }
    } }
}

fn chart(timing: &TimingReport, bands: &[Band<'_>]) -> Markup {
    let all = bands.iter().flat_map(|band| &band.rows).flat_map(|row| row.ticks);
    let latest = all.map(|&[_, most]| most).max().unwrap_or(0).max(1);
    let step = scale_step(latest);
    let end = latest.next_multiple_of(step);
    let x = |ticks: u32| {
        AXIS[0] + (u64::from(ticks) * u64::from(AXIS[1] - AXIS[0]) / u64::from(end)) as u32
    };
    let lines = |band: &Band<'_>| band.rows.len() as u32 + u32::from(!band.heading.is_empty());
    let bottom = ROW * bands.iter().map(lines).sum::<u32>() + 6;
    let tops =
        bands.iter().scan(0, |top, band| Some(std::mem::replace(top, *top + ROW * lines(band))));
    html! {
        svg.moments width=(WIDTH) height=(bottom + ROW) viewBox={ "0 0 " (WIDTH) " " (bottom + ROW) }
            role="img" aria-label="The moments of an output, by case" {
            @for ticks in (0..=end).step_by(step as usize) {
                line.grid x1=(x(ticks)) x2=(x(ticks)) y1="0" y2=(bottom) {}
                text.scale x=(x(ticks)) y=(bottom + 16) { (duration(ticks, timing.unit)) }
            }
            @for (band, top) in bands.iter().zip(tops) {
                @let first = top + ROW * (lines(band) - band.rows.len() as u32);
                text.heading x="0" y=(top + 17) { (band.heading) }
                @for (row, y) in band.rows.iter().zip((first..).step_by(ROW as usize)) {
                    g class=(band.tone) {
                        title { (row.label) ": " (timing.spell(row.ticks)) }
                        text.case x=(AXIS[0] - 12) y=(y + 16) { (shortened(&row.label, LONGEST_LABEL)) }
                        @for [left, right] in bars(row.ticks, x) {
                            rect x=(left) y=(y + 5) width=(right - left) height="14" rx="2" {}
                        }
                        text.range x=(AXIS[1] + 14) y=(y + 16) {
                            (shortened(&timing.spell(row.ticks), LONGEST_LABEL))
                        }
                    }
                }
            }
        }
    }
}

/// The left and right edge of each bar. Those that would touch are one.
fn bars(ticks: &[[u32; 2]], x: impl Fn(u32) -> u32) -> Vec<[u32; 2]> {
    let mut bars: Vec<[u32; 2]> = Vec::new();
    for &[least, most] in ticks {
        let [left, right] = [x(least) - THINNEST / 2, x(most) + THINNEST / 2];
        match bars.last_mut() {
            Some(last) if left <= last[1] => last[1] = right,
            _ => bars.push([left, right]),
        }
    }
    bars
}

/// The least of 1, 2, 5, 10, 20 and so on that reaches `most` in five steps.
fn scale_step(most: u32) -> u32 {
    let steps = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u32.pow(power)));
    steps.into_iter().find(|&step| most <= step.saturating_mul(5)).unwrap_or(1_000_000_000)
}
