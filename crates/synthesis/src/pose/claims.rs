//! The secrets as flags on the plant's runs.
//!
//! A run has one flag if the attacker's observer may end there, and then for each case one that says
//! that it holds or one that says that it fails. A set of runs has the flags of all its members.

use timeveil_automata::{Budget, Dfa, Nfa, Plant, Secret, StateId, StateSet, Stop, Symbol};
use timeveil_opacity::{Claim, cases_and_claims};

use super::coloured::{Coloured, Colouring, Flags};
use super::labelled::LabelledRuns;
use super::monitor::{JointMonitor, kinds_of_actions};

const MAY_END: usize = 0;

fn flag(case: usize, holds: bool) -> usize {
    1 + 2 * case + usize::from(holds)
}

/// What the secrets ask, numbered as the secrets are. A *claim* is such a number.
#[derive(Debug)]
pub(crate) struct Claims {
    cases: Vec<Secret>,
    claims: Vec<Claim>,
    action_count: usize,
}

impl Claims {
    pub(crate) fn new(secrets: &[Secret], action_count: usize) -> Claims {
        let (cases, claims) = cases_and_claims(secrets.iter());
        Claims { cases, claims, action_count }
    }

    pub(crate) fn len(&self) -> usize {
        self.claims.len()
    }

    /// The claims that pass a test, as flags.
    pub(crate) fn select(&self, among: &Flags, test: impl Fn(usize) -> bool) -> Flags {
        let mut chosen = Flags::with_capacity(self.len());
        chosen.extend(among.ones().filter(|&claim| test(claim)));
        chosen
    }

    /// Whether runs with these flags include one that is secret for `claim`.
    pub(crate) fn is_secret(&self, claim: usize, flags: &Flags) -> bool {
        flags.contains(flag(self.claims[claim].case, true))
    }

    /// Whether they include one that can cover it.
    pub(crate) fn is_innocent(&self, claim: usize, flags: &Flags) -> bool {
        let Claim { case, against } = self.claims[claim];
        flags.contains(against.map_or(flag(case, false), |other| flag(other, true)))
    }

    /// Whether the empty observation gives nothing away, which is so for a secret of traces.
    pub(crate) fn exempts_empty(&self, claim: usize) -> bool {
        self.cases[self.claims[claim].case].traces().is_some()
    }

    /// The plant's states, with the flags of the cases that are sets of states.
    pub(crate) fn colour_plant(&self, plant: &mut Plant) -> Colouring {
        let named =
            |(case, secret): (usize, &Secret)| Some((case, plant.states_named(secret.states()?)));
        let sets: Vec<(usize, StateSet)> =
            self.cases.iter().enumerate().filter_map(named).collect();
        let (mut colouring, mut flags) = (Colouring::default(), self.no_flags());
        for state in plant.nfa().states() {
            flags.clear();
            flags.insert(MAY_END);
            flags.extend(sets.iter().map(|(case, set)| flag(*case, set.contains(state))));
            colouring.push(&flags);
        }
        colouring
    }

    fn no_flags(&self) -> Flags {
        Flags::with_capacity(flag(self.cases.len(), false))
    }

    /// The cases of traces that some claims need, each once and with its automaton.
    pub(crate) fn monitors(&self, claims: &[usize]) -> Vec<(usize, &Dfa)> {
        let both = |&claim: &usize| [Some(self.claims[claim].case), self.claims[claim].against];
        let mut cases: Vec<usize> = claims.iter().flat_map(both).flatten().collect();
        cases.sort_unstable();
        cases.dedup();
        cases.into_iter().filter_map(|case| Some((case, self.cases[case].traces()?))).collect()
    }

    /// Equal for claims whose secrets tell the same actions apart.
    pub(crate) fn family(&self, claim: usize) -> Vec<u32> {
        let dfas: Vec<&Dfa> = self.monitors(&[claim]).into_iter().map(|(_, dfa)| dfa).collect();
        kinds_of_actions(&dfas, self.action_count)
    }

    /// The product of `runs`, which reads the labels of `labelled`, with some monitors.
    pub(crate) fn follow(
        &self,
        monitors: &[(usize, &Dfa)],
        (runs, colouring): (&Nfa, &Colouring),
        labelled: &LabelledRuns,
        budget: &Budget,
    ) -> Result<Coloured, Stop> {
        let dfas = monitors.iter().map(|&(_, dfa)| dfa).collect();
        let mut monitor = JointMonitor::new(dfas, self.action_count);
        let initial = runs.initial().iter().map(|&state| (state, StateId::new(0)));
        let meter = budget.meter("combining the plant, the secret and the observer");
        let (nfa, keys) = Nfa::unfold(initial, meter, |&(state, memory), moves| {
            moves.extend(runs.edges(state).iter().map(|edge| {
                (edge.symbol, (edge.target, monitor.next(memory, labelled.action(edge.symbol))))
            }));
        })?;
        let items = keys.into_iter().map(|(state, memory)| (colouring.colour(state), memory));
        let colouring = Colouring::of(items, |(colour, memory)| {
            let mut flags = colouring.palette(colour).clone();
            if flags.contains(MAY_END) {
                let verdicts = monitors.iter().zip(monitor.verdicts(memory));
                flags.extend(verdicts.map(|(&(case, _), holds)| flag(case, holds)));
            }
            flags
        });
        Ok(Coloured { nfa, colouring })
    }
}

/// Whether one of `actions` can change the state of a secret's automaton.
pub(crate) fn heeds(dfa: &Dfa, actions: &[Symbol]) -> bool {
    let moves = |&action| dfa.states().any(|state| dfa.next(state, action) != Some(state));
    actions.iter().any(moves)
}
