//! Imported automata: as whole plants, and as parts of terms.

use std::sync::Arc;

use timeveil_automata::network::{Cube, NamedNetwork};
use timeveil_automata::{Alphabet, Budget, Plant, StateId, Stop, Symbol};
use timeveil_syntax::tree::Word;
use timeveil_syntax::{Reporter, did_you_mean, spelling};

use super::context::Context;
use super::label::Label;
use super::moves::{Machine, Move};
use super::program::{Code, Program};
use super::term::{Shape, TermId, TooLarge};
use crate::import::{Components, ImportedAutomaton};
use crate::naming::actions;

const SMALL_PRODUCT: usize = 1 << 12;

/// An automaton within a program.
#[derive(Clone, Debug)]
pub(super) struct Component {
    pub name: String,
    pub automaton: Arc<ImportedAutomaton>,
    /// The label of each event. The tick has `tau` here.
    labels: Vec<Label>,
    pub has_silent_moves: bool,
}

impl Component {
    pub fn new(name: String, automaton: Arc<ImportedAutomaton>, labels: Vec<Label>) -> Self {
        Self { has_silent_moves: automaton.has_silent_moves(), name, automaton, labels }
    }

    /// The labels of the ordinary events.
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.labels.iter().copied().filter(|label| !label.is_silent())
    }

    pub fn is_timed(&self) -> bool {
        self.automaton.alphabet.tick().is_some()
    }

    pub fn describe(&self, state: StateId) -> String {
        format!("{}.{}", self.name, spelling::state(&self.automaton.graph().state_name(state)))
    }

    /// What follows this automaton's name and a dot in `name`.
    fn part<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix(&self.name)?.strip_prefix('.')
    }
}

impl Program {
    /// The number of the automaton that a definition is, with no operator around it.
    pub(super) fn automaton_of(&self, definition: usize) -> Option<usize> {
        match self.codes[self.facts[self.definitions[definition].reference].resolved] {
            Code::Automaton(number) => Some(number),
            _ => None,
        }
    }

    /// The states of one automaton that each of `names` stands for, if it names states at all. A
    /// process that is the automaton stands for its initial states.
    pub(super) fn groups(&self, number: usize, names: &[String]) -> Vec<(String, Vec<StateId>)> {
        let component = &self.automata[number];
        let processes = self.named(names).map(|definition| {
            let is_this = self.automaton_of(definition) == Some(number);
            let states = if is_this { component.automaton.graph().nfa.initial() } else { &[] };
            (self.definitions[definition].name.clone(), states.to_vec())
        });
        let parts = names.iter().filter_map(|name| {
            Some((name.clone(), component.automaton.states(component.part(name)?)?))
        });
        processes.chain(parts).collect()
    }

    /// The plant of a definition that is an automaton: exactly its states and transitions.
    pub fn given_plant(
        &self,
        definition: usize,
        names: &[String],
        alphabet: &Arc<Alphabet>,
    ) -> Option<Plant> {
        let number = self.automaton_of(definition)?;
        let automaton = &self.automata[number].automaton;
        let own = &automaton.alphabet;
        let symbols: Vec<Option<Symbol>> = own
            .symbols()
            .map(|it| actions::find(alphabet, &actions::spelling_of(own, it)))
            .collect();
        let rename = |it: Symbol| symbols.get(it.index()).copied().flatten().unwrap_or(it);
        if let Some(network) = self.named_network(number, names) {
            let mut plant = network.map_network(|it| it.relabel(rename)).plant(alphabet.clone());
            // A small product comes explored, as a single automaton does. A large one waits for a budget.
            let _ = plant.explore(&Budget::new().with_max_states(SMALL_PRODUCT));
            return Some(plant);
        }
        let plant = Plant::from_nfa(alphabet.clone(), automaton.graph().nfa.relabel(rename));
        let plant = plant.with_state_names(automaton.graph().state_names.clone());
        Some(plant.with_state_groups(self.groups(number, names)))
    }

    /// The components of an import, with [`Program::groups`] in their terms. `None` if it has none, or
    /// a name is that of a whole state.
    fn named_network(&self, number: usize, names: &[String]) -> Option<NamedNetwork> {
        let component = &self.automata[number];
        let components = component.automaton.components()?;
        let mut network = components.network.clone();
        for definition in self.named(names) {
            let is_this = self.automaton_of(definition) == Some(number);
            let states = Vec::from_iter(is_this.then(|| components.initial()));
            network = network.with_group(&self.definitions[definition].name, states);
        }
        for name in names {
            match component.part(name).map(|part| components.cubes(part)) {
                Some(states) => network = network.with_group(name, states?),
                None if NamedNetwork::is_tuple(name) => return None,
                None => {}
            }
        }
        Some(network)
    }

    /// The limit that was hit where the model needed the product of an import's components.
    pub fn stop_of_imports(&self) -> Option<Stop> {
        self.automata.iter().find_map(|it| it.automaton.components()?.stop().cloned())
    }

    /// Reports a name such as `G."q2"` that stands for no state.
    pub fn check_part(&self, word: &Word, reporter: &mut Reporter) {
        let Word { text, span, .. } = word;
        let Some((component, part)) =
            self.automata.iter().find_map(|it| Some((it, it.part(text)?)))
        else {
            let known = self.definitions.iter().map(|it| it.name.as_str());
            if !known.clone().any(|name| name == text) {
                let hint = did_you_mean(text, known);
                reporter.error(*span, format_args!("no import has or uses `{text}`{hint}"));
            }
            return;
        };
        let components =
            component.automaton.components().filter(|_| !Components::names_whole_state(part));
        let is_empty = match components {
            Some(components) => {
                components.cubes(part).map(|cubes| cubes.iter().all(Cube::is_empty))
            }
            None => component.automaton.states(part).map(|states| states.is_empty()),
        };
        match is_empty {
            Some(true) => {
                reporter.warning(*span, format_args!("`{}` has no {part} state", component.name))
            }
            Some(false) => {}
            None => {
                let name = spelling::unquote(part);
                let (name, known) = match components {
                    Some(components) => components.network.misnomer(&name),
                    None => (
                        &*name,
                        component
                            .automaton
                            .graph()
                            .state_names
                            .iter()
                            .map(String::as_str)
                            .collect(),
                    ),
                };
                let marks = ["initial", "marked", "secret"];
                let hint = did_you_mean(name, known.into_iter().chain(marks));
                reporter
                    .error(*span, format_args!("`{}` has no state `{name}`{hint}", component.name));
            }
        }
    }
}

impl Machine {
    /// The rule for a state of an automaton. One without a tick of its own waits, as a prefix does.
    pub fn derive_state(
        &mut self,
        (number, state): (usize, StateId),
        context: Context,
        moves: &mut Vec<Move>,
    ) -> Result<Option<TermId>, TooLarge> {
        let program = self.terms.program.clone();
        let component = &program.automata[number];
        let (mut later, mut is_urgent) = ((!component.is_timed()).then_some(state), false);
        for edge in component.automaton.graph().nfa.edges(state) {
            if component.automaton.alphabet.tick() == Some(edge.symbol) {
                later = Some(edge.target);
                continue;
            }
            let label = component.labels.get(edge.symbol.index()).copied().unwrap_or(Label::TAU);
            if let Some(label) = self.terms.contexts.mapping(context).apply(label) {
                is_urgent |= context.stops_time(label);
                let target = self.terms.prefix(Shape::State(number, edge.target), context)?;
                moves.push((label.performed(), target));
            }
        }
        let later = later.filter(|_| !is_urgent);
        later.map(|state| self.terms.prefix(Shape::State(number, state), context)).transpose()
    }
}
