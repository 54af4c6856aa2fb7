//! Whether two systems are equivalent, or one covers the other.

use crate::automata::{Relation, Strength};
use crate::query::{Heading, Query};
use crate::report::{ComparisonReport, Difference};
use crate::{Answer, Budget, Error, Report, System};

impl Query {
    /// Finds out whether this system, the left one, is in a relation with `right`: `holds` or `fails`.
    /// Both are untimed if either is.
    ///
    /// ```
    /// use timeveil::automata::{Relation, Strength};
    /// use timeveil::{Budget, Model, Query};
    ///
    /// let model = Model::parse("m.tpa", "Late = a.(b.0 + c.0);  Early = a.b.0 + a.c.0;")?;
    /// let query = Query::of_model("m.tpa", model);
    /// let [late, early] = ["Late", "Early"].map(|name| query.clone().with_process(name));
    /// let answer = late.compare(early, Relation::Traces, Strength::Strong, &Budget::new())?;
    /// assert_eq!(answer.to_string(), "Late and Early: holds\n  `Late` is trace-equivalent to `Early`.\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a query does not stand for exactly one system, or as for [`System::compare`].
    pub fn compare(
        self,
        right: Query,
        relation: Relation,
        strength: Strength,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        let is_ambiguous = self.system_name() == right.system_name();
        let names = [&self, &right].map(|side| match &side.options.process {
            Some(process) if is_ambiguous => format!("{}:{process}", side.options.file),
            _ => side.system_name().to_owned(),
        });
        let mut heading = self.heading(&names.join(" and "));
        heading.warnings.extend_from_slice(&right.options.warnings);
        let is_untimed = self.options.is_untimed || right.options.is_untimed;
        let comparison = Comparison { relation, strength, is_untimed };
        let outcome = self.into_system(budget).and_then(|left| {
            let sides = [left, right.into_system(budget)?];
            comparison.answer(&mut heading, sides, [&names[0], &names[1]], budget)
        });
        heading.settle(outcome)
    }
}

/// How two systems are to be compared.
pub(super) struct Comparison {
    pub relation: Relation,
    pub strength: Strength,
    pub is_untimed: bool,
}

impl Comparison {
    pub fn answer(
        &self,
        heading: &mut Heading,
        sides: [System; 2],
        names: [&str; 2],
        budget: &Budget,
    ) -> Result<Answer, Error> {
        warn_of_false_ticks(heading, &sides, names);
        let [mut left, mut right] =
            if self.is_untimed { sides.map(System::untimed) } else { sides };
        let report = match left.compare(&mut right, self.relation, self.strength, budget)? {
            None => ComparisonReport::related(&self.claim(names)),
            Some(found) => {
                let difference = Difference {
                    side: found.side(),
                    trace: found.trace(),
                    formula: found.formula(),
                    stop: found.stop(),
                    is_about_acceptance: found.is_about_acceptance(),
                    alphabet: found.alphabet(),
                };
                ComparisonReport::distinct(difference, names)
            }
        };
        Ok(heading.answer(Report::Comparison(report)))
    }

    /// What is asked, as a statement.
    pub fn claim(&self, [left, right]: [&str; 2]) -> String {
        let related = match self.relation {
            Relation::Inclusion => "trace-included in",
            Relation::Traces => "trace-equivalent to",
            Relation::Simulation => "simulated by",
            Relation::SimulationEquivalence => "simulation-equivalent to",
            Relation::Bisimulation => "bisimilar to",
            _ => "related to",
        };
        let weakly = if self.strength == Strength::Weak { "weakly " } else { "" };
        let time = if self.is_untimed { ", untimed" } else { "" };
        format!("`{left}` is {weakly}{related} `{right}`{time}")
    }
}

/// A timed plant that was saved as an automaton has lost the knowledge of which event is the tick.
fn warn_of_false_ticks(heading: &mut Heading, sides: &[System; 2], names: [&str; 2]) {
    for (timed, other) in [(0, 1), (1, 0)] {
        let (ours, theirs) = (sides[timed].alphabet(), sides[other].alphabet());
        let Some(tick) = ours.tick().map(|tick| ours.name(tick)) else { continue };
        if theirs.tick().is_none() && theirs.symbol(tick).is_some() {
            let remedy = (heading.vocabulary.assignment)("tick", tick);
            heading.warnings.push(format!(
                "`{tick}` is the tick of `{}`, but an ordinary event of `{}`; \
                 `{remedy}` makes them match",
                names[timed], names[other]
            ));
        }
    }
}
