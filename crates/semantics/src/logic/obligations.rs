//! What the rest of a trace must satisfy: monotone Boolean functions, in a unique normal form.

use timeveil_automata::{Meter, Stop};

/// A subformula that must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Obligation {
    pub node: usize,
    /// For a timed modality, the ticks that have passed.
    pub waited: u32,
}

/// Obligations that must all be met, in order.
pub(super) type Clause = Vec<Obligation>;

/// Clauses of which one must be met. None contains another, and they are in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Alternatives(pub Vec<Clause>);

impl Alternatives {
    pub fn constant(value: bool) -> Self {
        Self(if value { vec![Clause::new()] } else { Vec::new() })
    }

    pub fn only(node: usize, waited: u32) -> Self {
        Self(vec![vec![Obligation { node, waited }]])
    }

    pub fn any<'a>(
        parts: impl IntoIterator<Item = &'a Self>,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        Self::normal(parts.into_iter().flat_map(|part| part.0.iter().cloned()).collect(), meter)
    }

    pub fn all<'a>(
        parts: impl IntoIterator<Item = &'a Self>,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        // Parts with no choice are joined at once, or a long conjunction would take quadratic time.
        let (forced, choices): (Vec<_>, Vec<_>) = parts.into_iter().partition(|it| it.0.len() == 1);
        let start = Self(vec![union(forced.iter().map(|part| &part.0[0]))]);
        choices.into_iter().try_fold(start, |so_far, part| so_far.and(part, meter))
    }

    fn and(&self, other: &Self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let mut clauses = Vec::new();
        for left in &self.0 {
            clauses.extend(other.0.iter().map(|right| union([left, right])));
            // Each is a state of the automaton to be.
            meter.states(clauses.len())?;
        }
        Self::normal(clauses, meter)
    }

    fn normal(mut clauses: Vec<Clause>, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        clauses.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        clauses.dedup();
        let mut kept: Vec<Clause> = Vec::new();
        for clause in clauses {
            let shorter = &kept[..kept.partition_point(|it| it.len() < clause.len())];
            meter.work(shorter.len() + clause.len())?;
            let is_within = |it: &Clause| it.iter().all(|it| clause.binary_search(it).is_ok());
            if !shorter.iter().any(is_within) {
                kept.push(clause);
            }
        }
        Ok(Self(kept))
    }
}

fn union<'a>(clauses: impl IntoIterator<Item = &'a Clause>) -> Clause {
    let mut all: Clause = clauses.into_iter().flatten().copied().collect();
    all.sort_unstable();
    all.dedup();
    all
}
