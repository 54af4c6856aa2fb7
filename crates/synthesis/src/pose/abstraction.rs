//! The plant with every step hidden that matters to neither the supervisor nor the attacker.
//!
//! A process may idle, so after k ticks it can be anywhere in a delay that it entered unseen.
//! Pairing each of those states with each thing that an observer knows would cost the square of the
//! delay. Determinizing first, over what either side can tell, makes them one state.

use timeveil_automata::{
    Budget, Nfa, NfaBuilder, Plant, StateId, StateSet, Stop, Symbol, determinize, minimize,
};
use timeveil_opacity::View;

use super::capabilities::{Capabilities, Controllability};
use super::labeller::{Labeller, Letter, Role};
use super::obligation::Obligations;
use crate::IndexSet;
use crate::answer::self_check;

/// What the supervisor and the attacker make of one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Joint {
    pub(crate) letter: Symbol,
    pub(crate) seen: Symbol,
}

/// An automaton of the plant's runs, in step with a labeller. A symbol is an action with its `Joint`.
pub(crate) struct LabelledRuns {
    pub(crate) nfa: Nfa,
    /// For each symbol, its action and its place in `joints`.
    labels: Vec<(Symbol, Symbol)>,
    joints: IndexSet<Joint>,
}

/// The plant's traces, with the releases that each is owed.
pub(crate) struct Traces {
    pub(crate) nfa: Nfa,
    pub(crate) obligations: Obligations,
}

impl Traces {
    /// Release is about traces, not runs, so a plant with delays is determinized.
    pub(crate) fn new(
        plant: &Plant,
        capabilities: &Capabilities,
        budget: &Budget,
    ) -> Result<Traces, Stop> {
        let Some(tick) = plant
            .alphabet()
            .tick()
            .filter(|_| capabilities.with(Controllability::Delayable).next().is_some())
        else {
            return Ok(Traces { nfa: plant.nfa().clone(), obligations: Obligations::default() });
        };
        let nfa = minimize(&determinize(plant.nfa(), budget)?, budget)?.to_nfa();
        Ok(Traces { obligations: Obligations::new(&nfa, tick, capabilities, budget)?, nfa })
    }
}

impl LabelledRuns {
    /// The runs of a view that can end in one of `ends`, which are the accepting states.
    pub(crate) fn ending(
        view: &View,
        ends: &StateSet,
        labeller: &Labeller,
        budget: &Budget,
    ) -> Result<LabelledRuns, Stop> {
        let runs = view.nfa().clone().with_accepting(ends.clone()).trim();
        Ok(LabelledRuns::new(
            &runs,
            |step| (view.action(step), view.shown(step)),
            labeller,
            budget,
        )?
        .0)
    }

    /// An automaton over actions, with no attacker.
    pub(crate) fn unobserved(
        runs: &Nfa,
        labeller: &Labeller,
        budget: &Budget,
    ) -> Result<LabelledRuns, Stop> {
        Ok(LabelledRuns::new(runs, |action| (action, Symbol::SILENT), labeller, budget)?.0)
    }

    /// Every trace, with a transition to one more state for each release that it is owed.
    /// Only that state accepts.
    pub(crate) fn traces(
        traces: &Traces,
        labeller: &mut Labeller,
        budget: &Budget,
    ) -> Result<LabelledRuns, Stop> {
        let (mut labelled, origins) =
            LabelledRuns::new(&traces.nfa, |action| (action, Symbol::SILENT), labeller, budget)?;
        let mut builder = NfaBuilder::from(&labelled.nfa);
        let sink = builder.add_state();
        let (mut owed, first_label) = (IndexSet::default(), labelled.labels.len());
        for (state, &origin) in labelled.nfa.states().zip(&origins) {
            for obligation in traces.obligations.of(origin) {
                builder.add_edge(
                    state,
                    Symbol::new(first_label + owed.insert_full(obligation).0),
                    sink,
                );
            }
        }
        for obligation in owed {
            let letter = labeller
                .letters
                .intern(Letter { shown: Symbol::SILENT, role: Role::Owed(obligation) });
            labelled.add_label(Symbol::SILENT, Joint { letter, seen: Symbol::SILENT });
        }
        labelled.nfa = builder.build().with_accepting([sink].into_iter().collect());
        Ok(labelled)
    }

