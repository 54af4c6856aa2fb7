//! Following one trace through a closed loop.

use std::sync::Arc;

use timeveil_automata::{Budget, Plant, Secret, Stop, Symbol, Transducer};

use super::closure::Closure;
use super::layout::Layout;
use super::piece::Core;
use super::runs::{Runs, Supervision, Watch};
use crate::Belief;

/// Follows a trace an action at a time, for a caller who says what is withheld at each.
#[derive(Debug)]
pub struct Follower {
    plant: Plant,
    layout: Arc<Layout>,
    everything: Transducer,
}

impl Follower {
    /// `layout` is that of `plant`.
    pub fn new(plant: &Plant, layout: Arc<Layout>) -> Follower {
        let everything = Transducer::identity(plant.alphabet());
        let plant = Plant::from_nfa(plant.alphabet().clone(), plant.nfa().clone());
        Follower { plant, layout, everything }
    }

    /// The states before any action.
    pub fn start(&self) -> Core {
        self.runs(&[]).start(Watch::Nothing)
    }

    /// The states after one more action, unless it cannot happen while `withheld` are.
    pub fn after(&self, states: &Core, action: Symbol, withheld: &[Symbol]) -> Option<Core> {
        let mut closure = Closure::default();
        // One closure under silent steps is no larger than the plant, so it needs no limit.
        let unlimited = Budget::new();
        closure
            .compute(&self.runs(withheld), states, &mut unlimited.meter("following a trace"))
            .ok()?;
        closure.image(action)
    }

    fn runs<'a>(&'a self, supervision: &'a [Symbol]) -> Runs<'a, [Symbol]> {
        Runs { plant: &self.plant, layout: &self.layout, viewer: &self.everything, supervision }
    }
}

/// What the viewer concludes of each of `cases` after each prefix of a trace, from the empty one.
pub fn beliefs<S: Supervision + ?Sized>(
    runs: &Runs<'_, S>,
    cases: &[Secret],
    trace: &[Symbol],
    budget: &Budget,
) -> Result<Vec<Vec<Belief>>, Stop> {
    let known = &runs.layout.cases;
    let number = |case: &Secret| known.iter().position(|it| it.secret.is_copy_of(case));
    let numbers: Vec<Option<usize>> = cases.iter().map(number).collect();
    let aligned = runs.viewer.align(trace).filter(|_| runs.viewer.is_sequential());
    let (mut closure, mut meter) = (Closure::default(), budget.meter("following the attacker"));
    let (mut core, mut table) = (Some(runs.start(Watch::Secrets)), Vec::new());
    for length in 0..=trace.len() {
        let news = match &aligned {
            Some(shown) => shown[length.saturating_sub(1)..length].to_vec(),
            // An attacker who looks ahead may see each prefix anew.
            None => {
                core = Some(runs.start(Watch::Secrets));
                runs.viewer.observe(&trace[..length]).unwrap_or_default()
            }
        };
        for shown in news.into_iter().filter(|shown| !shown.is_silent()) {
            let Some(from) = &core else { break };
            closure.compute(runs, from, &mut meter)?;
            core = closure.image(shown);
        }
        let mut members = Vec::new();
        if let Some(core) = &core {
            closure.compute(runs, core, &mut meter)?;
            members = runs.judge(closure.pieces());
        }
        let belief = |number: &Option<usize>| match number.and_then(|it| members.get(it)) {
            Some([Some(_), Some(_)]) => Belief::Either,
            Some([None, Some(_)]) => Belief::Holds,
            Some([Some(_), None]) => Belief::Fails,
            Some([None, None]) | None => Belief::Unknown,
        };
        table.push(numbers.iter().map(belief).collect());
    }
    Ok(table)
}
