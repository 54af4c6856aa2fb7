//! The simulation game, on the pairs of states that it can reach, solved backwards with counters.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::attack::{Attack, Pair, Strategy};
use super::{Evidence, Side, Union};
use crate::reach::Groups;
use crate::{Budget, Edge, Nfa, StateId, Stop, Symbol};

/// The attacker is to move from a pair, or the defender is to answer a move from its state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Attack(Pair),
    Defend(Edge, StateId),
}

/// Evidence that some initial state of a side is simulated by none of the other.
pub(super) fn unmatched(
    union: &Union,
    side: Side,
    budget: &Budget,
) -> Result<Option<Evidence>, Stop> {
    let (ours, theirs) = union.starts(side);
    let ours: Vec<StateId> = ours.iter().copied().filter(|state| !theirs.contains(state)).collect();
    if ours.is_empty() {
        return Ok(None);
    }
    let answers = union.answers(budget)?;
    let starts = ours
        .iter()
        .flat_map(|&our| theirs.iter().map(move |&their| Position::Attack((our, their))));
    let (game, positions) =
        Nfa::unfold(starts, budget.meter("playing the simulation game"), |&position, moves| {
            let mut play = |next| moves.push((Symbol::SILENT, next));
            match position {
                Position::Attack((our, their)) => {
                    // A move that can be answered by reaching the very same state gains nothing.
                    let is_matched =
                        |edge: &&Edge| answers.edges(their).binary_search(edge).is_ok();
                    let attacks = || union.nfa.edges(our).iter().filter(|edge| !is_matched(edge));
                    match attacks()
                        .find(|edge| answers.targets(their, edge.symbol).next().is_none())
                    {
                        Some(&edge) => play(Position::Defend(edge, their)),
                        None => attacks().for_each(|&edge| play(Position::Defend(edge, their))),
                    }
                }
                Position::Defend(edge, their) => answers
                    .targets(their, edge.symbol)
                    .for_each(|reply| play(Position::Attack((edge.target, reply)))),
            }
        })?;

    let wins = winning_attacks(&game, &positions);
    let beaten =
        ours.into_iter().find(|&our| theirs.iter().all(|&their| wins.contains_key(&(our, their))));
    let strategy = Strategy {
        answers: &answers,
        strength: union.strength,
        attack: |pair| wins.get(&pair).copied(),
    };
    Ok(beaten.map(|our| strategy.evidence(our, theirs, budget)))
}

/// For each pair that the attacker wins, a move that wins soonest.
fn winning_attacks(game: &Nfa, positions: &[Position]) -> FxHashMap<Pair, Attack> {
    let sources = Groups::new(game.state_count(), || {
        game.transitions().map(|(source, edge)| (edge.target.index(), source.index()))
    });
    let to_lose = |(state, position): (StateId, &Position)| match position {
        Position::Attack(_) => 1,
        Position::Defend(..) => game.edges(state).len(),
    };
    let mut missing: Vec<usize> = game.states().zip(positions).map(to_lose).collect();
    let mut won: VecDeque<usize> = (0..missing.len()).filter(|&at| missing[at] == 0).collect();
    let mut wins = FxHashMap::default();
    while let Some(at) = won.pop_front() {
        for &source in sources.get(at) {
            if missing[source] == 1 {
                won.push_back(source);
                if let (Position::Attack(pair), Position::Defend(edge, _)) =
                    (positions[source], positions[at])
                {
                    wins.insert(pair, Attack { by: Side::Left, edge });
                }
            }
            missing[source] = missing[source].saturating_sub(1);
        }
    }
    wins
}
