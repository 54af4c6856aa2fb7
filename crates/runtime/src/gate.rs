//! A supervisor at work.

use std::sync::Arc;

use crate::Supervisor;
use crate::tables::{NEVER, Tables};

/// An action of the plant, from [`Gate::action`]. It is good for that gate and its clones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Action(Handle);

/// A symbol that the supervisor can see, from [`Gate::observation`]. It is good for that gate and
/// its clones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Observation(Handle);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Handle {
    tables: u64,
    index: u32,
}

impl Action {
    /// Its place among [`Gate::names`].
    pub(crate) fn index(self) -> usize {
        self.0.index as usize
    }
}

/// What a gate says about an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use = "the action may happen only on `Go`"]
pub enum Decision {
    /// It may happen now.
    Go,
    /// It may happen after this many ticks and no fewer, if nothing else is seen meanwhile.
    Wait(u32),
    /// Waiting does not help. Only another observation could release it.
    Refused,
}

/// An observation that the model does not allow. The gate has refused everything since.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the model does not allow `{symbol}` in state {state} of the supervisor, so the gate is closed"
)]
pub struct Breach {
    state: u32,
    symbol: Arc<str>,
}

impl Breach {
    pub(crate) fn new(state: u32, symbol: Arc<str>) -> Self {
        Self { state, symbol }
    }

    /// The state that the supervisor was in.
    pub fn state(&self) -> usize {
        self.state as usize
    }

    /// What it saw there.
    pub fn symbol(&self) -> &str {
        &self.symbol
    }
}

/// Runs a [`Supervisor`]: is told what happens, and says what may happen next.
///
/// A clone shares the tables and goes its own way, so make one gate and clone it for each run of
/// the plant. Nothing allocates after [`Gate::new`].
///
/// A supervisor that records no [own names](Supervisor::with_own_names) sees each action as
/// itself, and a tick as `t` unless it records [another symbol](Supervisor::with_tick). An action
/// whose recorded name also stands for another action, or for the tick, is always refused.
///
/// ```
/// use timeveil_runtime::{Decision, Gate, Supervisor};
///
/// # let file = include_str!("doc/pin.json");
/// // This supervisor holds `no` until three ticks after `request`.
/// let mut gate = Gate::new(&Supervisor::from_json(file)?);
/// let request = gate.action("request").ok_or("no `request`")?;
/// let no = gate.action("no").ok_or("no `no`")?;
///
/// assert_eq!(gate.admit(request), Decision::Go);
/// assert_eq!(gate.admit(no), Decision::Wait(3));
/// gate.ticks(3)?;
/// assert_eq!(gate.admit(no), Decision::Go);
/// assert_eq!(gate.admit(no), Decision::Refused);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gate {
    tables: Arc<Tables>,
    state: Result<u32, Breach>,
    /// Stands in a [`Breach`] for the name of a handle that this gate did not give out.
    foreign: Arc<str>,
}

impl Gate {
    /// A gate in the supervisor's initial state. Its memory is linear in the supervisor's size.
    pub fn new(supervisor: &Supervisor) -> Self {
        Self {
            tables: Arc::new(Tables::new(supervisor)),
            state: Ok(supervisor.initial() as u32),
            foreign: "<an observation of another gate>".into(),
        }
    }

    /// The action of this name, unless the supervisor neither withholds it anywhere nor sees it
    /// under a name of its own. So a misspelt name never gets a `Go`.
    pub fn action(&self, name: &str) -> Option<Action> {
        self.handle(name, &self.tables.is_action).map(Action)
    }

    /// The symbol of this name, unless the supervisor knows no such symbol.
    pub fn observation(&self, name: &str) -> Option<Observation> {
        self.handle(name, &self.tables.is_symbol).map(Observation)
    }

    /// What `action` is seen as, if it has a name of its own.
    pub fn seen_as(&self, action: Action) -> Option<Observation> {
        let index = self.tables.seen_as[self.index(action.0)? as usize]?;
        Some(Observation(Handle { index, ..action.0 }))
    }

