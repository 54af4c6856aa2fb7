//! Nondeterministic automata, as `.mata` files.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Input, list, permute};

#[derive(Default)]
struct Acceptor {
    initial: BTreeSet<u32>,
    accepting: BTreeSet<u32>,
    /// Source, letter and target.
    moves: BTreeSet<(u32, u32, u32)>,
}

impl Acceptor {
    fn named(self, name: String) -> Input {
        let states = |set: &BTreeSet<u32>| list(set.iter().map(|state| format!("q{state}")));
        let (initial, accepting) = (states(&self.initial), states(&self.accepting));
        let mut text =
            format!("@NFA-explicit\n%Alphabet-auto\n%Initial {initial}\n%Final {accepting}\n");
        text.extend(
            self.moves.iter().map(|(from, letter, to)| format!("q{from} {letter} q{to}\n")),
        );
        Input { name, text }
    }
}

/// The `n`th letter from the end is 0. It has 2^n subsets.
pub fn nth(n: u32) -> Input {
    let mut moves = BTreeSet::from([(0, 0, 0), (0, 1, 0), (0, 0, 1)]);
    moves.extend((1..n).flat_map(|state| [(state, 0, state + 1), (state, 1, state + 1)]));
    Acceptor { initial: [0].into(), accepting: [n].into(), moves }.named(format!("nth-{n}"))
}

/// Tabakov and Vardi's random automaton over two letters, at the hard density of 1.25 moves for
/// each state and letter. Half of the states accept.
pub fn tabakov_vardi(states: u32, seed: u64) -> Input {
    let mut rng = Rng::with_seed(seed);
    let mut nfa = Acceptor { initial: [0].into(), ..Acceptor::default() };
    for letter in 0..2 {
        nfa.moves.insert((0, letter, rng.u32(..states)));
        while nfa.moves.len() < ((letter + 1) * (states * 5 / 4)) as usize {
            nfa.moves.insert((rng.u32(..states), letter, rng.u32(..states)));
        }
    }
    while nfa.accepting.len() < states as usize / 2 {
        nfa.accepting.insert(rng.u32(..states));
    }
    nfa.named(format!("random-{states}-s{seed}"))
}

/// A search for any of `count` signatures, as in intrusion detection. Each is a word, a gap within
/// one line, and another word, so the subsets record which first words the line has had.
pub fn rules(count: u32, seed: u64) -> Input {
    const LETTERS: u32 = 32;
    const NEWLINE: u32 = 0;
    let mut rng = Rng::with_seed(seed);
    let mut nfa = Acceptor { initial: [0].into(), ..Acceptor::default() };
    nfa.moves.extend((0..LETTERS).map(|letter| (0, letter, 0)));
    let mut last = 0;
    for _ in 0..count {
        let (gap, length) = (rng.u32(3..7), rng.u32(8..13));
        for position in 0..length {
            let source = if position == 0 { 0 } else { last };
            if position == gap {
                nfa.moves.extend((NEWLINE + 1..LETTERS).map(|letter| (source, letter, source)));
            }
            last += 1;
            nfa.moves.insert((source, rng.u32(NEWLINE + 1..LETTERS), last));
        }
        nfa.accepting.insert(last);
    }
    nfa.named(format!("rules-{count}-s{seed}"))
}

/// Two automata that permute `tokens` tokens over `places` places. The first accepts if one of the
/// first `tokens - 1` places has a token, and the second if another place has, which always holds.
/// All subsets have one size, so none contains another.
pub fn ring_pair(places: u32, tokens: u32) -> [Input; 2] {
    [("left", 0..tokens - 1), ("right", tokens - 1..places)].map(|(side, accepting)| {
        let moves = (0..places)
            .flat_map(|from| (0..).zip(permute(from, places)).map(move |(by, to)| (from, by, to)));
        let (initial, accepting) = ((0..tokens).collect(), accepting.collect());
        Acceptor { initial, accepting, moves: moves.collect() }
            .named(format!("ring-{places}-{tokens}-{side}"))
    })
}

#[cfg(test)]
mod tests {
    use timeveil::Budget;
    use timeveil::automata::{Nfa, determinize};
    use timeveil::formats::{ReadOptions, read};

    use super::super::binomial;
    use super::*;

    fn nfa(input: &Input) -> Nfa {
        read(input.text.as_bytes(), &ReadOptions::new()).unwrap().into_acceptor()
    }

    fn subsets(input: &Input) -> u64 {
        determinize(&nfa(input), &Budget::new()).unwrap().state_count() as u64
    }

    #[test]
    fn the_families_have_the_subsets_that_they_promise() {
        assert_eq!(subsets(&nth(6)), 64);
        assert_eq!(binomial(9, 4), 126);
        assert_eq!(ring_pair(9, 4).each_ref().map(subsets), [126, 126]);
        assert!(subsets(&rules(5, 1)) > 2 * subsets(&rules(4, 1)));
    }

    #[test]
    fn a_seed_fixes_a_random_automaton() {
        let random = tabakov_vardi(20, 1);
        assert_eq!((nfa(&random).edge_count(), nfa(&random).accepting().len()), (50, 10));
        assert_eq!(random.text, tabakov_vardi(20, 1).text);
        assert_ne!(random.text, tabakov_vardi(20, 2).text);
    }
}
