//! What can be said about an observer alone, with no plant.

mod class;
mod mismatch;

pub use class::Class;
use mismatch::{Agreement, Pairs, Side};
use timeveil_automata::{Budget, Inclusion, Nfa, NfaBuilder, StateId, Stop, Symbol, Transducer};

/// Two words that together refute a property.
type Refutation = Result<Option<[Vec<Symbol>; 2]>, Stop>;

/// Exact answers about an observer, as a function on all words over some actions.
///
/// ```
/// use timeveil_opacity::ObserverAnalysis;
/// use timeveil_opacity::automata::{Alphabet, Budget, Transducer};
///
/// let alphabet: Alphabet = ["high", "low"].into_iter().collect();
/// let actions: Vec<_> = alphabet.symbols().collect();
/// let (low, all) = (Transducer::hiding(&alphabet, ["high"]), Transducer::identity(&alphabet));
/// assert!(ObserverAnalysis::new(&low, &actions).not_below(&all, &Budget::new())?.is_none());
/// assert!(ObserverAnalysis::new(&all, &actions).not_below(&low, &Budget::new())?.is_some());
/// # Ok::<(), timeveil_opacity::automata::Stop>(())
/// ```
///
/// # Errors
/// Each question fails if its budget runs out.
#[derive(Clone, Copy, Debug)]
pub struct ObserverAnalysis<'a> {
    observer: &'a Transducer,
    actions: &'a [Symbol],
}

impl<'a> ObserverAnalysis<'a> {
    /// Considers every word over `actions`, whether or not some plant has it as a trace.
    pub fn new(observer: &'a Transducer, actions: &'a [Symbol]) -> Self {
        ObserverAnalysis { observer, actions }
    }

    /// How much of a trace decides what is shown of one position.
    pub fn class(&self, budget: &Budget) -> Result<Class, Stop> {
        class::classify(self.observer, &self.runs(), budget)
    }

    /// Whether it shows nothing of any word.
    pub fn is_constant(&self) -> bool {
        let runs = self.runs();
        let (reachable, ending) = (runs.reachable(), runs.reaching(runs.accepting()));
        let mut moves = reachable.iter().flat_map(|state| self.moves(state));
        moves.all(|(side, target)| side.shown.is_silent() || !ending.contains(target))
    }

    /// A word and its extension by one action, where what is seen of the first is no prefix of what
    /// is seen of the second. The observer is *monotonic* if there are none.
    pub fn monotonicity_failure(&self, budget: &Budget) -> Refutation {
        let accepts = |state| self.observer.accepting().contains(state);
        // The state of the shorter word is `None` once that has ended.
        let starts = pairs(self.observer.initial(), self.observer.initial())
            .map(|(short, long)| (Some(short), long));
        let mut pairs = Pairs::unfold(starts, budget, |&(short, long), step| {
            let Some(short) = short else { return };
            for (right, long) in self.moves(long) {
                for (left, short) in self.moves_on(short, right.action) {
                    step(left, right, (Some(short), long));
                }
                if accepts(short) {
                    step(Side::IDLE, right, (None, long));
                }
            }
        })?;
        pairs.accept(|&(short, long)| short.is_none() && accepts(long));
        pairs.mismatch(Agreement::Prefix, budget)
    }

    /// A word, and the same word without `ignored`, that are seen differently. The observer is
    /// *independent* of those actions if there are none.
    pub fn dependence_on(&self, ignored: &[Symbol], budget: &Budget) -> Refutation {
        let starts = pairs(self.observer.initial(), self.observer.initial());
        let mut pairs = Pairs::unfold(starts, budget, |&(whole, part), step| {
            for (left, whole) in self.moves(whole) {
                if ignored.contains(&left.action) {
                    step(left, Side::IDLE, (whole, part));
                } else {
                    self.moves_on(part, left.action)
                        .for_each(|(right, part)| step(left, right, (whole, part)));
                }
            }
        })?;
        let accepting = self.observer.accepting();
        pairs.accept(|&(whole, part)| accepting.contains(whole) && accepting.contains(part));
        pairs.mismatch(Agreement::Equal, budget)
    }

    /// Two words that this observer tells apart and `other` does not. If there are none, `other`
    /// sees at least as much.
    pub fn not_below(&self, other: &Transducer, budget: &Budget) -> Refutation {
        let other = ObserverAnalysis::new(other, self.actions);
        // The moves of both observers on one word: our side, what the other shows, and the targets.
        let both = |(ours, theirs): (StateId, StateId)| -> Vec<(Side, Symbol, (StateId, StateId))> {
            let with = |(side, ours): (Side, StateId)| {
                other
                    .moves_on(theirs, side.action)
                    .map(move |(seen, theirs)| (side, seen.shown, (ours, theirs)))
            };
            self.moves(ours).flat_map(with).collect()
        };
        let starts: Vec<_> = pairs(self.observer.initial(), other.observer.initial()).collect();
        let mut pairs =
            Pairs::unfold(pairs(&starts, &starts), budget, |&(first, second), step| {
                let mut rights = both(second);
                rights.sort_by_key(|&(_, seen, _)| seen);
                let showing = |seen| {
                    rights[rights.partition_point(|right| right.1 < seen)..]
                        .iter()
                        .take_while(move |right| right.1 == seen)
                };
                for (left, seen, first) in both(first) {
                    if seen.is_silent() {
                        step(left, Side::IDLE, (first, second));
                    } else {
                        showing(seen)
                            .for_each(|&(right, _, second)| step(left, right, (first, second)));
                    }
                }
                showing(Symbol::SILENT)
                    .for_each(|&(right, _, second)| step(Side::IDLE, right, (first, second)));
            })?;
        let accepts = |(ours, theirs)| {
            self.observer.accepting().contains(ours) && other.observer.accepting().contains(theirs)
        };
        pairs.accept(|&(first, second)| accepts(first) && accepts(second));
        pairs.mismatch(Agreement::Equal, budget)
    }

    /// A shortest word on which it has no accepting run.
    pub(crate) fn unread_word(&self, budget: &Budget) -> Result<Option<Vec<Symbol>>, Stop> {
        let any = Nfa::universal(self.actions);
        Inclusion::between(&any, &self.runs()).decide(budget).counterexample()
    }

    fn moves_on(
        &self,
        state: StateId,
        action: Symbol,
    ) -> impl Iterator<Item = (Side, StateId)> + use<'a> {
        self.observer
            .moves(state, action)
            .iter()
            .map(move |step| (Side { action, shown: step.output }, step.target))
    }

    fn moves(&self, state: StateId) -> impl Iterator<Item = (Side, StateId)> + use<'a> {
        let analysis = *self;
        self.actions.iter().flat_map(move |&action| analysis.moves_on(state, action))
    }

    /// The observer's states and moves, without what they show.
    fn runs(&self) -> Nfa {
        let mut builder = NfaBuilder::new();
        for state in self.observer.states() {
            self.moves(state)
                .for_each(|(side, target)| _ = builder.add_edge(state, side.action, target));
        }
        let accepting = self.observer.accepting().clone();
        builder
            .build()
            .with_initial(self.observer.initial().iter().copied())
            .with_accepting(accepting)
    }
}

fn pairs<'a, T: Copy>(lefts: &'a [T], rights: &'a [T]) -> impl Iterator<Item = (T, T)> + 'a {
    lefts.iter().flat_map(move |&left| rights.iter().map(move |&right| (left, right)))
}
