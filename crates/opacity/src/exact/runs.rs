//! One step of the closed loop under exact time.

use timeveil_automata::{Lane, Plant, Segment, StateId, Symbol, Transducer};

use super::layout::Layout;
use super::piece::{Core, Member, Piece, SupervisorState, Track, normalize};
use crate::Claim;
use crate::monitor::Memory;

/// A supervisor, as something that reads the plant's actions.
pub trait Supervision {
    /// Its state before any action.
    fn initial(&self) -> SupervisorState {
        [0, 0]
    }

    /// Whether it withholds the action. That is never so for the tick or the silent action.
    fn withholds(&self, state: SupervisorState, action: Symbol) -> bool;

    /// Its state after the action. `None` if it does not expect it, which ends the run.
    fn next(&self, state: SupervisorState, _action: Symbol) -> Option<SupervisorState> {
        Some(state)
    }
}

/// The supervisor that withholds nothing.
#[derive(Clone, Copy, Debug)]
pub struct Unsupervised;

impl Supervision for Unsupervised {
    fn withholds(&self, _: SupervisorState, _: Symbol) -> bool {
        false
    }
}

/// The supervisor that always withholds these actions.
impl Supervision for [Symbol] {
    fn withholds(&self, _: SupervisorState, action: Symbol) -> bool {
        self.contains(&action)
    }
}

/// Whether the secrets are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    /// Each run has its plain track only.
    Nothing,
    /// Each run also has a track for each secret.
    Secrets,
}

/// One action, from all the places of a segment.
#[derive(Clone, Copy, Debug)]
pub struct Move<'a> {
    /// Where it starts.
    pub segment: Segment<'a>,
    /// The action and its targets.
    pub lane: &'a Lane,
    /// What the viewer is shown, or the silent symbol.
    pub shown: Symbol,
    /// Where it ends.
    pub target: Piece,
}

/// The runs of a closed loop, as one observer sees them.
#[derive(Debug)]
pub struct Runs<'a, S: ?Sized> {
    /// The plant, explored.
    pub plant: &'a Plant,
    /// Its layout.
    pub layout: &'a Layout,
    /// The observer.
    pub viewer: &'a Transducer,
    /// The supervisor.
    pub supervision: &'a S,
}

impl<'a, S: Supervision + ?Sized> Runs<'a, S> {
    /// The states before anything happens.
    pub fn start(&self, watch: Watch) -> Core {
        let mut watchers = vec![(0, Memory::NONE)];
        for (watcher, case) in (1..).zip(&self.layout.cases) {
            if watch == Watch::Secrets && case.reads_traces() {
                watchers.push((watcher, case.initial()));
            }
        }
        let (mut pieces, supervisor) = (Vec::new(), self.supervision.initial());
        for (watcher, memory) in watchers {
            for &viewer in self.viewer.initial() {
                let track = Track { watcher, memory, viewer, supervisor };
                let member = |&state: &StateId| Member { track, place: self.place(state) };
                pieces.extend(self.plant.nfa().initial().iter().map(member).map(Piece::from));
            }
        }
        normalize(&mut pieces);
        Core::new(true, &pieces)
    }

    fn place(&self, state: StateId) -> u32 {
        self.layout.chains.place(state)
    }

    /// The lanes of a segment that the closed loop can take.
    #[inline]
    pub fn enabled(&self, track: Track, segment: Segment<'a>) -> impl Iterator<Item = &'a Lane> {
        let (urgency, supervision) = (&self.layout.urgency, self.supervision);
        let is_permitted =
            move |lane: &&Lane| !supervision.withholds(track.supervisor, lane.symbol);
        let mut permitted = segment.lanes.iter().filter(is_permitted);
        let is_hurried = permitted.any(|lane| urgency.is_urgent(lane.symbol));
        let permitted = segment.lanes.iter().filter(is_permitted);
        permitted.filter(move |lane| !(is_hurried && urgency.is_tick(lane.symbol)))
    }

    /// Visits every move from a piece, and returns the work that it took.
    #[inline]
    pub fn moves(&self, piece: Piece, mut visit: impl FnMut(Move<'a>)) -> usize {
        let (track, mut work) = (piece.track, 0);
        let monitor = track.case().map(|case| &self.layout.cases[case]);
        for segment in self.layout.chains.segments(piece.span) {
            work += segment.lanes.len() + 1;
            for lane in self.enabled(track, segment) {
                let (action, span) = (lane.symbol, segment.image(lane));
                if action.is_silent() {
                    visit(Move { segment, lane, shown: action, target: Piece { track, span } });
                    continue;
                }
                let Some(supervisor) = self.supervision.next(track.supervisor, action) else {
                    continue;
                };
                let memory = monitor.map_or(Memory::NONE, |it| it.next(track.memory, action));
                for step in self.viewer.moves(track.viewer, action) {
                    let track = Track { memory, viewer: step.target, supervisor, ..track };
                    visit(Move {
                        segment,
                        lane,
                        shown: step.output,
                        target: Piece { track, span },
                    });
                }
            }
        }
        work
    }

    /// For each case, a member of an estimate of which it fails, and one of which it holds.
    pub(super) fn judge(&self, estimate: &[Piece]) -> Vec<[Option<Member>; 2]> {
        let mut members = vec![[None; 2]; self.layout.cases.len()];
        for &piece in estimate {
            // In any other state the viewer has made a guess that has not come true yet.
            if self.viewer.accepting().contains(piece.track.viewer) {
                self.layout.judge(piece, |case, holds, member| {
                    members[case][usize::from(holds)].get_or_insert(member);
                });
            }
        }
        members
    }

    /// A secret that these states give away, with a member of which it holds. They are all that
    /// the viewer thinks possible, with the secrets followed.
    pub fn exposure(&self, estimate: &[Piece], is_start: bool) -> Option<(Claim, Member)> {
        if self.layout.claims.is_empty() {
            return None;
        }
        let members = self.judge(estimate);
        self.layout.claims.iter().find_map(|&claim| {
            let cover = claim.against.map_or(members[claim.case][0], |other| members[other][1]);
            let is_exempt = is_start && self.layout.cases[claim.case].reads_traces();
            let member = members[claim.case][1]?;
            (cover.is_none() && !is_exempt).then_some((claim, member))
        })
    }
}
