//! Searches for small changes to a problem that give it a supervisor.
//!
//! Each is confirmed by a solver that the caller passes in, so the search does not depend on what
//! makes a supervisor valid.

use timeveil_automata::{Actions, Alphabet, Limit, Symbol};

use crate::answer::{Change, Error, Impossible, Repair, Repairs};
use crate::pose::{Capabilities, Controllability, DeclaredCapabilities};

/// The most changes in one repair.
const MOST_CHANGES: usize = 3;
/// The search runs synthesis about this many states' worth, within the bounds below.
const EFFORT: usize = 1_000_000;
const TRIES: std::ops::RangeInclusive<usize> = 6..=400;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Edit {
    Unbound,
    Delay(Symbol),
    See(Symbol),
    Control(Symbol),
}

impl Edit {
    fn harshness(&self) -> u8 {
        match self {
            Edit::Unbound => 0,
            Edit::Delay(_) => 1,
            Edit::See(_) => 2,
            Edit::Control(_) => 3,
        }
    }
}

/// What a solver is to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objective {
    MostPermissive,
    LeastDelay,
}

/// What the search needs to know of the supervisor that a solver found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Solved {
    pub(crate) worst_delay: u32,
    pub(crate) is_trivial: bool,
}

/// The search for the repairs of one problem.
pub(crate) struct RepairSearch<'a, S> {
    pub(crate) alphabet: &'a Alphabet,
    /// Those of the problem as it stands.
    pub(crate) capabilities: &'a Capabilities,
    /// Solves the problem with other capabilities. `None` means that it has no supervisor, and
    /// [`Error::Stopped`] that this is not known. Any other error rules the changes out.
    pub(crate) solver: S,
}

impl<S: Fn(DeclaredCapabilities, Objective) -> Result<Option<Solved>, Error>> RepairSearch<'_, S> {
    /// The smallest repairs. `impossible` says why the problem has no supervisor.
    pub(crate) fn run(&self, impossible: &Impossible) -> Result<Repairs, Error> {
        let edits = self.edits(impossible);
        let mut tries = (EFFORT / impossible.size.max(1)).clamp(*TRIES.start(), *TRIES.end());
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
        // The sort is stable, so among equals the changes nearest to the failure stay first.
        found.sort_by_key(|(edits, repair)| {
            (repair.is_trivial, edits.iter().map(Edit::harshness).max())
        });
        Ok(Repairs {
            repairs: found.into_iter().map(|(_, repair)| repair).collect(),
            is_exhaustive,
        })
    }

    /// Every single change, those about the actions of the losing play first.
    fn edits(&self, impossible: &Impossible) -> Vec<Edit> {
        let (alphabet, capabilities) = (self.alphabet, self.capabilities);
        let play = impossible.violation().trace();
        let mut actions = capabilities.occurring.clone();
        actions.sort_by_cached_key(|&action| {
            std::cmp::Reverse(play.iter().rposition(|name| name == alphabet.name(action)))
        });
        let mut edits = Vec::new();
        if capabilities.max_delay.is_some() {
            edits.push(Edit::Unbound);
        }
        for action in actions {
            let is_tick = Some(action) == alphabet.tick();
            let kind = capabilities.of(action);
            let can_list = alphabet.tick().is_some() && !capabilities.delays_all;
            if !is_tick && can_list && kind == Controllability::Uncontrollable {
                edits.push(Edit::Delay(action));
            }
            // An action that goes by the name of another has to give that up before the other can be seen.
            if capabilities
                .own_name(action)
                .is_none_or(|name| name != action && capabilities.occurs(name))
            {
                edits.push(Edit::See(action));
            }
            if !is_tick && kind != Controllability::Controllable {
                edits.push(Edit::Control(action));
            }
        }
        edits
    }

    fn confirm(&self, edits: &[Edit]) -> Result<Option<Repair>, Error> {
        let having = |kind, edit: fn(Symbol) -> Edit| {
            let has = move |action: &Symbol| {
                self.capabilities.of(*action) == kind || edits.contains(&edit(*action))
            };
            self.capabilities.occurring.iter().copied().filter(has).collect()
        };
        // With `delay _`, an action that comes into sight becomes delayable too.
        let delay = if self.capabilities.delays_all {
            Actions::All
        } else {
            having(Controllability::Delayable, Edit::Delay)
        };
        let declared = DeclaredCapabilities {
            observer: self.capabilities.observer.map_outputs(|action, shown| {
                if edits.contains(&Edit::See(action)) { action } else { shown }
            }),
            control: having(Controllability::Controllable, Edit::Control),
            delay,
            max_delay: self.capabilities.max_delay.filter(|_| !edits.contains(&Edit::Unbound)),
        };
        let objective = if edits.contains(&Edit::Unbound) {
            Objective::LeastDelay
        } else {
            Objective::MostPermissive
        };
        let Some(Solved { worst_delay, is_trivial }) = (self.solver)(declared, objective)? else {
            return Ok(None);
        };
        Ok(Some(Repair {
            changes: edits.iter().map(|&edit| self.change(edit, worst_delay)).collect(),
            is_trivial,
        }))
    }

    fn change(&self, edit: Edit, worst_delay: u32) -> Change {
        let name = |action| self.alphabet.name(action).to_owned();
        match edit {
            Edit::Unbound => Change::MaxDelay(worst_delay),
            Edit::Delay(action) => Change::Delay(name(action)),
            Edit::See(action) => Change::See(name(action)),
            Edit::Control(action) => Change::Control(name(action)),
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

#[cfg(test)]
mod tests {
    use timeveil_testkit::{B, Graph, Observer, T};

    use super::*;
    use crate::answer::{Fault, Violation};

    #[test]
    fn an_action_gives_up_the_name_of_another_that_has_to_be_seen() {
        // `a` is seen as `b`, and `b` is hidden. The solver needs an own name for `b`.
        let plant = Graph::parse("0 a 0, 0 b 0").plant();
        let observer = Observer::fixed([T, B, Symbol::SILENT, Symbol::SILENT]).transducer();
        let (control, delay) = Default::default();
        let declared = DeclaredCapabilities { observer, control, delay, max_delay: None };
        let solver = |declared, _| {
            let own_name = Capabilities::new(&plant, &declared)?.own_name(B);
            Ok(own_name.map(|_| Solved { worst_delay: 0, is_trivial: false }))
        };
        let capabilities = &Capabilities::new(&plant, &declared).unwrap();
        let violation = Violation::new(Fault::Blocks, Vec::new());
        let impossible = Impossible {
            is_stubborn: false,
            releases: Vec::new(),
            violation,
            hidden: Vec::new(),
            max_delay: None,
            size: 1,
        };
        let search = RepairSearch { alphabet: plant.alphabet(), capabilities, solver };
        let repairs: Vec<String> =
            search.run(&impossible).unwrap().iter().map(Repair::to_string).collect();
        assert_eq!(repairs, ["let the supervisor see `a`, and let the supervisor see `b`"]);
    }
}
