//! States and sets of them.

/// A state: an index into one automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// The state with this index. Indices have 32 bits.
    #[inline]
    pub const fn new(index: usize) -> StateId {
        StateId(index as u32)
    }

    /// The position in the automaton.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of states, one bit for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StateSet {
    /// The last word is never zero, so equal sets have equal words.
    words: Vec<u64>,
}

impl StateSet {
    /// The empty set.
    pub fn new() -> StateSet {
        StateSet::default()
    }

    /// Adds a state, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, state: StateId) -> bool {
        let (word, bit) = (state.index() / 64, 1 << (state.0 % 64));
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        let is_new = self.words[word] & bit == 0;
        self.words[word] |= bit;
        is_new
    }

    /// Whether the state is in the set.
    #[inline]
    pub fn contains(&self, state: StateId) -> bool {
        self.words.get(state.index() / 64).is_some_and(|word| word >> (state.0 % 64) & 1 == 1)
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there are no states.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The states, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = StateId> + '_ {
        let words = self.words.iter().enumerate();
        words.flat_map(|(at, &word)| ones(word).map(move |bit| StateId::new(at * 64 + bit)))
    }

    /// The states whose items pass a test, where item `n` belongs to state `n`.
    pub fn select<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> bool) -> Self {
        let items = items.into_iter().enumerate();
        items.filter_map(|(at, item)| test(item).then_some(StateId::new(at))).collect()
    }

    /// [`StateSet::select`] with no branch for each item.
    pub(crate) fn from_flags<T>(items: &[T], test: impl Fn(&T) -> bool) -> StateSet {
        let word =
            |items: &[T]| items.iter().rfold(0, |word, item| word << 1 | u64::from(test(item)));
        let mut words: Vec<u64> = items.chunks(64).map(word).collect();
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        StateSet { words }
    }
}

impl Extend<StateId> for StateSet {
    fn extend<I: IntoIterator<Item = StateId>>(&mut self, states: I) {
        for state in states {
            self.insert(state);
        }
    }
}

impl FromIterator<StateId> for StateSet {
    fn from_iter<I: IntoIterator<Item = StateId>>(states: I) -> StateSet {
        let mut set = StateSet::new();
        set.extend(states);
        set
    }
}

/// The positions of a word's set bits, in ascending order.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then_some(word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}
