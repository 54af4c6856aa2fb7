//! Generated inputs. The same parameters always give the same text.

pub mod acceptors;
pub mod models;
pub mod networks;
pub mod plants;
pub mod secrets;

/// The text of an input, and the name of its file without the extension.
pub struct Input {
    pub name: String,
    pub text: String,
}

/// The words, each followed by a blank.
fn list<T: std::fmt::Display>(words: impl IntoIterator<Item = T>) -> String {
    words.into_iter().map(|word| format!("{word} ")).collect()
}

/// Where the two letters that generate every permutation of `places` send `place`: the first
/// rotates, and the second swaps two neighbours.
fn permute(place: u32, places: u32) -> [u32; 2] {
    [(place + 1) % places, if place < 2 { 1 - place } else { place }]
}

/// The ways to choose `k` of `n`.
pub fn binomial(n: u32, k: u32) -> u64 {
    (0..u64::from(k)).fold(1, |ways, chosen| ways * (u64::from(n) - chosen) / (chosen + 1))
}
