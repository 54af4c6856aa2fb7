//! The question that a user asks.

use timeveil_automata::{Budget, Plant, Secret, Stop, Transducer};

use crate::search::{Exposure, Search};
use crate::{Leak, Verdict, View};

/// A plant, what is secret about it, and what the attacker sees.
///
/// The plant is explored on demand, and what one call explores is kept for the next.
#[derive(Debug)]
pub struct Problem {
    plant: Plant,
    secrets: Vec<Secret>,
    attacker: Transducer,
    horizon: Option<usize>,
}

impl Problem {
    /// The secrets and the attacker use the plant's alphabet. A secret of states is read as
    /// current-state opacity.
    pub fn new(
        plant: Plant,
        secrets: impl IntoIterator<Item = Secret>,
        attacker: Transducer,
    ) -> Problem {
        Problem { plant, secrets: secrets.into_iter().collect(), attacker, horizon: None }
    }

    /// Looks only for leaks with at most this many observed symbols.
    #[must_use]
    pub fn with_horizon(mut self, symbols: usize) -> Problem {
        self.horizon = Some(symbols);
        self
    }

    /// The plant.
    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    /// The plant, to explore it.
    pub fn plant_mut(&mut self) -> &mut Plant {
        &mut self.plant
    }

    /// The secrets.
    pub fn secrets(&self) -> &[Secret] {
        &self.secrets
    }

    /// What the attacker sees.
    pub fn attacker(&self) -> &Transducer {
        &self.attacker
    }

    /// Proves every secret opaque, or finds a leak whose observation is as short as any.
    pub fn check(&mut self, budget: &Budget) -> Verdict {
        let leak = match self.search(None, budget) {
            Verdict::Leak(leak) => leak,
            other => return other,
        };
        let untimed = self.plant.alphabet().tick().map(|tick| self.attacker.ignoring(tick));
        let timing_attack = match untimed.map(|attacker| self.search(Some(&attacker), budget)) {
            Some(Verdict::Opaque(_)) => Some(true),
            Some(Verdict::Leak(_)) | None => Some(false),
            Some(Verdict::Unknown(_)) => None,
        };
        Verdict::Leak(Leak { timing_attack, ..leak })
    }

    /// The view of the whole plant for each secret.
    pub fn views(&mut self, budget: &Budget) -> Result<Vec<View>, Stop> {
        let view = |secret| View::new(&mut self.plant, secret, &self.attacker, budget);
        self.secrets.iter().map(view).collect()
    }

    fn search(&mut self, untimed: Option<&Transducer>, budget: &Budget) -> Verdict {
        let starts = self.plant.nfa().initial().to_vec();
        let exposure =
            Exposure { attacker: untimed.unwrap_or(&self.attacker), starts: &starts, budget };
        let search = Search {
            secrets: &self.secrets,
            horizon: self.horizon,
            is_refinement: untimed.is_some(),
            budget,
        };
        search.run(&mut self.plant, |plant, secret, length| exposure.examine(plant, secret, length))
    }
}
