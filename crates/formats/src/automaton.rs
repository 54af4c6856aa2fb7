//! The one type that every reader returns and every writer takes.

use rustc_hash::FxHashSet;
use timeveil_automata::{Alphabet, Nfa, Plant, StateId, StateSet, Symbol, Transducer};

use crate::guards::Letters;
use crate::{Error, Warning};

/// Which words an [`Automaton`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// The words along all of its paths, whichever states are marked.
    Traces,
    /// The words that end in a marked state, as in a `.mata` file.
    Accepted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flags {
    pub(crate) controllable: bool,
    pub(crate) observable: bool,
}

impl Flags {
    /// What holds of an event when nothing is said.
    pub(crate) const PLAIN: Self = Self { controllable: false, observable: true };

    /// Keeps what both say, and names the flags on which they differ.
    pub(crate) fn meet(&mut self, other: Self) -> impl Iterator<Item = &'static str> + use<> {
        let disputed = [
            (self.controllable != other.controllable).then_some("controllable"),
            (self.observable != other.observable).then_some("observable"),
        ];
        self.controllable &= other.controllable;
        self.observable &= other.observable;
        disputed.into_iter().flatten()
    }
}

/// What an automaton file holds, whatever its format.
///
/// It comes from [`read`](crate::read), or is built from its parts:
///
/// ```
/// use timeveil_automata::{Alphabet, NfaBuilder};
/// use timeveil_formats::Automaton;
///
/// let mut alphabet = Alphabet::new();
/// let badge = alphabet.intern("badge");
/// let mut nfa = NfaBuilder::new();
/// let (lobby, vault) = (nfa.add_state(), nfa.add_state());
/// nfa.add_initial(lobby).add_edge(lobby, badge, vault);
///
/// let building = Automaton::new(alphabet, nfa.build())
///     .with_state_names(vec!["lobby".into(), "vault".into()])
///     .with_unobservable([badge]);
/// assert!(!building.is_observable(badge));
/// assert_eq!(building.into_plant().describe(vault), "vault");
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) name: String,
    pub(crate) nfa: Nfa,
    pub(crate) alphabet: Alphabet,
    pub(crate) language: Language,
    pub(crate) state_names: Vec<String>,
    /// For each event, unless nothing was said of it.
    pub(crate) flags: Vec<Option<Flags>>,
    /// What the events stand for, if the file had guards.
    pub(crate) letters: Option<Letters>,
    pub(crate) secret_states: StateSet,
    pub(crate) warnings: Vec<Warning>,
}

impl Automaton {
    #[doc(hidden)]
    pub const UNNAMED: &str = "Plant";

    /// The automaton that stands for the traces of `nfa`. Its states go by their numbers, and its
    /// events are observable and uncontrollable.
    pub fn new(alphabet: Alphabet, nfa: Nfa) -> Self {
        Self::named(alphabet, nfa, Vec::new())
    }

    pub(crate) fn named(alphabet: Alphabet, nfa: Nfa, state_names: Vec<String>) -> Self {
        let unnamed = Self {
            name: Self::UNNAMED.to_owned(),
            flags: vec![None; alphabet.len()],
            nfa,
            alphabet,
            language: Language::Traces,
            state_names: Vec::new(),
            letters: None,
            secret_states: StateSet::new(),
            warnings: Vec::new(),
        };
        unnamed.with_state_names(state_names)
    }

    /// The name that a file of Supremica's or a snapshot gives it, or else `Plant`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Which words the automaton stands for.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The automaton that accepts those words.
    pub fn into_acceptor(self) -> Nfa {
        match self.language {
            Language::Traces => self.nfa.with_all_accepting(),
            Language::Accepted => self.nfa,
        }
    }

    /// The states and transitions. The accepting states are the marked ones.
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// The names of the events.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The name of each state, in the order of their numbers.
    pub fn state_names(&self) -> &[String] {
        &self.state_names
    }

    /// The states that the file calls secret. Most formats have none.
    pub fn secret_states(&self) -> &StateSet {
        &self.secret_states
    }

    /// Whether a supervisor may disable the event.
    pub fn is_controllable(&self, event: Symbol) -> bool {
        self.flags_of(event).controllable
    }

    /// Whether the event can be seen.
    pub fn is_observable(&self, event: Symbol) -> bool {
        self.flags_of(event).observable
    }

    /// What was doubtful in the file, in the order of its lines.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Names the process, generator or graph that is written. The default is `Plant`.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// Says which words the automaton stands for.
    #[must_use]
    pub fn with_language(mut self, language: Language) -> Self {
        self.language = language;
        self
    }

    /// Names the states in order. Any that are left over go by their numbers.
    #[must_use]
    pub fn with_state_names(mut self, names: Vec<String>) -> Self {
        self.state_names = names;
        self.state_names.truncate(self.nfa.state_count());
        let unnamed = self.state_names.len()..self.nfa.state_count();
        self.state_names.extend(unnamed.map(|number| number.to_string()));
        self
    }

