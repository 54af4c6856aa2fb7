//! The synchronous product of automata.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use timeveil_automata::{Alphabet, Budget, Meter, Nfa, StateId, StateSet, Stop, Symbol};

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
            [] => return Err(Error::general("there is no automaton to compose")),
            [only] => return Ok(Automaton { warnings: Vec::new(), ..only.clone() }),
            _ => {}
        }
        let mut parts = Cow::Borrowed(parts);
        if parts.iter().any(Automaton::has_guards) {
            Automaton::share_letters(parts.to_mut(), budget)?;
        }
        let parts = &*parts;
        let events = Events::of(parts)?;
        let (nfa, tuples) = events.product(parts, budget)?;
        let members = |tuple| parts.iter().zip::<&Tuple>(tuple);
        let marked = StateSet::select(&tuples, |tuple| {
            members(tuple).all(|(part, &state)| part.nfa.accepting().contains(state))
        });
        let secret_states = StateSet::select(&tuples, |tuple| {
            members(tuple).any(|(part, &state)| part.secret_states.contains(state))
        });
        let (mut names, mut meter) = (Vec::new(), budget.meter(STAGE));
        for tuple in &tuples {
            let name = members(tuple).map(|(part, state)| &*part.state_names[state.index()]);
            names.push(format!("({})", name.collect::<Vec<_>>().join(",")));
            meter.work(parts.len())?;
        }
        let Events { alphabet, flags, warnings, .. } = events;
        let mut product = Automaton::named(alphabet, nfa.with_accepting(marked), names);
        if parts.iter().flat_map(|part| &part.state_names).any(|name| name.contains(',')) {
            product.tell_states_apart();
        }
        if parts.iter().any(|part| part.language == Language::Accepted) {
            product.language = Language::Accepted;
        }
        let letters = parts.iter().find_map(|part| part.letters.clone());
        Ok(Automaton { flags, letters, secret_states, warnings, ..product })
    }
}

const STAGE: &str = "composing the automata";

/// A state of each part.
type Tuple = Vec<StateId>;

/// The union of the parts' alphabets.
#[derive(Default)]
struct Events {
    alphabet: Alphabet,
    flags: Vec<Option<Flags>>,
    /// For each event, the parts that have it, in order.
    owners: Vec<Vec<usize>>,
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
        for (owner, part) in parts.iter().enumerate() {
            part.confirm_alphabet()?;
            for event in part.alphabet.symbols() {
                events.add(part.alphabet.name(event), part.flags[event.index()], owner);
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

    fn add(&mut self, name: &str, flags: Option<Flags>, owner: usize) {
        let event = self.alphabet.intern(name).index();
        self.flags.resize(self.alphabet.len(), None);
        self.owners.resize(self.alphabet.len(), Vec::new());
        self.owners[event].push(owner);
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

    fn product(&self, parts: &[Automaton], budget: &Budget) -> Result<(Nfa, Vec<Tuple>), Stop> {
        let shared = |part: &Automaton| {
            part.nfa.relabel(|it| self.alphabet.symbol(part.alphabet.name(it)).unwrap_or(it))
        };
        let nfas: Vec<Nfa> = parts.iter().map(shared).collect();
        let budget = budget.clone().with_max_states(budget.max_plant_states());
        let (mut meter, mut stop) = (budget.meter(STAGE), None);
        let mut initial = vec![vec![StateId::new(0); nfas.len()]];
        for (part, nfa) in nfas.iter().enumerate() {
            initial = branch(initial, part, nfa.initial().iter().copied(), &mut meter)?;
        }
        let product = Nfa::unfold(initial, budget.meter(STAGE), |tuple, moves| {
            if stop.is_none() {
                stop = self.expand(&nfas, tuple, moves, &mut meter).err();
            }
        })?;
        stop.map_or(Ok(product), Err)
    }

    /// The first part that has an event leads, and the others follow.
    fn expand(
        &self,
        nfas: &[Nfa],
        tuple: &Tuple,
        moves: &mut Vec<(Symbol, Tuple)>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for (leader, nfa) in nfas.iter().enumerate() {
            for edges in nfa.edges(tuple[leader]).chunk_by(|a, b| a.symbol == b.symbol) {
                let (event, alone) = (edges[0].symbol, [leader]);
                let owners = self.owners.get(event.index()).map_or(&alone[..], Vec::as_slice);
                let targets = |part: usize| nfas[part].targets(tuple[part], event);
                if owners[0] != leader || owners.iter().any(|&it| targets(it).next().is_none()) {
                    continue;
                }
                let mut tuples = vec![tuple.clone()];
                for &part in owners {
                    tuples = branch(tuples, part, targets(part), meter)?;
                }
                moves.extend(tuples.into_iter().map(|target| (event, target)));
            }
        }
        Ok(())
    }
}

/// Each of `tuples` with each of `states` for one part. That alone can outgrow any budget.
fn branch(
    mut tuples: Vec<Tuple>,
    part: usize,
    mut states: impl Iterator<Item = StateId>,
    meter: &mut Meter,
) -> Result<Vec<Tuple>, Stop> {
    let Some(first) = states.next() else { return Ok(Vec::new()) };
    tuples.iter_mut().for_each(|tuple| tuple[part] = first);
    let count = tuples.len();
    for state in states {
        for original in 0..count {
            let mut tuple = tuples[original].clone();
            tuple[part] = state;
            tuples.push(tuple);
            meter.states(tuples.len())?;
        }
    }
    Ok(tuples)
}
