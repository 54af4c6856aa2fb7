//! Every way to decide by what the attacker sees, tried one state at a time. Each run keeps its own
//! count of how long each action has waited.

use std::collections::{BTreeMap, BTreeSet};

use proptest::test_runner::TestCaseError;
use timeveil_automata::Symbol;
use timeveil_testkit::timed::Run;
use timeveil_testkit::{ACTIONS, T};

use super::{Case, too_large};

const MOST_STATES: usize = 600;

type Counted = (Run, Vec<u32>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Knowledge {
    runs: BTreeSet<Counted>,
    /// The moments that each output has used.
    moments: [u32; 4],
    is_start: bool,
}

/// Whether some supervisor is valid that refuses nothing but `control`, and keeps to `bound`.
pub fn can_win(case: &Case, control: &[Symbol], bound: u32) -> Result<bool, TestCaseError> {
    let withholdable = [&case.delay[..], control].concat();
    let decisions: Vec<Vec<Symbol>> = (0..1 << withholdable.len())
        .map(|mask| (0..withholdable.len()).filter(move |at| mask >> at & 1 == 1))
        .map(|picked| picked.map(|at| withholdable[at]).collect())
        .collect();
    let runs = case.timed.start(&case.attacker).into_iter();
    let runs = runs.map(|run| (run, vec![0; case.delay.len()])).collect();
    let start = Knowledge { runs, moments: [0; 4], is_start: true };

    let (mut options, mut stack) = (BTreeMap::new(), vec![start.clone()]);
    while let Some(known) = stack.pop() {
        if options.len() > MOST_STATES {
            return Err(too_large());
        }
        options.entry(known).or_insert_with_key(|known| {
            let follow = |withheld: &Vec<Symbol>| follow(case, known, withheld, bound);
            let outcomes: Vec<Vec<Knowledge>> = decisions.iter().filter_map(follow).collect();
            stack.extend(outcomes.concat());
            outcomes
        });
    }
    loop {
        let wins = |next: &Vec<Knowledge>| next.iter().all(|known| options.contains_key(known));
        let lost = options.iter().filter(|(_, outcomes)| !outcomes.iter().any(wins));
        let lost: Vec<Knowledge> = lost.map(|(known, _)| known.clone()).collect();
        if lost.is_empty() {
            return Ok(options.contains_key(&start));
        }
        lost.iter().for_each(|known| _ = options.remove(known));
    }
}

/// What can be known next, or `None` if the decision fails before then.
fn follow(
    case: &Case,
    known: &Knowledge,
    withheld: &[Symbol],
    bound: u32,
) -> Option<Vec<Knowledge>> {
    let timed = &case.timed;
    let (mut closed, mut stack) = (BTreeSet::new(), Vec::from_iter(known.runs.clone()));
    let (mut images, mut outputs) = (BTreeMap::<_, BTreeSet<_>>::new(), BTreeSet::new());
    while let Some(counted) = stack.pop() {
        if !closed.insert(counted.clone()) {
            continue;
        }
        let (run, waits) = counted;
        for (taken, shown, next) in timed.steps(&run, withheld, &case.attacker) {
            let mut later = Vec::new();
            for (&action, wait) in case.delay.iter().zip(&waits) {
                let [before, after] = [&run, &next].map(|it| timed.offers(it.state, action));
                if before && !after && withheld.contains(&action) && !timed.inputs.contains(&taken)
                {
                    return None;
                }
                let goes_on = before && after && taken != action;
                later.push(if goes_on { wait + u32::from(taken == T) } else { 0 });
            }
            if later.iter().any(|&wait| wait > bound) {
                return None;
            } else if shown.is_silent() {
                stack.push((next, later));
            } else {
                images.entry(shown).or_default().insert((next, later));
                outputs.extend(timed.is_urgent(taken).then_some(shown));
            }
        }
    }
    let is_used = |it: Symbol| u32::from(case.buckets.is_some() && outputs.contains(&it));
    let moments = ACTIONS.map(|shown| known.moments[shown.index()] + is_used(shown));
    if timed.is_exposed(closed.iter().map(|it| &it.0), known.is_start, &case.attacker)
        || moments.iter().any(|&used| Some(used) > case.buckets.or(Some(0)))
    {
        return None;
    }
    let next = images.into_iter().map(|(shown, runs)| Knowledge {
        runs,
        moments: if shown == T { moments } else { [0; 4] },
        is_start: false,
    });
    Some(next.collect())
}
