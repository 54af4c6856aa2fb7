//! A process as the source of a plant's states.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use timeveil_automata::{Alphabet, Budget, Edge, Limit, Source, StateId, StateSet, Stop, Symbol};

use super::context::Context;
use super::label::Label;
use super::moves::{Machine, Move};
use super::program::{CodeId, Program};
use super::term::{MAX_DEPTH, MAX_GROWTH, Shape, TermId, TooLarge};

pub(crate) struct ProcessSource {
    machine: Machine,
    root: CodeId,
    /// The symbol of each label.
    symbols: Vec<Symbol>,
    tick: Option<Symbol>,
    /// The term of each state. It is empty until the first expansion, since unfolding can fail.
    terms: Vec<TermId>,
    /// The state of each term that is one.
    states: Vec<Option<StateId>>,
    moves: Vec<Move>,
}

impl ProcessSource {
    /// `alphabet` must hold the program's actions.
    pub fn new(program: Arc<Program>, definition: usize, alphabet: &Alphabet) -> Self {
        let mut symbols = vec![Symbol::SILENT; Label::action(program.channels.len()).index()];
        for label in program.labels() {
            symbols[label.index()] = crate::actions::symbol(alphabet, &program.spell(label));
        }
        Self {
            root: program.definitions[definition].reference,
            tick: alphabet.tick().filter(|_| program.is_timed(definition)),
            machine: Machine::new(program),
            symbols,
            terms: Vec::new(),
            states: Vec::new(),
            moves: Vec::new(),
        }
    }

    fn state(&mut self, term: TermId) -> StateId {
        self.states.resize(self.machine.terms.len(), None);
        *self.states[term.index()].get_or_insert_with(|| {
            self.terms.push(term);
            StateId::new(self.terms.len() - 1)
        })
    }

    fn enter(&mut self, code: CodeId) -> Result<TermId, TooLarge> {
        self.machine.terms.start_state();
        self.machine.enter(Context::EMPTY, code)
    }

    fn start(&mut self) -> Result<(), TooLarge> {
        if self.terms.is_empty() {
            let initial = self.enter(self.root)?;
            self.state(initial);
        }
        Ok(())
    }

    fn push_edges(&mut self, state: StateId, edges: &mut Vec<Edge>) -> Result<(), TooLarge> {
        self.start()?;
        let tick = self.machine.step(self.terms[state.index()], &mut self.moves)?;
        for at in 0..self.moves.len() {
            let (label, target) = self.moves[at];
            edges.push(Edge::new(self.symbols[label.index()], self.state(target)));
        }
        edges.extend(self.tick.zip(tick).map(|(tick, target)| Edge::new(tick, self.state(target))));
        Ok(())
    }

    fn stop(&self, reason: TooLarge) -> Stop {
        let limit = match reason {
            TooLarge::Deep => Limit::Nesting(MAX_DEPTH.into()),
            TooLarge::Wide => Limit::Parts(MAX_GROWTH),
        };
        self.growth().into_iter().fold(Stop::new(limit, "exploring the plant"), Stop::with_cause)
    }
}

impl Source for ProcessSource {
    fn expand(&mut self, state: StateId, edges: &mut Vec<Edge>, _: &Budget) -> Result<(), Stop> {
        self.push_edges(state, edges).map_err(|reason| self.stop(reason))
    }

    fn describe(&self, state: StateId) -> String {
        match self.terms.get(state.index()) {
            Some(&term) => self.machine.describe(term),
            None => self.machine.describe_code(self.root),
        }
    }

    fn states_named(&mut self, names: &[String], state_count: usize) -> StateSet {
        let program = self.machine.terms.program.clone();
        let tracked: FxHashSet<usize> = program.flags.values().copied().collect();
        let (flagged, untracked): (FxHashSet<usize>, FxHashSet<usize>) = program
            .named(names)
            .filter(|&it| program.automaton_of(it).is_none())
            .partition(|it| tracked.contains(it));
        let mut shapes = FxHashSet::default();
        for number in 0..program.automata.len() {
            let states = program.groups(number, names).into_iter().flat_map(|group| group.1);
            shapes.extend(states.map(|state| Shape::State(number, state)));
        }
        // A definition that is too large to unfold is no state that has been found.
        let body = |it: usize| self.enter(program.definitions[it].reference).ok();
        let bodies: FxHashSet<TermId> =
            BTreeSet::from_iter(untracked).into_iter().filter_map(body).collect();
        if self.start().is_err() {
            return StateSet::new();
        }
        let terms = &self.machine.terms;
        let holds = terms.holding(|term| {
            bodies.contains(&term)
                || shapes.contains(&terms.node(term).shape)
                || terms.flag_of(term).is_some_and(|it| flagged.contains(&it))
        });
        StateSet::select(self.terms.iter().take(state_count), |term| holds[term.index()])
    }

    fn growth(&self) -> Option<String> {
        self.machine.growth(self.root, &self.terms)
    }
}