    /// `read` gives the action of a symbol of `runs`, and what the attacker sees of it. Also returns
    /// the state of `runs` that each state comes from.
    pub(crate) fn new(
        runs: &Nfa,
        read: impl Fn(Symbol) -> (Symbol, Symbol),
        labeller: &Labeller,
        budget: &Budget,
    ) -> Result<(LabelledRuns, Vec<StateId>), Stop> {
        let mut labels = IndexSet::default();
        let initial = runs.initial().iter().map(|&state| (state, StateId::new(0)));
        let meter = budget.meter("combining the plant and the supervisor's view");
        let (nfa, keys) = Nfa::unfold(initial, meter, |&(state, at), moves| {
            for edge in runs.edges(state) {
                if edge.symbol.is_silent() {
                    moves.push((edge.symbol, (edge.target, at)));
                    continue;
                }
                let (action, seen) = read(edge.symbol);
                for step in labeller.transducer.moves(at, action) {
                    let label = labels.insert_full((action, Joint { letter: step.output, seen })).0;
                    moves.push((Symbol::new(label), (edge.target, step.target)));
                }
            }
        })?;
        let origins: Vec<StateId> = keys.into_iter().map(|(state, _)| state).collect();
        let nfa = nfa
            .with_accepting(StateSet::select(&origins, |&state| runs.accepting().contains(state)));
        let mut labelled = LabelledRuns { nfa, labels: Vec::new(), joints: IndexSet::default() };
        labels.into_iter().for_each(|(action, joint)| labelled.add_label(action, joint));
        Ok((labelled, origins))
    }

    fn add_label(&mut self, action: Symbol, joint: Joint) {
        let is_silent = joint.letter.is_silent() && joint.seen.is_silent();
        let place =
            if is_silent { Symbol::SILENT } else { Symbol::new(self.joints.insert_full(joint).0) };
        self.labels.push((action, place));
    }

    /// The deterministic automaton over joints. A state accepts if one of its members does.
    pub(crate) fn abstracted(&self, budget: &Budget) -> Result<Nfa, Stop> {
        Ok(determinize(&self.nfa.relabel(|label| self.labels[label.index()].1), budget)?.to_nfa())
    }

    /// What a symbol of the abstracted automaton stands for.
    pub(crate) fn joint(&self, symbol: Symbol) -> Joint {
        let silent = Joint { letter: Symbol::SILENT, seen: Symbol::SILENT };
        self.joints.get_index(symbol.index()).copied().unwrap_or(silent)
    }

    /// The same states, over letters.
    pub(crate) fn lettered(&self) -> Nfa {
        self.nfa.relabel(|label| self.joint(self.labels[label.index()].1).letter)
    }

    /// The actions of a run that ends in `goal`, and that the abstraction reads as `word`.
    pub(crate) fn lift(
        &self,
        word: &[Symbol],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        self.lift_by(|joint| joint, word, goal, budget)
    }

    /// The same for a word of letters.
    pub(crate) fn lift_letters(
        &self,
        word: &[Symbol],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        self.lift_by(|joint| self.joint(joint).letter, word, goal, budget)
    }

    fn lift_by(
        &self,
        show: impl Fn(Symbol) -> Symbol,
        word: &[Symbol],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let found = self.nfa.path_showing(
            |label| show(self.labels[label.index()].1),
            word,
            goal,
            budget,
        )?;
        let (_, path) = found.ok_or_else(self_check)?;
        let labels = path.iter().filter_map(|edge| self.labels.get(edge.symbol.index()));
        Ok(labels.map(|&(action, _)| action).filter(|action| !action.is_silent()).collect())
    }
}
