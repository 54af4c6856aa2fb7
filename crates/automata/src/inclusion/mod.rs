//! Language inclusion, on the fly, with a shortest counterexample.
//!
//! Neither antichains nor plain estimates always win, and it is hard to tell which will. So both
//! searches run side by side, in turns. Each is breadth first, so they can be compared: the one that cleared the
//! same length with less work gets most of the turns. Between two separate automata, antichains start
//! slowly and often win late, so there they never get less than half. Work is counted, not timed, so the answer is
//! the same on every run.

mod antichain;
mod estimates;

use std::borrow::Cow;

use antichain::Antichain;
use estimates::Estimates;

use crate::{Budget, Limit, Meter, Nfa, StateId, StateSet, Stop, Symbol};

const STAGE: &str = "comparing languages";
/// Preparing the antichain search costs about this much work for each transition.
const PREPARATION_WORK: usize = 16;
/// The least work between two looks at which search is ahead.
const SHORTEST_TURN: usize = 1 << 12;
/// The search that is ahead does this many times the work of the other.
const LEAD: usize = 12;

/// The answer of [`Inclusion::decide`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Included {
    /// Every word of the left language is in the right one.
    Yes,
    /// This word is in the left language only, and no shorter one is.
    No(Vec<Symbol>),
    /// A limit was hit.
    Unknown {
        /// The limit.
        stop: Stop,
        /// No counterexample has fewer symbols than this.
        cleared: usize,
    },
}

impl Included {
    /// The counterexample, if there is one, or what stopped the search.
    pub fn counterexample(self) -> Result<Option<Vec<Symbol>>, Stop> {
        match self {
            Included::Yes => Ok(None),
            Included::No(word) => Ok(Some(word)),
            Included::Unknown { stop, .. } => Err(stop),
        }
    }
}

/// The question whether one language is included in another.
///
/// ```
/// use timeveil_automata::{Budget, Included, Inclusion, Plant, Symbol};
///
/// let once = Plant::builder("0").with_transitions([("0", "a", "1")]).build();
/// let often = Plant::builder("0").with_transitions([("0", "a", "0")]).build();
/// let decide = |left: &Plant, right: &Plant| {
///     Inclusion::between(left.nfa(), right.nfa()).decide(&Budget::new())
/// };
/// assert_eq!(decide(&once, &often), Included::Yes);
/// assert_eq!(decide(&often, &once), Included::No(vec![Symbol::new(0); 2]));
/// ```
#[derive(Clone, Debug)]
pub struct Inclusion<'a> {
    nfa: Cow<'a, Nfa>,
    left: StateSet,
    right: StateSet,
    open: StateSet,
    max_length: Option<usize>,
    /// The work that estimates do for each unit of the antichain's, while they are ahead.
    lead: usize,
}

