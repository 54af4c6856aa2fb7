//! Models with many secrets, as `.tpa` files.

use super::Input;

/// A batch of lookups, of which a miss takes longer. Each bound on the misses is a secret.
pub fn lookups(count: u32) -> Input {
    let text = format!(
        "Server = batch.Lookup(1);\n\
         Lookup(n) = if n > {count} then reply.0 else hit(n).t.Lookup(n + 1) + miss(n).t^3.Lookup(n + 1);\n\
         observer Caller {{ hide hit(_), miss(_); }}\n\
         secret Warm(m) = ends with reply and at most m of miss(_);\n\
         problem lookups {{\n\
           plant Server; secret Warm(m) for m in 0..{count} - 1;\n\
           attacker Caller; supervisor Caller; delay reply;\n\
         }}\n"
    );
    Input { name: format!("lookups-{count}"), text }
}

/// Tenants of a cache who share only the clock. A miss takes `ticks`, and each keeps its hits secret.
pub fn tenants(count: u32, ticks: u32) -> Input {
    let text = format!(
        "Tenant(n) = get(n).(hit(n).t^2.Answer(n) + miss(n).t^{ticks}.Answer(n));\n\
         Answer(n) = value(n).Tenant(n);\n\
         Cache = par n in 1..{count} : Tenant(n);\n\
         observer Neighbour {{ hide hit(_), miss(_); }}\n\
         secret Cached(n) = matches (_* hit(n) [^get(n)]*);\n\
         problem tenants {{\n\
           plant Cache; secret Cached(n) for n in 1..{count};\n\
           attacker Neighbour; supervisor Neighbour; delay value(_);\n\
         }}\n"
    );
    Input { name: format!("tenants-{count}-{ticks}"), text }
}

#[cfg(test)]
mod tests {
    use timeveil::{Budget, Model, Outcome, Problem};

    use super::*;

    #[test]
    fn a_fast_answer_waits_for_the_slowest() {
        let budget = Budget::new();
        for (input, name, ticks) in [(lookups(6), "lookups", 12), (tenants(3, 5), "tenants", 3)] {
            let model = Model::parse("model.tpa", &input.text).unwrap();
            let problem = Problem::new(&model, name, &budget).unwrap();
            let outcome = problem.synthesis().unwrap().synthesize(&budget).unwrap();
            let Outcome::Supervisor(solution) = outcome else { panic!("{name}: {outcome}") };
            assert_eq!(solution.worst_delay(), ticks, "{name}");
        }
    }
}
