//! What a supervisor may do to each action, and what it can tell apart.

use rustc_hash::FxHashMap;
use timeveil_automata::{Actions, Alphabet, Plant, StateSet, Symbol, Transducer};

use crate::answer::Error;

/// What a supervisor may do to one action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Controllability {
    Uncontrollable,
    /// It may be withheld for ever.
    Controllable,
    /// It may be withheld for a while.
    Delayable,
}

/// What the supervisor sees and may withhold, as the user declared it.
#[derive(Clone, Debug)]
pub(crate) struct DeclaredCapabilities {
    pub(crate) observer: Transducer,
    pub(crate) control: Actions,
    pub(crate) delay: Actions,
    pub(crate) max_delay: Option<u32>,
}

/// What the supervisor sees and may withhold, checked against an explored plant.
#[derive(Clone, Debug)]
pub(crate) struct Capabilities {
    pub(crate) observer: Transducer,
    pub(crate) max_delay: Option<u32>,
    /// The actions that the plant can do, in order.
    pub(crate) occurring: Vec<Symbol>,
    /// What the tick is seen as, if it has a name of its own.
    pub(crate) clock: Option<Symbol>,
    /// Whether even an action that the model never mentions counts as withholdable.
    pub(crate) covers_all: bool,
    /// Whether each action is delayable as soon as it and the tick have own names.
    pub(crate) delays_all: bool,
    controllability: Vec<Controllability>,
    own_names: FxHashMap<Symbol, Symbol>,
}

impl Capabilities {
    pub(crate) fn new(
        plant: &Plant,
        declared: &DeclaredCapabilities,
    ) -> Result<Capabilities, Error> {
        let alphabet = plant.alphabet();
        let occurring = occurring_actions(plant);
        let own_names = own_names(&declared.observer, &occurring)?;
        let mut capabilities = Capabilities {
            observer: declared.observer.clone(),
            max_delay: declared.max_delay,
            clock: alphabet.tick().and_then(|tick| own_names.get(&tick).copied()),
            covers_all: declared.control == Actions::All || declared.delay == Actions::All,
            delays_all: declared.delay == Actions::All,
            controllability: vec![Controllability::Uncontrollable; alphabet.len()],
            occurring,
            own_names,
        };
        for action in listed(&declared.control, alphabet)? {
            capabilities.controllability[action.index()] = Controllability::Controllable;
        }
        for action in listed(&declared.delay, alphabet)? {
            match capabilities.check_delay(action, alphabet) {
                _ if capabilities.of(action) == Controllability::Controllable => {}
                Ok(()) => capabilities.controllability[action.index()] = Controllability::Delayable,
                Err(_) if declared.delay == Actions::All => {}
                Err(error) => return Err(error),
            }
        }
        Ok(capabilities)
    }

    fn check_delay(&self, action: Symbol, alphabet: &Alphabet) -> Result<(), Error> {
        let name = |symbol| alphabet.name(symbol).to_owned();

        match alphabet.tick() {
            None => Err(Error::NoTick(name(action))),
            Some(tick) if self.clock.is_none() => {
                Err(Error::NoClock { action: name(action), tick: name(tick) })
            }
            _ if self.occurs(action) && self.own_name(action).is_none() => {
                Err(Error::HiddenDelay(name(action)))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn of(&self, action: Symbol) -> Controllability {
        self.controllability.get(action.index()).copied().unwrap_or(Controllability::Uncontrollable)
    }

    pub(crate) fn own_name(&self, action: Symbol) -> Option<Symbol> {
        self.own_names.get(&action).copied()
    }

    pub(crate) fn occurs(&self, action: Symbol) -> bool {
        self.occurring.binary_search(&action).is_ok()
    }

    /// The plant's actions of one kind.
    pub(crate) fn with(&self, kind: Controllability) -> impl Iterator<Item = Symbol> + '_ {
        self.occurring.iter().copied().filter(move |&action| self.of(action) == kind)
    }

    /// The plant's actions that the supervisor may withhold.
    pub(crate) fn withholdable(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.occurring
            .iter()
            .copied()
            .filter(|&action| self.of(action) != Controllability::Uncontrollable)
    }

    /// Every symbol that the supervisor's observer shows for some action of the plant.
    pub(crate) fn visible(&self) -> Vec<Symbol> {
        let shown = |state| {
            self.occurring.iter().flat_map(move |&action| self.observer.moves(state, action))
        };
        let shown = self.observer.states().flat_map(shown).map(|step| step.output);
        shown
            .filter(|shown| !shown.is_silent())
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The controllable actions with no name of their own.
    pub(crate) fn hidden_controls(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.with(Controllability::Controllable).filter(|&action| self.own_name(action).is_none())
    }
}

fn listed(actions: &Actions, alphabet: &Alphabet) -> Result<Vec<Symbol>, Error> {
    let is_withholdable =
        |action: &Symbol| Some(*action) != alphabet.tick() && action.index() < alphabet.len();
    match actions {
        Actions::All => Ok(alphabet.symbols().filter(is_withholdable).collect()),
        Actions::Only(actions) => match actions.iter().find(|action| !is_withholdable(action)) {
            Some(&action) => Err(Error::NotWithholdable(alphabet.name(action).to_owned())),
            None => Ok(actions.clone()),
        },
    }
}

/// The actions on reachable transitions, and the tick.
fn occurring_actions(plant: &Plant) -> Vec<Symbol> {
    let mut actions = plant.nfa().symbols_from(plant.nfa().reachable().iter());
    actions.extend(plant.alphabet().tick());
    actions.sort_unstable();
    actions.dedup();
    actions
}

/// The actions that are always shown as one symbol that nothing else is shown as, in words over `actions`.
fn own_names(
    observer: &Transducer,
    actions: &[Symbol],
) -> Result<FxHashMap<Symbol, Symbol>, Error> {
    if !observer.is_sequential() {
        return Err(Error::LooksAhead);
    }
    let (mut stack, mut seen) = (observer.initial().to_vec(), StateSet::new());
    // `None` stands for "more than one".
    let (mut shown_as, mut shown_for) = (FxHashMap::default(), FxHashMap::default());
    let record = |map: &mut FxHashMap<Symbol, Option<Symbol>>, key, value| {
        let entry = map.entry(key).or_insert(Some(value));
        *entry = entry.filter(|&only| only == value);
    };
    while let Some(state) = stack.pop() {
        if !seen.insert(state) {
            continue;
        }
        for &action in actions {
            let step = observer.moves(state, action).first().ok_or(Error::LooksAhead)?;
            record(&mut shown_as, action, step.output);
            record(&mut shown_for, step.output, action);
            stack.push(step.target);
        }
    }
    let own = |(action, shown): (Symbol, Option<Symbol>)| {
        shown
            .filter(|shown| !shown.is_silent() && shown_for[shown] == Some(action))
            .map(|shown| (action, shown))
    };
    Ok(shown_as.into_iter().filter_map(own).collect())
}
