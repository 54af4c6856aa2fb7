//! Finds each list of actions in a tree, so that names of sets can be replaced by their members.
//!
//! This lives beside the tree because only here can a match on it be exhaustive.

use super::{
    ActionSet, Declaration, FieldValue, Observer, Postfix, Predicate, Process, Regex, Word,
};
use crate::formula::{Formula, Label, Step};

/// Rewrites lists of actions.
pub trait ActionLists {
    /// Rewrites one list.
    fn actions(&mut self, list: &mut Vec<Word>);

    /// Rewrites the list of a modality.
    fn labels(&mut self, list: &mut Vec<Label>);
}

impl Declaration {
    /// Hands `lists` each list of actions, but for the members of a set.
    #[doc(hidden)]
    pub fn rewrite_lists(&mut self, lists: &mut impl ActionLists) {
        match self {
            Self::Process(it) => process(&mut it.body, lists),
            Self::Observer(it) => observer(&mut it.body, lists),
            Self::Secret(it) => predicate(&mut it.body, lists),
            Self::Problem(it) => it.body.iter_mut().for_each(|it| field(&mut it.value, lists)),
            Self::Import(_) | Self::UrgentTau | Self::Set(_) => {}
        }
    }
}

fn set(set: &mut ActionSet, lists: &mut impl ActionLists) {
    let (ActionSet::Only(words) | ActionSet::AllBut(words)) = set;
    lists.actions(words);
}

fn field(field: &mut FieldValue, lists: &mut impl ActionLists) {
    use FieldValue::*;
    match field {
        Control(it) | Delay(it) | Snni(it) | Input(it) => set(it, lists),
        Plant(_) | Attacker(_) | Supervisor(_) | Goal(_) => {}
        Secrets(_) | SecretsAgainst(_) | BothSides(_) | Alike(_) => {}
        MaxDelay(_) | Buckets(_) | Notion(_) | Expect(_) | Aware | Persistent | ExactTime => {}
    }
}

fn process(term: &mut Process, lists: &mut impl ActionLists) {
    match term {
        Process::Nil | Process::Name(_) => {}
        Process::Prefixed(_, body) => process(body, lists),
        Process::Postfixed(body, postfixes) => {
            process(body, lists);
            for postfix in postfixes {
                match postfix {
                    Postfix::Restrict(words) => lists.actions(words),
                    Postfix::Relabel(_) => {}
                }
            }
        }
        Process::Sum(parts) | Process::Parallel(parts) => {
            parts.iter_mut().for_each(|it| process(it, lists))
        }
    }
}

fn observer(observer: &mut Observer, lists: &mut impl ActionLists) {
    match observer {
        Observer::Rules(rules) => {
            for rule in rules {
                set(&mut rule.actions, lists);
                rule.conditions.iter_mut().for_each(|it| regex(&mut it.regex, lists));
            }
        }
        Observer::Process(_, emissions) => {
            emissions.iter_mut().for_each(|it| lists.actions(&mut it.actions))
        }
    }
}

fn predicate(whole: &mut Predicate, lists: &mut impl ActionLists) {
    match whole {
        Predicate::Name(_) | Predicate::Passes(_) | Predicate::In(_) => {}
        Predicate::Contains(it)
        | Predicate::StartsWith(it)
        | Predicate::EndsWith(it)
        | Predicate::Count(_, it) => set(it, lists),
        Predicate::Within(later, _, earlier) => {
            set(later, lists);
            set(earlier, lists);
        }
        Predicate::Matches(it) => regex(it, lists),
        Predicate::Satisfies(property) => {
            property.equations.iter_mut().for_each(|it| formula(&mut it.body, lists));
            formula(&mut property.top, lists);
        }
        Predicate::Not(inner) => predicate(inner, lists),
        Predicate::And(parts) | Predicate::Or(parts) => {
            parts.iter_mut().for_each(|it| predicate(it, lists))
        }
    }
}

fn regex(whole: &mut Regex, lists: &mut impl ActionLists) {
    match whole {
        Regex::One(it) => set(it, lists),
        Regex::Sequence(parts) | Regex::Choice(parts) => {
            parts.iter_mut().for_each(|it| regex(it, lists))
        }
        Regex::Repeated(inner, _) | Regex::Counted(inner, _) => regex(inner, lists),
    }
}

fn formula(whole: &mut Formula, lists: &mut impl ActionLists) {
    match whole {
        Formula::Constant(_) | Formula::Variable(_) => {}
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter_mut().for_each(|it| formula(it, lists))
        }
        Formula::Modal(modalities, body) => {
            for modality in modalities {
                match &mut modality.step {
                    Step::Labels(labels) => lists.labels(labels),
                    Step::Any | Step::Delay(..) => {}
                }
            }
            formula(body, lists);
        }
    }
}
