//! Rounds that clear suspicions or confirm them, on ever larger groups.

use timeveil_automata::Stop;
use timeveil_automata::network::{Effort, Wanted};

use super::cases::{Cases, Exposed, Heard, Suspicion};
use super::listeners::Listening;

/// The states that a listener may have in each round, and that a suspect may grow to after it.
const GROUP_LIMITS: [usize; 6] = [1 << 5, 1 << 8, 1 << 11, 1 << 14, 1 << 17, 1 << 20];
/// What a bound may cost in the first round, for each state and transition of the parts. It is four
/// times as much in each later one.
const FIRST_ALLOWANCE: usize = 1 << 11;
const LEAST_ALLOWANCE: usize = 1 << 20;
/// Once there is a leak, so many more rounds may go into showing that none is shorter.
const PATIENCE: usize = 2;

/// What the rounds found.
#[derive(Default)]
pub(super) struct Outcome {
    pub leak: Option<Exposed>,
    /// No leak has a shorter observation. It is `usize::MAX` if there is none at all.
    pub floor: usize,
    /// The limit of time or memory that ended the rounds, if one did.
    pub stop: Option<Stop>,
}

/// `wants_shortest` is false if any leak will do.
pub(super) fn search(cases: Cases<'_>, wants_shortest: bool, effort: &mut Effort<'_>) -> Outcome {
    let allowance = (cases.sight.network.bulk() * FIRST_ALLOWANCE).max(LEAST_ALLOWANCE);
    let mut search = Search { cases, allowance, outcome: Outcome::default() };
    let rounds = search.take_rounds(if wants_shortest { PATIENCE } else { 0 }, effort);
    Outcome { stop: Effort::attempted(rounds).err(), ..search.outcome }
}

struct Search<'a> {
    cases: Cases<'a>,
    /// What a survey may cost that a later round could make up for.
    allowance: usize,
    outcome: Outcome,
}

impl Search<'_> {
    fn take_rounds(&mut self, mut patience: usize, effort: &mut Effort<'_>) -> Result<(), Stop> {
        for most in GROUP_LIMITS {
            let open = self.examine(most, effort)?;
            let has_leak = self.outcome.leak.is_some();
            let is_last = GROUP_LIMITS.last() == Some(&most) || (has_leak && patience == 0);
            if is_last || open.iter().all(|suspicion| suspicion.is_exact) {
                break;
            }
            patience -= usize::from(has_leak);
            let allowance = if has_leak { self.allowance } else { effort.left() / 2 };
            Effort::attempted(effort.within(allowance, |share| self.cases.merge(most, share)))?;
            self.allowance = self.allowance.saturating_mul(if has_leak { 1 } else { 4 });
        }
        Ok(())
    }

    /// One round. It returns the suspicions that could still give a leak, or a shorter one.
    fn examine(&mut self, most: usize, effort: &mut Effort<'_>) -> Result<Vec<Suspicion>, Stop> {
        let (mut exact, mut inexact): (Vec<_>, Vec<_>) =
            self.cases.suspicions().into_iter().partition(|it| it.is_exact);
        self.bound(&mut inexact, Wanted::Each, effort)?;
        self.clear_settled(&mut inexact);
        if self.outcome.leak.is_none() {
            let clear =
                |share: &mut Effort<'_>| self.cases.clear_by_patience(&mut inexact, most, share);
            Effort::attempted(effort.within(self.allowance.min(effort.left() / 4), clear))?;
        }

        let is_last = inexact.is_empty() && self.outcome.leak.is_none();
        let allowance = if is_last { usize::MAX } else { self.allowance(effort) };
        let heard = self.listen(&exact, Listening::Strict, self.shorter(), allowance, effort)?;
        raise_floors(&mut exact, &heard);
        self.note_leak(heard)?;

        let lenient = Listening::Lenient(most);
        let heard =
            self.listen(&inexact, lenient, self.shorter(), self.allowance(effort), effort)?;
        self.note_leak(heard)?;
        // The first merges are cheap, and mostly leave nothing to suspect.
        if self.outcome.leak.is_some() || most > GROUP_LIMITS[0] {
            let suspect = self.bound(&mut inexact, self.shorter(), effort)?;
            if let Some(suspect) = suspect {
                let is_leak = effort
                    .within(self.allowance(effort), |share| self.cases.is_leak(&suspect, share));
                if Effort::attempted(is_leak)? == Some(true) {
                    self.outcome.leak = Some(suspect);
                }
            }
        }

        let mut open: Vec<Suspicion> = exact.into_iter().chain(inexact).collect();
        self.clear_settled(&mut open);
        let floor = open.iter().map(|it| it.floor).fold(self.best_length(), usize::min);
        self.outcome.floor = self.outcome.floor.max(floor);
        Ok(open)
    }

    fn allowance(&self, effort: &Effort<'_>) -> usize {
        self.allowance.min(effort.left() / 4)
    }

    fn best_length(&self) -> usize {
        self.outcome.leak.as_ref().map_or(usize::MAX, |leak| leak.length)
    }

    fn shorter(&self) -> Wanted {
        Wanted::Nearest(self.best_length())
    }

    fn listen(
        &self,
        suspicions: &[Suspicion],
        listening: Listening,
        wanted: Wanted,
        allowance: usize,
        effort: &mut Effort<'_>,
    ) -> Result<Heard, Stop> {
        effort.within(allowance, |share| self.cases.listen(suspicions, listening, wanted, share))
    }

    /// Raises the floors of suspicions that are not exact. A run to their strict listeners need be no leak.
    fn bound(
        &self,
        inexact: &mut [Suspicion],
        wanted: Wanted,
        effort: &mut Effort<'_>,
    ) -> Result<Option<Exposed>, Stop> {
        let heard =
            self.listen(inexact, Listening::Strict, wanted, self.allowance(effort), effort)?;
        raise_floors(inexact, &heard);
        heard.stop.map_or(Ok(heard.nearest), Err)
    }

    fn note_leak(&mut self, heard: Heard) -> Result<(), Stop> {
        self.outcome.leak = heard.nearest.or(self.outcome.leak.take());
        heard.stop.map_or(Ok(()), Err)
    }

    /// Drops the suspicions that cannot give a leak, or no shorter one.
    fn clear_settled(&mut self, suspicions: &mut Vec<Suspicion>) {
        let best = self.best_length();
        suspicions.extract_if(.., |it| it.floor >= best).for_each(|it| self.cases.clear(&it));
    }
}

/// The listeners must have been strict.
fn raise_floors(suspicions: &mut [Suspicion], heard: &Heard) {
    for (suspicion, &floor) in suspicions.iter_mut().zip(&heard.floors) {
        suspicion.floor = suspicion.floor.max(floor);
    }
}
