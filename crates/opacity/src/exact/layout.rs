//! A plant and its secrets, prepared for following runs as spans.

use timeveil_automata::{Budget, Chains, Plant, Secret, Stop};

use super::piece::{Member, Piece};
use crate::monitor::Monitor;
use crate::{Claim, IndexSet, Urgency, cases_and_claims};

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
        let (cases, claims) = cases_and_claims(secrets);
        let cases: Vec<Monitor> = cases.iter().map(|case| Monitor::new(case, plant)).collect();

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
