//! Where a supervisor goes while only time passes.
//!
//! A state has at most one successor on a tick. With one such step cut out of each cycle, they form
//! a forest in which a tick leads to the parent. Numbered in preorder, a subtree is an interval, so
//! "after n ticks" and "ticks until one of these states" are binary searches in linear space.

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    /// The subtree is `first..end` in preorder, and this state comes first.
    first: u32,
    end: u32,
    depth: u32,
    root: u32,
}

#[derive(Debug)]
pub(crate) struct Timeline {
    next: Vec<Option<u32>>,
    places: Vec<Place>,
    /// Every state, by depth and then in preorder.
    levels: Vec<u32>,
}

/// A set of states to wait for. From each position in preorder on: the depth of the nearest
/// ancestor that is in the set.
#[derive(Debug)]
pub(crate) struct Targets(Vec<(u32, Option<u32>)>);

impl Timeline {
    pub(crate) fn new(next: Vec<Option<u32>>) -> Self {
        let roots = roots(&next);
        let mut children = vec![Vec::new(); next.len()];
        for (state, parent) in (0..).zip(&next) {
            if let Some(parent) = parent.filter(|_| !roots[state as usize]) {
                children[parent as usize].push(state);
            }
        }
        let mut places = vec![Place::default(); next.len()];
        let mut levels: Vec<u32> = (0..next.len() as u32).collect();
        let (mut count, mut path) = (0, Vec::new());
        for &root in levels.iter().filter(|&&state| roots[state as usize]) {
            let mut entering = Some(root);
            loop {
                if let Some(state) = entering {
                    let depth = path.len() as u32;
                    places[state as usize] = Place { first: count, end: 0, depth, root };
                    count += 1;
                    path.push(state);
                } else if let Some(state) = path.pop() {
                    places[state as usize].end = count;
                }
                let Some(&state) = path.last() else { break };
                entering = children[state as usize].pop();
            }
        }
        levels.sort_unstable_by_key(|&state| places[state as usize].level());
        Self { next, places, levels }
    }

    pub(crate) fn next(&self, state: u32) -> Option<u32> {
        self.next[state as usize]
    }

    /// The state after `ticks`, or else the state on the way that allows no tick.
    pub(crate) fn after(&self, state: u32, ticks: u64) -> Result<u32, u32> {
        let place = self.places[state as usize];
        let Some(rest) = ticks.checked_sub(u64::from(place.depth) + 1) else {
            return Ok(self.ancestor(place, ticks as u32));
        };
        let cycle = self.places[self.next(place.root).ok_or(place.root)? as usize];
        Ok(self.ancestor(cycle, (rest % (u64::from(cycle.depth) + 1)) as u32))
    }

    /// How many ticks can pass from `state`, unless there is no end to them.
    pub(crate) fn ticks_left(&self, state: u32) -> Option<u32> {
        let place = self.places[state as usize];
        self.next(place.root).is_none().then_some(place.depth)
    }

    fn ancestor(&self, place: Place, height: u32) -> u32 {
        let key = (place.depth - height, place.first);
        let after = self.levels.partition_point(|&it| self.places[it as usize].level() <= key);
        self.levels[after - 1]
    }

    pub(crate) fn targets(&self, states: impl Iterator<Item = u32>) -> Targets {
        let mut places: Vec<Place> = states.map(|state| self.places[state as usize]).collect();
        places.sort_unstable_by_key(|place| place.first);
        let (mut changes, mut open) = (Vec::new(), Vec::<Place>::new());
        for place in places.into_iter().map(Some).chain([None]) {
            while let Some(closed) = open.pop_if(|it| place.is_none_or(|to| it.end <= to.first)) {
                changes.push((closed.end, open.last().map(|outer| outer.depth)));
            }
            changes.extend(place.map(|place| (place.first, Some(place.depth))));
            open.extend(place);
        }
        Targets(changes)
    }

    /// The fewest ticks from `state` to one of `targets`.
    pub(crate) fn distance(&self, state: u32, targets: &Targets) -> Option<u32> {
        let climb = |place: Place| {
            let change = targets.0.partition_point(|&(from, _)| from <= place.first);
            Some(place.depth - targets.0[change.checked_sub(1)?].1?)
        };
        let place = self.places[state as usize];
        climb(place).or_else(|| {
            Some(place.depth + 1 + climb(self.places[self.next(place.root)? as usize])?)
        })
    }
}

impl Place {
    fn level(self) -> (u32, u32) {
        (self.depth, self.first)
    }
}

/// Marks the states that allow no tick, and one state of each cycle.
fn roots(next: &[Option<u32>]) -> Vec<bool> {
    let mut is_root = vec![false; next.len()];
    let mut reached_from = vec![None; next.len()];
    for start in 0..next.len() {
        let mut state = start;
        while reached_from[state].is_none() {
            reached_from[state] = Some(start);
            state = next[state].map_or(state, |next| next as usize);
        }
        is_root[state] |= reached_from[state] == Some(start);
    }
    is_root
}
