//! A plant and its secrets, prepared for following runs as spans.

use rustc_hash::FxHashMap;
use timeveil_automata::{Budget, Chains, Plant, Secret, Stop};

use super::piece::{Member, Piece};
use crate::monitor::Monitor;
use crate::{IndexSet, Urgency};

/// One secret that must not be given away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    /// The number of the secret among the cases.
    pub case: usize,
    /// The case that alone can cover it. `None` stands for its opposite.
    pub against: Option<usize>,
}

/// A whole plant along its delays, with the rule of exact time and the secrets.
#[derive(Debug)]
pub struct Layout {
    /// The plant's transitions.
    pub chains: Chains,
    /// Which actions are inputs.
    pub urgency: Urgency,
    /// Each secret that some claim mentions, once.
    pub(super) cases: Vec<Monitor>,
    pub(super) claims: Vec<Claim>,
    /// The numbers of the cases that are sets of states.
    state_cases: Vec<usize>,
}

impl Layout {
    /// Explores the plant. It is an ill-posed problem if the plant can stop time.
    pub(crate) fn new<'a>(
        plant: &mut Plant,
        urgency: Urgency,
        secrets: impl Iterator<Item = &'a Secret>,
        budget: &Budget,
    ) -> Result<Layout, Stop> {
        plant.explore(budget)?;
        urgency.ensure_time_passes(plant)?;
        let (mut cases, mut claims) = (Vec::<Monitor>::new(), Vec::new());
        let mut by_name: FxHashMap<&str, usize> = FxHashMap::default();
        let mut number = |secret: &'a Secret| match by_name.get(secret.name()) {
            Some(&known) if cases[known].secret.is_copy_of(secret) => known,
            _ => {
                by_name.insert(secret.name(), cases.len());
                cases.push(Monitor::new(secret, plant));
                cases.len() - 1
            }
        };
        for secret in secrets {
            claims.push(Claim { case: number(secret), against: secret.cover().map(&mut number) });
        }

        // Two states get one colour only if the same secrets hold in both.
        let state_cases: Vec<usize> =
            (0..cases.len()).filter(|&case| !cases[case].reads_traces()).collect();
        let (mut colours, mut refined) = (vec![0; plant.nfa().state_count()], IndexSet::default());
        for &case in &state_cases {
            for state in cases[case].states.iter() {
                let colour = &mut colours[state.index()];
                *colour = refined.insert_full((*colour, case)).0 as u32 + 1;
            }
        }
        let chains = Chains::new(plant.nfa(), plant.alphabet().tick(), |it| colours[it.index()]);
        Ok(Layout { chains, urgency, cases, claims, state_cases })
    }

    /// The name of a case.
    pub fn case_name(&self, case: usize) -> &str {
        self.cases[case].secret.name()
    }

    /// Tells `visit` of each case that the piece speaks for, whether it holds, and of which member.
    pub(super) fn judge(&self, piece: Piece, mut visit: impl FnMut(usize, bool, Member)) {
        let mut judge = |case: usize, member: Member| {
            let state = self.chains.state(member.place);
            visit(case, self.cases[case].holds(member.track.memory, state), member);
        };
        match piece.track.case() {
            Some(case) => judge(case, piece.first()),
            None if self.state_cases.is_empty() => {}
            None => {
                for segment in self.chains.segments(piece.span) {
                    let member = Member { track: piece.track, place: segment.span[0] };
                    self.state_cases.iter().for_each(|&case| judge(case, member));
                }
            }
        }
    }
}
