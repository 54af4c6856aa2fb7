//! A supervisor as a map on traces.

use std::sync::{Mutex, PoisonError};

use crate::automata::{Alphabet, Nfa, StateId, Symbol, Transducer};
use crate::opacity::exact::{Core, Follower};
use crate::runtime::{Action, Decision, Gate, Observation};
use crate::{Budget, Supervisor, synthesis};

/// Turns a trace of the plant, an action at a time, into one that the supervisor permits: ticks
/// are inserted before an action that is held, and the trace is cut before one that is refused.
///
/// Under exact time, what comes out is a trace of that closed loop, in which no tick passes while an
/// action is ready and let through.
///
/// Memory does not grow with the trace. After a [`Cut`] the trace is over, and every later call
/// returns the same cut, until [`Enforcer::restart`].
#[derive(Debug)]
pub struct Enforcer {
    machine: Machine,
    /// Kept under exact time, where the attacker knows it.
    exact_supervisor: Option<Supervisor>,
    start: Run,
    /// The states that the plant can be in after the trace that came in.
    input: States,
    output: Result<Run, Cut>,
}

/// Why an action did not come out of an [`Enforcer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// The plant cannot do it there: what came in is not a trace.
    Impossible,
    /// The supervisor withholds it for as long as the plant offers it.
    Refused,
    /// The plant's clocks ran on during earlier delays, and it is no longer on offer.
    Withdrawn,
    /// Under exact time, no tick can pass there, since another action is ready and goes first.
    Overtaken,
}

/// The plant, in the form that suits its kind of time.
#[derive(Debug)]
enum Steps {
    Dawdling(Nfa),
    /// With the actions that are no inputs. While those are withheld, time can always pass.
    /// A `Plant` is not `Sync`, and the lock keeps the enforcer so.
    Exact(Box<Mutex<Follower>>, Vec<Symbol>),
}

/// The states that the plant can be in.
#[derive(Clone, Debug, PartialEq)]
enum States {
    Listed(Vec<StateId>),
    Spans(Core),
}

#[derive(Debug)]
struct Machine {
    plant: Steps,
    tick: Option<Symbol>,
    observer: Transducer,
    /// The gate's handles for each symbol of the plant's alphabet.
    handles: Vec<(Option<Action>, Option<Observation>)>,
}

/// Where the trace that came out has led.
#[derive(Clone, Debug)]
struct Run {
    plant: States,
    observer: StateId,
    gate: Gate,
}

impl PartialEq for Run {
    fn eq(&self, other: &Self) -> bool {
        (self.observer, self.gate.state(), &self.plant)
            == (other.observer, other.gate.state(), &other.plant)
    }
}