    /// Replaces the secret states.
    #[must_use]
    pub fn with_secret_states(mut self, states: impl IntoIterator<Item = StateId>) -> Self {
        let count = self.nfa.state_count();
        self.secret_states = states.into_iter().filter(|state| state.index() < count).collect();
        self
    }

    /// Makes these events controllable too.
    #[must_use]
    pub fn with_controllable(self, events: impl IntoIterator<Item = Symbol>) -> Self {
        self.with_flags(events, |flags| flags.controllable = true)
    }

    /// Says that these events are uncontrollable. An event of which nothing is said is so too, but
    /// gives way in a [product](Automaton::compose) to a part that calls it controllable.
    #[must_use]
    pub fn with_uncontrollable(self, events: impl IntoIterator<Item = Symbol>) -> Self {
        self.with_flags(events, |flags| flags.controllable = false)
    }

    /// Makes these events unobservable too.
    #[must_use]
    pub fn with_unobservable(self, events: impl IntoIterator<Item = Symbol>) -> Self {
        self.with_flags(events, |flags| flags.observable = false)
    }

    /// Replaces the initial states.
    #[must_use]
    pub fn with_initial(mut self, states: impl IntoIterator<Item = StateId>) -> Self {
        self.nfa = self.nfa.with_initial(states);
        let names = std::mem::take(&mut self.state_names);
        self.with_state_names(names)
    }

    /// Another automaton over the same events, such as this one reduced. The events keep all that is
    /// known of them. The states go by their numbers, and none is secret.
    #[must_use]
    pub fn over_same_events(&self, nfa: Nfa) -> Self {
        let (flags, letters) = (self.flags.clone(), self.letters.clone());
        Self { flags, letters, language: self.language, ..Self::new(self.alphabet.clone(), nfa) }
    }

    /// The observer that sees the observable events as themselves, and nothing of the others.
    pub fn observer(&self) -> Transducer {
        let show = |event| if self.is_observable(event) { event } else { Symbol::SILENT };
        Transducer::from_fn(&self.alphabet, show)
    }

    /// The plant with this automaton's traces and state names.
    pub fn into_plant(self) -> Plant {
        Plant::from_nfa(self.alphabet, self.nfa).with_state_names(self.state_names)
    }

    pub(crate) fn flags_of(&self, event: Symbol) -> Flags {
        let unseen = Flags { controllable: false, observable: false };
        self.flags.get(event.index()).map_or(unseen, |flags| flags.unwrap_or(Flags::PLAIN))
    }

    /// Fails if [`Automaton::new`] was given an alphabet that does not fit.
    pub(crate) fn confirm_alphabet(&self) -> Result<(), Error> {
        if self.nfa.symbol_count() <= self.alphabet.len() {
            return Ok(());
        }
        Err(Error::general("a transition has a symbol that is not in the alphabet"))
    }

    fn with_flags(mut self, events: impl IntoIterator<Item = Symbol>, set: fn(&mut Flags)) -> Self {
        for event in events {
            if let Some(flags) = self.flags.get_mut(event.index()) {
                set(flags.get_or_insert(Flags::PLAIN));
            }
        }
        self
    }

    /// Turns the events that pass the test into silent moves, and takes them out of the alphabet.
    pub(crate) fn silence(&mut self, is_silent: impl Fn(&str) -> bool) {
        let mut kept = Alphabet::new();
        let names = self.alphabet.symbols().map(|event| self.alphabet.name(event));
        let rename = |name| if is_silent(name) { Symbol::SILENT } else { kept.intern(name) };
        let renamed: Vec<Symbol> = names.map(rename).collect();
        if kept.len() < renamed.len() {
            if let Some(tick) = self.alphabet.tick().filter(|it| !renamed[it.index()].is_silent()) {
                kept.intern_tick(self.alphabet.name(tick));
            }
            if let Some(letters) = &mut self.letters {
                letters.retain(|event| !renamed[event].is_silent());
            }
            self.nfa = self.nfa.relabel(|event| renamed[event.index()]);
            let mut fates = renamed.iter();
            self.flags.retain(|_| fates.next().is_some_and(|it| !it.is_silent()));
            self.alphabet = kept;
        }
    }

    /// Adds its number to each state whose name an earlier state has too.
    pub(crate) fn tell_states_apart(&mut self) {
        let mut taken = FxHashSet::default();
        let names = self.state_names.iter().map(String::as_str).enumerate();
        let repeats: Vec<_> = names.filter(|&(_, name)| !taken.insert(name)).collect();
        let rename = |(state, name)| {
            (state, fresh_name(format!("{name}~{state}"), |name| taken.contains(name)))
        };
        for (state, name) in repeats.into_iter().map(rename).collect::<Vec<_>>() {
            self.state_names[state] = name;
        }
    }
}

/// `name`, with as many `_` after it as it needs to be new.
pub(crate) fn fresh_name(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('_');
    }
    name
}
