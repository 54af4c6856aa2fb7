//! The plant's runs, with what the supervisor and the attacker make of each step.

use std::collections::BTreeSet;
use std::hash::Hash;

use timeveil_automata::{Budget, Nfa, NfaBuilder, StateId, StateSet, Stop, Symbol, Transducer};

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
        let read = |symbol, ()| [(read(symbol), ())];
        let (labelled, origins) = LabelledRuns::unfold(runs, &[()], read, labeller, budget)?;
        Ok((labelled, origins.into_iter().map(|(state, ())| state).collect()))
    }

    /// An automaton over actions, in step with the attacker too. Also returns the states of `runs`
    /// and of `attacker` that each state comes from.
    pub(crate) fn observed(
        runs: &Nfa,
        attacker: &Transducer,
        labeller: &Labeller,
        budget: &Budget,
    ) -> Result<(LabelledRuns, Vec<(StateId, StateId)>), Stop> {
        let read = |action, sight| {
            attacker.moves(sight, action).iter().map(move |it| ((action, it.output), it.target))
        };
        LabelledRuns::unfold(runs, attacker.initial(), read, labeller, budget)
    }

    /// `read` gives each way to read a symbol: its action, what is seen, and its own next state.
    fn unfold<S: Copy + Eq + Hash, I: IntoIterator<Item = ((Symbol, Symbol), S)>>(
        runs: &Nfa,
        sights: &[S],
        read: impl Fn(Symbol, S) -> I,
        labeller: &Labeller,
        budget: &Budget,
    ) -> Result<(LabelledRuns, Vec<(StateId, S)>), Stop> {
        let mut labels = IndexSet::default();
        let start = |&state| sights.iter().map(move |&sight| (state, sight, StateId::new(0)));
        let initial = runs.initial().iter().flat_map(start);
        let meter = budget.meter("combining the plant and the supervisor's view");
        let (nfa, keys) = Nfa::unfold(initial, meter, |&(state, sight, at), moves| {
            for edge in runs.edges(state) {
                if edge.symbol.is_silent() {
                    moves.push((edge.symbol, (edge.target, sight, at)));
                    continue;
                }
                for ((action, seen), sight) in read(edge.symbol, sight) {
                    for step in labeller.transducer.moves(at, action) {
                        let joint = Joint { letter: LetterId::of(step.output), seen };
                        let label = LabelId::of(Symbol::new(labels.insert_full((action, joint)).0));
                        moves.push((label.symbol(), (edge.target, sight, step.target)));
                    }
                }
            }
        })?;
        let nfa =
            nfa.with_accepting(StateSet::select(&keys, |key| runs.accepting().contains(key.0)));
        let mut labelled = LabelledRuns { nfa, labels: Vec::new(), joints: IndexSet::default() };
        for (action, joint) in labels {
            labelled.add_label(action, joint);
        }
        Ok((labelled, keys.into_iter().map(|(state, sight, _)| (state, sight)).collect()))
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

    /// The action of a label, or the silent one.
    #[inline]
    pub(crate) fn action(&self, label: Symbol) -> Symbol {
        self.label(LabelId::of(label)).action
    }

    /// The action of a label that neither side can tell.
    pub(crate) fn hidden_action(&self, label: Symbol) -> Option<Symbol> {
        let Label { action, joint } = self.label(LabelId::of(label));
        (joint.symbol().is_silent() && !action.is_silent()).then_some(action)
    }

    /// The actions of all such labels, in order.
    pub(crate) fn hidden_actions(&self) -> BTreeSet<Symbol> {
        (0..self.labels.len()).filter_map(|label| self.hidden_action(Symbol::new(label))).collect()
    }

    /// An automaton over these labels, in which the hidden ones of `actions` are silent.
    pub(crate) fn hiding(&self, runs: &Nfa, actions: &[Symbol]) -> Nfa {
        let is_hidden = |label| self.hidden_action(label).is_some_and(|it| actions.contains(&it));
        let labels = (0..self.labels.len()).map(Symbol::new);
        let shown: Vec<_> =
            labels.map(|it| if is_hidden(it) { Symbol::SILENT } else { it }).collect();
        runs.relabel(|label| shown[label.index()])
    }

    /// An automaton over these labels, over their joints.
    pub(crate) fn over_joints(&self, runs: &Nfa) -> Nfa {
        runs.relabel(|label| self.label(LabelId::of(label)).joint.symbol())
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
        self.lift_in(&self.nfa, word, goal, budget)
    }

    /// The same in another automaton over these labels.
    pub(crate) fn lift_in(
        &self,
        runs: &Nfa,
        word: &[JointId],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let word: Vec<Symbol> = word.iter().map(|joint| joint.symbol()).collect();
        self.lift_by(runs, JointId::symbol, &word, goal, budget)
    }

    /// The same for a word of letters.
    pub(crate) fn lift_letters(
        &self,
        word: &[LetterId],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let word: Vec<Symbol> = word.iter().map(|letter| letter.symbol()).collect();
        self.lift_by(&self.nfa, |joint| self.joint(joint).letter.symbol(), &word, goal, budget)
    }

    fn lift_by(
        &self,
        runs: &Nfa,
        show: impl Fn(JointId) -> Symbol,
        word: &[Symbol],
        goal: &StateSet,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let label = |symbol| self.label(LabelId::of(symbol));
        let found = runs.path_showing(|symbol| show(label(symbol).joint), word, goal, budget)?;
        let (_, path) = found.ok_or_else(self_check)?;
        let actions = path.iter().map(|edge| label(edge.symbol).action);
        Ok(actions.filter(|action| !action.is_silent()).collect())
    }
}
