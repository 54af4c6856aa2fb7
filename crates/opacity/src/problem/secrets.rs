//! The secrets of a problem, with `alike` spelled out.

use rustc_hash::FxHashSet;
use timeveil_automata::Secret;

#[derive(Debug)]
pub(super) struct Secrets {
    all: Vec<Secret>,
    /// For each, whether it is opaque whenever those are for which this is false.
    is_implied: Vec<bool>,
}

impl Secrets {
    pub(super) fn new(secrets: impl IntoIterator<Item = Secret>) -> Secrets {
        let all: Vec<Secret> = secrets.into_iter().collect();
        Secrets { is_implied: vec![false; all.len()], all }
    }

    /// Sets of observations are all equal if each is included in the next, round a ring. The ring
    /// breaks where only some of the cases are excused for the empty observation.
    pub(super) fn add_alike(&mut self, cases: &[Secret]) {
        let is_one_kind =
            cases.iter().all(|it| it.traces().is_some() == cases[0].traces().is_some());
        for distance in 1..cases.len() {
            for (at, case) in cases.iter().enumerate() {
                self.all.push(case.clone().against(&cases[(at + distance) % cases.len()]));
                self.is_implied.push(is_one_kind && distance > 1);
            }
        }
    }

    pub(super) fn all(&self) -> &[Secret] {
        &self.all
    }

    /// Those that decide whether a system is opaque, and how short its shortest leak is. Whether a
    /// single trace is safe takes all of them.
    pub(super) fn decisive(&self) -> impl Iterator<Item = &Secret> {
        self.all.iter().zip(&self.is_implied).filter(|(_, implied)| !**implied).map(|(it, _)| it)
    }

    pub(super) fn cases(&self) -> Vec<Secret> {
        if self.all.iter().all(|secret| secret.cover().is_none()) {
            return self.all.clone();
        }
        let mut names = FxHashSet::default();
        let both = self.decisive().flat_map(|secret| [secret].into_iter().chain(secret.cover()));
        both.filter(|case| names.insert(case.name())).map(Secret::plain).collect()
    }
}
