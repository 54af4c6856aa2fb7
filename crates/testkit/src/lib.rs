//! Random inputs for the property tests, and what the definitions say about them, computed in the
//! most literal way. Nothing here is fast, and nothing here calls the algorithms under test.

mod graph;
pub mod network;
mod observer;
mod secret;
pub mod timed;

pub use graph::{Graph, acyclic_graph, cyclic_graph};
pub use observer::{Observer, any_observer, sequential_observer, static_observer};
use proptest::test_runner::{Config, RngSeed};
pub use secret::{Monitor, any_monitor, is_safe};
use timeveil_automata::{Alphabet, Symbol};

/// A trace or an observation.
pub type Word = Vec<Symbol>;

/// The tick of [`alphabet`].
pub const T: Symbol = Symbol::new(0);
/// An action of [`alphabet`].
pub const A: Symbol = Symbol::new(1);
/// An action of [`alphabet`].
pub const B: Symbol = Symbol::new(2);
/// The action of [`alphabet`] that observers mostly hide.
pub const H: Symbol = Symbol::new(3);
/// Every symbol of [`alphabet`].
pub const ACTIONS: [Symbol; 4] = [T, A, B, H];

/// The actions `t`, `a`, `b` and `h`.
pub fn alphabet() -> Alphabet {
    let mut alphabet: Alphabet = ["t", "a", "b", "h"].into_iter().collect();
    alphabet.intern_tick("t");
    alphabet
}

/// The word whose symbols have these names in [`alphabet`].
pub fn word(names: impl IntoIterator<Item = impl AsRef<str>>) -> Word {
    names
        .into_iter()
        .map(|name| alphabet().symbol(name.as_ref()).expect("a known action"))
        .collect()
}

/// Every word over [`ACTIONS`] up to a length, shortest first.
pub fn words(max_length: usize) -> Vec<Word> {
    let longer = |words: &Vec<Word>| {
        Some(
            words
                .iter()
                .flat_map(|word| ACTIONS.map(|action| [word, &[action][..]].concat()))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![Word::new()]), longer).take(max_length + 1).flatten().collect()
}

/// A seeded configuration, so that every run tries the same cases. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> Config {
    let cases =
        std::env::var("PROPTEST_CASES").ok().and_then(|more| more.parse().ok()).unwrap_or(cases);
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x7e11),
        failure_persistence: None,
        ..Config::default()
    }
}
