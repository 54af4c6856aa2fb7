//! Warnings about a model that is free of errors, but probably does not say what was meant.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use timeveil_syntax::tree::{ActionSet, Ambiguity, Observer, Word};
use timeveil_syntax::{Reporter, Span, did_you_mean, spelling};

use super::declarations::Declarations;
use super::families::stem;
use super::problem::CheckedProblem;
use crate::naming::actions;
use crate::observer::{self, emitter};
use crate::pace::Pace;

impl Declarations {
    /// Gives all warnings. It stops short if `pace` says so.
    pub fn warn(&self, ambiguities: &[Ambiguity], reporter: &mut Reporter, pace: &Pace<'_>) {
        self.warn_of_ambiguities(ambiguities, reporter);
        self.warn_of_timing(reporter, pace);
        self.warn_of_absent_actions(reporter, pace);
    }

    fn warn_of_timing(&self, reporter: &mut Reporter, pace: &Pace<'_>) {
        for span in self.program.ranges_in_choices() {
            let advice = "put an action before it, as in `a.t^(1..3).P + b.Q`";
            let cause = "a range picks its delay by a `tau`, which settles the choice around it";
            reporter.warning(span, format_args!("{cause}; {advice}"));
        }
        for problem in &self.checked_problems {
            if !pace.allows(self.program.size()) {
                return;
            }
            let Some(plant) = problem.plant_span else { continue };
            if problem.exact_time {
                self.warn_of_preempted_delays(problem, plant, reporter);
            } else if self.program.has_range(problem.plant) {
                let name = self.processes.text(problem.plant);
                let cause = "a run may wait longer, so the upper end bounds nothing";
                let message = format_args!(
                    "`{name}` has a range of delays, but without `exact_time` {cause}"
                );
                reporter.warning(plant, message);
            }
        }
    }

    fn warn_of_preempted_delays(
        &self,
        problem: &CheckedProblem,
        plant: Span,
        reporter: &mut Reporter,
    ) {
        let preempted = |sets: &[&Option<ActionSet>]| {
            let waiting: Vec<_> = sets.iter().copied().flatten().map(actions::membership).collect();
            let may_wait = |action: &str| waiting.iter().any(|holds| holds(action));
            self.program.preempted_delays(problem.plant, may_wait)
        };
        // A delay beside an action that can be withheld may be a time-out for that. But one beside
        // a shorter delay is far more likely meant as the slower of two cases.
        let mut found = preempted(&[&problem.inputs, &problem.control, &problem.delay]);
        found.retain(|it| !it.is_outrun);
        let mut outrun = preempted(&[&problem.inputs]);
        outrun.retain(|it| it.is_outrun);
        for it in found.into_iter().chain(outrun) {
            let delay = if it.span.is_some() { "this delay" } else { "a delay in an import" };
            let cause = match it.action.as_str() {
                action if it.is_outrun => format!(
                    "time makes no choice, so the `{action}` after a shorter delay goes first; \
                     choose before the delays, as in `tau.t^2.a.P + tau.t^5.a.P`"
                ),
                "tau" => "the `tau` beside it is urgent, and goes first".to_owned(),
                action => format!(
                    "the `{action}` beside it is urgent, and goes first; \
                     if the environment starts `{action}`, list it after `input`"
                ),
            };
            let message = format_args!("under `exact_time` {delay} never ends: {cause}");
            reporter.warning(it.span.unwrap_or(plant), message);
        }
    }

    /// Warns where `a(b)` is read as one action, though the model can do `a` and `b` too.
    fn warn_of_ambiguities(&self, ambiguities: &[Ambiguity], reporter: &mut Reporter) {
        if ambiguities.is_empty() {
            return;
        }
        let actions = self.program.actions();
        let occurs = |action: &String| action == "t" || actions.contains(action);
        for Ambiguity { span, action, others } in ambiguities {
            if occurs(&spelling::action(&spelling::unquote(action))) && others.iter().all(occurs) {
                let whole = &self.source.text()[span.start()..span.end()];
                let group = &whole[action.len()..];
                let readings = format_args!(
                    "`{whole}` is read as one action with indices, not as `{action}` and then `{group}`"
                );
                let advice = format_args!(
                    "write `[{whole}]` for the first, or `{action} {group}` for the second"
                );
                reporter.warning(*span, format_args!("{readings}; {advice}"));
            }
        }
    }

    /// Warns of each named action that none of the plants that it is used with can do. What no
    /// problem uses is held against all the processes.
    fn warn_of_absent_actions(&self, reporter: &mut Reporter, pace: &Pace<'_>) {
        let mut observer_plants = vec![BTreeSet::new(); self.observer_bodies.len()];
        let mut secret_plants = vec![BTreeSet::new(); self.secrets.names.len()];
        let mut absences = Absences { known: self, reporter, pace, actions: FxHashMap::default() };
        for problem in &self.checked_problems {
            for observer in problem.supervisor.into_iter().chain(problem.attacker) {
                observer_plants[observer].insert(problem.plant);
            }
            for secret in self.secrets.needed_for(problem.named_secrets()) {
                secret_plants[secret].insert(problem.plant);
            }
            absences.warn(&problem.actions(), [problem.plant].into());
        }
        for (body, plants) in self.observer_bodies.iter().zip(observer_plants) {
            absences.warn(&observer::inputs(observer::rules(body)), plants);
            if let Observer::Process(process, emissions) = body {
                let emitted: Vec<&Word> = emitter::emitted(emissions).map(|it| it.0).collect();
                absences.warn(&emitted, self.numbers([process]));
            }
        }
        for (secret, plants) in secret_plants.into_iter().enumerate() {
            absences.warn(&self.secrets.actions(secret), plants);
        }
    }
}

struct Absences<'a, 'b> {
    known: &'a Declarations,
    reporter: &'a mut Reporter,
    pace: &'a Pace<'b>,
    /// What each set of plants can do.
    actions: FxHashMap<BTreeSet<usize>, BTreeSet<String>>,
}

impl Absences<'_, '_> {
    fn warn(&mut self, named: &[&Word], plants: BTreeSet<usize>) {
        let Declarations { program, processes, .. } = self.known;
        if named.is_empty() || !self.pace.allows(program.size()) {
            return;
        }
        let place = match plants.first() {
            None => "any process".to_owned(),
            Some(&only) if plants.len() == 1 => format!("the plant `{}`", processes.text(only)),
            Some(_) => "any plant that this is used with".to_owned(),
        };
        let actions = self.actions.entry(plants).or_insert_with_key(|plants| {
            if plants.is_empty() { program.actions() } else { program.actions_of(plants) }
        });
        let mut warned = BTreeSet::new();
        // A family is in order if any of its members occurs.
        let present = named.iter().filter(|it| actions.contains(&it.text));
        let mut settled: BTreeSet<_> = present.map(|it| (it.span, stem(&it.text))).collect();
        for Word { text, span, .. } in named.iter().copied() {
            if text != "t" && settled.insert((*span, stem(text))) && warned.insert(text) {
                let hint = did_you_mean(text, actions.iter().map(String::as_str));
                self.reporter
                    .warning(*span, format_args!("`{text}` never occurs in {place}{hint}"));
            }
        }
    }
}
