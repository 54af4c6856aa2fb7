//! The plant's runs, determinized over what the supervisor and the attacker can tell apart.
//!
//! These subset constructions are most of the cost of synthesis. The arena, the verifier and the
//! check against an aware attacker all read the same ones: one for the traces, and one for each
//! secret, which serves its secret runs and its covers alike.

use timeveil_automata::{Budget, Marks, Nfa, StateId, StateSet, Stop, SubsetConfig};
use timeveil_opacity::{StepId, View};

use super::abstraction::LabelledRuns;
use super::capabilities::Capabilities;
use super::ids::JointId;
use super::labeller::{Constraint, Labeller};
use super::specification::Specification;
use super::traces::Traces;

const SECRET: Marks = Marks::bit(0);
const INNOCENT: Marks = Marks::bit(1);

/// Runs, with their deterministic automaton.
#[derive(Debug)]
pub(crate) struct Abstraction {
    pub(crate) labelled: LabelledRuns,
    /// It reads joints. A state accepts if one of its members does.
    pub(crate) nfa: Nfa,
}

impl Abstraction {
    pub(crate) fn new(labelled: LabelledRuns, budget: &Budget) -> Result<Abstraction, Stop> {
        Ok(Abstraction::marking(labelled, &StateSet::new(), budget)?.0)
    }

    /// Also returns the states that have a member of `innocent`.
    fn marking(
        labelled: LabelledRuns,
        innocent: &StateSet,
        budget: &Budget,
    ) -> Result<(Abstraction, StateSet), Stop> {
        let runs = labelled.over_joints();
        let config = SubsetConfig::new().mark(runs.accepting(), SECRET).mark(innocent, INNOCENT);
        let mut subsets = config.build(&runs);
        subsets.add(runs.initial());
        subsets.complete(&mut budget.meter("determinizing"))?;
        let innocent = StateSet::select(subsets.marks(), |marks| marks.contains(INNOCENT));
        let nfa = subsets.into_dfa(|marks| marks.contains(SECRET)).to_nfa();
        Ok((Abstraction { labelled, nfa }, innocent))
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

/// The abstraction of one view. The states with a secret run accept.
#[derive(Debug)]
pub(crate) struct SecretRuns {
    pub(crate) runs: Abstraction,
    /// The states with a run that can be a cover.
    pub(crate) innocent: StateSet,
}

impl SecretRuns {
    fn new(view: &View, labeller: &Labeller, budget: &Budget) -> Result<SecretRuns, Stop> {
        let read = |step| (view.action(StepId::of(step)), view.shown(StepId::of(step)));
        let (mut labelled, origins) = LabelledRuns::new(view.nfa(), read, labeller, budget)?;
        let among =
            |states: &StateSet| StateSet::select(&origins, |&at: &StateId| states.contains(at));
        labelled.nfa = labelled.nfa.with_accepting(among(view.secret()));
        let (runs, innocent) = Abstraction::marking(labelled, &among(view.innocent()), budget)?;
        Ok(SecretRuns { runs, innocent })
    }
}

#[derive(Debug)]
pub(crate) struct Products {
    pub(crate) labeller: Labeller,
    /// Every trace, and what it is owed.
    pub(crate) traces: Abstraction,
    pub(crate) secrets: Vec<SecretRuns>,
    /// For each secret, the observations that give nothing away, if the constraint bans nothing.
    pub(crate) covers: Vec<Nfa>,
}

impl Products {
    pub(crate) fn new(
        spec: &Specification<'_>,
        capabilities: &Capabilities,
        traces: &Traces,
        constraint: Constraint<'_>,
    ) -> Result<Products, Stop> {
        let budget = spec.budget;
        let mut labeller = Labeller::new(capabilities, constraint, budget)?;
        let traces =
            Abstraction::new(LabelledRuns::traces(traces, &mut labeller, budget)?, budget)?;
        let (mut secrets, mut covers) = (Vec::new(), Vec::new());
        for view in &spec.views.of_secrets {
            let secret = SecretRuns::new(view, &labeller, budget)?;
            let seen = secret.runs.seen(&secret.runs.nfa);
            covers.push(view.covered_by(seen.with_accepting(secret.innocent.clone())));
            secrets.push(secret);
        }
        Ok(Products { labeller, traces, secrets, covers })
    }
}
