//! The runs of the plant with their secrets, determinized once for as many secrets as pays.
//!
//! Secrets about one quantity have a product that is hardly larger than the largest of them, and so
//! can share all the work. Unrelated ones multiply. Which is which depends on the plant, so a joint
//! construction is tried, and given up once it is about as large as the separate ones would be.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use timeveil_automata::{Budget, Nfa, Stop, Symbol, Transducer};

use super::abstraction::Abstraction;
use super::claims::{Claims, heeds};
use super::coloured::{Coloured, Colouring, Flags};
use super::ids::JointId;
use super::labelled::LabelledRuns;
use super::labeller::Labeller;
use super::stages::{self, Stages};

/// The plant in step with the attacker and a labeller, and with no secret of traces yet.
#[derive(Clone, Debug)]
pub(crate) struct Watched {
    labelled: Arc<LabelledRuns>,
    colouring: Arc<Colouring>,
}

impl Watched {
    /// `runs` reads actions, and has the flags of the secrets that are sets of states.
    pub(crate) fn new(
        (runs, colouring): (&Nfa, &Colouring),
        attacker: &Transducer,
        labeller: &Labeller,
        budget: &Budget,
    ) -> Result<Watched, Stop> {
        let (labelled, origins) = LabelledRuns::observed(runs, attacker, labeller, budget)?;
        let item = |(state, sight)| (colouring.colour(state), attacker.accepting().contains(sight));
        let colouring = Colouring::of(origins.into_iter().map(item), |(colour, may_end)| {
            let flags = colouring.palette(colour);
            if may_end { flags.clone() } else { Flags::with_capacity(flags.len()) }
        });
        Ok(Watched { labelled: labelled.into(), colouring: colouring.into() })
    }

    fn follow(&self, group: &[usize], claims: &Claims, budget: &Budget) -> Result<Coloured, Stop> {
        let runs = (&self.labelled.nfa, &*self.colouring);
        claims.follow(&claims.monitors(group), runs, &self.labelled, budget)
    }
}

/// The abstraction for a group of claims. Each colouring has a flag for each claim.
#[derive(Debug)]
pub(crate) struct SecretRuns {
    pub(crate) claims: Flags,
    pub(crate) runs: Abstraction,
    /// The claims for which a state has a secret run.
    pub(crate) secret: Colouring,
    /// The claims for which it has a run that can be a cover.
    pub(crate) innocent: Colouring,
    /// The states and the transitions of the product that was determinized.
    pub(crate) size: (usize, usize),
    watched: Watched,
}

impl SecretRuns {
    /// Groups that hold each claim once.
    pub(crate) fn groups(
        watched: &Watched,
        claims: &Claims,
        budget: &Budget,
    ) -> Result<Vec<SecretRuns>, Stop> {
        let all: Vec<usize> = (0..claims.len()).collect();
        if all.is_empty() {
            return Ok(Vec::new());
        }
        if let Some(stages) = Stages::of(&watched.labelled) {
            if claims.monitors(&all).len() < 2 {
                let Coloured { nfa, colouring } = watched.follow(&all, claims, budget)?;
                let joints = watched.labelled.over_joints(&nfa);
                if let Some(runs) = stages::unless_wide(&joints, &colouring, budget)? {
                    let size = (nfa.state_count(), nfa.edge_count());
                    return Ok(vec![SecretRuns::new(&all, runs, size, watched, claims)]);
                }
            }
            if let Some(staged) = SecretRuns::in_stages(&all, &stages, watched, claims, budget)? {
                return Ok(vec![staged]);
            }
        }
        SecretRuns::shared(&all, watched, claims, budget)
    }

