//! Expands secrets, observers and problems.

use std::collections::BTreeSet;

use super::Expander;
use crate::formula::{Formula, Label, Property, Step};
use crate::parser::Mistake;
use crate::template::{
    Claim, Effect, Expectation, Field, FieldValue, Listed, Mention, Observer, Predicate, Regex,
    Rule, Word,
};
use crate::tree;

impl<'a> Expander<'a> {
    pub(super) fn predicate(
        &mut self,
        predicate: &'a Predicate,
    ) -> Result<tree::Predicate, Mistake> {
        use tree::Predicate as Plain;
        self.charge(2);
        match predicate {
            Predicate::Name(name) => self.secret_name(name).map(Plain::Name),
            Predicate::Contains(set) => self.set(set).map(Plain::Contains),
            Predicate::Matches(regex) => self.regex(regex).map(Plain::Matches),
            Predicate::StartsWith(set) => self.set(set).map(Plain::StartsWith),
            Predicate::EndsWith(set) => self.set(set).map(Plain::EndsWith),
            Predicate::Count(count, set) => Ok(Plain::Count(self.count(count)?, self.set(set)?)),
            Predicate::Within(later, ticks, earlier) => {
                let ticks = self.number(ticks, "a number of ticks")?;
                Ok(Plain::Within(self.set(later)?, ticks, self.set(earlier)?))
            }
            Predicate::Passes(test) => self.process_name(test).map(Plain::Passes),
            Predicate::Satisfies(claim) => self.claim(claim).map(Plain::Satisfies),
            Predicate::In(names) => {
                self.each(names, Self::process_names).map(|it| Plain::In(it.concat()))
            }
            Predicate::Not(inner) => self.predicate(inner).map(|it| Plain::Not(Box::new(it))),
            Predicate::And(parts) => self.each(parts, Self::predicate).map(Plain::And),
            Predicate::Or(parts) => self.each(parts, Self::predicate).map(Plain::Or),
        }
    }

    fn secret_name(&mut self, name: &Mention) -> Result<Word, Mistake> {
        Self::require_definite(name, false)?;
        Ok(self.secret_names(name)?.remove(0))
    }

    fn secret_names(&mut self, name: &Mention) -> Result<Vec<Word>, Mistake> {
        Self::require_definite(name, true)?;
        self.secrets.check(name)?;
        let words = self.words(name)?;
        words.iter().for_each(|word| self.secrets.request(&word.text));
        self.is_stopped |= self.secrets.is_overfull();
        if self.is_stopped { Err(self.secrets.overflow(&words[0])) } else { Ok(words) }
    }

    fn regex(&mut self, regex: &'a Regex) -> Result<tree::Regex, Mistake> {
        self.charge(1);
        Ok(match regex {
            Regex::One(set) => tree::Regex::One(self.set(set)?),
            Regex::Sequence(parts) => tree::Regex::Sequence(self.each(parts, Self::regex)?),
            Regex::Choice(parts) => tree::Regex::Choice(self.each(parts, Self::regex)?),
            Regex::Repeated(inner, how) => tree::Regex::Repeated(self.regex(inner)?.into(), *how),
            Regex::Counted(inner, count) => {
                tree::Regex::Counted(self.regex(inner)?.into(), self.count(count)?)
            }
        })
    }

    fn claim(&mut self, claim: &Claim) -> Result<Box<Property>, Mistake> {
        let mut property = Box::new(claim.property.clone());
        let bodies = property.equations.iter_mut().map(|it| &mut it.body);
        let mut todo: Vec<&mut Formula> = bodies.chain([&mut property.top]).collect();
        while let Some(formula) = todo.pop() {
            self.charge(1);
            match formula {
                Formula::And(parts) | Formula::Or(parts) => todo.extend(parts),
                Formula::Modal(modalities, body) => {
                    self.charge(modalities.len());
                    for modality in modalities {
                        if let Step::Labels(labels) = &mut modality.step {
                            *labels = self.labels(labels, &claim.indexed)?;
                        }
                    }
                    todo.push(body);
                }
                Formula::Constant(_) | Formula::Variable(_) => {}
            }
        }
        Ok(property)
    }

