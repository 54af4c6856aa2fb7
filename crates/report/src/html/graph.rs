//! A supervisor as a drawing, and what it withholds as a table.

use std::collections::BTreeMap;

use maud::{Markup, html};
use timeveil_runtime::Supervisor;
use timeveil_synthesis::{Solution, duration};

use super::folding::{Folded, Node};
use super::layout::{Arrow, Layout, Pair, Route, Slot};
use super::shortened;
use crate::Vocabulary;
use crate::text::words::counted;

/// The size of a character, as the style sheet sets it.
const CHARACTER: [i32; 2] = [7, 16];
const LONGEST_LINE: usize = 28;
const PAGE_WIDTH: i32 = 910;
const MOST_ACTIONS: usize = 50;

pub fn supervisor(solution: &Solution, vocabulary: &Vocabulary) -> Markup {
    let supervisor = solution.supervisor();
    let folded = Folded::new(supervisor);
    let shown: usize = folded.nodes.iter().map(|node| node.length).sum();
    let across = Drawing::new(supervisor, &folded, false);
    let fits = across.layout.size[0] <= PAGE_WIDTH;
    let drawing = if fits { across } else { Drawing::new(supervisor, &folded, true) };
    html! {
        figure {
            div.scroll { (drawing.svg()) }
            figcaption {
                "An arrow is what the supervisor sees, and ↻ leads back to the same box."
                @if shown > folded.nodes.len() {
                    " A wait has a state for each of its ticks."
                }
                @if folded.nodes.iter().any(|node| node.is_cut) {
                    " This is the start only: " (shown) " of " (supervisor.state_count())
                    " states. A dashed box has more arrows, and " (vocabulary.drawing) " writes them all."
                }
            }
        }
        (withheld(solution))
    }
}

fn withheld(solution: &Solution) -> Markup {
    let (supervisor, mut counts) = (solution.supervisor(), BTreeMap::<&str, usize>::new());
    for action in (0..supervisor.state_count()).flat_map(|state| supervisor.withheld(state)) {
        *counts.entry(action).or_default() += 1;
    }
    let delays: BTreeMap<&str, u32> = solution.delays().iter().collect();
    html! { @if !counts.is_empty() {
        h3 { "What it costs" }
        div.scroll { table.facts {
            tr { th { "action" } th { "withheld in" } th { "longest delay" } }
            @for (action, states) in counts.iter().take(MOST_ACTIONS) {
                tr {
                    td { code { (shortened(action, 2 * LONGEST_LINE)) } }
                    td { (states) " of " (counted(supervisor.state_count(), "state")) }
                    td { @match delays.get(action) {
                        Some(&ticks @ 1..) => {
                            @let width = 160 * u64::from(ticks) / u64::from(solution.worst_delay());
                            span.bar style={ "width:" (width) "px" } {}
                            (duration(ticks, supervisor.tick_length()))
                        }
                        _ => span.note { "none" }
                    } }
                }
            }
        } }
        @if counts.len() > MOST_ACTIONS {
            p.note { "It withholds " (counted(counts.len() - MOST_ACTIONS, "more action")) "." }
        }
    } }
}

struct Drawing<'a> {
    supervisor: &'a Supervisor,
    folded: &'a Folded,
    layout: Layout,
    is_downward: bool,
}

impl<'a> Drawing<'a> {
    fn new(supervisor: &'a Supervisor, folded: &'a Folded, is_downward: bool) -> Self {
        let size = |lines: &[String], [wider, taller]: Pair| {
            let longest = lines.iter().map(|line| width(&shortened(line, LONGEST_LINE))).max();
            let height = CHARACTER[1] * lines.len() as i32;
            turn([longest.unwrap_or(0) + wider, height + taller], is_downward)
        };
        let nodes = folded.nodes.iter().map(|node| size(&lines(supervisor, node), [26, 16]));
        let arrows = folded.arrows.iter().map(|(&(source, target), seen)| Arrow {
            source,
            target,
            label: size(&[seen.join(", ")], [6, 0]),
        });
        let layout = Layout::new(&nodes.collect::<Vec<_>>(), &arrows.collect::<Vec<_>>());
        Self { supervisor, folded, layout, is_downward }
    }

