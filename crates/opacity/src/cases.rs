//! The secrets of a problem as claims about cases, so that a case is followed only once.

use rustc_hash::FxHashMap;
use timeveil_automata::Secret;

/// One secret that must not be given away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    /// The number of the secret among the cases.
    pub case: usize,
    /// The case that alone can cover it. `None` stands for its opposite.
    pub against: Option<usize>,
}

/// Each secret that `secrets` mention, once, and a claim for each of `secrets`.
pub fn cases_and_claims<'a>(
    secrets: impl Iterator<Item = &'a Secret>,
) -> (Vec<Secret>, Vec<Claim>) {
    let mut cases = Vec::<Secret>::new();
    let mut by_name: FxHashMap<&str, usize> = FxHashMap::default();
    let mut number = |secret: &'a Secret| match by_name.get(secret.name()) {
        Some(&known) if cases[known].is_copy_of(secret) => known,
        _ => {
            by_name.insert(secret.name(), cases.len());
            cases.push(secret.plain());
            cases.len() - 1
        }
    };
    let claim = |secret| Claim { case: number(secret), against: secret.cover().map(&mut number) };
    let claims = secrets.map(claim).collect();
    (cases, claims)
}
