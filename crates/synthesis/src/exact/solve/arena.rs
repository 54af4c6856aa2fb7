//! The graph that the game is played on.
//!
//! A *position* is what the viewer thinks possible straight after an observation. There the
//! supervisor makes a *choice* of what to withhold, and the plant then picks one of its *steps*, by
//! what is seen next. A choice that gives a secret away, or breaks release by itself, is left out.

use std::ops::Range;

use timeveil_automata::{Components, Limit, Meter, Stop, Symbol, Transducer};
use timeveil_opacity::exact::{Closure, Core, Runs, Unsupervised, Watch};

use super::offers::Offers;
use super::waits::{self, Flow, Origin};
use crate::IndexSet;
use crate::exact::problem::ExactProblem;
use crate::pose::Controllability;

const STAGE: &str = "building the supervisor's game";
/// Steps are numbered with 32 bits.
const MOST_STEPS: usize = i32::MAX as usize;

/// Which game is played.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    /// The observer that the decisions follow, and whose moments are counted. It must not look ahead.
    pub(super) viewer: &'a Transducer,
    /// Whether the secrets must be kept from the viewer.
    pub(super) watch: Watch,
    pub(super) buckets: Option<u32>,
    /// The controllable actions that may be refused.
    pub(super) refusable: &'a [Symbol],
}

/// What becomes of each action on offer that the supervisor has a say in. Both lists are in order.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Decision {
    pub(super) withheld: Vec<Symbol>,
    pub(super) permitted: Vec<Symbol>,
}

/// The wait number `wait` of a step's target has lasted at least `ticks` longer than `origin`.
#[derive(Clone, Copy)]
pub(super) struct Carry {
    pub(super) origin: Origin,
    pub(super) wait: u32,
    pub(super) ticks: u32,
}

pub(super) struct Step {
    pub(super) shown: Symbol,
    pub(super) is_tick: bool,
    /// The number of the output, if this is one and moments are counted.
    pub(super) output: Option<u32>,
    pub(super) target: u32,
    carries: Range<u32>,
}

pub(super) struct Choice {
    pub(super) decision: u32,
    steps: Range<u32>,
    unseen: Range<u32>,
}

struct Position {
    wait_count: u32,
    choices: Range<u32>,
}

/// Position 0 is the start.
#[derive(Default)]
pub(super) struct Arena {
    positions: Vec<Position>,
    choices: Vec<Choice>,
    steps: Vec<Step>,
    carries: Vec<Carry>,
    unseen: Vec<(Origin, u32)>,
    pub(super) decisions: IndexSet<Decision>,
    outputs: IndexSet<Symbol>,
    /// The most moments that an output may have.
    pub(super) buckets: u32,
}

fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

/// Appends items, and returns where they are.
fn append<T>(items: &mut Vec<T>, more: impl IntoIterator<Item = T>) -> Range<u32> {
    let start = items.len() as u32;
    items.extend(more);
    start..items.len() as u32
}

impl Arena {
    pub(super) fn new(problem: &ExactProblem<'_>, terms: Terms<'_>) -> Result<Arena, Stop> {
        let chains = &problem.layout.chains;
        let is_delayable = |action| problem.capabilities.of(action) == Controllability::Delayable;
        let start = Runs { viewer: terms.viewer, ..problem.runs(&Unsupervised) }.start(terms.watch);
        let mut builder = Builder {
            problem,
            terms,
            delayable: Offers::new(chains, is_delayable),
            withholdable: Offers::new(chains, |it| {
                is_delayable(it) || terms.refusable.contains(&it)
            }),
            cores: [start].into_iter().collect(),
            closure: Closure::default(),
            meter: problem.budget.meter(STAGE),
            arena: Arena { buckets: terms.buckets.unwrap_or(0), ..Arena::default() },
        };
        while let Some(core) = builder.cores.get_index(builder.arena.len()).cloned() {
            builder.expand(&core)?;
        }
        Ok(builder.arena)
    }

    /// The number of positions.
    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn wait_count(&self, position: u32) -> usize {
        self.positions[position as usize].wait_count as usize
    }

    /// The number of outputs whose moments are counted.
    pub(super) fn output_count(&self) -> usize {
        self.outputs.len()
    }

    /// The choices, those that refuse less first, and then those that delay less.
    pub(super) fn choices(&self, position: u32) -> &[Choice] {
        slice(&self.choices, &self.positions[position as usize].choices)
    }

    pub(super) fn steps(&self, choice: &Choice) -> &[Step] {
        slice(&self.steps, &choice.steps)
    }

    /// The outputs that can be seen next.
    pub(super) fn outputs(&self, choice: &Choice) -> impl Iterator<Item = usize> {
        self.steps(choice).iter().filter_map(|step| step.output).map(|output| output as usize)
    }

    pub(super) fn carries(&self, step: &Step) -> &[Carry] {
        slice(&self.carries, &step.carries)
    }

    /// The ticks that waits gain before anything is seen.
    pub(super) fn unseen(&self, choice: &Choice) -> &[(Origin, u32)] {
        slice(&self.unseen, &choice.unseen)
    }

