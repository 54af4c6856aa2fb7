//! From a state of an estimate back to a run that leads to it.
//!
//! The run is picked backwards inside the estimates along the observation, so no choice is undone.

use timeveil_automata::{Edge, Meter, Stop, Symbol};

use super::closure::Closure;
use super::piece::{Core, Member, Piece};
use super::runs::{Move, Runs, Supervision};
use crate::verdict::self_check;

/// One step of a run.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    /// The state that it starts in.
    pub source: Member,
    /// The action, which may be silent.
    pub action: Symbol,
    /// What the viewer is shown of it.
    pub shown: Symbol,
    /// The state that it ends in.
    pub target: Member,
}

impl<'a, S: Supervision + ?Sized> Runs<'a, S> {
    /// A step from one of `pieces`. `pick` chooses a move, and one of its targets.
    pub(super) fn find_step(
        &self,
        pieces: &[Piece],
        pick: impl Fn(&Move<'a>) -> Option<Member>,
    ) -> Option<Taken> {
        pieces.iter().find_map(|&piece| {
            let mut found = None;
            self.moves(piece, |step| {
                if let (None, Some(target)) = (found, pick(&step)) {
                    let place = step.segment.source(step.lane, target.place);
                    let source = Member { track: piece.track, place };
                    found =
                        Some(Taken { source, action: step.lane.symbol, shown: step.shown, target });
                }
            });
            found
        })
    }

    fn step_into(&self, pieces: &[Piece], shown: Symbol, target: Member) -> Result<Taken, Stop> {
        let fits = |step: &Move<'_>| step.shown == shown && step.target.contains(target);
        self.find_step(pieces, |step| fits(step).then_some(target)).ok_or_else(self_check)
    }

    /// Appends the hidden steps from the closure's core to `member`, last first, and returns where
    /// they start.
    fn back_to_core(
        &self,
        closure: &Closure,
        mut member: Member,
        steps: &mut Vec<Taken>,
    ) -> Result<Member, Stop> {
        let holds = |&layer: &usize| closure.layer(layer).iter().any(|it| it.contains(member));
        let depth = (0..closure.layer_count()).find(holds).ok_or_else(self_check)?;
        for layer in (0..depth).rev() {
            let step = self.step_into(closure.layer(layer), Symbol::SILENT, member)?;
            steps.push(step);
            member = step.source;
        }
        Ok(member)
    }

    /// A run to `member`, and then the step `ending`. The member is in the closure
    /// of the last of `cores`, and each symbol of `word` leads from one core to the next.
    pub(super) fn run_along(
        &self,
        cores: &[&Core],
        word: &[Symbol],
        mut member: Member,
        ending: Option<Taken>,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Taken>, Stop> {
        let (mut steps, mut closure) = (Vec::from_iter(ending), Closure::default());
        for (position, core) in cores.iter().enumerate().rev() {
            closure.compute(self, core, meter)?;
            if let Some(&shown) = word.get(position) {
                let step = self.step_into(closure.pieces(), shown, member)?;
                steps.push(step);
                member = step.source;
            }
            member = self.back_to_core(&closure, member, &mut steps)?;
        }
        self.replayed(member, steps)
    }

    /// Turns the steps round, and holds them against the plant's own transitions and the rule.
    fn replayed(&self, first: Member, mut steps: Vec<Taken>) -> Result<Vec<Taken>, Stop> {
        steps.reverse();
        let (nfa, urgency) = (self.plant.nfa(), &self.layout.urgency);
        let mut state = self.layout.chains.state(first.place);
        let mut supervisor = self.supervision.initial();
        nfa.initial().binary_search(&state).map_err(|_| self_check())?;
        for &Taken { action, target, .. } in &steps {
            let (edges, target) = (nfa.edges(state), self.layout.chains.state(target.place));
            let is_permitted = |action| !self.supervision.withholds(supervisor, action);
            let hurries = |edge: &Edge| urgency.is_urgent(edge.symbol) && is_permitted(edge.symbol);
            if edges.binary_search(&Edge::new(action, target)).is_err()
                || !is_permitted(action)
                || urgency.is_tick(action) && edges.iter().any(hurries)
            {
                return Err(self_check());
            }
            if !action.is_silent() {
                supervisor = self.supervision.next(supervisor, action).ok_or_else(self_check)?;
            }
            state = target;
        }
        Ok(steps)
    }
}