    /// Each monitor joins in just before an action that it heeds is hidden, so that the memories of
    /// independent processes do not multiply.
    fn in_stages(
        group: &[usize],
        stages: &Stages,
        watched: &Watched,
        claims: &Claims,
        budget: &Budget,
    ) -> Result<Option<SecretRuns>, Stop> {
        let Watched { labelled, colouring } = watched;
        let (mut waiting, mut size) = (claims.monitors(group), (0, 0));
        let runs = stages.determinize(
            labelled,
            colouring,
            group.len(),
            budget,
            |runs, hidden, budget| {
                let is_due =
                    |&mut (_, dfa): &mut _| hidden.is_none_or(|actions| heeds(dfa, actions));
                let due: Vec<_> = waiting.extract_if(.., is_due).collect();
                let runs = match due.is_empty() {
                    true => runs,
                    false => claims.follow(&due, (&runs.nfa, &runs.colouring), labelled, budget)?,
                };
                size = (size.0 + runs.nfa.state_count(), size.1 + runs.nfa.edge_count());
                Ok(runs)
            },
        )?;
        Ok(runs.map(|runs| SecretRuns::new(group, runs, size, watched, claims)))
    }

    /// Tries all of `group` together, then each family of it, and then each claim alone.
    fn shared(
        group: &[usize],
        watched: &Watched,
        claims: &Claims,
        budget: &Budget,
    ) -> Result<Vec<SecretRuns>, Stop> {
        let build = |group: &[usize], budget: &Budget| {
            let Coloured { nfa, colouring } = watched.follow(group, claims, budget)?;
            let runs = colouring.determinize(&watched.labelled.over_joints(&nfa), budget)?;
            Ok(SecretRuns::new(group, runs, (nfa.state_count(), nfa.edge_count()), watched, claims))
        };
        if group.len() == 1 || claims.monitors(group).is_empty() {
            return Ok(vec![build(group, budget)?]);
        }
        let together = |most| budget.attempt(most, |budget| build(group, budget));
        let first_limit = group.len() * watched.labelled.nfa.state_count();
        if let Some(joint) = together(first_limit)? {
            return Ok(vec![joint]);
        }

        let mut families: IndexMap<_, Vec<usize>, FxBuildHasher> = IndexMap::default();
        group
            .iter()
            .for_each(|&claim| families.entry(claims.family(claim)).or_default().push(claim));
        if (2..group.len()).contains(&families.len()) {
            let shared = |family: &Vec<usize>| SecretRuns::shared(family, watched, claims, budget);
            let groups: Result<Vec<_>, Stop> = families.values().map(shared).collect();
            return Ok(groups?.into_iter().flatten().collect());
        }

        // The secret with the largest automaton shows what the others would cost.
        let states = |claim| claims.monitors(&[claim]).iter().map(|it| it.1.state_count()).sum();
        let largest = group.iter().copied().max_by_key::<usize, _>(|&it| states(it)).unwrap_or(0);
        let alone = build(&[largest], budget)?;
        let second_limit = alone.size.0.max(alone.runs.nfa.state_count()) * (group.len() + 1) / 2;
        if second_limit > first_limit
            && let Some(joint) = together(second_limit)?
        {
            return Ok(vec![joint]);
        }
        let others = group.iter().filter(|&&claim| claim != largest);
        others.map(|&claim| build(&[claim], budget)).chain([Ok(alone)]).collect()
    }

    fn new(
        group: &[usize],
        Coloured { nfa, colouring }: Coloured,
        size: (usize, usize),
        watched: &Watched,
        claims: &Claims,
    ) -> SecretRuns {
        let mut ours = Flags::with_capacity(claims.len());
        ours.extend(group.iter().copied());
        SecretRuns {
            runs: Abstraction { labelled: watched.labelled.clone(), nfa },
            secret: colouring.map(|flags| claims.select(&ours, |it| claims.is_secret(it, flags))),
            innocent: colouring
                .map(|flags| claims.select(&ours, |it| claims.is_innocent(it, flags))),
            claims: ours,
            size,
            watched: watched.clone(),
        }
    }

    /// The actions of a run that is secret for `claim`, and that the abstraction reads as `word`.
    pub(crate) fn secret_trace(
        &self,
        claim: usize,
        word: &[JointId],
        claims: &Claims,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let Coloured { nfa, colouring } = self.watched.follow(&[claim], claims, budget)?;
        let secret = colouring.select(|flags| claims.is_secret(claim, flags));
        self.watched.labelled.lift_in(&nfa, word, &secret, budget)
    }
}
