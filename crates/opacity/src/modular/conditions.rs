//! What makes a run secret, and what makes it a cover, in terms of single parts.

use std::collections::BTreeMap;
use std::sync::Arc;

use timeveil_automata::network::{Cube, Effort, Goal, Network, Part};
use timeveil_automata::{Secret, StateSet, Stop};

use super::monitors;
use super::wiring::Sight;

/// How many parts of a run must end in an accepting state for it to be a cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quorum {
    All,
    Any,
}

/// The runs that cover a secret.
pub(super) struct CoverCondition {
    pub quorum: Quorum,
    /// The accepting states of the parts that have a say.
    pub accepting: BTreeMap<usize, StateSet>,
    pub monitor: Option<Part>,
}

/// A secret, with the states that it and the one that it is against name.
pub(super) struct Resolved<'a> {
    pub secret: &'a Secret,
    pub states: Vec<Cube>,
    pub cover_states: Vec<Cube>,
}

impl Resolved<'_> {
    /// The goals that are reached where the secret holds.
    pub fn holding(&self, sight: &Sight<'_>, effort: &mut Effort<'_>) -> Result<Vec<Goal>, Stop> {
        let Some(dfa) = self.secret.traces() else {
            let goal = |cube: &Cube| Goal { cube: cube.clone(), ..Goal::default() };
            return Ok(self.states.iter().map(goal).collect());
        };
        let monitor = monitors::of_traces(dfa, true, sight, effort)?;
        Ok(vec![Goal { listeners: vec![Arc::new(monitor)], ..Goal::default() }])
    }

    /// Whether [`Resolved::covering`] can say what covers the secret.
    pub fn is_separable(&self) -> bool {
        by_parts(self.deciding_states()).is_some()
    }

    fn deciding_states(&self) -> &[Cube] {
        if self.secret.cover().is_some() { &self.cover_states } else { &self.states }
    }

    /// `None` for states that are neither one cube nor a choice of single parts.
    pub fn covering(
        &self,
        sight: &Sight<'_>,
        effort: &mut Effort<'_>,
    ) -> Result<Option<CoverCondition>, Stop> {
        let is_against = self.secret.cover().is_some();
        if let Some(dfa) = self.secret.cover().unwrap_or(self.secret).traces() {
            let monitor = monitors::trimmed(&monitors::of_traces(dfa, is_against, sight, effort)?);
            let (quorum, accepting) = (Quorum::All, BTreeMap::new());
            return Ok(Some(CoverCondition { quorum, accepting, monitor: Some(monitor) }));
        }
        let condition = by_parts(self.deciding_states());
        Ok(condition.map(|it| if is_against { it } else { it.negated(sight.network) }))
    }
}

fn by_parts(cubes: &[Cube]) -> Option<CoverCondition> {
    let quorum = match cubes {
        _ if cubes.iter().all(|cube| cube.conditions().len() == 1) => Quorum::Any,
        [_] => Quorum::All,
        _ => return None,
    };
    let mut accepting: BTreeMap<usize, StateSet> = BTreeMap::new();
    for (part, states) in cubes.iter().flat_map(Cube::conditions) {
        accepting.entry(*part).or_default().extend(states.iter());
    }
    Some(CoverCondition { quorum, accepting, monitor: None })
}

impl CoverCondition {
    /// The goals that are reached where a run is a cover.
    pub fn goals(&self) -> Vec<Goal> {
        let listeners = Vec::from_iter(self.monitor.clone().map(Arc::new));
        let goal = |cube| Goal { cube, listeners: listeners.clone(), ..Goal::default() };
        let conditions = self.accepting.iter().map(|(&part, states)| (part, states.clone()));
        match self.quorum {
            Quorum::All => vec![goal(conditions.collect())],
            Quorum::Any => conditions.map(|it| goal(Cube::from_iter([it]))).collect(),
        }
    }

    fn negated(mut self, network: &Network) -> CoverCondition {
        for (&part, states) in &mut self.accepting {
            *states =
                StateSet::select(network.parts()[part].nfa().states(), |it| !states.contains(it));
        }
        self.quorum = if self.quorum == Quorum::All { Quorum::Any } else { Quorum::All };
        self
    }
}
