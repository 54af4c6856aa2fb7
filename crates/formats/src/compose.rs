//! Several automata as one plant: kept apart, or as their synchronous product.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use timeveil_automata::network::{Cube, EventId, NamedNetwork, Network, Part, PartNames};
use timeveil_automata::{Alphabet, Budget, Edge, Nfa, Plant, Symbol};

use crate::automaton::Flags;
use crate::error::shown;
use crate::{Automaton, Error, Language, Warning};

impl Automaton {
    /// The reachable part of the synchronous product. An event happens in all the parts whose
    /// alphabet has it, whether or not they have a transition on it; a silent move in one alone.
    ///
    /// A state is named `(a,b)`. It is marked if all its parts are, and secret if any is. An event
    /// is controllable or observable if every part that gives it flags says so, and the product's
    /// warnings name the disagreements. The language is the accepted one if any part's is. The
    /// product of one automaton is that automaton.
    ///
    /// ```
    /// use timeveil_automata::Budget;
    /// use timeveil_formats::{Automaton, ReadOptions, read};
    ///
    /// let part = |file: &str| read(file.as_bytes(), &ReadOptions::new());
    /// let machine = part("2\nidle 1 1\nstart busy c o\nbusy 0 1\nput idle uc o")?;
    /// let buffer = part("2\nempty 1 1\nput full uc o\nfull 0 0")?;
    /// let cell = Automaton::compose(&[machine, buffer], &Budget::new())?;
    /// assert_eq!(cell.state_names(), ["(idle,empty)", "(busy,empty)", "(idle,full)", "(busy,full)"]);
    /// # Ok::<(), timeveil_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are no parts, two name different ticks, parts with guards cannot
    /// [share their letters](Automaton::share_letters), or the budget runs out.
    pub fn compose(parts: &[Automaton], budget: &Budget) -> Result<Automaton, Error> {
        match parts {
            [only] => Ok(Automaton { warnings: Vec::new(), ..only.clone() }),
            _ => Composition::new(parts.to_vec(), budget)?.product(budget),
        }
    }
}

/// Automata that make one plant as in [`Automaton::compose`], but are not multiplied out.
///
/// A check of its [plant](Composition::plant) goes by the components where it can, so there may be
/// thousands. Clones share them.
///
/// ```
/// use timeveil_automata::Budget;
/// use timeveil_formats::{Composition, ReadOptions, read};
///
/// let lamp = |number: u32| {
///     let file = format!("2\noff 1 1\npress{number} on c o\non 1 0");
///     Ok(read(file.as_bytes(), &ReadOptions::new())?.with_name(format!("lamp{number}")))
/// };
/// let lamps = (0..100).map(lamp).collect::<Result<_, timeveil_formats::Error>>()?;
/// let hall = Composition::new(lamps, &Budget::new())?.with_secret_states(["lamp7:on"])?;
///
/// let mut plant = hall.plant();
/// plant.explore_up_to(1, &Budget::new())?;
/// assert_eq!(plant.nfa().state_count(), 101);
/// assert_eq!(plant.states_named(&[Composition::SECRET.to_owned()]).len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Composition {
    components: Arc<[Automaton]>,
    events: Automaton,
    network: NamedNetwork,
    secret: Vec<Cube>,
}

impl Composition {
    /// What the plant calls its secret states.
    pub const SECRET: &str = "#secret";
    /// What the plant calls its marked states.
    pub const MARKED: &str = "#marked";

    /// Each component goes by its [name](Automaton::name).
    ///
    /// # Errors
    /// If there are none, two name different ticks, or those with guards cannot
    /// [share their letters](Automaton::share_letters) within the budget.
    pub fn new(mut components: Vec<Automaton>, budget: &Budget) -> Result<Composition, Error> {
        if components.is_empty() {
            return Err(Error::general("there is no automaton to compose"));
        }
        if components.iter().any(Automaton::has_guards) {
            Automaton::share_letters(&mut components, budget)?;
        }
        let Events { alphabet, flags, warnings, .. } = Events::of(&components)?;
        let network = network(&components, &alphabet);
        let mut events = Automaton { flags, warnings, ..Automaton::new(alphabet, Nfa::default()) };
        events.letters = components.iter().find_map(|it| it.letters.clone());
        if components.iter().any(|it| it.language == Language::Accepted) {
            events.language = Language::Accepted;
        }
        let secret = components.iter().enumerate().filter(|(_, it)| !it.secret_states.is_empty());
        let secret = secret.map(|(part, it)| Cube::from_iter([(part, it.secret_states.clone())]));
        Ok(Composition { secret: secret.collect(), components: components.into(), events, network })
    }

