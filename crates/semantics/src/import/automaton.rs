//! An automaton that a model imports, and the parts of it that the model can name.

use rustc_hash::FxHashSet;
use timeveil_automata::network::{Cube, NamedNetwork};
use timeveil_automata::{Alphabet, Budget, Nfa, StateId, Symbol};
use timeveil_syntax::tree::Import;
use timeveil_syntax::{Reporter, did_you_mean};

use super::components::Components;
use super::graph::Graph;
use crate::naming::actions;

/// What a resolver has read from automaton files.
///
/// ```
/// use timeveil_automata::{Alphabet, Budget, NfaBuilder};
/// use timeveil_semantics::{Dialect, ImportedAutomaton, Model};
///
/// let (mut alphabet, mut nfa) = (Alphabet::new(), NfaBuilder::new());
/// let (off, on) = (nfa.add_state(), nfa.add_state());
/// nfa.add_initial(off).add_edge(off, alphabet.intern("press"), on);
/// let lamp = ImportedAutomaton::new(alphabet, nfa.build());
///
/// let text = r#"import Lamp = "lamp.fsm";"#;
/// let model = Model::parse_with(Dialect::Tpa, "room.tpa", text, |_| Ok(lamp.clone().into()))?;
/// assert_eq!(model.plant("Lamp")?.explore(&Budget::new())?.state_count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ImportedAutomaton {
    pub(crate) alphabet: Alphabet,
    /// It has no states if there are components.
    graph: Graph,
    components: Option<Components>,
    pub(crate) warnings: Vec<String>,
    controllable: FxHashSet<Symbol>,
    unobservable: FxHashSet<Symbol>,
    /// The event that the import has made silent.
    silenced: Option<Symbol>,
}

impl ImportedAutomaton {
    /// The accepting states of `nfa` are the marked ones. By default states go by their numbers,
    /// none is secret, and events are observable and uncontrollable.
    pub fn new(alphabet: Alphabet, nfa: Nfa) -> Self {
        Self {
            alphabet,
            graph: Graph::new(nfa),
            components: None,
            warnings: Vec::new(),
            controllable: FxHashSet::default(),
            unobservable: FxHashSet::default(),
            silenced: None,
        }
    }

    /// Names the states, in the order of their numbers.
    #[must_use]
    pub fn with_state_names(mut self, state_names: Vec<String>) -> Self {
        self.graph.state_names = state_names;
        self
    }

    /// Sets the states that the file calls secret.
    #[must_use]
    pub fn with_secret_states(mut self, states: impl IntoIterator<Item = StateId>) -> Self {
        self.graph.secret_states = states.into_iter().collect();
        self
    }

