//! Preorders and equivalences between two systems, with evidence when they fail.

mod attack;
mod bisimulation;
mod simulation;

use std::borrow::Cow;

use crate::{
    Budget, Edge, Formula, Inclusion, Nfa, StateId, Stop, Symbol, equivalent_states, weak,
};

/// A way in which the right system may be able to do what the left one does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// Each word of the left is a word of the right.
    Inclusion,
    /// They have the same words.
    Traces,
    /// The right simulates the left.
    Simulation,
    /// Each simulates the other.
    SimulationEquivalence,
    /// They are bisimilar.
    Bisimulation,
}

/// Whether silent moves count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// A silent move is an action like any other.
    Strong,
    /// Silent moves cannot be seen.
    Weak,
}

/// One of the two systems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// What one system has and the other lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// A shortest word. In a strong comparison it may hold the silent action.
    Trace(Vec<Symbol>),
    /// A formula that holds in some initial state of the one, and in none of the other.
    Formula(Formula),
    /// The relation fails, but a limit was hit while the evidence was being built.
    Unavailable(Stop),
}

/// Why a relation fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    side: Side,
    evidence: Evidence,
}

impl Difference {
    /// The system that has the trace, or satisfies the formula.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The trace or the formula.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }
}

/// Decides a relation between two automata over one alphabet. `None` means that it holds.
///
/// The trace relations compare accepted words. The others ignore which states accept, and ask that
/// each initial state be matched by some initial state of the other side.
///
/// ```
/// use timeveil_automata::{Budget, Plant, Relation, Strength, compare, determinize};
///
/// let fork = [("0", "a", "1"), ("0", "a", "2"), ("1", "b", "3"), ("2", "c", "4")];
/// let plant = Plant::builder("0").with_transitions(fork).build();
/// let (early, budget) = (plant.nfa(), Budget::new());
/// let late = determinize(early, &budget)?.to_nfa();
/// let difference = |relation| compare(early, &late, relation, Strength::Strong, &budget);
/// assert!(difference(Relation::Traces)?.is_none());
/// assert!(difference(Relation::Bisimulation)?.is_some());
/// # Ok::<(), timeveil_automata::Stop>(())
/// ```
///
/// # Errors
/// If the budget runs out.
pub fn compare(
    left: &Nfa,
    right: &Nfa,
    relation: Relation,
    strength: Strength,
    budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    let sides: &[Side] = match relation {
        Relation::Inclusion | Relation::Simulation => &[Side::Left],
        _ => &[Side::Left, Side::Right],
    };
    let is_branching = !matches!(relation, Relation::Inclusion | Relation::Traces);
    let union = is_branching.then(|| Union::new(left, right, strength, budget)).transpose()?;
    for &side in sides {
        let evidence = match (&union, relation, side) {
            (None, _, Side::Left) => extra_word(left, right, strength, budget)?,
            (None, _, Side::Right) => extra_word(right, left, strength, budget)?,
            (Some(union), Relation::Bisimulation, _) => {
                bisimulation::unmatched(union, side, budget)
            }
            (Some(union), ..) => simulation::unmatched(union, side, budget)?,
        };
        if let Some(evidence) = evidence {
            return Ok(Some(Difference { side, evidence }));
        }
    }
    Ok(None)
}

fn extra_word(
    ours: &Nfa,
    theirs: &Nfa,
    strength: Strength,
    budget: &Budget,
) -> Result<Option<Evidence>, Stop> {
    let has_silent = |nfa: &Nfa| nfa.transitions().any(|(_, edge)| edge.symbol.is_silent());
    let tau = Symbol::new(ours.symbol_count().max(theirs.symbol_count()));
    let question = if strength == Strength::Strong && (has_silent(ours) || has_silent(theirs)) {
        let show = |nfa: &Nfa| {
            nfa.filter_map(|_, edge| Some(Edge::new(edge.symbol.min(tau), edge.target)))
        };
        Inclusion::between(&show(ours), &show(theirs))
    } else {
        Inclusion::between(ours, theirs)
    };
    let hide = |symbol| if symbol == tau { Symbol::SILENT } else { symbol };
    Ok(question
        .decide(budget)
        .counterexample()?
        .map(|word| Evidence::Trace(word.into_iter().map(hide).collect())))
}

/// Both systems in one automaton, in which bisimilar states are one state.
struct Union {
    nfa: Nfa,
    left: Vec<StateId>,
    right: Vec<StateId>,
    strength: Strength,
}

impl Union {
    fn new(left: &Nfa, right: &Nfa, strength: Strength, budget: &Budget) -> Result<Union, Stop> {
        let mut both = left.restrict(&left.reachable());
        both.append(&right.restrict(&right.reachable()));
        let class_of = match strength {
            Strength::Strong => equivalent_states(&both, |_| 0, budget)?,
            Strength::Weak => weak::weak_classes(&both, budget)?,
        };
        let nfa = if strength == Strength::Weak {
            weak::merge(&both, &class_of)
        } else {
            both.quotient(&class_of)
        };
        let mut starts: Vec<StateId> =
            both.initial().iter().map(|state| class_of[state.index()]).collect();
        Ok(Union { right: starts.split_off(left.initial().len()), left: starts, nfa, strength })
    }

    /// The initial states of a side, and those of the other.
    fn starts(&self, side: Side) -> (&[StateId], &[StateId]) {
        if side == Side::Left { (&self.left, &self.right) } else { (&self.right, &self.left) }
    }

    /// The steps with which a move can be answered.
    fn answers(&self, budget: &Budget) -> Result<Cow<'_, Nfa>, Stop> {
        Ok(match self.strength {
            Strength::Strong => Cow::Borrowed(&self.nfa),
            Strength::Weak => Cow::Owned(weak::saturate(&self.nfa, budget)?),
        })
    }
}
