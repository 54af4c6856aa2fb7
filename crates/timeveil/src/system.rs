//! A process or an automaton, as something to compare, model-check or determinize.

use std::borrow::Cow;

use crate::automata::{
    Alphabet, Edge, Nfa, NfaBuilder, Plant, Source, StateId, StateSet, Stop, Symbol,
};
use crate::formats::{Automaton, Language};
use crate::semantics::{Diagnostic, compile_formula, formula_warnings};
use crate::{Budget, Error, Supervisor, synthesis};

/// A plant, with the language that counts for it: its traces, or the words that it accepts.
#[derive(Debug)]
pub struct System(Kind);

#[derive(Debug)]
enum Kind {
    Traces(Plant),
    Accepted(Box<Automaton>),
}

impl From<Plant> for System {
    /// The system whose language is the plant's traces.
    fn from(plant: Plant) -> Self {
        Self(Kind::Traces(plant))
    }
}

impl From<Automaton> for System {
    /// The system with the automaton's [language](Automaton::language).
    fn from(automaton: Automaton) -> Self {
        match automaton.language() {
            Language::Traces => automaton.into_plant().into(),
            Language::Accepted => Self(Kind::Accepted(Box::new(automaton))),
        }
    }
}

impl System {
    /// The label of the self-loop that stands for acceptance, in formulae and for the relations
    /// that look at branching.
    pub const ACCEPT: &str = "#accept";

    /// The plant of `problem` under a supervisor, which need not be valid. The plant's choices and
    /// silent moves are kept, so that formulae can speak of them.
    ///
    /// # Errors
    /// If the supervisor does not fit the problem, or the budget runs out.
    pub fn closed_loop(
        problem: &mut synthesis::Problem,
        supervisor: &Supervisor,
        budget: &Budget,
    ) -> Result<Self, synthesis::Error> {
        let permitted = problem.supervisor_traces(supervisor, budget)?;
        let plant = problem.opacity().plant();
        let initial =
            plant.nfa().initial().iter().filter_map(|&it| Some((it, permitted.initial()?)));
        let meter = budget.meter("building the closed loop");
        let (nfa, _) = Nfa::unfold(initial, meter, |&(state, at), moves| {
            for &Edge { symbol, target } in plant.nfa().edges(state) {
                let next = if symbol.is_silent() { Some(at) } else { permitted.next(at, symbol) };
                moves.extend(next.map(|next| (symbol, (target, next))));
            }
        })?;
        Ok(Plant::from_nfa(plant.alphabet().clone(), nfa).into())
    }

    /// The names of the actions.
    pub fn alphabet(&self) -> &Alphabet {
        match &self.0 {
            Kind::Traces(plant) => plant.alphabet(),
            Kind::Accepted(automaton) => automaton.alphabet(),
        }
    }

    /// All the states and transitions. The automaton accepts the system's language.
    ///
    /// # Errors
    /// If the plant outgrows the budget.
    pub fn explore(&mut self, budget: &Budget) -> Result<&Nfa, Stop> {
        match &mut self.0 {
            Kind::Traces(plant) => plant.explore(budget),
            Kind::Accepted(automaton) => Ok(automaton.nfa()),
        }
    }

    /// The same system with a silent move for each tick. It is still explored on demand.
    #[must_use]
    pub fn untimed(self) -> Self {
        let Some(tick) = self.alphabet().tick() else { return self };
        let hide = move |symbol| if symbol == tick { Symbol::SILENT } else { symbol };
        match self.0 {
            Kind::Accepted(automaton) => {
                let hidden =
                    Automaton::new(automaton.alphabet().clone(), automaton.nfa().relabel(hide));
                Self(Kind::Accepted(Box::new(hidden)))
            }
            Kind::Traces(plant) => {
                let alphabet = Alphabet::clone(plant.alphabet());
                let rewrite = move |_, edges: &mut Vec<Edge>| {
                    edges.iter_mut().for_each(|edge| edge.symbol = hide(edge.symbol));
                };
                rewritten(plant, alphabet, rewrite).into()
            }
        }
    }

    /// Whether a formula holds in every initial state. The plant is explored only as far as the answer needs.
    /// `origin` names the formula in messages.
    ///
    /// # Errors
    /// If the formula is malformed, or the budget runs out.
    pub fn holds(self, origin: &str, formula: &str, budget: &Budget) -> Result<bool, Error> {
        let mut plant = self.into_plant(formula.contains(&format!("\"{}\"", Self::ACCEPT)))?;
        let formula = compile_formula(origin, formula, plant.alphabet())?;
        Ok(formula.holds_of(&mut plant, budget)?)
    }

