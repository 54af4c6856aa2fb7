//! Automata whose states have flags, so that one automaton can speak for many secrets.

use fixedbitset::FixedBitSet;
use timeveil_automata::{
    Budget, Marks, Nfa, StateId, StateSet, Stop, SubsetConfig, Subsets, equivalent_states,
};

use crate::IndexSet;

/// The flags of one state. Those of one automaton have one length.
pub(crate) type Flags = FixedBitSet;

const STAGE: &str = "determinizing";
/// So many flags fit in the marks of a subset.
const MARKS: u32 = 8;

/// The flags of each state. States with the same flags share a *colour*, its place in the palette.
#[derive(Clone, Debug, Default)]
pub(crate) struct Colouring {
    colour_of: Vec<u32>,
    palette: IndexSet<Flags>,
}

impl Colouring {
    /// Gives each of `items`, in order, its flags. Equal items are looked at once.
    pub(crate) fn of<T: Copy + Eq + std::hash::Hash>(
        items: impl IntoIterator<Item = T>,
        mut flags: impl FnMut(T) -> Flags,
    ) -> Colouring {
        let (mut known, mut palette) = (rustc_hash::FxHashMap::default(), IndexSet::default());
        let mut last = None;
        let colour = |item| match last {
            Some((same, colour)) if same == item => colour,
            _ => {
                let new = || palette.insert_full(flags(item)).0 as u32;
                last.insert((item, *known.entry(item).or_insert_with(new))).1
            }
        };
        let colour_of = items.into_iter().map(colour).collect();
        Colouring { colour_of, palette }
    }

    /// The colouring of an automaton whose states come from these states.
    pub(crate) fn inherited(&self, origins: impl IntoIterator<Item = StateId>) -> Colouring {
        let colour_of = origins.into_iter().map(|state| self.colour(state)).collect();
        Colouring { colour_of, palette: self.palette.clone() }
    }

    /// The same states, each with its flags changed.
    pub(crate) fn map(&self, mut change: impl FnMut(&Flags) -> Flags) -> Colouring {
        Colouring::of(self.colour_of.iter().copied(), |colour| change(self.palette(colour)))
    }

    /// Gives the next state its flags.
    pub(crate) fn push(&mut self, flags: &Flags) {
        let known = self.palette.get_index_of(flags);
        let colour = known.unwrap_or_else(|| self.palette.insert_full(flags.clone()).0);
        self.colour_of.push(colour as u32);
    }

    #[inline]
    pub(crate) fn colour(&self, state: StateId) -> u32 {
        self.colour_of[state.index()]
    }

    #[inline]
    pub(crate) fn palette(&self, colour: u32) -> &Flags {
        &self.palette[colour as usize]
    }

    #[inline]
    pub(crate) fn flags(&self, state: StateId) -> &Flags {
        self.palette(self.colour(state))
    }

    /// The flags of each colour.
    pub(crate) fn colours(&self) -> impl Iterator<Item = &Flags> {
        self.palette.iter()
    }

    /// The states whose flags pass a test.
    pub(crate) fn select(&self, test: impl Fn(&Flags) -> bool) -> StateSet {
        let passes: Vec<bool> = self.colours().map(test).collect();
        StateSet::select(&self.colour_of, |&colour| passes[colour as usize])
    }

    /// The subset construction on `nfa`, which has this colouring. A subset has the flags of all
    /// its members.
    pub(crate) fn determinize(&self, nfa: &Nfa, budget: &Budget) -> Result<Coloured, Stop> {
        self.determinize_within(nfa, usize::MAX, budget)?.ok_or_else(crate::answer::self_check)
    }

    /// The same, or `None` if it takes more than about `work` units.
    pub(crate) fn determinize_within(
        &self,
        nfa: &Nfa,
        work: usize,
        budget: &Budget,
    ) -> Result<Option<Coloured>, Stop> {
        let mut used = Flags::new();
        self.colours().for_each(|flags| used.union_with(flags));
        let fits_marks = used.count_ones(..) <= MARKS as usize;
        let marked = || used.ones().zip((0..MARKS).map(Marks::bit)).filter(|_| fits_marks);
        let config = marked().fold(SubsetConfig::new(), |config, (flag, mark)| {
            config.mark(&self.select(|flags| flags.contains(flag)), mark)
        });
        let mut subsets = config.build(nfa);
        subsets.add(nfa.initial());
        if !subsets.complete_within(work, &mut budget.meter(STAGE))? {
            return Ok(None);
        }
        let blank = Flags::with_capacity(used.len());
        let colouring = if fits_marks {
            Colouring::of(subsets.marks(), |marks| {
                let mut flags = blank.clone();
                flags.extend(marked().filter(|it| marks.contains(it.1)).map(|(flag, _)| flag));
                flags
            })
        } else {
            self.of_subsets(&subsets, blank, budget)?
        };
        Ok(Some(Coloured { nfa: subsets.into_dfa(|_| false).to_nfa(), colouring }))
    }

    fn of_subsets(
        &self,
        subsets: &Subsets,
        mut flags: Flags,
        budget: &Budget,
    ) -> Result<Colouring, Stop> {
        let mut colouring = Colouring::default();
        subsets.visit_colours(&self.colour_of, &mut budget.meter(STAGE), |colours| {
            flags.clear();
            colours.iter().for_each(|&colour| flags.union_with(self.palette(colour)));
            colouring.push(&flags);
        })?;
        Ok(colouring)
    }
}

/// An automaton, with the flags of its states in place of acceptance.
#[derive(Clone, Debug)]
pub(crate) struct Coloured {
    pub(crate) nfa: Nfa,
    pub(crate) colouring: Colouring,
}

impl Coloured {
    pub(crate) fn determinize(&self, budget: &Budget) -> Result<Coloured, Stop> {
        self.colouring.determinize(&self.nfa, budget)
    }

    /// Merges the states that have the same flags now and after any word.
    pub(crate) fn reduce(self, budget: &Budget) -> Result<Coloured, Stop> {
        let class_of = equivalent_states(&self.nfa, |state| self.colouring.colour(state), budget)?;
        let mut members = Vec::new();
        for state in self.nfa.states() {
            if class_of[state.index()].index() == members.len() {
                members.push(state);
            }
        }
        if members.len() == class_of.len() {
            return Ok(self);
        }
        Ok(Coloured {
            nfa: self.nfa.quotient(&class_of),
            colouring: self.colouring.inherited(members),
        })
    }

    /// The part from which a state with one of `wanted` can be reached, with those flags only.
    pub(crate) fn leading_to(nfa: &Nfa, colouring: &Colouring, wanted: &Flags) -> Coloured {
        let kept = nfa.reaching(&colouring.select(|flags| !flags.is_disjoint(wanted)));
        let colouring = colouring.inherited(kept.iter()).map(|flags| flags & wanted);
        Coloured { nfa: nfa.restrict(&kept), colouring }
    }

    /// Adds the states of `other` after these.
    pub(crate) fn append(&mut self, nfa: &Nfa, colouring: &Colouring) {
        self.nfa.append(nfa);
        let Colouring { colour_of, palette } = &mut self.colouring;
        let ours = |flags: &Flags| palette.insert_full(flags.clone()).0 as u32;
        let renumbered: Vec<u32> = colouring.colours().map(ours).collect();
        colour_of.extend(colouring.colour_of.iter().map(|&colour| renumbered[colour as usize]));
    }
}
