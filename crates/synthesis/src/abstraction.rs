//! The plant with every step hidden that matters to neither the supervisor nor the attacker.
//!
//! A process may idle, so after k ticks it can be anywhere in a delay that it entered unseen.
//! Pairing each of those states with each thing that an observer knows would cost the square of the
//! delay. Determinizing first, over what either side can tell, makes them one state.

use timeveil_automata::{
    Budget, Nfa, NfaBuilder, Plant, StateId, StateSet, Stop, Symbol, determinize, minimize,
};
use timeveil_opacity::View;

use crate::IndexSet;
use crate::demand::Demands;
use crate::gate::{Gate, Letter, Role};
use crate::powers::{Power, Powers};

/// What the supervisor and the attacker make of one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Joint {
    pub(crate) letter: Symbol,
    pub(crate) seen: Symbol,
}

/// An automaton of the plant's runs, in step with a gate. A symbol is an action with its `Joint`.
pub(crate) struct Gated {
    pub(crate) nfa: Nfa,
    /// For each symbol, its action and its place in `joints`.
    labels: Vec<(Symbol, Symbol)>,
    joints: IndexSet<Joint>,
}

/// The plant's traces, with the releases that each is owed.
pub(crate) struct Traces {
    pub(crate) nfa: Nfa,
    pub(crate) demands: Demands,
}

impl Traces {
    /// Release is about traces, not runs, so a plant with delays is determinized.
    pub(crate) fn new(plant: &Plant, powers: &Powers, budget: &Budget) -> Result<Traces, Stop> {
        let Some(tick) =
            plant.alphabet().tick().filter(|_| powers.with(Power::Delay).next().is_some())
        else {
            return Ok(Traces { nfa: plant.nfa().clone(), demands: Demands::default() });
        };
        let nfa = minimize(&determinize(plant.nfa(), budget)?, budget)?.to_nfa();
        Ok(Traces { demands: Demands::new(&nfa, tick, powers, budget)?, nfa })
    }
}

impl Gated {
    /// The runs of a view that can end in one of `ends`, which are the accepting states.
    pub(crate) fn ending(
        view: &View,
        ends: &StateSet,
        gate: &Gate,
        budget: &Budget,
    ) -> Result<Gated, Stop> {
        let runs = view.nfa().clone().with_accepting(ends.clone()).trim();
        Ok(Gated::new(&runs, |step| (view.action(step), view.shown(step)), gate, budget)?.0)
    }

    /// An automaton over actions, with no attacker.
    pub(crate) fn unobserved(runs: &Nfa, gate: &Gate, budget: &Budget) -> Result<Gated, Stop> {
        Ok(Gated::new(runs, |action| (action, Symbol::SILENT), gate, budget)?.0)
    }

    /// Every trace, with a transition to one more state for each release that it is owed.
    /// Only that state accepts.
    pub(crate) fn traces(traces: &Traces, gate: &mut Gate, budget: &Budget) -> Result<Gated, Stop> {
        let (mut gated, origins) =
            Gated::new(&traces.nfa, |action| (action, Symbol::SILENT), gate, budget)?;
        let mut builder = NfaBuilder::from(&gated.nfa);
        let sink = builder.add_state();
        let (mut owed, first_label) = (IndexSet::default(), gated.labels.len());
        for (state, &origin) in gated.nfa.states().zip(&origins) {
            for demand in traces.demands.of(origin) {
                builder.add_edge(
                    state,
                    Symbol::new(first_label + owed.insert_full(demand).0),
                    sink,
                );
            }
        }
        for demand in owed {
            let letter =
                gate.letters.intern(Letter { shown: Symbol::SILENT, role: Role::Owed(demand) });
            gated.add_label(Symbol::SILENT, Joint { letter, seen: Symbol::SILENT });
        }
        gated.nfa = builder.build().with_accepting([sink].into_iter().collect());
        Ok(gated)
    }

    /// `read` gives the action of a symbol of `runs`, and what the attacker sees of it. Also returns
    /// the state of `runs` that each state comes from.
    pub(crate) fn new(
        runs: &Nfa,
        read: impl Fn(Symbol) -> (Symbol, Symbol),
        gate: &Gate,
        budget: &Budget,
    ) -> Result<(Gated, Vec<StateId>), Stop> {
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
                for step in gate.transducer.moves(at, action) {
                    let label = labels.insert_full((action, Joint { letter: step.output, seen })).0;
                    moves.push((Symbol::new(label), (edge.target, step.target)));
                }
            }
        })?;
        let origins: Vec<StateId> = keys.into_iter().map(|(state, _)| state).collect();
        let nfa = nfa
            .with_accepting(StateSet::select(&origins, |&state| runs.accepting().contains(state)));
        let mut gated = Gated { nfa, labels: Vec::new(), joints: IndexSet::default() };
        labels.into_iter().for_each(|(action, joint)| gated.add_label(action, joint));
        Ok((gated, origins))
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
        let (_, path) = found.ok_or_else(crate::verify::self_check)?;
        let labels = path.iter().filter_map(|edge| self.labels.get(edge.symbol.index()));
        Ok(labels.map(|&(action, _)| action).filter(|action| !action.is_silent()).collect())
    }
}
