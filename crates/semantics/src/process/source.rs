//! A process as the source of a plant's states.

use std::sync::Arc;

use timeveil_automata::network::Decomposition;
use timeveil_automata::{Alphabet, Budget, Edge, Limit, Source, StateId, StateSet, Stop, Symbol};

use super::label::Label;
use super::moves::{Machine, Move};
use super::network::Structure;
use super::program::{CodeId, Program};
use super::term::{MAX_DEPTH, MAX_GROWTH, TermId, TooLarge};

/// What the moves of a process are called in its plant.
pub(super) struct LabelSymbols {
    of_label: Vec<Symbol>,
    pub tick: Option<Symbol>,
}

impl LabelSymbols {
    pub fn new(program: &Program, definition: usize, alphabet: &Alphabet) -> Self {
        let mut of_label = vec![Symbol::SILENT; Label::action(program.channels.len()).index()];
        for label in program.labels() {
            of_label[label.index()] =
                crate::naming::actions::symbol(alphabet, &program.spell(label));
        }
        Self { of_label, tick: alphabet.tick().filter(|_| program.is_timed(definition)) }
    }

    pub fn of(&self, label: Label) -> Symbol {
        self.of_label[label.index()]
    }
}

pub(crate) struct ProcessSource {
    machine: Machine,
    root: CodeId,
    symbols: LabelSymbols,
    /// The term of each state. It is empty until the first expansion, since unfolding can fail.
    terms: Vec<TermId>,
    /// The state of each term that is one.
    states: Vec<Option<StateId>>,
    moves: Vec<Move>,
    structure: Option<Structure>,
}

impl ProcessSource {
    /// `alphabet` must hold the program's actions.
    pub fn new(program: Arc<Program>, definition: usize, alphabet: &Alphabet) -> Self {
        Self {
            root: program.definitions[definition].reference,
            symbols: LabelSymbols::new(&program, definition, alphabet),
            machine: Machine::new(program),
            terms: Vec::new(),
            states: Vec::new(),
            moves: Vec::new(),
            structure: None,
        }
    }

    /// Lets a check take the process apart.
    pub fn with_structure(self, structure: Option<Structure>) -> Self {
        Self { structure, ..self }
    }

    fn state(&mut self, term: TermId) -> StateId {
        self.states.resize(self.machine.terms.len(), None);
        *self.states[term.index()].get_or_insert_with(|| {
            self.terms.push(term);
            StateId::new(self.terms.len() - 1)
        })
    }

    fn start(&mut self) -> Result<(), TooLarge> {
        if self.terms.is_empty() {
            let initial = self.machine.enter_state(self.root)?;
            self.state(initial);
        }
        Ok(())
    }

    fn push_edges(
        &mut self,
        state: StateId,
        edges: &mut Vec<Edge>,
        budget: &Budget,
    ) -> Result<(), TooLarge> {
        self.start()?;
        let tick = self.machine.step(self.terms[state.index()], &mut self.moves, budget)?;
        for at in 0..self.moves.len() {
            let (label, target) = self.moves[at];
            edges.push(Edge::new(self.symbols.of(label), self.state(target)));
        }
        edges.extend(
            self.symbols.tick.zip(tick).map(|(tick, target)| Edge::new(tick, self.state(target))),
        );
        Ok(())
    }

    fn stop(&self, reason: TooLarge) -> Stop {
        let limit = match reason {
            TooLarge::Deep => Limit::Nesting(MAX_DEPTH.into()),
            TooLarge::Wide => Limit::Parts(MAX_GROWTH),
            TooLarge::OverBudget(limit) => limit,
        };
        self.growth().into_iter().fold(Stop::new(limit, "exploring the plant"), Stop::with_cause)
    }
}

impl Source for ProcessSource {
    fn expand(
        &mut self,
        state: StateId,
        edges: &mut Vec<Edge>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.push_edges(state, edges, budget).map_err(|reason| self.stop(reason))
    }

    fn describe(&self, state: StateId) -> String {
        match self.terms.get(state.index()) {
            Some(&term) => self.machine.describe(term),
            None => self.machine.describe_code(self.root),
        }
    }

    fn states_named(&mut self, names: &[String], state_count: usize) -> StateSet {
        let sought = self.machine.sought(names);
        if self.start().is_err() {
            return StateSet::new();
        }
        let holds = sought.holders(&self.machine.terms);
        StateSet::select(self.terms.iter().take(state_count), |term| holds[term.index()])
    }

    fn knows_name(&self, name: &str) -> bool {
        self.machine.terms.program.knows_name(name)
    }

    fn may_have_parts(&self) -> bool {
        self.structure.is_some()
    }

    fn decompose(&self, budget: &Budget) -> Option<Box<dyn Decomposition>> {
        self.structure.as_ref()?.decompose(budget)
    }

    fn growth(&self) -> Option<String> {
        self.machine.growth(self.root, &self.terms)
    }
}