    /// Replaces the states by those of a product, which is built only if a term needs it, and then
    /// within `budget`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_components(
        self,
        network: NamedNetwork,
        secret: Vec<Cube>,
        marked: Cube,
        budget: &Budget,
    ) -> Self {
        let components = Some(Components::new(network, secret, marked, budget.clone()));
        Self { graph: Graph::new(Nfa::default()), components, ..self }
    }

    /// Sets the events that a supervisor may disable.
    #[must_use]
    pub fn with_controllable(self, events: impl IntoIterator<Item = Symbol>) -> Self {
        Self { controllable: events.into_iter().collect(), ..self }
    }

    /// Sets the events that cannot be seen.
    #[must_use]
    pub fn with_unobservable(self, events: impl IntoIterator<Item = Symbol>) -> Self {
        Self { unobservable: events.into_iter().collect(), ..self }
    }

    /// Sets what was doubtful in the files. These become warnings at the `import`.
    #[must_use]
    pub fn with_warnings(self, warnings: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { warnings: warnings.into_iter().map(|it| it.to_string()).collect(), ..self }
    }

    /// Gives the events after `tick` and `silent` their meaning, unless the resolver has.
    pub(crate) fn apply(&mut self, import: &Import, reporter: &mut Reporter) {
        if self.graph.nfa.symbol_count() > self.alphabet.len() {
            reporter.error(import.span, "the automaton has a transition on an unnamed event");
        }
        if self
            .components
            .as_ref()
            .map_or(self.graph.nfa.initial().is_empty(), |it| it.initial().is_empty())
        {
            reporter.error(import.span, "the automaton has no initial state");
        }
        if let Some(tick) = &import.tick {
            if import.silent.as_ref().is_some_and(|it| it.text == tick.text) {
                reporter.error(tick.span, "the tick cannot be silent too");
            } else if self.alphabet.symbol(&tick.text).is_some() {
                self.alphabet.intern_tick(&tick.text);
            } else {
                reporter.error(tick.span, self.no_event(&tick.text));
            }
        }
        if let Some(silent) = &import.silent {
            self.silenced = self.alphabet.symbol(&silent.text);
            match self.silenced {
                Some(event) => {
                    let silence = |it| if it == event { Symbol::SILENT } else { it };
                    self.graph.nfa = self.graph.nfa.relabel(silence);
                    self.components = self.components.take().map(|it| it.relabel(silence));
                }
                None if self.has_silent_moves() => {}
                None => reporter.warning(silent.span, self.no_event(&silent.text)),
            }
        }
    }

    fn no_event(&self, name: &str) -> String {
        let hint = did_you_mean(name, self.alphabet.symbols().map(|it| self.alphabet.name(it)));
        format!("the automaton has no event `{name}`{hint}")
    }

    pub(crate) fn has_silent_moves(&self) -> bool {
        self.components.as_ref().is_some_and(Components::has_silent_moves)
            || self.graph.nfa.transitions().any(|(_, edge)| edge.symbol.is_silent())
    }

    pub(crate) fn components(&self) -> Option<&Components> {
        self.components.as_ref()
    }

    /// The states and transitions. This multiplies the components out.
    pub(crate) fn graph(&self) -> &Graph {
        self.components.as_ref().and_then(Components::graph).unwrap_or(&self.graph)
    }

    /// The ordinary events.
    pub(crate) fn events(&self) -> impl Iterator<Item = Symbol> {
        let special = [self.alphabet.tick(), self.silenced];
        self.alphabet.symbols().filter(move |&it| !special.contains(&Some(it)))
    }

    /// The sets that can follow `G.`, with the spellings of their members. The tick can be hidden,
    /// but never withheld.
    pub(crate) fn sets(&self) -> [(&'static str, Vec<String>); 5] {
        let spell = |it| actions::spelling_of(&self.alphabet, it);
        let by_control = |wanted| {
            self.events().filter(|it| self.controllable.contains(it) == wanted).map(spell).collect()
        };
        let by_sight = |hidden| {
            let all = self.events().chain(self.alphabet.tick());
            all.filter(|it| self.unobservable.contains(it) == hidden).map(spell).collect()
        };
        [
            ("events", self.events().map(spell).collect()),
            ("controllable", by_control(true)),
            ("uncontrollable", by_control(false)),
            ("observable", by_sight(false)),
            ("unobservable", by_sight(true)),
        ]
    }

    /// The states that `part` stands for after `G.`, if it is known. This multiplies the components out.
    pub(crate) fn states(&self, part: &str) -> Option<Vec<StateId>> {
        self.components
            .as_ref()
            .and_then(|it| it.states(part))
            .or_else(|| self.graph().states(part))
    }

    /// Why the automaton cannot be a part of a term, which starts in one state and in which time
    /// makes no choice.
    pub(crate) fn unfitness(&self) -> Option<String> {
        let graph @ Graph { nfa, .. } = self.graph();
        if nfa.initial().len() != 1 {
            return Some(format!("it has {} initial states", nfa.initial().len()));
        }
        let tick = self.alphabet.tick()?;
        let state = nfa.states().find(|&it| nfa.targets(it, tick).nth(1).is_some())?;
        Some(format!("its state `{}` has more than one tick", graph.state_name(state)))
    }
}