impl Enforcer {
    /// Starts on the empty trace. What comes out is safe if the supervisor is
    /// [valid](crate::Validity::Valid) for the problem, which is not checked here.
    ///
    /// # Errors
    /// If the plant outgrows the budget, or the supervisor's observer looks ahead.
    pub fn new(
        problem: &mut synthesis::Problem,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<Self, synthesis::Error> {
        problem.opacity_mut().plant_mut().explore(budget)?;
        let observer = problem.observer().clone();
        let Some(&sight) = observer.initial().first().filter(|_| observer.is_sequential()) else {
            return Err(synthesis::Error::LooksAhead);
        };
        // The observer says what is seen, and the plant what is on offer, whatever the file claims.
        let gate = Gate::new(&supervisor.clone().with_own_names([("", ""); 0]));
        let layout =
            problem.opacity().has_exact_time().then(|| problem.opacity_mut().layout(&[], budget));
        let plant = problem.opacity().plant();
        let (steps, input) = match layout.transpose()? {
            Some(layout) => {
                let urgent = plant.alphabet().symbols().filter(|&it| layout.urgency.is_urgent(it));
                let (urgent, follower) = (urgent.collect(), Follower::new(plant, layout));
                let start = States::Spans(follower.start());
                (Steps::Exact(Box::new(follower.into()), urgent), start)
            }
            None => {
                let start = States::Listed(plant.nfa().after(&[]).iter().collect());
                (Steps::Dawdling(plant.nfa().clone()), start)
            }
        };
        let machine = Machine::new(steps, plant.alphabet(), observer, &gate);
        let start = Run { plant: input.clone(), observer: sight, gate };
        let exact_supervisor = problem.opacity().has_exact_time().then(|| supervisor.clone());
        Ok(Self { machine, exact_supervisor, input, output: Ok(start.clone()), start })
    }

    /// Goes back to the empty trace, even after a [`Cut`].
    pub fn restart(&mut self) {
        self.input.clone_from(&self.start.plant);
        self.output = Ok(self.start.clone());
    }

    /// What [`Enforcer::push`] would return, without taking the action.
    ///
    /// # Errors
    /// If the trace would end before this action.
    pub fn peek(&self, action: Symbol) -> Result<u64, Cut> {
        let run = self.output.as_ref().map_err(|&cut| cut)?;
        self.machine.plant_after(&self.input, action).ok_or(Cut::Impossible)?;
        self.machine.release(run, action).map(|(_, ticks)| ticks)
    }

    pub(crate) fn exact_supervisor(&self) -> Option<&Supervisor> {
        self.exact_supervisor.as_ref()
    }

    /// Whether the plant offers the action where the trace that came out has led, withheld or not.
    /// The tick is on offer only if it can pass.
    pub(crate) fn is_on_offer(&self, action: Symbol) -> bool {
        self.output.as_ref().is_ok_and(|run| match Some(action) == self.machine.tick {
            true => self.machine.after(run, action).is_some(),
            false => self.machine.plant_after(&run.plant, action).is_some(),
        })
    }

    /// Whether the action can be taken `count` times in a row, with no wait after the first.
    pub(crate) fn can_repeat(&self, action: Symbol, count: u64) -> bool {
        let Ok(run) = &self.output else { return false };
        let first = self.machine.release(run, action).ok().map(|(run, _)| run);
        let rest = |run| repeat(run, count - 1, |run| self.machine.after(run, action));
        count == 0 || first.and_then(rest).is_some()
    }

    /// Takes the next action, and returns the fewest ticks that must come out before it.
    ///
    /// # Errors
    /// If the trace ends before this action.
    pub fn push(&mut self, action: Symbol) -> Result<u64, Cut> {
        if Some(action) == self.machine.tick {
            return self.push_ticks(1).map(|()| 0);
        }
        self.advance(|machine, input, run| {
            *input = machine.plant_after(input, action).ok_or(Cut::Impossible)?;
            machine.release(run, action)
        })
    }

    /// Takes `count` ticks, which come out as they are. A long wait costs no more than the cycle
    /// that it ends up in.
    ///
    /// # Errors
    /// If the trace ends before these ticks.
    pub fn push_ticks(&mut self, count: u64) -> Result<(), Cut> {
        let passed = self.advance(|machine, input, run| {
            let tick = machine.tick.ok_or(Cut::Impossible)?;
            *input = repeat(input.clone(), count, |states| machine.plant_after(states, tick))
                .ok_or(Cut::Impossible)?;
            let run = repeat(run.clone(), count, |run| machine.after(run, tick));
            Ok((run.ok_or(machine.stuck())?, 0))
        });
        passed.map(drop)
    }

    fn advance(
        &mut self,
        step: impl FnOnce(&Machine, &mut States, &Run) -> Result<(Run, u64), Cut>,
    ) -> Result<u64, Cut> {
        let run = self.output.as_ref().map_err(|&cut| cut)?;
        let next = step(&self.machine, &mut self.input, run);
        let inserted = next.as_ref().map(|&(_, ticks)| ticks).map_err(|&cut| cut);
        self.output = next.map(|(run, _)| run);
        inserted
    }
}

impl Machine {
    fn new(plant: Steps, alphabet: &Alphabet, observer: Transducer, gate: &Gate) -> Self {
        let names = alphabet.symbols().map(|symbol| alphabet.name(symbol));
        let handles = names.map(|name| (gate.action(name), gate.observation(name))).collect();
        Self { plant, tick: alphabet.tick(), observer, handles }
    }

    /// The states after `action`, under whichever supervisor lets it happen.
    fn plant_after(&self, states: &States, action: Symbol) -> Option<States> {
        match &self.plant {
            Steps::Exact(_, urgent) if Some(action) == self.tick => {
                self.step(states, action, urgent)
            }
            _ => self.step(states, action, &[]),
        }
    }