    fn labels(&mut self, labels: &[Label], indexed: &[Mention]) -> Result<Vec<Label>, Mistake> {
        let mut expanded = Vec::new();
        for label in labels {
            let words = match indexed.binary_search_by_key(&label.word.span, |it| it.word.span) {
                Ok(index) => self.family(&indexed[index])?,
                Err(_) => self.words(&label.word.clone().into())?,
            };
            expanded.extend(words.into_iter().map(|word| Label { word, ..*label }));
        }
        Ok(expanded)
    }

    pub(super) fn observer(&mut self, observer: &'a Observer) -> Result<tree::Observer, Mistake> {
        Ok(match observer {
            Observer::Rules(rules) => {
                let families = self
                    .each(rules, |it, (rule, binders)| it.for_each(binders, |it| it.rule(rule)));
                tree::Observer::Rules(families?.into_iter().flatten().collect())
            }
            Observer::Process(process, emissions) => {
                let emissions = self.each(emissions, |it, (action, shown)| {
                    let shown = shown.as_ref().map(|shown| it.action(shown)).transpose()?;
                    Ok(tree::Emission { actions: it.family(action)?, shown })
                })?;
                tree::Observer::Process(self.process_name(process)?, emissions)
            }
        })
    }

    fn rule(&mut self, rule: &'a Rule) -> Result<tree::Rule, Mistake> {
        let effect = match &rule.effect {
            Effect::Hide => tree::Effect::Hide,
            Effect::Show => tree::Effect::Show,
            Effect::ShowAs(shown) => tree::Effect::ShowAs(self.action(shown)?),
            Effect::Clock(period) => tree::Effect::Clock(self.number(period, "a clock's period")?),
        };
        let conditions = self.each(&rule.conditions, |it, condition| {
            let regex = it.regex(&condition.regex)?;
            Ok(tree::Condition { scope: condition.scope, span: condition.span, regex })
        })?;
        Ok(tree::Rule { actions: self.set(&rule.actions)?, effect, conditions })
    }

    pub(super) fn field(&mut self, field: &'a Field) -> Result<tree::Field, Mistake> {
        use tree::FieldValue as Plain;
        let value = match &field.value {
            FieldValue::Plain(value) => value.clone(),
            FieldValue::Plant(name) => Plain::Plant(self.process_name(name)?),
            FieldValue::Secrets(list) => Plain::Secrets(self.listed(list)?),
            FieldValue::BothSides(list) => Plain::BothSides(self.listed(list)?),
            FieldValue::Snni(set) => Plain::Snni(self.set(set)?),
            FieldValue::Control(set) => Plain::Control(self.set(set)?),
            FieldValue::Delay(set) => Plain::Delay(self.set(set)?),
            FieldValue::MaxDelay(ticks) => Plain::MaxDelay(self.number(ticks, "a delay")?),
            FieldValue::KStep { k, strong } => {
                let k = self.number(k, "a number of steps")?;
                Plain::Notion(tree::Notion::KStep { k, strong: *strong })
            }
            FieldValue::Goal(name) => Plain::Goal(self.secret_name(name)?),
            FieldValue::Expect(list) => Plain::Expect(self.each(list, Self::expectation)?),
        };
        Ok(tree::Field { span: field.span, value })
    }

    fn expectation(&mut self, expectation: &Expectation) -> Result<tree::Expectation, Mistake> {
        match expectation {
            Expectation::Plain(plain) => Ok(*plain),
            Expectation::WorstDelay(ticks) => {
                self.number(ticks, "a delay").map(tree::Expectation::WorstDelay)
            }
        }
    }

    /// A `for` lists each secret once, even one that does not depend on all its variables.
    fn listed(&mut self, list: &'a [Listed]) -> Result<Vec<Word>, Mistake> {
        let mut words = Vec::new();
        for group in list.split_inclusive(|(_, binders)| !binders.is_empty()) {
            let binders = &group[group.len() - 1].1;
            for (name, _) in group {
                let mut seen = BTreeSet::new();
                let members = self.for_each(binders, |it| it.secret_names(name))?;
                words.extend(
                    members.into_iter().flatten().filter(|it| seen.insert(it.text.clone())),
                );
            }
        }
        Ok(words)
    }
}
