//! What the rules of an observer name, and their checks.

use timeveil_syntax::Reporter;
use timeveil_syntax::tree::{Condition, Effect, EffectView, Observer, ObserverView, Rule, Word};

use crate::language::regex;
use crate::naming::actions;

/// The rules of an observer. One that is a process has none.
pub(crate) fn rules(observer: &Observer) -> &[Rule] {
    match observer.view() {
        ObserverView::Rules(rules) => rules,
        ObserverView::Process(..) => &[],
    }
}

/// The actions that the rules read.
pub(crate) fn inputs(rules: &[Rule]) -> Vec<&Word> {
    let mut found = Vec::new();
    for rule in rules {
        found.extend(actions::words(&rule.actions));
        rule.conditions.iter().for_each(|it| regex::collect_actions(&it.regex, &mut found));
    }
    found
}

/// The names after `as`.
pub(crate) fn outputs(rules: &[Rule]) -> impl Iterator<Item = &Word> {
    rules.iter().filter_map(|rule| match rule.effect.view() {
        EffectView::ShowAs(shown) => Some(shown),
        EffectView::Hide | EffectView::Show | EffectView::Clock(_) => None,
    })
}

pub(crate) fn conditions(rules: &[Rule]) -> impl Iterator<Item = &Condition> {
    rules.iter().flat_map(|rule| &rule.conditions)
}

pub(crate) fn check(rules: &[Rule], reporter: &mut Reporter) {
    for action in inputs(rules).into_iter().chain(outputs(rules)) {
        actions::check_in_trace(action, reporter);
    }
    for rule in rules.iter().filter(|rule| period(rule) == Some(0)) {
        let span = actions::words(&rule.actions)[0].span;
        reporter
            .error(span, "a clock's period is at least 1; `hide t` makes an observer with none");
    }
}

pub(super) fn period(rule: &Rule) -> Option<u32> {
    if let Effect::Clock(period) = rule.effect { Some(period) } else { None }
}
