use crate::error::Cause;
use crate::supervisor::Rows;
use crate::{Error, Supervisor};

/// Collects the states of a [`Supervisor`], and checks them as a whole.
///
/// Actions and observed symbols are indices into one list of names. A name may be listed more
/// than once, so two alphabets can simply be laid end to end.
///
/// ```
/// use timeveil_runtime::SupervisorBuilder;
///
/// let (reply, tick) = (0, 1);
/// let mut builder = SupervisorBuilder::new(vec!["reply".into(), "t".into()]);
/// builder.add_state([reply], [(tick, 1)]);
/// assert!(builder.clone().build(0).is_err()); // There is no state 1 yet.
/// builder.add_state([], [(reply, 0)]);
/// assert_eq!(builder.build(0)?.state_count(), 2);
/// # Ok::<(), timeveil_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SupervisorBuilder {
    pub(crate) names: Vec<String>,
    withhold: Rows<u32>,
    next: Rows<(u32, u32)>,
}

impl SupervisorBuilder {
    /// Starts a supervisor with no states.
    pub fn new(names: Vec<String>) -> Self {
        Self { names, withhold: Rows::default(), next: Rows::default() }
    }

    /// Adds the next state: the actions that it withholds, and pairs of a symbol seen and the
    /// state that follows, which may be added later.
    pub fn add_state(
        &mut self,
        withhold: impl IntoIterator<Item = u32>,
        next: impl IntoIterator<Item = (u32, u32)>,
    ) {
        self.withhold.push(withhold);
        self.next.push(next);
    }

    /// Finishes the supervisor.
    ///
    /// # Errors
    /// If a state or a name does not exist, or a state has two transitions on one symbol.
    pub fn build(self, initial: usize) -> Result<Supervisor, Error> {
        let last = self.next.len().checked_sub(1).ok_or(Cause::NoStates)?;
        if initial > last {
            return Err(Cause::BadInitial { initial, last }.into());
        }
        let names = self.used_names()?;
        let rank: Vec<u32> =
            self.names.iter().map(|name| names.partition_point(|n| n < name) as u32).collect();

        let (mut withhold, mut next) = (Rows::default(), Rows::default());
        let (mut actions, mut moves) = (Vec::new(), Vec::new());
        for state in 0..=last {
            actions.extend(self.withhold.row(state).iter().map(|&name| rank[name as usize]));
            actions.sort_unstable();
            actions.dedup();
            withhold.push(actions.drain(..));

            moves.extend(self.next.row(state).iter().map(|&(name, to)| (rank[name as usize], to)));
            moves.sort_unstable();
            check_moves(&moves, &names, state, last)?;
            next.push(moves.drain(..));
        }
        Ok(Supervisor {
            names,
            initial,
            withhold,
            next,
            tick: None,
            tick_length: None,
            own_names: None,
        })
    }

    /// The names that some state mentions, sorted and distinct.
    fn used_names(&self) -> Result<Vec<String>, Cause> {
        let mut used = vec![false; self.names.len()];
        for state in 0..self.next.len() {
            let seen = self.next.row(state).iter().map(|(symbol, _)| symbol);
            for &index in self.withhold.row(state).iter().chain(seen) {
                *used.get_mut(index as usize).ok_or(Cause::BadName { state, index })? = true;
            }
        }
        let kept = self.names.iter().zip(used).filter(|&(_, used)| used);
        let mut names: Vec<String> = kept.map(|(name, _)| name.clone()).collect();
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }
}

fn check_moves(
    sorted: &[(u32, u32)],
    names: &[String],
    state: usize,
    last: usize,
) -> Result<(), Cause> {
    let name = |index: u32| names[index as usize].clone();
    if let Some(pair) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Cause::DuplicateSymbol { state, symbol: name(pair[0].0) });
    }
    match sorted.iter().find(|&&(_, target)| target as usize > last) {
        Some(&(seen, target)) => Err(Cause::BadTarget { state, symbol: name(seen), target, last }),
        None => Ok(()),
    }
}
