//! Whether a policy keeps the secrets: for each, an inclusion of what it permits in the covers.

use timeveil_automata::{Inclusion, Secret, Stop};

use super::verifier::{Permitted, Verifier};
use crate::answer::{Fault, Violation, self_check};
use crate::pose::{Coloured, Colouring, Covers, Flags, JointId, SecretRuns};

/// Claims are checked together if that takes at most this many estimates for each state. Past
/// that, the antichains of a single inclusion may do better.
const MOST_ESTIMATES: usize = 4;

impl Permitted<'_> {
    /// These runs as the attacker sees them, with the flags that `colouring` gives those of `secret`.
    fn seen(&self, secret: &SecretRuns, colouring: &Colouring) -> Coloured {
        let colouring = colouring.inherited(self.keys.iter().map(|&(state, _)| state));
        Coloured { nfa: secret.runs.seen(&self.nfa), colouring }
    }
}

impl Verifier<'_> {
    /// The observations that give nothing away to an attacker who knows the policy.
    pub(crate) fn own_covers(&self) -> Result<Vec<Covers>, Stop> {
        let covers = |secret: &SecretRuns| {
            let innocent = self.permitted(&secret.runs)?.seen(secret, &secret.innocent);
            Ok(Covers::new(&secret.claims, innocent, &self.spec.views.claims))
        };
        self.problem.products.secrets.iter().map(covers).collect()
    }

    /// A permitted trace that gives a secret away. It is about the first secret that has one.
    pub(super) fn leak(&self, covers: &[Covers]) -> Result<Option<Violation>, Stop> {
        let mut first: Option<(usize, Violation)> = None;
        for secret in &self.problem.products.secrets {
            for (covers, mut claims) in Covers::sharing(covers, &secret.claims) {
                if let Some((claim, _)) = first {
                    claims.remove_range(claim..);
                }
                if !claims.is_clear() {
                    first = self.first_leak(secret, covers, &claims)?.or(first);
                }
            }
        }
        Ok(first.map(|(_, violation)| violation))
    }

    fn first_leak(
        &self,
        secret: &SecretRuns,
        covers: &Covers,
        claims: &Flags,
    ) -> Result<Option<(usize, Violation)>, Stop> {
        let (permitted, budget) = (self.permitted(&secret.runs)?, self.spec.budget);
        let seen = permitted.seen(secret, &secret.secret);
        for claim in self.in_doubt(&seen, covers, claims)?.ones() {
            let holding = seen.colouring.select(|flags| flags.contains(claim));
            let suspects = seen.nfa.clone().with_accepting(holding.clone()).trim();
            let included = Inclusion::between(&suspects, &covers.of(claim)).decide(budget);
            let Some(observation) = included.counterexample()? else { continue };

            let show = |joint| permitted.labelled.joint(JointId::of(joint)).seen;
            let found = permitted.nfa.path_showing(show, &observation, &holding, budget)?;
            let (_, path) = found.ok_or_else(self_check)?;
            let word: Vec<JointId> = path.iter().map(|edge| JointId::of(edge.symbol)).collect();
            let trace = secret.secret_trace(claim, &word, &self.spec.views.claims, budget)?;
            let named = &self.spec.secrets[claim];
            let against = named.cover().map(Secret::name);
            let fault = Fault::leak(named.name(), against, self.spec.spell(&observation));
            return Ok(Some((claim, Violation::new(fault, self.spec.spell(&trace)))));
        }
        Ok(None)
    }

    /// Those of `claims` that one subset construction for them all does not show to be kept.
    fn in_doubt(&self, seen: &Coloured, covers: &Covers, claims: &Flags) -> Result<Flags, Stop> {
        if claims.count_ones(..) == 1 {
            return Ok(claims.clone());
        }
        // The flags of the secret runs come first, and then those of the covers.
        let count = claims.len();
        let shifted = |colouring: &Colouring, by: usize| {
            colouring.map(|flags| {
                let mut both = Flags::with_capacity(2 * count);
                both.extend(flags.intersection(claims).map(|claim| by + claim));
                both
            })
        };
        let mut both = Coloured { nfa: seen.nfa.clone(), colouring: shifted(&seen.colouring, 0) };
        both.append(&covers.seen.nfa, &shifted(&covers.seen.colouring, count));
        let most = MOST_ESTIMATES * both.nfa.state_count();
        let Some(estimates) = self.spec.budget.attempt(most, |it| both.determinize(it))? else {
            return Ok(claims.clone());
        };
        let is_bare =
            |claim, flags: &Flags| flags.contains(claim) && !flags.contains(count + claim);
        let is_exposed = |claim| estimates.colouring.colours().any(|flags| is_bare(claim, flags));
        Ok(self.spec.views.claims.select(claims, is_exposed))
    }
}