impl<'a> Inclusion<'a> {
    /// Is every word of `left` a word of `right`? The two share an alphabet.
    pub fn between(left: &Nfa, right: &Nfa) -> Inclusion<'a> {
        let mut nfa = left.clone();
        let offset = nfa.append(right).index();
        let right = right.accepting().iter().map(|state| StateId::new(state.index() + offset));
        let (left, right) = (left.accepting().clone(), right.collect());
        Inclusion {
            nfa: Cow::Owned(nfa),
            left,
            right,
            open: StateSet::new(),
            max_length: None,
            lead: 1,
        }
    }

    /// Does every word that leads to a state of `left` also lead to one of `right`?
    pub fn within(nfa: &'a Nfa, left: StateSet, right: StateSet) -> Inclusion<'a> {
        Inclusion {
            nfa: Cow::Borrowed(nfa),
            left,
            right,
            open: StateSet::new(),
            max_length: None,
            lead: LEAD,
        }
    }

    /// Counts every word that has a prefix which leads to one of `open` as a word of the right.
    #[must_use]
    #[doc(hidden)]
    pub fn with_open(mut self, open: StateSet) -> Inclusion<'a> {
        self.open = open;
        self
    }

    /// Looks for counterexamples of at most this length only.
    #[must_use]
    pub fn with_max_length(mut self, length: Option<usize>) -> Inclusion<'a> {
        self.max_length = length;
        self
    }

    /// Runs the search.
    pub fn decide(&self, budget: &Budget) -> Included {
        // On a thread of the pool, a batch starts and ends without waking anyone.
        rayon::scope(|_| self.take_turns(budget))
    }

    fn take_turns(&self, budget: &Budget) -> Included {
        let (mut estimates, mut antichain) = (
            Turn::new(Estimates::new(self), budget),
            Turn::new(Antichain::new(self, budget), budget),
        );
        let mut answer = estimates
            .take(PREPARATION_WORK * self.nfa.edge_count() + SHORTEST_TURN, self.max_length);
        loop {
            match answer {
                Some(Included::Unknown { stop, .. }) => {
                    let cleared = estimates.search.cleared().max(antichain.search.cleared());
                    return Included::Unknown { stop, cleared };
                }
                Some(answer) => return answer,
                None => {}
            }
            let turn = SHORTEST_TURN.max(estimates.work.max(antichain.work) / 16);
            let (ours, theirs) =
                match estimates.work_by_length.iter().zip(&antichain.work_by_length).next_back() {
                    Some((ours, theirs)) if ours > theirs => (turn / LEAD, turn),
                    _ => (turn, turn / self.lead),
                };
            let (ours, theirs) = rayon::join(
                || estimates.take(ours, self.max_length),
                || antichain.take(theirs, self.max_length),
            );
            let is_unknown = |answer: &Included| matches!(answer, Included::Unknown { .. });
            let both_stopped = estimates.stop.clone().filter(|_| antichain.stop.is_some());
            let both_stopped = both_stopped.map(|stop| Included::Unknown { stop, cleared: 0 });
            answer = [ours, theirs, both_stopped].into_iter().flatten().min_by_key(is_unknown);
        }
    }
}

enum Step {
    Worked(usize),
    Exhausted,
    Found(Vec<Symbol>),
}

/// A breadth-first search that can be paused.
trait Search {
    /// Does a little more. It looks at words of length `cleared` only.
    fn step(&mut self, meter: &mut Meter<'_>) -> Result<Step, Stop>;

    /// No counterexample has fewer symbols than this.
    fn cleared(&self) -> usize;
}

struct Turn<'a, S> {
    search: S,
    meter: Meter<'a>,
    granted: usize,
    work: usize,
    /// The work that it took to clear each length.
    work_by_length: Vec<usize>,
    /// Set once this search has run out of states, which the other may not.
    stop: Option<Stop>,
}

impl<'a, S: Search> Turn<'a, S> {
    fn new(search: S, budget: &'a Budget) -> Self {
        Turn {
            search,
            meter: budget.meter(STAGE),
            granted: 0,
            work: 0,
            work_by_length: Vec::new(),
            stop: None,
        }
    }

    /// Searches on until it has been granted `work` more in all. A step may overdraw that.
    fn take(&mut self, work: usize, max_length: Option<usize>) -> Option<Included> {
        self.granted += work;
        while self.stop.is_none() && self.work < self.granted {
            let cleared = self.search.cleared();
            if let Some(length) = max_length.filter(|&length| cleared > length) {
                return Some(Included::Unknown {
                    stop: Stop::new(Limit::Horizon(length), STAGE),
                    cleared,
                });
            }
            match self.search.step(&mut self.meter) {
                Ok(Step::Worked(work)) => {
                    self.work += work;
                    self.work_by_length.resize(self.search.cleared(), self.work);
                }
                Ok(Step::Exhausted) => return Some(Included::Yes),
                Ok(Step::Found(word)) => return Some(Included::No(word)),
                Err(stop) if matches!(stop.limit(), Limit::States(_)) => self.stop = Some(stop),
                Err(stop) => return Some(Included::Unknown { stop, cleared }),
            }
        }
        None
    }
}