    /// Replaces the secret states. `press:busy` names those in which the component `press` is in its
    /// state `busy`, `busy` those in which any component is, and `press:busy&belt:idle` those in
    /// which both hold.
    ///
    /// # Errors
    /// If a name stands for no state.
    pub fn with_secret_states(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Composition, Error> {
        let mut secret = Vec::new();
        for name in names {
            let unknown = || Error::general(format!("there is no state {}", shown(name.as_ref())));
            secret.extend(self.network.states_called(name.as_ref()).ok_or_else(unknown)?);
        }
        Ok(Composition { secret, ..self })
    }

    /// The automata, as they were given.
    pub fn components(&self) -> &[Automaton] {
        &self.components
    }

    /// An automaton with no states that has the product's events, with their flags, and its warnings.
    pub fn events(&self) -> &Automaton {
        &self.events
    }

    /// The plant with the product's traces, which is explored on demand. Its states go by the names
    /// of [`Composition::with_secret_states`], and by [`Composition::SECRET`] and [`Composition::MARKED`].
    pub fn plant(&self) -> Plant {
        let network = self.network.clone().with_group(Self::SECRET, self.secret.clone());
        network
            .with_group(Self::MARKED, vec![self.marked()])
            .plant(self.events.alphabet.clone().into())
    }

    /// The reachable part of the product.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn product(&self, budget: &Budget) -> Result<Automaton, Error> {
        let product = self.network.product(budget)?;
        let (marked, secret_states) =
            (product.states_in(&[self.marked()]), product.states_in(&self.secret));
        let (nfa, state_names) = (product.nfa.with_accepting(marked), product.names);
        let mut product = Automaton { nfa, state_names, secret_states, ..self.events.clone() };
        if self.components.iter().flat_map(|it| &it.state_names).any(|name| name.contains(',')) {
            product.tell_states_apart();
        }
        Ok(product)
    }

    #[doc(hidden)]
    pub fn network(&self) -> &NamedNetwork {
        &self.network
    }

    #[doc(hidden)]
    pub fn secret(&self) -> &[Cube] {
        &self.secret
    }

    #[doc(hidden)]
    pub fn marked(&self) -> Cube {
        self.components.iter().map(|it| it.nfa.accepting().clone()).enumerate().collect()
    }
}

/// Each event of the alphabet keeps its number. After them, each part has one for its silent moves.
fn network(components: &[Automaton], alphabet: &Alphabet) -> NamedNetwork {
    let part = |(number, component): (usize, &Automaton)| {
        let own = &component.alphabet;
        let events: Vec<Symbol> =
            own.symbols().filter_map(|it| alphabet.symbol(own.name(it))).collect();
        let silent = Symbol::new(alphabet.len() + number);
        let nfa = component.nfa.filter_map(|_, Edge { symbol, target }| {
            Some(Edge::new(events.get(symbol.index()).copied().unwrap_or(silent), target))
        });
        Part::new(nfa, events.iter().copied().map(EventId::of))
    };
    let actions = alphabet.symbols().chain(components.iter().map(|_| Symbol::SILENT)).collect();
    let names = components.iter().map(|it| PartNames::new(&it.name, it.state_names.clone()));
    NamedNetwork::new(
        Network::new(components.iter().enumerate().map(part), actions),
        names.collect(),
    )
}

/// The union of the parts' alphabets.
#[derive(Default)]
struct Events {
    alphabet: Alphabet,
    flags: Vec<Option<Flags>>,
    /// The flags that have had their warning.
    disputed: FxHashSet<(usize, &'static str)>,
    warnings: Vec<Warning>,
}

impl Events {
    fn of(parts: &[Automaton]) -> Result<Self, Error> {
        let mut events = Self::default();
        // The letters keep their numbers, so that they stand for the same in the product.
        if let Some(guarded) = parts.iter().find(|part| part.has_guards()) {
            events.alphabet = guarded.alphabet.clone();
        }
        for part in parts {
            part.confirm_alphabet()?;
            for event in part.alphabet.symbols() {
                events.add(part.alphabet.name(event), part.flags[event.index()]);
            }
            let Some(tick) = part.alphabet.tick().map(|it| part.alphabet.name(it)) else {
                continue;
            };
            match events.alphabet.tick().map(|earlier| events.alphabet.name(earlier)) {
                Some(earlier) if earlier != tick => {
                    let [earlier, tick] = [earlier, tick].map(shown);
                    return Err(Error::general(format!("both {earlier} and {tick} are the tick")));
                }
                _ => events.alphabet.intern_tick(tick),
            };
        }
        Ok(events)
    }

    fn add(&mut self, name: &str, flags: Option<Flags>) {
        let event = self.alphabet.intern(name).index();
        self.flags.resize(self.alphabet.len(), None);
        let Some(flags) = flags else { return };
        for flag in self.flags[event].get_or_insert(flags).meet(flags) {
            let cause = format!(
                "{} is {flag} in some automata only; it is un{flag} in their product",
                shown(name)
            );
            if self.disputed.insert((event, flag)) {
                self.warnings.push(Warning::general(cause));
            }
        }
    }
}