    /// The positions that some choice leads to.
    pub(super) fn successors(&self, position: u32) -> impl Iterator<Item = u32> {
        self.choices(position).iter().flat_map(|it| self.steps(it)).map(|step| step.target)
    }

    /// The most ticks for which withholding all that can be leads to new positions. To wait any
    /// longer seldom helps, so this is the first bound to try.
    pub(super) fn patience(&self) -> u32 {
        let later = |position: usize| {
            let steps = self.choices(position as u32).last().map_or(&[][..], |it| self.steps(it));
            steps.iter().filter(|step| step.is_tick).map(|step| step.target as usize)
        };
        let mut lengths = vec![0; self.len()];
        for group in Components::new(self.len(), later).groups() {
            let rest = later(group[0]).map(|next| lengths[next]).max().unwrap_or(0);
            group.iter().for_each(|&position| lengths[position] = rest + group.len() as u32);
        }
        lengths.into_iter().max().unwrap_or(1) - 1
    }
}

struct Builder<'a> {
    problem: &'a ExactProblem<'a>,
    terms: Terms<'a>,
    delayable: Offers,
    withholdable: Offers,
    cores: IndexSet<Core>,
    closure: Closure,
    meter: Meter<'a>,
    arena: Arena,
}

impl Builder<'_> {
    /// Adds a position. What is on offer can depend on what is withheld, so the sets to withhold
    /// are found by adding one action on offer at a time.
    fn expand(&mut self, core: &Core) -> Result<(), Stop> {
        let core_waits = waits::of_core(core, &self.delayable);
        let first = self.arena.choices.len();
        let mut sets: IndexSet<Vec<Symbol>> = [Vec::new()].into_iter().collect();
        for number in 0.. {
            let Some(withheld) = sets.get_index(number).cloned() else { break };
            self.meter.states(self.cores.len().max(sets.len()))?;
            let runs = Runs { viewer: self.terms.viewer, ..self.problem.runs(&withheld[..]) };
            self.closure.compute(&runs, core, &mut self.meter)?;

            let parts = self.closure.plain_pieces().flat_map(|it| self.withholdable.within(it));
            let mut permitted: Vec<Symbol> = parts.flat_map(|(_, them)| them).copied().collect();
            permitted.sort_unstable();
            permitted.dedup();
            if !withheld.iter().all(|action| permitted.contains(action)) {
                continue;
            }
            permitted.retain(|action| !withheld.contains(action));
            for &action in &permitted {
                let mut more = withheld.clone();
                more.insert(more.partition_point(|&it| it < action), action);
                sets.insert(more);
            }

            let is_exposed = self.terms.watch == Watch::Secrets
                && runs.exposure(self.closure.pieces(), core.is_start()).is_some();
            if !is_exposed
                && let Some(flow) = waits::flow(
                    &runs,
                    &self.closure,
                    &core_waits,
                    &self.delayable,
                    &mut self.meter,
                )?
            {
                self.add_choice(Decision { withheld, permitted }, flow)?;
            }
        }

        let Arena { choices, decisions, positions, .. } = &mut self.arena;
        choices[first..].sort_by_key(|choice| {
            let withheld = &decisions[choice.decision as usize].withheld;
            withheld.iter().filter(|action| self.terms.refusable.contains(action)).count()
        });
        let choices = first as u32..choices.len() as u32;
        positions.push(Position { wait_count: core_waits.len() as u32, choices });
        Ok(())
    }

    fn add_choice(&mut self, decision: Decision, flow: Flow) -> Result<(), Stop> {
        let arena = &mut self.arena;
        let first = arena.steps.len() as u32;
        for image in self.closure.images() {
            let mut lasting = flow.lasting.iter().filter(|it| it.shown == image.shown).peekable();
            let later_waits = match lasting.peek() {
                Some(_) => waits::of_core(&image.core, &self.delayable),
                None => Vec::new(),
            };
            let carries = lasting.map(|it| {
                let wait = later_waits.partition_point(|wait| *wait < it.wait) as u32;
                Carry { origin: it.origin, wait, ticks: it.ticks }
            });
            let is_counted = image.is_output && self.terms.buckets.is_some();
            let step = Step {
                shown: image.shown,
                is_tick: self.problem.layout.urgency.is_tick(image.shown),
                output: is_counted.then(|| arena.outputs.insert_full(image.shown).0 as u32),
                target: self.cores.insert_full(image.core).0 as u32,
                carries: append(&mut arena.carries, carries),
            };
            arena.steps.push(step);
        }
        arena.choices.push(Choice {
            decision: arena.decisions.insert_full(decision).0 as u32,
            steps: first..arena.steps.len() as u32,
            unseen: append(&mut arena.unseen, flow.unseen),
        });
        if arena.steps.len().max(arena.carries.len()) > MOST_STEPS {
            return Err(Stop::new(Limit::States(MOST_STEPS), STAGE));
        }
        Ok(())
    }
}
