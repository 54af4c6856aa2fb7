//! How the waits of one estimate become those of the next.
//!
//! A *wait* is a state of the closed loop with a delayable action that it offers. Of all the runs
//! that share a wait only the oldest matters, so a later wait has lasted as long as the longest of
//! some earlier ones, plus the ticks in between.

use timeveil_automata::{Components, Meter, Stop, Symbol};
use timeveil_opacity::exact::{Closure, Core, Member, Runs, Supervision};

use super::offers::Offers;

pub(super) type Wait = (Member, Symbol);

/// A wait of the core, by its number, or `None` for one that starts afterwards.
pub(super) type Origin = Option<u32>;

/// The waits of a core, in order. Their numbers are their places in this list.
pub(super) fn of_core(core: &Core, delayable: &Offers) -> Vec<Wait> {
    let mut pieces = Vec::new();
    core.unpack(&mut pieces);
    let plain = pieces.into_iter().filter(|piece| piece.track.is_plain());
    plain.flat_map(|piece| delayable.pairs(piece)).collect()
}

/// A wait that goes on past the next observation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lasting {
    pub(super) shown: Symbol,
    pub(super) wait: Wait,
    pub(super) origin: Origin,
    pub(super) ticks: u32,
}

/// What one decision does to the waits.
#[derive(Default)]
pub(super) struct Flow {
    /// In order, and each with its most ticks only.
    pub(super) lasting: Vec<Lasting>,
    /// The most ticks that each origin gains before anything is seen, where that is any.
    pub(super) unseen: Vec<(Origin, u32)>,
}

/// `None` if the decision breaks release by itself: a step takes a withheld action off offer, or
/// one can wait for ever while nothing is seen.
pub(super) fn flow(
    runs: &Runs<'_, [Symbol]>,
    closure: &Closure,
    core_waits: &[Wait],
    delayable: &Offers,
    meter: &mut Meter<'_>,
) -> Result<Option<Flow>, Stop> {
    let mut waits: Vec<Wait> = closure.plain_pieces().flat_map(|it| delayable.pairs(it)).collect();
    if waits.is_empty() {
        return Ok(Some(Flow::default()));
    }
    waits.sort_unstable();

    // The steps from each wait: what is shown, the wait that follows, and whether it is a tick.
    let (mut steps, mut starts, mut is_withdrawn) = (Vec::new(), vec![0], false);
    let urgency = &runs.layout.urgency;
    for &(member, action) in &waits {
        let is_withheld = runs.supervision.withholds(member.track.supervisor, action);
        let work = runs.moves(member.into(), |step| {
            let (before, symbol) = (steps.len(), step.lane.symbol);
            if symbol != action {
                let kept = delayable.pairs(step.target).filter(|&(_, offered)| offered == action);
                steps.extend(kept.map(|wait| (step.shown, wait, urgency.is_tick(symbol))));
                let is_kept = steps.len() - before == step.target.members().count();
                is_withdrawn |= is_withheld && !is_kept && !urgency.is_input(symbol);
            }
        });
        meter.work(work + steps.len() - starts[starts.len() - 1])?;
        starts.push(steps.len());
    }
    if is_withdrawn {
        return Ok(None);
    }

    let steps_of = |wait: usize| steps[starts[wait]..starts[wait + 1]].iter();
    let hidden = |wait: usize| {
        let hidden = steps_of(wait).filter(|(shown, ..)| shown.is_silent());
        hidden.filter_map(|(_, next, is_tick)| Some((waits.binary_search(next).ok()?, *is_tick)))
    };
    let components = Components::new(waits.len(), |wait| hidden(wait).map(|(next, _)| next));
    // For each component, by its number: where its waits come from, with the ticks since.
    let mut origins: Vec<Vec<(Origin, u32)>> = vec![Vec::new(); waits.len()];
    let mut flow = Flow::default();
    for group in components.groups().collect::<Vec<_>>().into_iter().rev() {
        let component = components.of[group[0]];
        let mut known = std::mem::take(&mut origins[component]);
        let own = |&wait: &usize| core_waits.binary_search(&waits[wait]).ok().map(|at| at as u32);
        known.extend(group.iter().map(|wait| (own(wait), 0)));
        keep_longest(&mut known, |&(origin, _)| origin);
        flow.unseen.extend(known.iter().filter(|&&(_, ticks)| ticks > 0));
        let later = |is_tick: bool| known.iter().map(move |it| (it.0, it.1 + u32::from(is_tick)));
        for &wait in group {
            for (next, is_tick) in hidden(wait) {
                if components.of[next] != component {
                    origins[components.of[next]].extend(later(is_tick));
                } else if is_tick {
                    return Ok(None);
                }
            }
            for &(shown, wait, is_tick) in steps_of(wait).filter(|(shown, ..)| !shown.is_silent()) {
                // Every wait is worth at least this, so it need not be said.
                let worth_saying = later(is_tick).filter(|&carried| carried != (None, 0));
                let lasting = |(origin, ticks)| Lasting { shown, wait, origin, ticks };
                flow.lasting.extend(worth_saying.map(lasting));
            }
            meter.work(known.len() * steps_of(wait).len())?;
        }
    }
    keep_longest(&mut flow.unseen, |&(origin, _)| origin);
    keep_longest(&mut flow.lasting, |it| (it.shown, it.wait, it.origin));
    Ok(Some(flow))
}

/// Sorts the items, and keeps the last of those with one key.
fn keep_longest<T: Ord + Copy, K: PartialEq>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    items.sort_unstable();
    items.dedup_by(|later, earlier| {
        let is_same = key(later) == key(earlier);
        if is_same {
            *earlier = *later;
        }
        is_same
    });
}
