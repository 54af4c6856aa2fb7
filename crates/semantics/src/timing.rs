//! Warnings about delays that do not do what they seem to.

use timeveil_syntax::{Reporter, Span};

use crate::actions;
use crate::declarations::Declarations;
use crate::outline::Outline;

/// A `t` prefix in a choice that can never fire under exact time, as that of `h.l.0 + t.l.0`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct PreemptedDelay {
    /// Where it stands. For one in an import, this is the problem's `plant` field.
    pub span: Span,
    /// The urgent action that goes first, as a model writes it. It may be `tau`.
    pub action: String,
}

impl Declarations {
    pub fn warn_of_timing(&self, reporter: &mut Reporter) {
        for span in self.program.ranges_in_choices() {
            let advice = "put an action before it, as in `a.t^(1..3).P + b.Q`";
            let cause = "a range picks its delay by a `tau`, which settles the choice around it";
            reporter.warning(span, format_args!("{cause}; {advice}"));
        }
        for outline in &self.outlines {
            let Some(plant) = outline.plant_span else { continue };
            if outline.exact_time {
                self.warn_of_preempted_delays(outline, plant, reporter);
            } else if self.program.has_range(outline.plant) {
                let name = self.processes.text(outline.plant);
                let cause = "a run may wait longer, so the upper end bounds nothing";
                let message = format_args!(
                    "`{name}` has a range of delays, but without `exact_time` {cause}"
                );
                reporter.warning(plant, message);
            }
        }
    }

    fn warn_of_preempted_delays(&self, outline: &Outline, plant: Span, reporter: &mut Reporter) {
        let sets = outline.inputs.iter().chain(&outline.control).chain(&outline.delay);
        let waiting: Vec<_> = sets.map(actions::membership).collect();
        let may_wait = |action: &str| waiting.iter().any(|holds| holds(action));
        for (span, action) in self.program.preempted_delays(outline.plant, may_wait) {
            let delay = if span.is_some() { "this delay" } else { "a delay in an import" };
            let advice = match action.as_str() {
                "tau" => String::new(),
                _ => format!("; if the environment starts `{action}`, list it after `input`"),
            };
            let cause = format_args!("the `{action}` beside it is urgent, and goes first");
            let message = format_args!("under `exact_time` {delay} never ends: {cause}{advice}");
            reporter.warning(span.unwrap_or(plant), message);
        }
    }
}
