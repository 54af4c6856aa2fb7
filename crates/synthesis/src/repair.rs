//! Small changes to a problem that give it a supervisor. Each is confirmed by synthesis.

use std::fmt;

use timeveil_automata::{Limit, Symbol};

use crate::powers::{Mandate, Power};
use crate::setting::Setting;
use crate::verify::Verifier;
use crate::{Error, Impossible, Outcome, Solution};

/// The most changes in one repair.
const MOST_CHANGES: usize = 3;
/// The search runs synthesis about this many states' worth, within the bounds below.
const EFFORT: usize = 1_000_000;
const TRIES: std::ops::RangeInclusive<usize> = 6..=400;

/// One change to a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Make this action controllable.
    Control(String),
    /// Make this action delayable.
    Delay(String),
    /// Let the supervisor always see this action as itself.
    See(String),
    /// Raise `max_delay` to this, the least value that will do.
    MaxDelay(u32),
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Change::Control(action) => write!(f, "make `{action}` controllable"),
            Change::Delay(action) => write!(f, "make `{action}` delayable"),
            Change::See(action) => write!(f, "let the supervisor see `{action}`"),
            Change::MaxDelay(ticks) => write!(f, "raise `max_delay` to {ticks}"),
        }
    }
}

/// Changes that together give a problem a supervisor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    changes: Vec<Change>,
    is_trivial: bool,
}

impl Repair {
    /// The changes, all of which are needed.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Whether the supervisor that results stops everything.
    pub fn is_trivial(&self) -> bool {
        self.is_trivial
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.changes.iter().map(Change::to_string).collect::<Vec<_>>().join(", and "))
    }
}

/// The repairs with the fewest changes, the gentler ones first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repairs {
    repairs: Vec<Repair>,
    is_exhaustive: bool,
}

impl Repairs {
    /// The repairs that were confirmed.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Repair> {
        self.repairs.iter()
    }

    /// Whether every repair of that size was tried or, if there are none, every one of up to three changes.
    pub fn is_exhaustive(&self) -> bool {
        self.is_exhaustive
    }
}

/// From the gentlest to the harshest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edit {
    Unbound,
    Delay(Symbol),
    See(Symbol),
    Control(Symbol),
}

impl Setting<'_> {
    pub(crate) fn repairs(&self, impossible: &Impossible) -> Result<Repairs, Error> {
        let edits = self.edits(impossible);
        // Each transition of a view is read by several products.
        let size = impossible.size
            + 8 * self.facts.views.iter().map(|view| view.nfa().edge_count()).sum::<usize>();
        let mut tries = (EFFORT / size.max(1)).clamp(*TRIES.start(), *TRIES.end());
        let (mut found, mut is_exhaustive): (Vec<(Vec<Edit>, Repair)>, _) = (Vec::new(), true);
        for size in 1..=MOST_CHANGES {
            for combination in combinations(&edits, size) {
                // Controlling an action is never needed where delaying it will do.
                let gentler = |edit: &Edit| {
                    if let Edit::Control(action) = *edit { Edit::Delay(action) } else { *edit }
                };
                if found.iter().any(|(known, _)| {
                    combination
                        .iter()
                        .all(|edit| known.contains(edit) || known.contains(&gentler(edit)))
                }) {
                    continue;
                }
                let Some(left) = tries.checked_sub(1) else {
                    is_exhaustive = false;
                    break;
                };
                tries = left;
                match self.confirm(&combination) {
                    Ok(repair) => found.extend(repair.map(|repair| (combination, repair))),
                    Err(Error::Stopped(stop))
                        if !matches!(
                            stop.limit(),
                            Limit::States(_) | Limit::Rounds(_) | Limit::Incomplete
                        ) =>
                    {
                        return Err(stop.into());
                    }
                    Err(Error::Stopped(_)) => is_exhaustive = false,
                    // The changes do not make a problem, as when a hidden action is delayed.
                    Err(_) => {}
                }
            }
            if !found.is_empty() || !is_exhaustive && tries == 0 {
                break;
            }
        }
        found.sort_by_key(|(edits, repair)| (repair.is_trivial, edits.iter().max().copied()));
        Ok(Repairs {
            repairs: found.into_iter().map(|(_, repair)| repair).collect(),
            is_exhaustive,
        })
    }

    /// Every single change, those about the actions of the losing play first.
    fn edits(&self, impossible: &Impossible) -> Vec<Edit> {
        let (alphabet, powers) = (self.facts.plant.alphabet(), &self.powers);
        let play = impossible.violation().trace();
        let mut actions = powers.occurring.clone();
        actions.sort_by_cached_key(|&action| {
            std::cmp::Reverse(play.iter().rposition(|name| name == alphabet.name(action)))
        });
        let about = |action| {
            let is_withholdable = Some(action) != alphabet.tick();
            [
                (is_withholdable && alphabet.tick().is_some() && powers.of(action) == Power::None)
                    .then_some(Edit::Delay(action)),
                powers.own_name(action).is_none().then_some(Edit::See(action)),
                (is_withholdable && powers.of(action) != Power::Control)
                    .then_some(Edit::Control(action)),
            ]
        };
        powers
            .max_delay
            .map(|_| Edit::Unbound)
            .into_iter()
            .chain(actions.into_iter().flat_map(about).flatten())
            .collect()
    }

    fn confirm(&self, edits: &[Edit]) -> Result<Option<Repair>, Error> {
        let having = |power, edit: fn(Symbol) -> Edit| {
            let has = move |action: &Symbol| {
                self.powers.of(*action) == power || edits.contains(&edit(*action))
            };
            self.powers.occurring.iter().copied().filter(has).collect()
        };
        let mandate = Mandate {
            observer: self.powers.observer.map_outputs(|action, shown| {
                if edits.contains(&Edit::See(action)) { action } else { shown }
            }),
            control: having(Power::Control, Edit::Control),
            delay: having(Power::Delay, Edit::Delay),
            max_delay: self.powers.max_delay.filter(|_| !edits.contains(&Edit::Unbound)),
        };
        let setting = Setting::new(self.facts, mandate)?;
        let outcome = if edits.contains(&Edit::Unbound) {
            setting.least_delay()?
        } else {
            setting.synthesize()?
        };
        let Outcome::Supervisor(solution) = outcome else { return Ok(None) };
        let is_trivial =
            Verifier::new(&setting, &setting.policy(solution.supervisor())?)?.price()?.is_trivial();
        Ok(Some(Repair {
            changes: edits.iter().map(|&edit| self.change(edit, &solution)).collect(),
            is_trivial,
        }))
    }

    fn change(&self, edit: Edit, solution: &Solution) -> Change {
        match edit {
            Edit::Unbound => Change::MaxDelay(solution.worst_delay()),
            Edit::Delay(action) => Change::Delay(self.facts.name(action)),
            Edit::See(action) => Change::See(self.facts.name(action)),
            Edit::Control(action) => Change::Control(self.facts.name(action)),
        }
    }
}

/// The subsets of one size, those of the earlier edits first.
fn combinations(edits: &[Edit], size: usize) -> Box<dyn Iterator<Item = Vec<Edit>> + '_> {
    let Some(smaller) = size.checked_sub(1) else { return Box::new(std::iter::once(Vec::new())) };
    let ending_at = move |last: usize| {
        combinations(&edits[..last], smaller).map(move |rest| [rest, vec![edits[last]]].concat())
    };
    Box::new((0..edits.len()).flat_map(ending_at))
}
