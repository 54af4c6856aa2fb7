//! The plant with every step hidden that matters to neither the supervisor nor the attacker.
//!
//! A process may idle, so after k ticks it can be anywhere in a delay that it entered unseen.
//! Pairing each of those states with each thing that an observer knows would cost the square of the
//! delay. Determinizing first, over what either side can tell, makes them one state.

use std::sync::Arc;

use timeveil_automata::{Budget, Nfa, Stop};

use super::coloured::{Colouring, Flags};
use super::ids::JointId;
use super::labelled::LabelledRuns;
use super::stages::{self, Stages};

/// Runs, with their deterministic automaton.
#[derive(Debug)]
pub(crate) struct Abstraction {
    pub(crate) labelled: Arc<LabelledRuns>,
    /// It reads joints. A state accepts if one of its members does, except in `SecretRuns`.
    pub(crate) nfa: Nfa,
}

impl Abstraction {
    pub(crate) fn new(labelled: LabelledRuns, budget: &Budget) -> Result<Abstraction, Stop> {
        let accepts = labelled.nfa.states().map(|state| labelled.nfa.accepting().contains(state));
        let colouring =
            Colouring::of(accepts, |accepts| Flags::with_capacity_and_blocks(1, [accepts.into()]));
        let joints = labelled.over_joints(&labelled.nfa);
        let mut found = None;
        if let Some(stages) = Stages::of(&labelled) {
            found = stages::unless_wide(&joints, &colouring, budget)?;
            if found.is_none() {
                found =
                    stages.determinize(&labelled, &colouring, 0, budget, |runs, _, _| Ok(runs))?;
            }
        }
        let found = found.map_or_else(|| colouring.determinize(&joints, budget), Ok)?;
        let nfa = found.nfa.with_accepting(found.colouring.select(|flags| !flags.is_clear()));
        Ok(Abstraction { labelled: labelled.into(), nfa })
    }

    /// An automaton over these joints, as the attacker sees it.
    pub(crate) fn seen(&self, nfa: &Nfa) -> Nfa {
        nfa.relabel(|joint| self.labelled.joint(JointId::of(joint)).seen)
    }

    /// The deterministic automaton, as the supervisor meets it.
    pub(crate) fn lettered(&self) -> Nfa {
        self.nfa.relabel(|joint| self.labelled.joint(JointId::of(joint)).letter.symbol())
    }
}
