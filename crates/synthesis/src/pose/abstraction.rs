//! The plant with every step hidden that matters to neither the supervisor nor the attacker.
//!
//! A process may idle, so after k ticks it can be anywhere in a delay that it entered unseen.
//! Pairing each of those states with each thing that an observer knows would cost the square of the
//! delay. Determinizing first, over what either side can tell, makes them one state.

use timeveil_automata::{Budget, Nfa, NfaBuilder, StateId, StateSet, Stop, Symbol};

use super::ids::{JointId, LabelId, LetterId};
use super::labeller::Labeller;
use super::letter::{Letter, Role};
use super::traces::Traces;
use crate::IndexSet;
use crate::answer::self_check;

/// What the supervisor and the attacker make of one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Joint {
    pub(crate) letter: LetterId,
    pub(crate) seen: Symbol,
}

impl Joint {
    const SILENT: Joint = Joint { letter: LetterId::of(Symbol::SILENT), seen: Symbol::SILENT };
}

/// A step in full: its action, and what the two sides make of it.
#[derive(Clone, Copy, Debug)]
struct Label {
    action: Symbol,
    joint: JointId,
}

/// An automaton of the plant's runs, in step with a labeller.
#[derive(Debug)]
pub(crate) struct LabelledRuns {
    /// It reads labels.
    pub(crate) nfa: Nfa,
    labels: Vec<Label>,
    joints: IndexSet<Joint>,
}

impl LabelledRuns {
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
                    let joint = Joint { letter: LetterId::of(step.output), seen };
                    let label = LabelId::of(Symbol::new(labels.insert_full((action, joint)).0));
                    moves.push((label.symbol(), (edge.target, step.target)));
                }
            }
        })?;
        let origins: Vec<StateId> = keys.into_iter().map(|(state, _)| state).collect();
        let nfa = nfa
            .with_accepting(StateSet::select(&origins, |&state| runs.accepting().contains(state)));
        let mut labelled = LabelledRuns { nfa, labels: Vec::new(), joints: IndexSet::default() };
        for (action, joint) in labels {
            labelled.add_label(action, joint);
        }
        Ok((labelled, origins))
    }

    fn add_label(&mut self, action: Symbol, joint: Joint) {
        let symbol = if joint == Joint::SILENT {
            Symbol::SILENT
        } else {
            Symbol::new(self.joints.insert_full(joint).0)
        };
        self.labels.push(Label { action, joint: JointId::of(symbol) });
    }

    fn label(&self, label: LabelId) -> Label {
        let silent = Label { action: Symbol::SILENT, joint: JointId::of(Symbol::SILENT) };
        self.labels.get(label.index()).copied().unwrap_or(silent)
    }

    pub(crate) fn joint(&self, joint: JointId) -> Joint {
        self.joints.get_index(joint.index()).copied().unwrap_or(Joint::SILENT)
    }

    /// The same states, over joints.
    pub(crate) fn over_joints(&self) -> Nfa {
        self.nfa.relabel(|label| self.label(LabelId::of(label)).joint.symbol())
    }

    /// The same states, over letters.
    pub(crate) fn lettered(&self) -> Nfa {
        self.nfa.relabel(|label| self.joint(self.label(LabelId::of(label)).joint).letter.symbol())
    }

    /// The actions of a run that ends in `goal`, and that the abstraction reads as `word`.
    pub(crate) fn lift(
        &self,
        word: &[JointId],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let word: Vec<Symbol> = word.iter().map(|joint| joint.symbol()).collect();
        self.lift_by(JointId::symbol, &word, goal, budget)
    }

    /// The same for a word of letters.
    pub(crate) fn lift_letters(
        &self,
        word: &[LetterId],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let word: Vec<Symbol> = word.iter().map(|letter| letter.symbol()).collect();
        self.lift_by(|joint| self.joint(joint).letter.symbol(), &word, goal, budget)
    }

    fn lift_by(
        &self,
        show: impl Fn(JointId) -> Symbol,
        word: &[Symbol],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let label = |symbol| self.label(LabelId::of(symbol));
        let found =
            self.nfa.path_showing(|symbol| show(label(symbol).joint), word, goal, budget)?;
        let (_, path) = found.ok_or_else(self_check)?;
        let actions = path.iter().map(|edge| label(edge.symbol).action);
        Ok(actions.filter(|action| !action.is_silent()).collect())
    }
}