    /// The labels and delays of a formula that match nothing here, which are usually typos.
    pub fn warnings_for(&self, origin: &str, formula: &str) -> Vec<Diagnostic> {
        let mut alphabet = self.alphabet().clone();
        alphabet.intern(Self::ACCEPT);
        formula_warnings(origin, formula, &alphabet)
    }

    /// Two automata with guards must have the same letters before their names can be matched.
    pub(crate) fn share_letters(&mut self, other: &mut Self, budget: &Budget) -> Result<(), Error> {
        match (&mut self.0, &mut other.0) {
            (Kind::Accepted(left), Kind::Accepted(right)) => {
                Ok(Automaton::share_letters([&mut **left, &mut **right], budget)?)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn has_acceptance(&self) -> bool {
        matches!(self.0, Kind::Accepted(_))
    }

    /// Every state of a plant accepts, which only shows as loops if the question is about that.
    fn into_plant(self, asks_acceptance: bool) -> Result<Plant, Error> {
        let mut alphabet = self.alphabet().clone();
        match self.0 {
            Kind::Traces(plant) if !asks_acceptance || alphabet.symbol(Self::ACCEPT).is_some() => {
                Ok(plant)
            }
            Kind::Traces(plant) => {
                let accept = reserve_accept(&mut alphabet)?;
                Ok(rewritten(plant, alphabet, move |at, edges| edges.push(Edge::new(accept, at))))
            }
            Kind::Accepted(automaton) => {
                let accept = reserve_accept(&mut alphabet)?;
                let nfa = with_loops(automaton.nfa(), automaton.nfa().accepting(), accept);
                Ok(Plant::from_nfa(alphabet, nfa))
            }
        }
    }
}

pub(crate) fn reserve_accept(alphabet: &mut Alphabet) -> Result<Symbol, Error> {
    match alphabet.symbol(System::ACCEPT) {
        Some(_) => Err(Error::reserved_label()),
        None => Ok(alphabet.intern(System::ACCEPT)),
    }
}

pub(crate) fn with_loops(nfa: &Nfa, states: &StateSet, symbol: Symbol) -> Nfa {
    let mut looped = NfaBuilder::from(nfa);
    states.iter().for_each(|state| _ = looped.add_edge(state, symbol, state));
    looped.build()
}

/// `nfa` with each symbol replaced by its entry in `table`.
pub(crate) fn renamed<'a>(nfa: &'a Nfa, table: &[Symbol]) -> Cow<'a, Nfa> {
    if table.iter().enumerate().all(|(index, symbol)| symbol.index() == index) {
        return Cow::Borrowed(nfa);
    }
    Cow::Owned(nfa.relabel(|symbol| table[symbol.index()]))
}

/// The plant with the states of `plant`, and the transitions that `rewrite` makes of theirs.
fn rewritten(
    plant: Plant,
    alphabet: Alphabet,
    rewrite: impl Fn(StateId, &mut Vec<Edge>) + Send + 'static,
) -> Plant {
    if !plant.is_complete() {
        let (initial_count, source) = (plant.nfa().initial().len(), Rewritten { plant, rewrite });
        return Plant::from_initial_states(alphabet.into(), initial_count, Box::new(source));
    }
    let (nfa, mut built, mut row) = (plant.nfa(), NfaBuilder::new(), Vec::new());
    for state in nfa.states() {
        row.extend_from_slice(nfa.edges(state));
        rewrite(state, &mut row);
        row.drain(..).for_each(|edge| _ = built.add_edge(state, edge.symbol, edge.target));
    }
    Plant::from_nfa(alphabet, built.build().with_initial(nfa.initial().iter().copied()))
}

struct Rewritten<F> {
    plant: Plant,
    rewrite: F,
}

impl<F: Fn(StateId, &mut Vec<Edge>) + Send> Source for Rewritten<F> {
    fn expand(
        &mut self,
        state: StateId,
        edges: &mut Vec<Edge>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.plant.explore_up_to(state.index() + 1, budget)?;
        edges.extend_from_slice(self.plant.nfa().edges(state));
        (self.rewrite)(state, edges);
        Ok(())
    }

    fn describe(&self, state: StateId) -> String {
        self.plant.describe(state)
    }
}