    fn svg(&self) -> Markup {
        let Layout { slots, routes, size, .. } = &self.layout;
        let [width, height] = turn(*size, self.is_downward);
        let (start, entry) = ([2, slots[0].centre[1]], port(&slots[0], -1, slots[0].centre));
        html! {
            svg width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
                role="img" aria-label="The supervisor's states" {
                (self.arrow(&format!("M{}L{}", self.at(start), self.at(entry)), entry, 1))
                @for route in routes { (self.route(route)) }
                @for (route, seen) in routes.iter().zip(self.folded.arrows.values()) {
                    g.label { (self.boxed(&slots[route.label], &[seen.join(", ")])) }
                }
                @for (node, slot) in self.folded.nodes.iter().zip(slots) {
                    @let holds = self.supervisor.withheld(node.first).next().is_some();
                    g.state.holds[holds].cut[node.is_cut] {
                        (self.boxed(slot, &lines(self.supervisor, node)))
                    }
                }
            }
        }
    }

    fn boxed(&self, slot: &Slot, lines: &[String]) -> Markup {
        let [[x, y], [width, height]] =
            [slot.centre, slot.size].map(|it| turn(it, self.is_downward));
        let top = y - CHARACTER[1] * (lines.len() as i32 - 1) / 2 + 4;
        html! {
            title { (shortened(&lines.join("; "), 40 * LONGEST_LINE)) }
            rect x=(x - width / 2) y=(y - height / 2) width=(width) height=(height) rx="8" {}
            @for (line, row) in lines.iter().zip(0..) {
                text x=(x) y=(top + row * CHARACTER[1]) { (shortened(line, LONGEST_LINE)) }
            }
        }
    }

    /// Runs straight through each layer, and bends only between them.
    fn route(&self, route: &Route) -> Markup {
        let (mut path, mut end, mut heading) = (String::new(), [0, 0], 0);
        for hop in route.slots.windows(2) {
            let [from, to] = [hop[0], hop[1]].map(|id| &self.layout.slots[id]);
            let is_node = |id| id < self.folded.nodes.len();
            let before =
                std::mem::replace(&mut heading, if to.layer > from.layer { 1 } else { -1 });
            let start = if is_node(hop[0]) { port(from, heading, to.centre) } else { from.centre };
            end = if is_node(hop[1]) { port(to, -heading, from.centre) } else { to.centre };
            let leave = from.centre[0] + heading * self.layout.depths[from.layer] / 2;
            let enter = to.centre[0] - heading * self.layout.depths[to.layer] / 2;
            let middle = (leave + enter) / 2;
            let [a, b, c, d] =
                [[leave, start[1]], [middle, start[1]], [middle, end[1]], [enter, end[1]]]
                    .map(|point| self.at(point));
            if before == 0 {
                path += &format!("M{}", self.at(start));
            }
            path += &format!("L{a}C{b} {c} {d}L{}", self.at(end));
        }
        self.arrow(&path, end, heading)
    }

    fn arrow(&self, path: &str, tip @ [along, across]: Pair, heading: i32) -> Markup {
        let [left, right] = [-4, 4].map(|side| self.at([along - 7 * heading, across + side]));
        html! { path.line d=(path) {} path.head d={ "M" (self.at(tip)) "L" (left) "L" (right) "Z" } {} }
    }

    fn at(&self, point: Pair) -> String {
        let [x, y] = turn(point, self.is_downward);
        format!("{x},{y}")
    }
}

/// Where an arrow meets one `side` of a box. It leans `toward` the next slot.
fn port(slot: &Slot, side: i32, toward: Pair) -> Pair {
    let reach = slot.size[1] / 2 - 8;
    let lean = ((toward[1] - slot.centre[1]) / 2).clamp(-reach, reach);
    [slot.centre[0] + side * slot.size[0] / 2, slot.centre[1] + lean]
}

/// Between the layout's axes and those of the page, either way.
fn turn([a, b]: Pair, is_downward: bool) -> Pair {
    if is_downward { [b, a] } else { [a, b] }
}

/// Other scripts may be twice as wide.
fn width(text: &str) -> i32 {
    text.chars().map(|it| if it < '\u{2e80}' { CHARACTER[0] } else { 2 * CHARACTER[0] }).sum()
}

fn lines(supervisor: &Supervisor, node: &Node) -> Vec<String> {
    let name = match node.length {
        1 => node.first.to_string(),
        length => format!("wait {}", duration(length as u32, supervisor.tick_length())),
    };
    let withheld: Vec<&str> = supervisor.withheld(node.first).collect();
    let withheld = (!withheld.is_empty()).then(|| format!("withholds {}", withheld.join(", ")));
    let loops = (!node.loops.is_empty()).then(|| format!("↻ {}", node.loops.join(", ")));
    [name].into_iter().chain(withheld).chain(loops).collect()
}