    /// Whether the supervisor sees ticks under a name of their own. If not, [`Gate::tick`] does
    /// nothing, and whatever the supervisor does see of time goes to [`Gate::observe`].
    pub fn sees_ticks(&self) -> bool {
        self.tables.tick.is_some()
    }

    /// The supervisor's state.
    ///
    /// # Errors
    /// If the gate is closed: what closed it.
    pub fn state(&self) -> Result<usize, Breach> {
        self.state.clone().map(|state| state as usize)
    }

    /// Whether `action` may happen. It may not while it is withheld, nor, if it has a name of its
    /// own, while the model does not expect it. A closed gate refuses everything, and every gate
    /// refuses the actions of another.
    ///
    /// This takes constant time, with one exception: where states times names come to over a
    /// million and the table is sparse, an action that is not expected costs a binary search.
    pub fn ask(&self, action: Action) -> Decision {
        let (Ok(state), Some(action)) = (&self.state, self.index(action.0)) else {
            return Decision::Refused;
        };
        match self.tables.wait(*state, action) {
            0 => Decision::Go,
            NEVER => Decision::Refused,
            ticks => Decision::Wait(ticks),
        }
    }

    /// Asks about `action`, and on `Go` observes it, if it has a name of its own.
    pub fn admit(&mut self, action: Action) -> Decision {
        match (self.ask(action), self.seen_as(action)) {
            (Decision::Go, Some(seen)) if self.observe(seen).is_err() => Decision::Refused,
            (decision, _) => decision,
        }
    }

    /// Records that `seen` has been seen.
    ///
    /// # Errors
    /// If the model does not allow it, which closes the gate for good, or if the gate was closed.
    pub fn observe(&mut self, seen: Observation) -> Result<(), Breach> {
        let state = self.state.clone()?;
        self.enter(match self.index(seen.0) {
            Some(seen) => self.tables.next(state, seen).ok_or_else(|| self.breach(state, seen)),
            None => Err(Breach { state, symbol: Arc::clone(&self.foreign) }),
        })
    }

    /// Records that a tick has passed.
    ///
    /// # Errors
    /// As [`Gate::observe`].
    pub fn tick(&mut self) -> Result<(), Breach> {
        self.ticks(1)
    }

    /// Records that `count` ticks have passed. However many, more than one cost a binary search.
    ///
    /// # Errors
    /// As [`Gate::observe`].
    pub fn ticks(&mut self, count: u64) -> Result<(), Breach> {
        let (state, timeline) = (self.state.clone()?, &self.tables.timeline);
        let Some(tick) = self.tables.tick else { return Ok(()) };
        let next = match count {
            0 => Ok(state),
            1 => timeline.next(state).ok_or(state),
            _ => timeline.after(state, count),
        };
        self.enter(next.map_err(|stuck| self.breach(stuck, tick)))
    }

    /// A handle for each name of the supervisor, in order, be it an action or not.
    pub(crate) fn names(&self) -> impl Iterator<Item = Action> {
        (0..self.tables.seen_as.len() as u32)
            .map(|index| Action(Handle { tables: self.tables.id, index }))
    }

    fn enter(&mut self, next: Result<u32, Breach>) -> Result<(), Breach> {
        self.state = next;
        self.state.clone().map(drop)
    }

    fn breach(&self, state: u32, symbol: u32) -> Breach {
        Breach { state, symbol: Arc::clone(self.tables.names.get(symbol)) }
    }

    fn handle(&self, name: &str, qualifies: &[bool]) -> Option<Handle> {
        let index = self.tables.names.find(name).filter(|&index| qualifies[index as usize])?;
        Some(Handle { tables: self.tables.id, index })
    }

    fn index(&self, handle: Handle) -> Option<u32> {
        (handle.tables == self.tables.id).then_some(handle.index)
    }
}
