//! The question that a user asks.

use timeveil_automata::{Budget, Dfa, Notion, Plant, Secret, StateSet, Stop, Symbol, Transducer};

use crate::exposure::Exposure;
use crate::persistence::Extent;
use crate::search::Search;
use crate::{Leak, Verdict, View};

/// A plant, what is secret about it, and what the attacker sees.
///
/// The plant is explored on demand, and what one call explores is kept for the next.
#[derive(Debug)]
pub struct Problem {
    pub(crate) plant: Plant,
    pub(crate) secrets: Vec<Secret>,
    pub(crate) attacker: Transducer,
    horizon: Option<usize>,
    pub(crate) notion: Notion,
    is_persistent: bool,
}

impl Problem {
    /// The secrets and the attacker use the plant's alphabet.
    pub fn new(
        plant: Plant,
        secrets: impl IntoIterator<Item = Secret>,
        attacker: Transducer,
    ) -> Problem {
        let secrets = secrets.into_iter().collect();
        Problem {
            plant,
            secrets,
            attacker,
            horizon: None,
            notion: Notion::default(),
            is_persistent: false,
        }
    }

    /// Strong nondeterministic non-interference: can an attacker who sees all but the `high`
    /// actions tell that one of them happened?
    pub fn snni(plant: Plant, high: &[Symbol]) -> Problem {
        let hide = |action| if high.contains(&action) { Symbol::SILENT } else { action };
        let attacker = Transducer::from_fn(plant.alphabet(), hide);
        Problem::detection(plant, attacker, high)
    }

    /// Can `observer` ever be sure that one of `actions` happened? It can if the check finds a leak.
    pub fn detection(plant: Plant, observer: Transducer, actions: &[Symbol]) -> Problem {
        let secret = Secret::containing(plant.alphabet(), actions);
        Problem::new(plant, [secret], observer)
    }

    /// Sets the points of a run that the attacker asks about. A notion about the past exempts no
    /// observation, and replaces persistence.
    #[must_use]
    pub fn with_notion(mut self, notion: Notion) -> Problem {
        self.is_persistent &= notion == Notion::CurrentState;
        self.notion = notion;
        self
    }

    /// Asks that every reachable state be opaque as a plant of its own, with the secrets and the
    /// attacker started afresh. It replaces a notion about the past.
    #[must_use]
    pub fn with_persistence(mut self, is_persistent: bool) -> Problem {
        self.notion = if is_persistent { Notion::CurrentState } else { self.notion };
        self.is_persistent = is_persistent;
        self
    }

    /// The points of a run that the attacker asks about.
    pub fn notion(&self) -> Notion {
        self.notion
    }

    /// Whether every reachable state must be opaque.
    pub fn is_persistent(&self) -> bool {
        self.is_persistent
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
    #[doc(hidden)]
    pub fn views(&mut self, budget: &Budget) -> Result<Vec<View>, Stop> {
        let view = |secret| View::new(&mut self.plant, secret, &self.attacker, budget);
        self.secrets.iter().map(view).collect()
    }

    /// Explores the whole plant, and finds the states that are not opaque as plants of their own.
    pub fn leaking_states(&mut self, budget: &Budget) -> Result<StateSet, Stop> {
        self.plant.explore(budget)?;
        let exposure = Exposure { attacker: &self.attacker, notion: Notion::CurrentState, budget };
        let mut states = StateSet::new();
        for secret in &self.secrets {
            let leaking = exposure.leaking_states(&mut self.plant, secret, Extent::All)?;
            leaking.stop.map_or(Ok(()), Err)?;
            states.extend(leaking.states.iter());
        }
        Ok(states)
    }

    /// The least automaton of K, the safe traces, which need not be closed under prefixes. With
    /// persistence, a safe trace also leads to opaque states only. A notion about the past is ignored.
    pub fn safe_traces(&mut self, budget: &Budget) -> Result<Dfa, Stop> {
        let leaking =
            if self.is_persistent { self.leaking_states(budget)? } else { StateSet::new() };
        let views = self.views(budget)?;
        crate::safe::safe_traces(self.plant.explore(budget)?, &views, leaking, budget)
    }

    fn search(&mut self, untimed: Option<&Transducer>, budget: &Budget) -> Verdict {
        let starts = self.plant.nfa().initial().to_vec();
        let exposure =
            Exposure { attacker: untimed.unwrap_or(&self.attacker), notion: self.notion, budget };
        let search = Search {
            secrets: &self.secrets,
            horizon: self.horizon,
            is_refinement: untimed.is_some(),
            budget,
        };
        search.run(&mut self.plant, |plant, secret, length| match self.is_persistent {
            true => exposure.examine_all(plant, secret, length),
            false => exposure.examine(plant, &starts, secret, length),
        })
    }
}