    /// `withheld` matters under exact time only, where it decides whether time can pass.
    fn step(&self, states: &States, action: Symbol, withheld: &[Symbol]) -> Option<States> {
        match (&self.plant, states) {
            _ if action.is_silent() => None,
            (Steps::Exact(follower, _), States::Spans(core)) => {
                let follower = follower.lock().unwrap_or_else(PoisonError::into_inner);
                follower.after(core, action, withheld).map(States::Spans)
            }
            (Steps::Dawdling(plant), States::Listed(states)) => {
                let targets = states.iter().flat_map(|&state| plant.targets(state, action));
                let next: Vec<StateId> = plant.closure(targets).iter().collect();
                (!next.is_empty()).then_some(States::Listed(next))
            }
            _ => None,
        }
    }

    fn withholds(&self, gate: &Gate, action: Symbol) -> bool {
        let handle = self.handles.get(action.index()).and_then(|&(handle, _)| handle);
        handle.is_some_and(|action| gate.ask(action) != Decision::Go)
    }

    /// Why a tick that came in cannot come out.
    fn stuck(&self) -> Cut {
        if matches!(self.plant, Steps::Exact(..)) { Cut::Overtaken } else { Cut::Withdrawn }
    }

    /// The run after `action`, if the plant offers it and the gate lets it go.
    fn after(&self, run: &Run, action: Symbol) -> Option<Run> {
        if self.withholds(&run.gate, action) {
            return None;
        }
        let mut withheld = Vec::new();
        if let Steps::Exact(_, urgent) = &self.plant {
            withheld.extend(urgent.iter().filter(|&&it| self.withholds(&run.gate, it)));
        }
        let plant = self.step(&run.plant, action, &withheld)?;
        let step = self.observer.moves(run.observer, action).first()?;
        let mut gate = run.gate.clone();
        if !step.output.is_silent() {
            gate.observe(self.handles.get(step.output.index())?.1?).ok()?;
        }
        Some(Run { plant, observer: step.target, gate })
    }

    /// Looks ahead a tick at a time, since the gate's own `Wait` knows nothing of time-outs in the
    /// plant, nor of an observer that shows only some ticks.
    fn release(&self, start: &Run, action: Symbol) -> Result<(Run, u64), Cut> {
        if let Some(next) = self.after(start, action) {
            return Ok((next, 0));
        }
        let (mut run, mut lap) = (start.clone(), Lap::new(start));
        let mut was_offered = false;
        loop {
            was_offered |= self.plant_after(&run.plant, action).is_some();
            match self.tick.and_then(|tick| self.after(&run, tick)) {
                Some(later) if lap.closes_at(&later).is_none() => run = later,
                None if was_offered && self.stuck() == Cut::Overtaken => {
                    return Err(Cut::Overtaken);
                }
                _ => return Err(if was_offered { Cut::Refused } else { Cut::Withdrawn }),
            }
            if let Some(next) = self.after(&run, action) {
                return Ok((next, lap.steps));
            }
        }
    }
}

/// Finds a cycle in a sequence while keeping one item of it, by Brent's method.
struct Lap<T> {
    mark: T,
    marked_at: u64,
    steps: u64,
}

impl<T: Clone + PartialEq> Lap<T> {
    fn new(first: &T) -> Self {
        Self { mark: first.clone(), marked_at: 0, steps: 0 }
    }

    /// Takes the next item, and returns a period of the sequence if it has begun to repeat.
    fn closes_at(&mut self, item: &T) -> Option<u64> {
        self.steps += 1;
        if *item == self.mark {
            return Some(self.steps - self.marked_at);
        }
        if self.steps.is_power_of_two() {
            (self.mark, self.marked_at) = (item.clone(), self.steps);
        }
        None
    }
}

/// Applies `step` to `item`, `count` times over, and skips whole cycles.
fn repeat<T: Clone + PartialEq>(
    mut item: T,
    mut count: u64,
    step: impl Fn(&T) -> Option<T>,
) -> Option<T> {
    let mut lap = Lap::new(&item);
    while count > 0 {
        item = step(&item)?;
        count -= 1;
        if let Some(period) = lap.closes_at(&item) {
            count %= period;
        }
    }
    Some(item)
}
